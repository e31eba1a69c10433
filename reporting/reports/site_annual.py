"""The annual report of well sites and compressor stations (40 CFR 60.5420a(b)(7), 60.5420b(b)(9))."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.db.models import Q

from common.actors import Actor
from common.documents.parts import EVERY_ROW, Document, Paragraph, Table
from common.documents.reports import REPORTS
from common.models import name_key
from common.tables import Field, Row
from common.words import label
from components.models import Facility, ProcessUnit
from components.sites import Site, sites_of
from monitoring.models import Survey
from reporting.federal import statements
from reporting.federal.counts import take_census
from reporting.federal.leaks import (
    DELAY_FIELDS,
    FOUND_FIELDS,
    LATE_FIELDS,
    UNEXPLAINED,
    UnitLeak,
    delay_rows,
    found_row,
    late_rows,
    local_day,
    unit_leaks,
    untied,
)
from reporting.federal.shutdowns import Stop, stops
from reporting.federal.units import Unit, covered, periodic_report
from reporting.sections.coverage import Coverage

NAME, TITLE, MONTHS = "site-annual", "Annual report of fugitive emissions components", 12
_SITE_TYPES = {
    "single_wellhead": "Well site, single wellhead only",
    "small": "Well site, small",
    "multi_wellhead": "Well site, multi-wellhead only",
    "major_equipment": "Well site or central facility, with major equipment",
    "wellhead_only": "Well site, wellhead only",
    "well_site": "Well site",
    "compressor_station": "Compressor station",
}
_METHODS = {"avo": "AVO", "ogi": "OGI", "m21": "Method 21"}
_ACCESS = {"dtm": "Difficult to monitor", "utm": "Unsafe to monitor"}
_NOT_STATED, _NO_SURVEY, _EARLIER = "Not stated", "Outside any survey", "Before the period"
_NOT_ON_FILE = "Not on file"
# 40 CFR 60.5420b(b)(9)(i)(F).
_CLOSURE_FIELDS = (
    Field("production_ceased"),
    Field("closure_plan_sent", "Closure plan submitted"),
    Field("closure_notice_sent", "Notice of intent submitted"),
    Field("closure_began"),
)
_SITE, _TYPE = Field("site"), Field("type", "Component type")
_COUNTS = (
    Field("detected", "Leaking", "integer"),
    Field("not_repaired", "Not repaired as required", "integer"),
    Field("delayed", "On delay", "integer"),
)
_SITE_FIELDS = (
    Field("program"),
    Field("site_type", "Type of site"),
    Field("central_facility", "Centralized production facility"),
    Field("well_id"),
    Field("address"),
    Field("latitude", kind="number", decimals=5),
    Field("longitude", kind="number", decimals=5),
    Field("changes", "In the period"),
    Field("surveys", kind="integer"),
    *(replace(field, hidden=True) for field in _COUNTS),
)
_SURVEY_FIELDS = (
    Field("day", "Date", "day"),
    Field("area", hidden=True),
    Field("instrument"),
    Field("deviations", "Deviations from the plan"),
    *_COUNTS,
)
# Each table's fields after the site's name, and its sheet.
_TABLES: dict[str, tuple[Sequence[Field], str]] = {
    "Sites": (_SITE_FIELDS, "Sites"),
    "Well closures on file": (_CLOSURE_FIELDS, "Well closures"),
    "Each survey": (_SURVEY_FIELDS, "Surveys"),
    "Leaks by survey and type": ((Field("survey"), _TYPE, *_COUNTS), "By type"),
    "Each leak detected": (
        (Field("leak", kind="integer"), Field("tag"), Field("found", kind="time"), *FOUND_FIELDS),
        "Leaks",
    ),
    "Deadlines missed": ((_TYPE, *LATE_FIELDS), "Deadlines missed"),
    "Each delay of repair": ((_TYPE, Field("designation"), *DELAY_FIELDS), "Delays"),
    "Planned shutdowns at sites with a delay": (
        (Field("place"), Field("start", "From", "day"), Field("end", "Through", "day"), Field("basis", "Known from")),
        "Shutdowns",
    ),
}
_METHOD = (
    "A leak belongs to the survey of its area that was under way on the day of its finding. It is not repaired as "
    "required if its first attempt, its repair or the order of its part was overdue at any time in the period, and on "
    "delay if a delay held at any time in it. A component is counted once in a line."
)


def _counts(leaks: Sequence[UnitLeak], coverage: Coverage) -> dict[str, int]:
    return {
        "detected": len({leak.seen.component_id for leak in leaks if leak.seen.found >= coverage.start}),
        "not_repaired": len({leak.seen.component_id for leak in leaks if leak.late}),
        "delayed": len({leak.seen.component_id for leak in leaks if leak.delays}),
    }


def _type(leak: UnitLeak) -> str:
    component = leak.seen.component
    return label(component.type).capitalize() if component else ""


def _instrument(survey: Survey) -> str:
    instrument, method = survey.instrument, _METHODS[survey.method]
    if survey.method == "avo":
        return method
    return ", ".join(
        filter(None, [method, instrument.name, instrument.make_model] if instrument else [method, "not named"])
    )


@dataclass(frozen=True)
class _SiteReport:
    """`earlier` is the site that had one of its areas until the day before it took effect."""

    coverage: Coverage
    unit: Unit
    record: ProcessUnit | None
    earlier: Site | None
    surveys: Sequence[Survey]
    leaks: Sequence[UnitLeak]
    stops: Sequence[Stop]

    def _changes(self) -> Iterator[str]:
        period, reach = self.coverage.period, self.unit.reach
        if (startup := reach.unit.startup) and period.first <= startup <= period.last:
            yield f"Started up, or was modified, on {startup}."
        was = self.earlier.reach.unit.site_type if self.earlier else reach.unit.site_type
        if was != reach.unit.site_type and reach.first >= period.first:
            yield f"Changed on {reach.first} from: {_SITE_TYPES.get(was, was)}."
        if reach.last <= period.last:
            yield f"Under this program through {reach.last}."

    def _central_facility(self) -> str:
        if self.record and self.record.central_facility is not None:
            return "Yes" if self.record.central_facility else "No"
        return _NOT_ON_FILE if self.unit.reach.unit.site_type in ("major_equipment", "well_site", "") else "No"

    def _closure(self) -> Iterator[Row]:
        """A closure is listed from its first step for as long as the site is reported."""
        last = self.coverage.period.last
        days: dict[str, date | None] = {field.name: getattr(self.record, field.name, None) for field in _CLOSURE_FIELDS}
        if any(day and day <= last for day in days.values()):
            yield {
                name: _NOT_ON_FILE if day is None else str(day) if day <= last else "After the period"
                for name, day in days.items()
            }

    def _survey_of(self, leak: UnitLeak) -> Survey | None:
        """Of several on that day, one by the leak's own method, and then the nearest in time."""
        coverage, seen = self.coverage, leak.seen
        day = local_day(coverage, seen.found)
        surveys = [
            one
            for one in self.surveys
            if one.area_id == leak.area_id
            and local_day(coverage, one.time) <= day <= local_day(coverage, one.end or one.time)
        ]
        return min(surveys, key=lambda one: (one.method != seen.method, abs(one.time - seen.found)), default=None)

    def _planned(self) -> Iterator[Row]:
        if not (delays := [span for leak in self.leaks for span in leak.delays]):
            return
        yield from (stop.row for stop in self.stops)
        period = self.coverage.period
        for day in sorted({span.shutdown for span in delays if span.shutdown} - {stop.start for stop in self.stops}):
            if period.first <= day <= period.last:
                yield {"place": "", "start": day, "end": None, "basis": "A delay that waits for it"}

    def rows(self) -> dict[str, list[Row]]:
        coverage, record = self.coverage, self.record
        by_survey: dict[Survey | str, list[UnitLeak]] = {
            _EARLIER: [],
            **{one: [] for one in self.surveys},
            _NO_SURVEY: [],
        }
        for leak in self.leaks:
            by_survey[_EARLIER if leak.seen.found < coverage.start else self._survey_of(leak) or _NO_SURVEY].append(
                leak
            )
        by_type = []
        for survey, leaks in by_survey.items():
            name = (
                survey if isinstance(survey, str) else f"{local_day(coverage, survey.time)}, {_METHODS[survey.method]}"
            )
            for type_ in sorted({*map(_type, leaks)}):
                if any((counts := _counts([leak for leak in leaks if _type(leak) == type_], coverage)).values()):
                    by_type.append({"survey": name, "type": type_} | counts)
        site = {name: getattr(record, name, None) for name in ("well_id", "latitude", "longitude")} | {
            "program": self.unit.program.name,
            "site_type": _SITE_TYPES.get(self.unit.reach.unit.site_type, _NOT_ON_FILE),
            "central_facility": self._central_facility(),
            "address": record.address if record and record.address else _NOT_ON_FILE,
            "changes": " ".join(self._changes()),
            "surveys": len(self.surveys),
        }
        surveys = [
            {"day": local_day(coverage, one.time), "area": one.area.name, "instrument": _instrument(one)}
            | {"deviations": one.plan_deviations or _NOT_STATED}
            | _counts(by_survey[one], coverage)
            for one in self.surveys
        ]
        found = [found_row(coverage, leak) for leak in self.leaks if leak.seen.found >= coverage.start]
        late = [{"type": _type(leak), **row} for leak in self.leaks for row in late_rows(coverage, leak)]
        delays = [
            {"type": _type(leak), "designation": _ACCESS.get(leak.access, ""), **row}
            for leak in self.leaks
            for row in delay_rows(coverage, leak)
        ]
        site |= _counts(self.leaks, coverage)
        closure, planned = list(self._closure()), list(self._planned())
        tables: Sequence[Sequence[Row]] = ([site], closure, surveys, by_type, found, late, delays, planned)
        return {
            title: [{"site": self.unit.name, **row} for row in rows]
            for title, rows in zip(_TABLES, tables, strict=True)
        }


