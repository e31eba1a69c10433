"""Writing the quarterly report, and the baseline of its workbook."""

import io
from datetime import date

import xlsxwriter
from python_calamine import CalamineWorkbook

from benchmarks.sites import Figures
from benchmarks.steps.timing import seconds
from common.actors import COMMAND_LINE
from common.calendar import Period, add_months
from common.documents.reports import REPORTS
from components.models import Facility


def _render(today: str, file_format: str) -> bytes:
    period = Period.quarter_of(add_months(date.fromisoformat(today), -3)).label
    return REPORTS["quarterly"].render(COMMAND_LINE, Facility.objects.get(), {"period": period}, file_format)


def pdf(today: str, repeats: int) -> Figures:
    return {"seconds": seconds(lambda: _render(today, "pdf"), repeats)}


def _write_cells(sheets: list[list[list[object]]]) -> None:
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    with xlsxwriter.Workbook(io.BytesIO(), options) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            writers = {str: sheet.write_string, float: sheet.write_number}
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    if value != "":
                        writers.get(type(value), sheet.write)(line, column, value)


def workbook(today: str) -> Figures:
    written: list[bytes] = []
    elapsed = seconds(lambda: written.append(_render(today, "xlsx")))
    book = CalamineWorkbook.from_filelike(io.BytesIO(written[0]))
    sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    cells = sum(value != "" for rows in sheets for row in rows for value in row)
    return {"seconds": elapsed, "cells": cells, "cells_seconds": seconds(lambda: _write_cells(sheets))}
