"""A route in the layout that a Thermo TVA-1000B or TVA2020 loads. It has not been tried on an instrument.

The offsets are those of appendix B of the TVA2020 manual (part 111755-00). The header's wording, the codes for
equipment and the description's width are our own.
"""

import re
import unicodedata

from audit.field.route import leak_definitions, route_stops
from common.calendar import today
from common.db.bulk import plain_rows
from common.errors import Refused
from components.typed import FacilityQuery

# Each column's two lines of heading, and its width. One space parts them.
_COLUMNS = (
    ("", "TAG", 16),
    ("", "AREA", 8),
    ("SUB", "AREA", 8),
    ("LEAK", "LEVEL", 5),
    ("RESP", "FACT", 4),
    ("EQP", "TYP", 3),
    ("", "SIZE", 6),
    ("", "DESCRIPTION", 60),
)
_TAG_WIDTH = _COLUMNS[0][2]
_TYPES = {
    "valve": "VLV", "pump": "PMP", "compressor": "CMP", "agitator": "AGT", "relief_valve": "PRV", "connector": "CON",
    "flange": "FLG", "plug": "PLG", "open_ended_line": "OEL", "other": "OTH",
}  # fmt: skip
# The log must come back with raw values, because response factors are applied here.
_RESPONSE_FACTOR = "1.00"
_HIGHEST_LEVEL_PPM = 99_999


def _ascii(text: str) -> str:
    """Without accents, and with 1½ as 1 1/2."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    spaced = re.sub(r"([¼-¾⅐-⅞])", r" \1", text)
    decomposed = unicodedata.normalize("NFKD", spaced).replace("\N{FRACTION SLASH}", "/")
    return re.sub(r"[^ -~]", "", " ".join(decomposed.split()))


def _line(cells: list[str | None]) -> str:
    plain = (_ascii(cell or "") for cell in cells)
    return " ".join(text[:width].ljust(width) for text, (_, _, width) in zip(plain, _COLUMNS, strict=True)).rstrip()


def tva_route(query: FacilityQuery) -> str:
    """The query is that of `route_stops`. The run's ID is the month and the day."""
    stops = plain_rows(route_stops(query)[["component_id", "tag", "area", "circuit", "type", "size", "location"]])
    if not stops:
        raise Refused("Nothing is due here, so there is no route to write.")
    tags = (stop["tag"] for stop in stops)
    # A tag that was cut short would bring its reading back under another component's name.
    if unfit := [tag for tag in tags if len(tag) > _TAG_WIDTH or not (tag.isascii() and tag.isprintable())]:
        raise Refused(
            f"A TVA's tag holds {_TAG_WIDTH} plain characters, and {len(unfit):,} on this route do not fit: "
            f"{', '.join(unfit[:5])}."
        )
    definitions_ppm = leak_definitions(query, [stop["component_id"] for stop in stops]).ppm
    lines = ["ROUTE LIST", "VER= 2.00", f"RUN ID={query.as_of_day or today(query.workspace.zone):%m%d}", ""]
    lines.append(_line([upper for upper, _, _ in _COLUMNS]))
    lines.append(_line([lower for _, lower, _ in _COLUMNS]))
    lines.append(_line(["-" * width for _, _, width in _COLUMNS]))
    for stop, definition_ppm in zip(stops, definitions_ppm, strict=True):
        level = str(int(min(definition_ppm, _HIGHEST_LEVEL_PPM)))
        place = [stop["tag"], stop["area"], stop["circuit"]]
        lines.append(_line([*place, level, _RESPONSE_FACTOR, _TYPES[stop["type"]], stop["size"], stop["location"]]))
    return "\r\n".join([*lines, "", "END", ""])
