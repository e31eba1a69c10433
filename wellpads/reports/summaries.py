"""The summary of blowdowns (condition 27), and the site's emissions summary."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.urls import reverse

from common.actors import Actor
from common.calendar import Period, day_end, day_start, today
from common.documents.parts import Document, Facts, Paragraph, Part, Signature, Table
from common.documents.reports import REPORTS, Lack, Report, draft_lacks
from common.errors import Refused
from common.pickers import ANY_PERIOD, PeriodPicker
from common.tables import Field, Row
from components.loading import load_constituents
from components.models import Facility
from reporting.readiness import identity_lacks
from wellpads.applicability import POTENTIAL_FIELDS, applicability, potential_rows
from wellpads.arithmetic.blowdowns import GAS
from wellpads.episodes import EPISODE_FIELDS, RESULTS, TOTAL_FIELDS, VOLUMES, GasAnalyses, episode_rows, total_rows
from wellpads.models import Blowdown
from wellpads.permit import collection_period, identification, is_pad, logs_blowdowns
from wellpads.summary import SUMMARY_FIELDS, SUMMARY_NOTE, readable, summary_rows
from wellpads.wording import Line, chosen, spelled_out

_ALL = 10_000
_RECORD = ("start", "end", "minutes", "well", "mode", "reason", "measures", "attendant", "safety_hazard", "missing")
_FIGURES = (*VOLUMES, *RESULTS)
_ANALYSIS = ("gas_analysis", "stream", *GAS)


def _days(facility: Facility, period: str) -> tuple[date, date]:
    if period:
        span = Period.parse(period)
        return span.first, span.last
    if collected := collection_period(facility):
        return collected
    raise Refused("Give a period, like 2025Q1. The default runs from the permit's date of issue, which is not on file.")


def _analyses(facility: Facility, episodes: Sequence[Row]) -> list[Table]:
    """Every set of gas properties that was used, and the make-up of the streams that were named."""
    used: dict[tuple[object, ...], Line] = {}
    for episode in episodes:
        values = {name: episode[name] for name in _ANALYSIS}
        used.setdefault(tuple(values.values()), values | {"episodes": 0})["episodes"] += 1
    fields = [*chosen(EPISODE_FIELDS, _ANALYSIS), Field("episodes", kind="integer")]
    tables = [Table("Gas analyses", fields, spelled_out(used.values(), GAS), pdf_rows=_ALL)]
    analyses, held = GasAnalyses(facility), load_constituents(facility)
    named = {analyses.composition_id(e["stream_id"], e["start"]): e for e in reversed(episodes) if e["stream_id"]}
    parts = [
        {"stream": first["stream"], "first_used": first["start"], "compound": facts.name, "weight_percent": 100 * share}
        for pk, first in sorted(named.items())
        for facts, share in held[pk]
    ]
    fields = [
        Field("stream"),
        Field("first_used", kind="day"),
        Field("compound"),
        Field("weight_percent", kind="number"),
    ]
    return [*tables, Table("Stream compositions", fields, parts, pdf_rows=_ALL)] if parts else tables


def blowdown_summary(actor: Actor, facility: Facility, parameters: Mapping[str, str]) -> Document:
    (first, last), zone = _days(facility, parameters["period"]), facility.zone
    blowdowns = Blowdown.objects.visible_to(actor, facility).filter(voided_at=None)
    episodes = episode_rows(facility, blowdowns.filter(start__range=(day_start(first, zone), day_end(last, zone))))
    counts = [
        ("Episodes", f"{len(episodes):,}"),
        *((f"Of them {mode}", f"{sum(e['mode'] == mode for e in episodes):,}") for mode in ("manual", "automatic")),
        ("With an incomplete record", f"{sum(bool(e['missing']) for e in episodes):,}"),
    ]
    if first < facility.start:
        counts.append(
            ("Coverage", f"The facility's records start on {facility.start}. Earlier episodes may be absent.")
        )
    figures = spelled_out(episodes, ("minutes", *_FIGURES))
    totals = "A total leaves out the episodes whose figure is unknown."
    parts: list[Part] = [
        Facts([*identification(facility), *counts]),
        Table("Totals", TOTAL_FIELDS, spelled_out(total_rows(episodes), ["total"]), note=totals),
        Table("Episodes", chosen(EPISODE_FIELDS, _RECORD), figures, pdf_rows=_ALL),
        Table(
            "Volumes and emissions",
            chosen(EPISODE_FIELDS, ("start", "well", "calculator", *_FIGURES)),
            figures,
            pdf_rows=_ALL,
        ),
        *_analyses(facility, episodes),
        Table("Spreadsheet inputs", chosen(EPISODE_FIELDS, (f.name for f in EPISODE_FIELDS)), episodes, pdf_rows=0),
        Paragraph(f"Ambient pressure is taken as {facility.ambient_psia:g} psia. The workbook has every input."),
        Signature(),
    ]
    subtitle = f"{facility.name}, {first} to {last}"
    return Document(
        "Summary of blowdowns and venting",
        subtitle,
        zone,
        parts,
        last >= today(zone),
        landscape=True,
        why_draft="Its period is not over.",
    )


def _blowdown_lacks(actor: Actor, facility: Facility, parameters: Mapping[str, str]) -> list[Lack]:
    url = reverse("reports", args=[facility.code])
    unfinished = draft_lacks(blowdown_summary(actor, facility, parameters), "Download a draft meanwhile", url)
    return [*identity_lacks(facility, ("operator", "permit")), *unfinished]


def emissions_summary(actor: Actor, facility: Facility, parameters: Mapping[str, str]) -> Document:
    test = [("LDAR", applicability(facility).sentence)] if is_pad(facility) else []
    parts: list[Part] = [
        Facts([*identification(facility), *test]),
        Table("Emissions by source", SUMMARY_FIELDS, readable(summary_rows(facility)), note=SUMMARY_NOTE),
        Table("Potential fugitives", POTENTIAL_FIELDS, potential_rows(facility), "No component is on file."),
    ]
    subtitle = f"{facility.name}, as of {today(facility.zone)}"
    return Document("Site emissions summary", subtitle, facility.zone, parts, landscape=True)


REPORTS.add(
    Report(
        name="blowdown-summary",
        title="Summary of blowdowns",
        build=blowdown_summary,
        parameters={"period": ""},
        periods={"period": PeriodPicker(ANY_PERIOD.lengths, blank="The six months after the permit was issued")},
        help="Every episode with its volumes, emissions and gas analysis, as condition 27 asks.",
        position=62,
        lacks=_blowdown_lacks,
        shown=logs_blowdowns,
    )
)
REPORTS.add(
    Report(
        name="pad-emissions",
        title="Site emissions summary",
        build=emissions_summary,
        help="Tons a year by source, uncontrolled and controlled, and whether LDAR applies.",
        position=63,
        lacks=lambda actor, facility, given: identity_lacks(facility, ("operator", "permit")),
        shown=is_pad,
    )
)
