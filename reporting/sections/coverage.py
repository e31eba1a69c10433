"""What a report covers, and its tables of records."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

import pandas as pd
from django.utils import timezone

from audit.deviations import Deviation
from audit.deviations.listing import reportable_deviations
from audit.deviations.narrowing import of_program
from audit.schedule.naming import with_programs
from audit.schedule.progress import progress
from audit.schedule.tallies import tallies
from common.actors import Actor
from common.calendar import Period, day_end, day_start, months_between, today
from common.documents.parts import Document, Part, Table
from common.documents.rows import LazyRows
from common.errors import Refused
from common.listings.declaring import LISTINGS, Listing, Query, Source
from common.listings.selecting import Selected
from common.models.gate import GatedQuerySet, M
from common.tables import Field, Row
from components.models import Facility
from emissions import ledger
from reporting.instrument_work import count_work

# WeasyPrint takes about a second for 100 rows, so a longer list is complete only in the workbook.
PDF_ROWS = 30
# Deviations of these kinds name no program, and are filed under the facility's own.
_OF_NO_PROGRAM = ("finding", "instrument", "entered")


@contextmanager
def one_moment(facility: Facility) -> Iterator[None]:
    """Every table of a report reads the same records. The schedule cannot be stored meanwhile, so that comes first."""
    day = today(facility.zone)
    tallies(facility, day, since=day)
    with ledger.consistent():
        yield


@dataclass(frozen=True)
class Coverage:
    """`program` narrows a report to one program, and `programs` narrows its deviations and inspections to several."""

    actor: Actor
    facility: Facility
    period: Period
    unit: str = "lb"
    program: str = ""
    programs: tuple[str, ...] = ()

    @classmethod
    def of(cls, actor: Actor, facility: Facility, period: Period, unit: str = "lb") -> "Coverage":
        facility = Facility.objects.visible_to(actor).get(pk=facility.pk)
        if period.last < (first := ledger.first_month(facility)):
            raise Refused(f"{facility.code} starts in {first:%Y-%m}, after {period.label}.")
        if period.first > today(facility.zone):
            raise Refused(f"{period.label} has not begun.")
        return cls(actor, facility, period, unit)

    @cached_property
    def months(self) -> list[date]:
        """Those of the period in which emissions are counted."""
        return months_between(max(self.period.first, ledger.first_month(self.facility)), self.period.last)

    @cached_property
    def open_months(self) -> list[date]:
        first = ledger.first_open_month(self.facility)
        return [month for month in self.months if month >= first]

    @property
    def has_ended(self) -> bool:
        return self.period.last < today(self.facility.zone)

    @property
    def start(self) -> datetime:
        return day_start(self.period.first, self.facility.zone)

    @cached_property
    def end(self) -> datetime:
        """The period's last second, or now if it is still running."""
        return min(day_end(self.period.last, self.facility.zone), timezone.now())

    @property
    def _narrowed_to(self) -> tuple[str, ...]:
        return (self.program,) if self.program else self.programs

    @cached_property
    def _every_deviation(self) -> list[Deviation]:
        return reportable_deviations(self.facility, self.period.first, self.period.last)

    def _in_period(self, deviations: Iterable[Deviation]) -> list[Deviation]:
        first, last = self.period.first, self.period.last
        return [one for one in deviations if one.status != "withdrawn" and one.touches(first, last)]

    @cached_property
    def deviations_and_withdrawn(self) -> list[Deviation]:
        """With the withdrawn ones of any period, in order of date."""
        every, facility = self._every_deviation, self.facility
        if not self._narrowed_to:
            return every
        own = {one.key for name in self._narrowed_to for one in of_program(every, facility, name)}
        if self.programs:
            # A federal report also takes those of no one program, unless the facility's own plan may account for them.
            has_plan = any(term.program.leaks for term in facility.rulebook.own.terms)
            shared = (one for one in every if one.kind in _OF_NO_PROGRAM)
            own |= {one.key for one in shared if not has_plan or one.section.startswith("40 CFR")}
        return [one for one in every if one.key in own]

    @cached_property
    def deviations(self) -> list[Deviation]:
        return self._in_period(self.deviations_and_withdrawn)

    @property
    def deviations_left_out(self) -> int:
        """How many a narrowed report does not list, although they may bear on its programs."""
        listed = {one.key for one in self.deviations}
        return sum(
            one.kind in _OF_NO_PROGRAM and one.key not in listed for one in self._in_period(self._every_deviation)
        )

    @cached_property
    def inspections(self) -> pd.DataFrame:
        """The schedule's counts, by obligation, period and area."""
        # A period that ends with the report's is missed only once its last day is over.
        as_of = self.period.last + timedelta(days=1) if self.has_ended else None
        frame = progress(self.facility, self.period.first, self.period.last, as_of)
        if not self._narrowed_to:
            return frame
        return frame[with_programs(frame, self.facility)["program"].isin(self._narrowed_to)]

    @cached_property
    def instrument_work(self) -> list[Row]:
        """What was done, verified and unverified. It has no rows where the program asks for no checks."""
        return count_work(self.actor, self.facility, self.period, self.end)

    def visible(self, model: type[M]) -> GatedQuerySet[M]:
        return model.objects.visible_to(self.actor, self.facility)

    def selected(self, listing: Listing, **values: object) -> Selected:
        """A listing as it stood at the period's end."""
        given = {"as_of": self.period.last if self.has_ended else ""} | values
        return Selected(listing, Query(self.actor, self.facility, {name: str(value) for name, value in given.items()}))

    def listed(
        self,
        name: str,
        title: str,
        printed: Sequence[str] = (),
        narrow: Callable[[Any], Any] | None = None,
        values: Mapping[str, object] | None = None,
        **options: Any,
    ) -> Table:
        """A page's listing as a table. The PDF has the `printed` columns, and without any it leaves the table out."""
        selected = self.selected(LISTINGS[name], **(values or {}))
        if narrow:
            selected.source = narrow(selected.source)
        kept = [field for field in selected.fields if not (field.kind == "integer" and field.name.endswith("_id"))]
        fields = [replace(field, hidden=field.name not in printed) for field in kept]
        return Table(title, fields, LazyRows(lambda: selected), **({"pdf_rows": PDF_ROWS * bool(printed)} | options))

    def dated(self, name: str, title: str, day: str = "time", printed: Sequence[str] = (), **options: Any) -> Table:
        """The rows of a listing whose `day` column is in the period, oldest first."""
        values = {f"{day}_from": self.period.first, f"{day}_to": self.period.last, "sort": day}
        return self.listed(name, title, printed, values=values | options.pop("values", {}), **options)

    def table(
        self, title: str, fields: Sequence[Field], rows: Source, order: Sequence[str] = (), **options: Any
    ) -> Table:
        """A queryset or a frame as a table."""
        selected = self.selected(Listing("", title, "", lambda query: rows, fields, order))
        return Table(title, fields, LazyRows(lambda: selected), **({"pdf_rows": PDF_ROWS} | options))

    def document(self, title: str, parts: Sequence[Part], **options: Any) -> Document:
        subtitle = f"{self.period.title} · {self.facility.name}"
        edition = f"Not issued. Built from the records of {today(self.facility.zone)}"
        return Document(title, subtitle, self.facility.zone, parts, bool(self.open_months), edition=edition, **options)
