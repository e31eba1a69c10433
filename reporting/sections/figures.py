"""Emissions and the limits. In the workbook every total is a formula over the Detail sheet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

import pandas as pd

from audit.models import Recalculation
from common import words
from common.calendar import add_months, name_months
from common.db.bulk import plain_rows
from common.documents.parts import Heading, Paragraph, Part, Table, Total
from common.documents.rows import LazyRows
from common.tables import Field, Row, format_number
from common.units import KG_PER
from components.vocabulary import TYPES
from emissions import ledger, limits
from emissions.charts import rolling_chart
from emissions.engine.plant import BASES
from emissions.ledger.figures import adjustment_totals
from emissions.listings.figures import POLLUTANTS, amount_fields
from emissions.listings.limits import COMPARISON_FIELDS, comparison_rows
from emissions.models import OtherSource
from reporting.sections.coverage import PDF_ROWS, Coverage

DETAIL, HISTORY = "Detail", "Rolling months"
_CHARTED_MONTHS = 24
_NAMED_CHANGES = 12
_MONTH, _STATE = Field("month", kind="month"), Field("state", kind="status")
_TYPE, _BASIS = Field("type", wording=words.label), Field("basis", wording=words.label)
_ORIGIN = Field("origin", "Month of origin", "month")
_AREA_NUMBER = Field("area_id", "Area number", "integer", hidden=True)
_SPLITS = {
    "area": (Field("area"), _AREA_NUMBER),
    "type": (Field("type", choices=TYPES),),
    "basis": (Field("basis", choices=BASES),),
}
_UNIT_NAMES = {"lb": "pounds", "ton": "short tons", "kg": "kilograms"}


class Figures:
    """The period's emissions. Without `by_component`, the Detail sheet stops at area, type, stream and basis."""

    def __init__(self, coverage: Coverage, by_component: bool = True) -> None:
        self.coverage, self.by_component = coverage, by_component
        self.facility, self.unit = coverage.facility, coverage.unit
        self.first, self.last = coverage.months[0], coverage.months[-1]
        self.fields = amount_fields(self.unit)
        self.history = plain_rows(ledger.in_unit(ledger.monthly(self.facility, self.last), self.unit))
        self.rows = [row for row in self.history if row["month"] >= self.first]
        self.sums = {field.name: math.fsum(row[field.name] for row in self.rows) for field in self.fields}

    @cached_property
    def _totals(self) -> pd.DataFrame:
        return ledger.in_unit(ledger.totals(self.facility, self.first, self.last), self.unit)

    @cached_property
    def _comparisons(self) -> list[limits.Comparison]:
        return limits.history(self.facility, self.last)

    @property
    def comparisons(self) -> list[limits.Comparison]:
        """Each of the period's months against each limit."""
        return [one for one in self._comparisons if one.month >= self.first]

    def _summed(self, row: Row, *where: tuple[str, str, date | int | str], per: float = 1) -> dict[str, object]:
        return {**row, **{name: Total(DETAIL, name, row[name] / per, where, per) for name in self.sums}}

    def _month(self, row: Row) -> dict[str, object]:
        return self._summed(row, ("month", "=", row["month"])) if row["month"] >= self.first else dict(row)

    def _rolling(self, month: date, pollutant: str, value: float, per: float = 1) -> Total:
        window = (("origin", ">=", add_months(month, 1 - ledger.ROLLING_MONTHS)), ("month", "<=", month))
        return Total(HISTORY, f"{pollutant}_{self.unit}", value, window, per)

    def _of_earlier_months(self, pollutant: str) -> str:
        """What a total holds besides the period's own emissions. It is blank if that is nothing."""
        column, totals = f"{pollutant}_{self.unit}", self._totals
        late = totals[totals["basis"] == "adjustment"]
        late = late[(late["origin"] < self.first) & (late[column] != 0)]
        if late.empty:
            return ""
        adjustment = math.fsum(late[column])
        return (
            f". The period itself emitted {format_number(self.sums[column] - adjustment)} {self.unit}; the total "
            f"includes an adjustment of {format_number(adjustment)} {self.unit} to "
            f"{name_months(sorted(set(late['origin'])))}, closed earlier."
        )

    def headlines(self) -> list[tuple[str, str]]:
        def emitted(name: str) -> str:
            amount = self.sums[f"{name}_{self.unit}"]
            ton = "" if self.unit == "ton" else f" ({format_number(amount * KG_PER[self.unit] / KG_PER['ton'])} ton)"
            return f"{format_number(amount)} {self.unit}{ton}{self._of_earlier_months(name)}"

        return [
            *((f"Fugitive {label}", emitted(name)) for name, label in limits.LIMITED.items()),
            *((f"{c.label}, 12 months to {c.month:%Y-%m}", _verdict(c)) for c in self._comparisons[-2:]),
        ]

    def months(self) -> Table:
        rolling = {name: f"{name}_rolling_{self.unit}" for name in limits.LIMITED}
        rows = [
            self._month(row) | {key: self._rolling(row["month"], name, row[key]) for name, key in rolling.items()}
            for row in self.rows
        ]
        footer = [
            dict.fromkeys(rolling.values())
            | {"month": "Total", "state": unit}
            | self._summed(self.sums, per=KG_PER[unit] / KG_PER[self.unit])
            for unit in sorted(_UNIT_NAMES, key=lambda unit: unit != self.unit)
        ]
        fields = [Field(key, f"{POLLUTANTS[name]}, 12 months ({self.unit})", "number") for name, key in rolling.items()]
        note = f"Months are in {_UNIT_NAMES[self.unit]}, and the total is given in each unit. A ton is 2,000 lb."
        columns = [_MONTH, _STATE, *self.fields, *fields]
        return Table("Fugitive emissions by month", columns, rows, note=note, sheet="Summary", footer=footer)

    def by_month(self) -> list[Table]:
        """In print a column keeps to one unit, so the totals in the others have a table of their own."""
        months = self.months()
        totals = [
            {"pollutant": label} | {str(row["state"]): row[f"{name}_{self.unit}"] for row in months.footer}
            for name, label in POLLUTANTS.items()
        ]
        units = [Field(unit, name.capitalize(), "number") for unit, name in _UNIT_NAMES.items()]
        note = "A short ton is 2,000 lb."
        return [
            replace(months, pdf_rows=0),
            replace(months, footer=[{**months.footer[0], "state": ""}], note="", in_workbook=False),
            Table("The period's total", [Field("pollutant"), *units], totals, note=note, in_workbook=False),
        ]

    def split(self, by: str) -> Table:
        keys = [field.name for field in _SPLITS[by]]
        frame = self._totals.groupby(keys, as_index=False)[list(self.sums)].sum()
        frame = frame.sort_values([f"voc_{self.unit}", f"co2e_{self.unit}"], ascending=False, kind="stable")
        rows = [self._summed(row, (keys[-1], "=", row[keys[-1]])) for row in plain_rows(frame)]
        footer = [dict.fromkeys(keys) | {by: "Total"} | self._summed(self.sums)]
        fields = [*_SPLITS[by], *self.fields]
        note = "In order of VOC. The total covers every area." * (len(rows) > PDF_ROWS)
        return Table(f"By {by}", fields, rows, "Nothing was emitted.", note, pdf_rows=PDF_ROWS, footer=footer)

    def adjustments(self) -> Iterator[Part]:
        late = self._totals[self._totals["basis"] == "adjustment"]
        if late.empty:
            return
        rows = [
            self._summed(row, *((key, "=", row[key]) for key in ("month", "origin")), ("basis", "=", "adjustment"))
            for row in plain_rows(late.groupby(["month", "origin"], as_index=False)[list(self.sums)].sum())
        ]
        fields = [Field("month", "Booked in", "month"), Field("origin", "Closed month", "month"), *self.fields]
        note = (
            "Records that arrived or were voided, or rules that were corrected, after a month had closed. The closed "
            "month stands as it was reported, and the difference is included in the totals above. It counts in a "
            "rolling total only while its closed month does. The Detail sheet has its rows."
        )
        yield Table("Adjustments for closed months", fields, rows, note=note, sheet="Adjustments")
        yield from self._upgrades()

    def _upgrades(self) -> Iterator[Part]:
        """Each upgrade whose differences were booked in the period, in what was then the first open month."""
        closes = list(self.facility.closed_months.values_list("month", "closed_at"))
        for upgrade in self.coverage.visible(Recalculation).order_by("pk"):
            before = [month for month, closed_at in closes if closed_at <= upgrade.time]
            moved = [c["text"] for c in upgrade.changes if c["closed_months"] and c["difference"] is not None]
            if moved and self.first <= add_months(max(before), 1) <= self.last:
                day = upgrade.time.astimezone(self.facility.zone).date()
                more = f"; and {len(moved) - _NAMED_CHANGES:,} more" * (len(moved) > _NAMED_CHANGES)
                yield Paragraph(
                    f"On {day} a new release of LDAR worked the closed months out again by corrected rules, and the "
                    f"adjustments include the difference. {'; '.join(moved[:_NAMED_CHANGES])}{more}."
                )

    def against_limits(self, charts: bool = True) -> Iterator[Part]:
        own, per = self.comparisons, KG_PER["ton"] / KG_PER[self.unit]
        rows = [
            {**row, "pollutant": c.label, "fugitive_ton": self._rolling(c.month, c.pollutant, c.fugitive_ton, per)}
            | ({"warning": None} if c.limit_ton is None or (c.missing and not c.warning) else {})
            | ({"other_ton": None} if c.missing and not c.other_ton else {})
            for c, row in zip(own, comparison_rows(own), strict=True)
        ]
        columns = (field for field in COMPARISON_FIELDS if not field.name.startswith("projected"))
        unprinted = ["missing"] + ["restated_ton", "restated_verdict"] * all(c.restated is None for c in own)
        fields = [replace(field, hidden=field.name in unprinted) for field in columns]
        note = "The limits are those of the whole project, so its other sources are added. Short tons."
        if not limits.has_any(self.facility):
            yield Table("Against the limits", fields, rows, note=note, sheet="Limits", pdf_rows=0)
            return
        yield Heading("Rolling 12-month totals and the limits")
        yield Table("Against the limits", fields, rows, note=note, sheet="Limits")
        for last in own[-2:]:
            if last.missing and last.limit_ton is not None:
                yield Paragraph(f"Not on file for {last.label}, and so not in its total: {'; '.join(last.missing)}.")
        for pollutant in limits.LIMITED if charts else ():
            yield rolling_chart([c for c in self._comparisons if c.pollutant == pollutant][-_CHARTED_MONTHS:])

    def _detail(self) -> pd.DataFrame:
        if not self.by_component:
            return self._totals
        frame = ledger.in_unit(ledger.by_component(self.facility, self.first, self.last), self.unit)
        return frame.sort_values(["month", "area", "tag", "origin"], kind="stable")

    def _by_origin(self, since: date) -> Iterator[Row]:
        """A row for each month's own emissions and one for each adjustment, since those leave the window sooner."""
        adjustments = plain_rows(ledger.in_unit(adjustment_totals(self.facility), self.unit))
        for row in (row for row in self.history if row["month"] >= since):
            month = row["month"]
            late = [{"state": row["state"], **each} for each in adjustments if each["month"] == month]
            own = {name: row[name] - math.fsum(each[name] for each in late) for name in self.sums}
            for part in ({**row, **own, "origin": month}, *late):
                where = ("month", "=", month), ("origin", "=", part["origin"])
                yield self._summed(part, *where) if month >= self.first else part

    def workings(self) -> Sequence[Table]:
        """The sheets that the totals rest on. The PDF leaves them out."""
        since = add_months(self.first, 1 - ledger.ROLLING_MONTHS)
        history = list(self._by_origin(since))
        keys = [_MONTH, *[Field("tag")] * self.by_component, *_SPLITS["area"], _TYPE, Field("stream")]
        detail = [*keys, _BASIS, _ORIGIN, *self.fields]
        sources = self.coverage.visible(OtherSource).filter(voided_at=None, month__range=(since, self.last))
        amounts = [Field(f"{name}_ton", f"{label} (ton)", "number") for name, label in limits.LIMITED.items()]
        note = "Totals by area match on its number, because Excel would read some names as patterns."
        return [
            Table(HISTORY, [_MONTH, _STATE, *self.fields, _ORIGIN], history, pdf_rows=0),
            self.coverage.table("Other sources", [_MONTH, Field("source"), *amounts], sources, ["month"], pdf_rows=0),
            Table(DETAIL, detail, LazyRows(self._detail), note=note, pdf_rows=0),
        ]


def _verdict(comparison: limits.Comparison) -> str:
    if comparison.restated:
        closed = replace(comparison, restated=None)
        return f"As it closed: {_verdict(closed)} By later records: {_verdict(comparison.restated)}"
    total = f"{format_number(comparison.total_ton)} ton"
    if comparison.limit_ton is None:
        return f"{total}. No limit is on file."
    share = "" if comparison.percent is None else f" ({format_number(comparison.percent)}%)"
    words = {
        "within": "Within the limit.",
        "exceeded": "THE LIMIT IS EXCEEDED.",
        "incomplete": "Incomplete: some figures are not on file.",
    }[comparison.verdict]
    near = comparison.warning and comparison.verdict != "exceeded"
    warning = f" {limits.WARNING_PERCENT}% of the limit is reached." * near
    return f"{total} of {format_number(comparison.limit_ton)}{share}. {words}{warning}"
