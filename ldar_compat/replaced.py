"""Thin wrappers for released functions that something of another shape has replaced."""

import re
from collections.abc import Iterator, Sequence
from zipfile import ZipFile

import pandas as pd

from common.actors import Actor
from common.importing.kinds import Kind
from common.importing.rows import Rows
from common.models import Import, Record, Workspace
from components.checks.scope import Scope, scope_of
from components.models import Facility
from intake.after_write import Write
from intake.columns.matching import Matched
from intake.columns.parsing import parse_table
from intake.options import Options
from intake.reading.formats import has_clock, is_percent
from intake.reading.limits import check_shape
from intake.reading.ods import sheets_in
from intake.reading.sheets import Place
from intake.reading.table import Table
from intake.reading.xlsx_survey import read_styles, survey_sheet
from repairs.numbering import Values, keep_leaks
from reporting.signing import MonthStatus, require_unchanged


def scope_of_write(
    facility: Facility, component_ids: Sequence[int] | None, batch: Import | None, record: Record | None
) -> Scope:
    return scope_of(Write(facility, component_ids, batch, record))


def parse_rows(
    actor: Actor, workspace: Workspace | None, kind: Kind, table: Table, arranged: Matched, options: Options
) -> Rows:
    return parse_table(actor, workspace, kind, table, arranged, options)


def require_as_seen(standing: MonthStatus, seen: dict[str, float] | None) -> None:
    require_unchanged(standing, seen)


def store_leaks(facility: Facility, derived: list[Values], stored: list[Values]) -> dict[int, int]:
    none = pd.DataFrame(columns=["id", "finding_id", "component_id", "finding__component_id", "withdrawn"])
    new, old = (pd.DataFrame(leaks).convert_dtypes() if leaks else none for leaks in (derived, stored))
    return dict(zip(new["finding_id"].tolist(), keep_leaks(facility, new, old).tolist(), strict=True))


def inspect_sheet(archive: ZipFile, name: str) -> tuple[dict[Place, str], dict[Place, str]]:
    survey = survey_sheet(archive, name, read_styles(archive))
    check_shape(survey.height, survey.width, workbook=True)
    formats = survey.sheet.formats.items()
    meanings = {place: "%" if is_percent(code) else "h" if has_clock(code) else code for place, code in formats}
    return survey.errors, {place: text for place, text in meanings.items() if re.fullmatch("%|h|00+", text)}


def read_sheets(archive: ZipFile) -> Iterator[tuple[str, list[list[str | float]]]]:
    for sheet in sheets_in(archive):
        lines = [sheet.lines.get(row, []) for row in range(max(sheet.lines, default=-1) + 1)]
        yield sheet.name, [[cell if isinstance(cell, float) else str(cell) for cell in line] for line in lines]
