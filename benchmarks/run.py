"""One database's share of a run, and the plants that it builds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from benchmarks.sites import Site, scratch_site
from benchmarks.sizes import Sizes


@dataclass(frozen=True)
class Run:
    """`server_url` is blank for SQLite."""

    folder: Path
    server_url: str
    sizes: Sizes
    today: date

    def files(self, step: str, **design: object) -> Path:
        """The folder that a step of `files` fills. Both databases get the same one."""
        folder = self.folder / "-".join(["files", step, *map(str, design.values())])
        if not folder.exists():
            Site(self.folder / "writer", "").run(f"files.{step}", folder=folder, today=self.today, **design)
        return folder

    @contextmanager
    def site(self, name: str, *folders: Path, copy_of: Site | None = None) -> Iterator[Site]:
        """An installation with those folders loaded."""
        with scratch_site(self.folder, name, self.server_url, copy_of) as site:
            if folders:
                site.run("plants.load", folders=folders)
            yield site
