"""Loading a folder of files, each named for its kind."""

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd
from django.db import transaction

from common.actors import Actor
from common.errors import Refused
from common.importing.cells import word_key
from common.importing.kinds import KINDS, Kind
from common.models import Import
from intake.after_write import catch_up, deriving_last, writing_together
from intake.folder_files import FOLDER_FILES
from intake.options import Options, Outcome
from intake.services import Original, import_file

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def _tables(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES and path.is_file())
    except OSError as error:
        raise Refused(f"Cannot read {folder}: {error.strerror}.") from error


def files_in(folder: Path) -> list[tuple[Kind, Path]]:
    """Each file that is named for a kind, in the order of loading. Letter case, - and _ do not matter."""
    named = {word_key(kind.name): kind for kind in KINDS}
    # Names that begin with ~$ or a dot are what Excel and macOS leave beside a file.
    paths = (path for path in _tables(folder) if path.name[0] not in "~." and word_key(path.stem) in named)
    return sorted(((named[word_key(path.stem)], path) for path in paths), key=lambda file: file[0].load_order)


def passed_over(folder: Path) -> list[str]:
    """The tables that are named for no kind, and so are not loaded."""
    loaded = {path for _, path in files_in(folder)}
    return [path.name for path in _tables(folder) if path not in loaded and path.name[0] not in "~."]


def load_folder(
    actor: Actor,
    folder: Path,
    codes: Mapping[str, str | None] | None = None,
    options: Options | None = None,
    progress: Callable[[str], None] = lambda name: None,
) -> dict[str, Outcome]:
    """Store all of the files or none. `codes` names the workspace for each option, as in {"facility": "LNG1"}."""
    if not folder.is_dir():
        raise Refused(f"{folder} is not a folder.")
    if not (files := files_in(folder)):
        raise Refused(f"{folder} has no file named for a kind, such as components.csv or readings.xlsx.")
    codes, outcomes = dict(codes or {}), {}
    originals: list[Original] = []
    with transaction.atomic(), writing_together(), deriving_last():
        for others in FOLDER_FILES:
            others.load(actor, folder, options.correct if options else "")
        catch_up()
        for kind, path in files:
            progress(path.name)
            workspace = None if kind.owner.found else kind.owner.choose(actor, codes.get(kind.owner.option))
            try:
                outcome = import_file(actor, workspace, kind.name, path, options or Options(), deferred=originals)
            except Refused as refusal:
                raise Refused(f"{path.name}: {refusal.message}", refusal.problems) from None
            outcomes[path.name] = outcome
            if kind.owner.found and outcome.batch and not codes.get(kind.owner.option):
                defined = Import.objects.filter(digest=outcome.batch.digest).values("workspace").distinct()
                codes[kind.owner.option] = outcome.batch.workspace.code if defined.count() == 1 else None
        catch_up()
        for original in originals:
            original.keep()
    # What follows the writes may have added to an import's warnings.
    for outcome in outcomes.values():
        outcome.warnings += [w for w in outcome.batch.warnings if w not in outcome.warnings] if outcome.batch else []
    return outcomes


def write_files(files: dict[str, pd.DataFrame], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for kind, frame in files.items():
        frame.to_csv(folder / f"{kind}.csv", index=False, float_format="%.10g")
