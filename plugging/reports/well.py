"""The methane measurement report of one well, with every item of the plan's "Data Reporting" section."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from django.db.models import Model

from common.actors import Actor
from common.documents.parts import EVERY_ROW, Document, Facts, Heading, Image, Paragraph, Part, Table, Verdict
from common.documents.reports import REPORTS, Lack, Report
from common.errors import Refused
from common.models import Workspace
from common.tables import Field, for_people
from common.vault import vault_path
from plugging import tables
from plugging.cautions import cautions
from plugging.chamber_plot import chamber_chart, describe_fit
from plugging.dossier import Dossier
from plugging.listings import records as stored
from plugging.loading import find_well, load_dossier
from plugging.models.qualifications import Qualification
from plugging.programs import FOR_READING, holds_wells
from plugging.vocabulary import PHASES

_TIME = Field("time", kind="time")
_METHOD = (
    "Flows are brought to 60 °F and 14.7 psia, where methane weighs 19.2 g per cubic foot. Measurements of one source "
    "are averaged and sources are summed; quality repeats are compared and never added. The reduction is the rate "
    "before less the rate after, over 8,760 hours, and CO2e is 28 times that. Tons are metric."
)


def _facts(
    fields: Iterable[Field], values: Mapping[str, object], dossier: Dossier, blank: str = "not recorded"
) -> Facts:
    return Facts([(field.heading, for_people(values[field.name], field, dossier.zone) or blank) for field in fields])


def _table(title: str, fields: Sequence[Field], rows: Sequence[tables.Row], hide: str = "", **more: str) -> Table:
    """What `hide` names is left to the workbook, which has the room."""
    shown = [
        replace(f, hidden=f.hidden or f.name in hide.split()) for f in fields if f.name not in ("api_number", "id")
    ]
    return Table(title, shown, rows, pdf_rows=EVERY_ROW, **more)  # type: ignore[arg-type]


def _summary(dossier: Dossier) -> Iterator[Part]:
    well, by_name = dossier.well, {field.name: field for field in tables.WELL_FIELDS}
    names = "api_number name operator status latitude longitude boe_per_day eligible ghgrp plugged pre_g_h "
    names += "pre_t_per_year post_g_h post_t_per_year reduction_t_per_year reduction_co2e_t_per_year reportable"
    yield _facts((by_name[name] for name in names.split()), tables.well_row(dossier), dossier, "unknown")
    if doubts := cautions(dossier):
        yield Paragraph(f"Take note: {'; '.join(doubts)}.")
    if dossier.uses_subpart_w:
        year = well.ghgrp_year or "an unstated year"
        yield Paragraph(f"The rate before plugging is the Subpart W figure for {year}: {well.ghgrp_methane_t:g} t.")
    rows = list(tables.source_rows(dossier))
    yield _table("Rates by source", tables.SOURCE_FIELDS, rows, note=f"Positions are WGS84. {_METHOD}")


def _phase(dossier: Dossier, phase: str) -> Iterator[Part]:
    title = f"{phase.capitalize()}-plugging"
    yield Heading(title, new_page=phase == "pre")
    visits = [visit for visit in dossier.visits if visit.phase == phase]
    if not visits:
        yield Paragraph("No site visit is on file, so weather, background and the state of the site are not recorded.")
    for visit in visits:
        values = vars(visit) | {"background_time": visit.background_time or visit.time}
        yield _facts((replace(_TIME, label="Site visit"), *stored.VISIT_FIELDS[1:]), values, dossier)
    screenings = [record for record in dossier.screenings if record.phase == phase]
    fields = [replace(field, hidden=False) if field.name == "note" else field for field in tables.SCREENING_FIELDS]
    rows = [tables.screening_row(dossier, record) for record in screenings]
    yield _table(f"{title} screenings", fields, rows, "phase reasons")
    measured = [quantified for quantified in dossier.quantified if quantified.record.phase == phase]
    fields = [replace(f, hidden=False) if f.name == "gas_type" else f for f in tables.MEASUREMENT_FIELDS]
    rows = [tables.measurement_row(dossier, quantified) for quantified in measured]
    yield _table(f"{title} measurements", fields, rows, "phase reasons")
    for quantified in measured:
        if quantified.log:
            when = for_people(quantified.record.time, _TIME, dossier.zone)
            yield chamber_chart(quantified.log, f"Chamber log: {quantified.record.source or 'the well'}, {when}")
            yield Paragraph(describe_fit(quantified.log))
    yield from _photos(dossier, *visits, *screenings, *(quantified.record for quantified in measured))


def _photos(dossier: Dossier, *records: Model) -> Iterator[Part]:
    for file in dossier.attached_to(*records):
        if file.is_image:
            try:
                yield Image(file.caption or file.filename, vault_path(file.digest).read_bytes())
            except OSError as error:
                raise Refused(f"The photo {file.filename} cannot be read. Run `ldar verify`.") from error


def _used(dossier: Dossier, role: str) -> list[Qualification]:
    return list(dict.fromkeys(filter(None, (getattr(r, role) for r in (*dossier.screenings, *dossier.measurements)))))


def _methods(dossier: Dossier) -> Iterator[Part]:
    yield Heading("Approach, people, instruments and gas")
    name = Field("name")
    for approach in _used(dossier, "approach"):
        yield _facts((replace(name, label="Approach (MIMA)"), *stored.APPROACH_FIELDS), vars(approach), dossier)
    yield _table("Specialists", (name, *stored.SPECIALIST_FIELDS), [vars(x) for x in _used(dossier, "specialist")])
    instruments = _used(dossier, "instrument")
    yield _table("Instruments", (name, *stored.INSTRUMENT_FIELDS), [vars(instrument) for instrument in instruments])
    calibrations = {}
    for record in (*dossier.screenings, *dossier.measurements):
        earlier = [c for c in dossier.calibrations.get(record.instrument_id, ()) if c.time <= record.time]
        for latest in {calibration.gas_percent: calibration for calibration in earlier}.values():
            calibrations[latest.pk] = vars(latest) | {"instrument": str(record.instrument)}
    yield _table(
        "Calibrations",
        (Field("instrument"), _TIME, *stored.CALIBRATION_FIELDS),
        list(calibrations.values()),
        note="The latest with each gas before each use.",
    )
    yield _table("Gas analyses", (_TIME, *stored.ANALYSIS_FIELDS), [vars(analysis) for analysis in dossier.analyses])


def _attachments(dossier: Dossier) -> Table:
    qualifications = [each for role in ("specialist", "approach", "instrument") for each in _used(dossier, role)]
    fieldwork = (*dossier.visits, *dossier.screenings, *dossier.measurements, *dossier.analyses)
    files = dossier.attached_to(dossier.well, *fieldwork, *qualifications)
    fields = (Field("subject", "On"), Field("filename", "File"), Field("caption"), Field("digest", "SHA-256"))
    return _table("Attachments", fields, [vars(file) for file in files])


def _dossier(actor: Actor, workspace: Workspace, parameters: Mapping[str, str]) -> Dossier:
    if not parameters["well"]:
        raise Refused("Name the well by its API number, as in --well 42-329-31234.")
    return load_dossier(actor, workspace, find_well(actor, workspace, parameters["well"]))


def _shortfalls(dossier: Dossier) -> dict[str, str]:
    """What keeps the report a draft, by name."""
    missing = sum(row["status"] == "incomplete" for row in tables.checklist_rows(dossier))
    found = {
        "not_reportable": f"The reduction is not reportable: {'; '.join(dossier.reasons)}." * bool(dossier.reasons),
        "checklist": f"Items on the well's checklist are missing: {missing}." * bool(missing),
    }
    return {name: text for name, text in found.items() if text}


def _lacks(actor: Actor, workspace: Workspace, parameters: Mapping[str, str]) -> list[Lack]:
    dossier = _dossier(actor, workspace, parameters)
    url = dossier.well.get_absolute_url()
    return [Lack(name, text, "Open the well", url, blocks=True) for name, text in _shortfalls(dossier).items()]


def build(actor: Actor, workspace: Workspace, parameters: Mapping[str, str]) -> Document:
    dossier = _dossier(actor, workspace, parameters)
    lacks = list(_shortfalls(dossier).values())
    complete = Verdict("good", "The reduction is reportable, and the record is complete")
    checklist = tables.checklist_rows(dossier)
    missing = sum(row["status"] == "incomplete" for row in checklist)
    parts = [
        Verdict("open", "This is a draft: the record is not complete", lacks) if lacks else complete,
        *_summary(dossier),
        *_photos(dossier, dossier.well),
        *(part for phase in PHASES for part in _phase(dossier, phase)),
        *_methods(dossier),
        Heading("Quality and inventory"),
        _table(
            "Quality repeats",
            tables.REPEAT_FIELDS,
            tables.quality_rows([dossier]),
            empty="This well is not in the quality sample, and has no repeat.",
        ),
        _table("Calendar-year inventory", tables.SPAN_FIELDS, tables.span_rows([dossier]), "year"),
        _attachments(dossier),
        Heading(
            f"Checklist: {missing} required item{'s' * (missing != 1)} missing" if missing else "Checklist: complete"
        ),
        _table("Items that the plan asks for", tables.CHECKLIST_FIELDS, checklist, sheet="Checklist"),
    ]
    subtitle = " · ".join(filter(None, (dossier.well.api_number, dossier.well.name)))
    title = "Methane measurement report"
    return Document(title, subtitle, dossier.zone, parts, draft=bool(lacks), why_draft=" ".join(lacks))


REPORTS.add(
    Report(
        "well",
        "Well measurement report",
        build,
        {"well": "The well's API number."},
        owner=FOR_READING,
        help="All that was measured at one well, with a checklist of what the plan still needs.",
        shown=holds_wells,
        lacks=_lacks,
    )
)
