"""The components behind a report's missed monitoring periods."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property
from itertools import accumulate

import pandas as pd

from audit.deviations import Deviation
from audit.deviations.members import MissedPeriod, missed_periods_of
from audit.schedule.progress import outstanding_by_component, titles
from common.documents.parts import Table
from common.documents.rows import LazyRows
from common.tables import Field
from reporting.sections.coverage import Coverage

_SHEET = "Missed inspections"
_NAMED_EACH = 20
# Past this many in all, the PDF does not wait for the largest deviations' tags.
_MOST_LOOKED_UP = 50_000
_FIELDS = (
    Field("tag"),
    Field("area"),
    Field("requirement"),
    Field("period_start", kind="day"),
    Field("period_end", kind="day"),
)


class MissedComponents:
    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        self._periods = missed_periods_of(coverage.facility, coverage.deviations)
        self._deviations = [one for one in coverage.deviations if one.key in self._periods]

    def _look_up(self, deviations: Sequence[Deviation]) -> pd.DataFrame:
        coverage = self._coverage
        areas = pd.DataFrame([self._periods[one.key] for one in deviations])
        areas = areas.assign(status="missed", area=[one.subject for one in deviations])
        as_of = coverage.period.last + timedelta(days=1) if coverage.has_ended else None
        return outstanding_by_component(coverage.facility, areas, as_of).sort_values(["period_end", "area", "tag"])

    @cached_property
    def _all(self) -> pd.DataFrame:
        return self._look_up(self._deviations)

    @cached_property
    def _first_tags(self) -> dict[MissedPeriod, list[str]]:
        smallest = sorted(self._deviations, key=lambda one: one.count)
        affordable = sum(total <= _MOST_LOOKED_UP for total in accumulate(one.count for one in smallest))
        if not affordable:
            return {}
        found = self._all if affordable == len(smallest) else self._look_up(smallest[:affordable])
        period, first_tags = list(MissedPeriod._fields), dict[MissedPeriod, list[str]]()
        for *named, tag in found.groupby(period).head(_NAMED_EACH)[[*period, "tag"]].itertuples(index=False):
            first_tags.setdefault(MissedPeriod(*named), []).append(tag)
        return first_tags

    def described(self, deviation: Deviation) -> str:
        """Its description, with the tags if it is a missed period."""
        if deviation.key not in self._periods:
            return deviation.description
        if not (tags := self._first_tags.get(self._periods[deviation.key], [])):
            return f"{deviation.description} The workbook's sheet {_SHEET} has the tags."
        others = deviation.count - len(tags)
        rest = f", and {others:,} more in the workbook's sheet {_SHEET}" * (others > 0)
        return f"{deviation.description} Not inspected: {', '.join(tags)}{rest}."

    def tables(self) -> list[Table]:
        def load() -> pd.DataFrame:
            titled = self._all.assign(requirement=self._all["obligation"].map(titles(self._coverage.facility)))
            return titled[[field.name for field in _FIELDS]]

        note = "A row for each component and each period that it missed."
        return [Table(_SHEET, _FIELDS, LazyRows(load), note=note, pdf_rows=0)] if self._deviations else []
