"""A component's dated versions as plain values, and how one more row fits among them."""

from datetime import datetime
from typing import Any

from common.words import label
from components.vocabulary import EXEMPTION_SERVICES, EXEMPTION_TYPES

DATED = ("service", "stream_id", "monitoring", "access", "exemption")
VERSIONED = (*DATED, "justification")
PLACE = ("area_id", "circuit_id")
_BLANK = {"circuit_id": None} | {
    "stream_id": None,
    "monitoring": "",
    "access": "normal",
    "exemption": "",
    "justification": "",
}

Version = dict[str, Any]


def in_order(versions: list[Version]) -> list[Version]:
    return sorted(versions, key=lambda version: (version["effective"] is not None, version["effective"]))


def spoken_of(versions: list[Version], effective: datetime | None) -> Version | None:
    """The version that a row describes: that of its date or, for a row with no date, the first."""
    if effective is None:
        return versions[0] if versions else None
    return next((version for version in versions if version["effective"] == effective), None)


def resolve(versions: list[Version]) -> list[Version]:
    """Put versions in order, and fill in what each one's row left out from the version before it.

    Working it out afresh makes the result the same whichever row arrived first.
    """
    resolved: list[Version] = []
    for version in in_order(versions):
        earlier = resolved[-1] if resolved else _BLANK
        version = version | {name: earlier[name] for name in version["inherited"].split()}
        version |= {"superseded": None, "is_first": not resolved}
        version["monitoring"] = version["monitoring"] or default_monitoring(version["exemption"])
        if resolved:
            resolved[-1]["superseded"] = version["effective"]
        resolved.append(version)
    return resolved


def as_stored(version: Version, last: Version) -> Version:
    """Only a version that was spent elsewhere than the last one keeps a place of its own."""
    return version | dict.fromkeys(PLACE) if all(version[name] == last[name] for name in PLACE) else version


def default_monitoring(exemption: str) -> str:
    return "awp" if exemption in ("", "insulated") else "avo"


def misfit(component_type: str, version: Version, regulated_streams: set[int]) -> tuple[str, str] | None:
    """The column at fault and why, if a designation does not fit its component."""
    exemption = version["exemption"]
    if component_type not in EXEMPTION_TYPES.get(exemption, (component_type,)):
        return (
            "exemption",
            f"`{exemption}` is for these types only: {', '.join(map(label, EXEMPTION_TYPES[exemption]))}.",
        )
    if version["service"] not in EXEMPTION_SERVICES.get(exemption, (version["service"],)):
        services = ", ".join(map(label, EXEMPTION_SERVICES[exemption]))
        return "exemption", f"`{exemption}` is for these services only: {services}."
    if exemption == "tap_only" and version["stream_id"] in regulated_streams:
        return "exemption", "`tap_only` is not for a stream that holds VOC, methane or carbon dioxide."
    if exemption != "tap_only" and version["stream_id"] is None:
        return "stream", "A stream is required, unless the exemption is `tap_only`."
    return None
