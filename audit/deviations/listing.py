"""The list of deviations: those that the records show, with their reviews, and those that were withdrawn."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date

import pandas as pd
from django.db.models import Q

from audit.deviations.deviation import Deviation
from audit.deviations.drafting import (
    DEVIATING_CHECKS,
    SOURCES,
    Asked,
    Source,
    draft_table,
    entered,
    exceeded_limits,
    late_deadlines,
    missed_periods,
    open_findings,
)
from audit.deviations.late import leak_number
from audit.deviations.tables import as_deviations, as_table, touching
from audit.deviations.tracing import as_deviation
from audit.models import DeviationReview, Finding, FrozenDeviation, Withdrawal
from common.db.bulk import read_frame
from components.models import Facility
from repairs.models import Leak

_CHUNK = 5000


def withdrawal_key(withdrawal: Withdrawal) -> str:
    """Of the `past_changed` finding that asks why. The withdrawals of one write share it."""
    return f"{withdrawal.time.timestamp():.6f}"


def _withdrawn(facility: Facility, standing: set[str], copies: Q) -> Iterator[tuple[str, Deviation]]:
    """Each with the key that it had. A reason not given with the write may have been since, by clearing its finding."""
    cleared = Finding.objects.filter(facility=facility, check_name="past_changed", status="cleared")
    given_later = {f.key: f"{f.reason} (given later, by {f.closed_by})" for f in cleared}
    taken = set(standing)
    for withdrawal in Withdrawal.objects.filter(copies, facility=facility, restored_at=None).order_by("-pk"):
        was = as_deviation(withdrawal)
        key = f"{was.key}~{withdrawal.pk}" if withdrawal.part or was.key in taken else was.key
        taken.add(key)
        gone = replace(
            was,
            key=key,
            description=was.description + f" Withdrawn in part: {withdrawal.part}." * bool(withdrawal.part),
            withdrawn_at=withdrawal.time,
            withdrawn_by=withdrawal.actor,
            withdrawn_after=withdrawal.change,
            withdrawal_reason=withdrawal.reason or given_later.get(withdrawal_key(withdrawal), ""),
        )
        yield was.key, gone


def _untraced(facility: Facility, standing: set[str], copies: Q) -> Iterator[tuple[str, Deviation]]:
    """One that went without a write to record it is still listed, until the next audit traces it."""
    frozen = FrozenDeviation.objects.filter(copies, facility=facility, stands=True)
    keys = [key for key in read_frame(frozen, "key")["key"].tolist() if key not in standing]
    for first in range(0, len(keys), _CHUNK):
        yield from ((copy.key, as_deviation(copy)) for copy in frozen.filter(key__in=keys[first : first + _CHUNK]))


def _gone(asked: Asked, standing: set[str], reviews: pd.DataFrame, copies: Q) -> dict[str, tuple[str, Deviation]]:
    """Those that were frozen or reviewed and that the records no longer show, each with the key of its review."""
    lapsed = reviews.loc[[key not in standing for key in reviews["key"].tolist()]]
    reviewed = lapsed[["key", "date", "description", "count"]].itertuples(index=False)
    found: dict[str, tuple[str, Deviation]] = {}
    for review_key, one in (
        *_withdrawn(asked.facility, standing, copies),
        *(_untraced(asked.facility, standing, copies) if asked.as_of is None else ()),
        *((key, Deviation(key, "", "", "", "", day, day, text, int(count))) for key, day, text, count in reviewed),
    ):
        if one.first_day < asked.day and one.first_day <= asked.until and one.key not in standing:
            found.setdefault(one.key, (review_key, replace(one, status="withdrawn")))
    return found


def _apply_reviews(table: pd.DataFrame, review_keys: list[str], reviews: pd.DataFrame) -> None:
    """A confirmation lapses once its deviation covers more than it did."""
    positions = pd.Index(reviews["key"], dtype=object).get_indexer(pd.Index(review_keys, dtype=object))
    said = reviews.iloc[positions[positions >= 0]].set_axis(table.index[positions >= 0])
    confirmed = said[said["confirmed_at"].notna() & (table["count"][said.index] <= said["count"])]
    for rows, names in ((said, ("cause", "corrective_action")), (confirmed, ("confirmed_by",))):
        for name in names:
            table.loc[rows.index, name] = rows[name].to_numpy(dtype=object)
    table.loc[confirmed.index, "confirmed_at"] = confirmed["confirmed_at"].dt.to_pydatetime().to_numpy()
    table.loc[confirmed.index[table["status"][confirmed.index] == "draft"], "status"] = "confirmed"


def _table(asked: Asked, sources: Collection[Source], copies: Q) -> pd.DataFrame:
    """`copies` picks the stored reviews and copies. It must pick none whose deviation the sources would leave out."""
    drafted = draft_table(asked, sources).drop_duplicates("key", keep="last")
    keys = drafted["key"].tolist()
    columns = ("key", "date", "description", "count", "cause", "corrective_action", "confirmed_by", "confirmed_at")
    reviews = read_frame(DeviationReview.objects.filter(copies, facility=asked.facility), *columns)
    gone = _gone(asked, set(keys), reviews, copies).values()
    table = pd.concat([drafted, as_table(one for _, one in gone)], ignore_index=True)
    if len(reviews):
        _apply_reviews(table, keys + [key for key, _ in gone], reviews)
    order = pd.DataFrame({"date": table["date"], "key": table["key"].astype("str")}).sort_values(["date", "key"])
    return table.take(order.index.to_numpy()).reset_index(drop=True)


def deviation_table(facility: Facility, as_of: date | None = None, until: date = date.max) -> pd.DataFrame:
    """`all_deviations` as a frame, with a column for each field."""
    return _table(Asked(facility, as_of, until), SOURCES, Q())


def all_deviations(facility: Facility, as_of: date | None = None, until: date = date.max) -> list[Deviation]:
    """In order of date. One that was frozen or reviewed, and that later records show was none, is `withdrawn`.

    Those after `until` may be left out: a report on an old period need not work them out.
    """
    return as_deviations(deviation_table(facility, as_of, until))


def _likely_source(key: str) -> Source:
    first = key.partition(".")[0]
    if first in DEVIATING_CHECKS:
        return open_findings
    return {"leak": late_deadlines, "entered": entered, "limit": exceeded_limits}.get(first, missed_periods)


def find_deviations(facility: Facility, keys: Collection[str]) -> list[Deviation]:
    """Those of `all_deviations` that have these keys. A key hints at its source and its leak, to read less."""
    plain = {key.partition("~")[0] for key in keys if "\0" not in key}
    if len(plain) > _CHUNK:
        every = deviation_table(facility)
        return as_deviations(every[every["key"].isin(keys)])
    numbers = [number for number in map(leak_number, plain) if number is not None]
    asked = Asked(facility, leaks=Leak.objects.filter(number__in=numbers))
    for sources in (set(map(_likely_source, plain)), set(SOURCES)):
        table = _table(asked, sources, Q(key__in=plain))
        found = as_deviations(table[table["key"].isin(keys)])
        if sum(one.status != "withdrawn" for one in found) == len(set(keys)):
            break
    return found


def deviations_between(facility: Facility, first: date, last: date, as_of: date | None = None) -> list[Deviation]:
    """Every deviation that touches these days, drafts included."""
    table = deviation_table(facility, as_of, last)
    return as_deviations(table[(table["status"] != "withdrawn") & touching(table, first, last)])


def reportable_deviations(facility: Facility, first: date, last: date) -> list[Deviation]:
    """Those that touch these days, and each withdrawn one, since it may be a correction."""
    table = deviation_table(facility, until=last)
    return as_deviations(table[(table["status"] == "withdrawn") | touching(table, first, last)])


def is_correction(deviation: Deviation, facility: Facility, first: date, last: date) -> bool:
    """Whether a report on these days lists it as withdrawn: it is of them, or is earlier and went during or since."""
    if deviation.status != "withdrawn" or deviation.first_day > last:
        return False
    went = deviation.withdrawn_at
    return deviation.touches(first, last) or bool(went and went.astimezone(facility.zone).date() >= first)
