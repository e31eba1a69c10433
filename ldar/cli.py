"""The `ldar` command. It answers --help without loading Django."""

import ast
import gc
import io
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from ldar.home import data_folder

# From the top layer down.
APPS = (
    "ldar", "plugging", "wellpads", "studies", "reporting", "audit",
    "emissions", "repairs", "monitoring", "components", "intake", "common",
)  # fmt: skip


def shadowed_package() -> str | None:
    """A sentence about the first of our packages whose name Python would take for another's."""
    ours = Path(__file__).resolve().parent.parent
    for app in APPS:
        spec = find_spec(app)
        if spec is None or spec.origin is None:
            return f"LDAR's package `{app}` is missing. Install LDAR again, into an environment of its own."
        found = Path(spec.origin).resolve()
        # Where two distributions share a folder, the later one has overwritten this file.
        if found != ours / app / "__init__.py" or b"import ldar_compat" not in found.read_bytes():
            return (
                f"Another package named `{app}` ({found}) hides LDAR's own. "
                "Install LDAR into an environment of its own, or take that package off Python's path."
            )
    return None


def command_summaries() -> dict[str, str]:
    """Each command's name, with the first line of its module's docstring."""
    summaries = {}
    for app in APPS:
        spec = find_spec(app)
        assert spec and spec.origin
        for path in Path(spec.origin).parent.glob("management/commands/[!_]*.py"):
            summary = ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or ""
            summaries[path.stem] = summary.partition("\n")[0]
    return dict(sorted(summaries.items()))


def usage() -> str:
    lines = [f"  {name:<14} {summary}" for name, summary in command_summaries().items()]
    return "\n".join(
        [
            "usage: ldar COMMAND [options]\n",
            *lines,
            "\n`ldar COMMAND --help` lists a command's options.",
            f"Data is kept in {data_folder()}; set LDAR_HOME to use another folder.",
        ]
    )


def _write_any_text() -> None:
    """Windows writes redirected output in a code page such as cp1252, which lacks CO₂ and many a tag."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _set_up_django() -> None:
    """What is imported stays to the end, so the collector need not walk through it, either now or at the exit."""
    import django
    from django.apps import apps

    if not apps.ready:
        gc.disable()
        django.setup()
        gc.freeze()
        gc.enable()


def main() -> None:
    _write_any_text()
    if problem := shadowed_package():
        sys.exit(problem)
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(usage())
        return
    if arguments == ["--version"]:
        from importlib.metadata import version

        print(version("ldar"))
        return
    if arguments[0] == "flush":
        sys.exit("Records cannot be deleted. For an empty site, use a new data folder or database.")
    if arguments[0] == "demo":
        # Invented records must never reach a real database.
        os.environ.update(LDAR_HOME=str(data_folder() / "demo"), DATABASE_URL="", REDIS_URL="")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ldar.settings")
    try:
        data_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        sys.exit(f"Cannot use {data_folder()} as the data folder: {error.strerror}. Set LDAR_HOME to another.")

    from django.core.management import execute_from_command_line

    # Django must read these two options before it is set up.
    if not any(argument.startswith(("--settings", "--pythonpath")) for argument in arguments):
        _set_up_django()
    execute_from_command_line(["ldar", *arguments])