def _surveys_by_area(coverage: Coverage) -> dict[int, list[Survey]]:
    surveys = coverage.visible(Survey).filter(voided_at=None, time__lte=coverage.end)
    surveys = surveys.filter(Q(time__gte=coverage.start) | Q(end__gte=coverage.start))
    found = defaultdict(list)
    for survey in surveys.select_related("area", "instrument"):
        found[survey.area_id].append(survey)
    return found


def _site_reports(coverage: Coverage, units: Sequence[Unit]) -> Iterator[_SiteReport]:
    sites = sites_of(coverage.facility)
    area_ids = {(site.terms[0].program.name, site.reach): site.area_ids for site in sites}
    ended = {(pk, s.reach.last + timedelta(days=1)): s for s in sites if s.reach.last < date.max for pk in s.area_ids}
    records = {(one.key, one.program): one for one in coverage.visible(ProcessUnit).filter(voided_at=None)}
    surveys, stopped, leaks = _surveys_by_area(coverage), stops(coverage), unit_leaks(coverage, units)
    delaying = [unit for unit, own in zip(units, leaks, strict=True) if any(leak.delays for leak in own)]
    censuses = take_census(coverage, delaying, [()] * len(delaying)) if delaying else []
    circuit_ids = {id(unit): census.circuit_ids for unit, census in zip(delaying, censuses, strict=True)}
    for unit, own in zip(units, leaks, strict=True):
        reach = unit.reach
        areas = area_ids.get((unit.program.name, reach), reach.area_ids or (*surveys, *(o.area_id for o in own)))
        held = (
            one
            for pk in set(areas)
            for one in surveys[pk]
            if reach.first <= local_day(coverage, one.time) <= reach.last
        )
        yield _SiteReport(
            coverage,
            unit,
            records.get((name_key(unit.name), unit.program.name)),
            next((ended[pk, reach.first] for pk in areas if (pk, reach.first) in ended), None),
            sorted(held, key=lambda one: (one.time, one.pk)),
            [leak for leak in own if leak.area_id in areas],
            [stop for stop in stopped if stop.is_in(areas, circuit_ids.get(id(unit), ()))],
        )


