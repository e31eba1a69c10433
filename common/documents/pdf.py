"""Writing a PDF with WeasyPrint, or the same report as a page for a browser to print."""

import base64
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Protocol

from django.conf import settings
from django.template.loader import render_to_string

from common.documents.parts import Document, Image, Table, evaluated
from common.errors import Refused
from common.listings.cells import tone
from common.tables import Field, Row, aligned, for_people

NO_PANGO = (
    "A PDF needs the Pango library, which is not installed. On Debian or Ubuntu run "
    "`apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0`; on macOS, `brew install pango`; on Windows, "
    "install MSYS2 and its mingw-w64-x86_64-pango package. "
    "The same report works now as .html, a page to print."
)
_TABLE_PT, _SMALLEST_PT = 8, 5  # the first is report.css's
_FITTING_PASSES = 3
_LONG_TEXT = 24
_for_browser = ContextVar("for_browser", default=False)


class NoPango(Refused):
    """This machine cannot write a PDF."""


@contextmanager
def as_page_to_print() -> Iterator[None]:
    """Within this, whatever would be a PDF is one HTML file instead, which needs no Pango."""
    before = _for_browser.set(True)
    try:
        yield
    finally:
        _for_browser.reset(before)


def _style(name: str) -> str:
    return (Path(settings.ASSET_ROOT) / "static/ldar" / name).read_text(encoding="utf-8")


class _Page(Protocol):
    width: float
    anchors: dict[str, tuple[float, float, float, float]]


def _too_wide(pages: Iterable[_Page]) -> dict[str, float]:
    """By its id, each table that runs into the right margin, with its width over the room that it has."""
    widths = {
        name: (right - left) / (page.width - 2 * left)
        for page in pages
        for name, (left, _, right, _) in page.anchors.items()
        if name.startswith("table-")
    }
    return {name: width for name, width in widths.items() if width > 1.001}


def _fitting_rule(name: str, scale: float) -> str:
    """Smaller type, since a figure that is cut off reads as another. Past what is legible, words break instead."""
    if _TABLE_PT * scale >= _SMALLEST_PT:
        return f"#{name} {{ font-size: {_TABLE_PT * scale:.2f}pt }}"
    breaking = f"#{name} th, #{name} td {{ overflow-wrap: anywhere; white-space: normal; min-width: 0 }}"
    return f"#{name} {{ font-size: {_SMALLEST_PT}pt }} {breaking}"


def html_to_pdf(html: str) -> bytes:
    """Render a page with the report style sheet. It may embed `data:` images, and can fetch nothing."""
    if _for_browser.get():
        style = _style("report.css") + _style("report-page.css")
        return html.replace("</head>", f"<style>{style}</style></head>", 1).encode()
    try:
        import weasyprint
    except OSError as error:
        raise NoPango(NO_PANGO) from error
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    sheet = weasyprint.CSS(string=_style("report.css"), url_fetcher=fetcher)
    page = weasyprint.HTML(string=html, url_fetcher=fetcher)
    laid_out, scales = page.render(stylesheets=[sheet]), dict[str, float]()
    for _ in range(_FITTING_PASSES):
        if not (too_wide := _too_wide(laid_out.pages)):
            break
        scales |= {name: scales.get(name, 1) / excess * 0.98 for name, excess in too_wide.items()}
        fitting = weasyprint.CSS(string="".join(map(_fitting_rule, scales, scales.values())), url_fetcher=fetcher)
        laid_out = page.render(stylesheets=[sheet, fitting])
    return laid_out.write_pdf()


def _cell_style(field: Field, value: object, text: str) -> str:
    """Its classes in report.css. Text that may break anywhere takes five times as long to lay out, so little may."""
    is_long = len(text) > _LONG_TEXT
    has_long_word = any(len(word) > _LONG_TEXT for word in text.split())
    colour = tone(str(value)) if field.kind == "status" else "red" if field.alarm and value else ""
    return " ".join(filter(None, [field.kind, "long" * is_long, "unbroken" * has_long_word, colour]))


def _printed(table: Table, document: Document) -> dict[str, object]:
    values, totals = ([evaluated(row) for row in part] for part in (table.rows[: table.pdf_rows], table.footer))
    shown = [f for f in table.fields if not f.hidden and (not f.rare or any(row[f.name] for row in values))]
    fields = aligned(shown, values + totals)

    def cells(row: Row) -> list[tuple[str, str]]:
        texts = [for_people(row[field.name], field, document.zone) for field in fields]
        return [(_cell_style(f, row[f.name], text), text) for f, text in zip(fields, texts, strict=True)]

    rows, footer = [cells(row) for row in values], [cells(row) for row in totals]
    total = len(table.rows)
    return {"fields": fields, "rows": rows, "footer": footer, "total": f"{total:,}", "cut": len(rows) < total}


def write_pdf(document: Document) -> bytes:
    parts = [
        {"kind": type(part).__name__.lower(), "part": part}
        | (_printed(part, document) if isinstance(part, Table) else {})
        | ({"encoded": base64.b64encode(part.content).decode()} if isinstance(part, Image) else {})
        for part in document.parts
        if not isinstance(part, Table) or part.pdf_rows
    ]
    return html_to_pdf(render_to_string("documents/document.html", {"document": document, "parts": parts}))