def _gaps(rows: Mapping[str, Sequence[Row]]) -> list[str]:
    counts = {
        "Sites with no position": sum(row["latitude"] is None or row["longitude"] is None for row in rows["Sites"]),
        "Sites with no address or description": sum(row["address"] == _NOT_ON_FILE for row in rows["Sites"]),
        "Sites with no survey in the period": sum(not row["surveys"] for row in rows["Sites"]),
        "Surveys that do not say whether they deviated from the plan": sum(
            row["deviations"] == _NOT_STATED for row in rows["Each survey"]
        ),
        "Delays with no explanation": sum(row["explanation"] == UNEXPLAINED for row in rows["Each delay of repair"]),
    }
    return [f"{what}: {count:,}." for what, count in counts.items() if count]


def site_annual(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
    coverage, units = covered(actor, facility, given, NAME, MONTHS)
    of_sites = [report.rows() for report in _site_reports(coverage, units)]
    rows = {title: [row for own in of_sites for row in own[title]] for title in _TABLES}
    parts = [
        *statements.opening(coverage, units, _gaps(rows)),
        Paragraph(_METHOD),
        *untied(coverage),
        *(
            Table(title, (_SITE, *fields), rows[title], "None in the period.", sheet=sheet, pdf_rows=EVERY_ROW)
            for title, (fields, sheet) in _TABLES.items()
        ),
        *statements.closing(coverage, TITLE),
    ]
    return coverage.document(TITLE, parts, landscape=True)


REPORTS.add(
    periodic_report(
        NAME,
        "Annual report of sites",
        site_annual,
        MONTHS,
        summary="Every well site's and compressor station's surveys, leaks and delays, for EPA.",
        position=13,
    )
)
