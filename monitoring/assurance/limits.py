"""The tolerances of a facility's program."""

from bisect import bisect_right
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.utils import timezone

from common.calendar import day_end, day_start, epoch_seconds
from common.timeline import Flags, Floats, Ints
from components.models import Facility
from components.rules.schema import InstrumentTable
from components.vocabulary import OGI_FREQUENCIES


@dataclass(frozen=True)
class Limits:
    """The program's [instruments] table, with the facility's own shift and survey frequency applied.

    Those two are dated: their fields hold the first values, and the `changes` the later ones.
    `revisions` gives the limits of each revision of the table, from one instant until another.
    """

    shift_hours: float
    zero_most_ppm: float
    span_gases_ppm: list[float]
    span_tolerance_percent: float
    runs: int
    precision_percent: float
    precision_months: int
    response_most_seconds: float
    response_factor_below: float
    drift_percent: float
    camera_seen_seconds: float
    camera_sensitivity_g_h: float
    shift_changes: tuple[tuple[datetime, float], ...] = ()
    sensitivity_changes: tuple[tuple[datetime, float], ...] = ()
    drift_of: str = "calibration"
    other_drifts: tuple[tuple[int, int, str], ...] = ()
    lapses_at_midnight: ZoneInfo | None = None
    revisions: tuple[tuple[int, int, "Limits"], ...] = ()

    @cached_property
    def ever(self) -> list["Limits"]:
        return [limits for _, _, limits in self.revisions] or [self]

    @cached_property
    def _revised_at(self) -> list[int]:
        return [start for start, _, _ in self.revisions[1:]]

    def _in_force(self, at: Ints) -> Ints:
        """Positions in `ever`. A test from before the first revision may be relied on under it, so goes by it."""
        return np.searchsorted(self._revised_at, at, side="right")

    def at(self, time: datetime) -> "Limits":
        """Those that judge a check which was made then."""
        return self.ever[bisect_right(self._revised_at, time.timestamp()) if self._revised_at else 0]

    def each(self, name: str, at: Ints) -> Floats:
        """One limit at each of these instants."""
        return np.array([getattr(limits, name) for limits in self.ever], dtype=float)[self._in_force(at)]

    def are_asked(self, at: Ints) -> Flags:
        """Whether any check was asked for at each of these instants."""
        spans = [(at >= start) & (at < end) for start, end, _ in self.revisions]
        return np.any(spans, axis=0) if spans else np.ones(len(at), dtype=bool)

    def ask_camera_check(self, at: Ints) -> Flags:
        return self.are_asked(at) & (self.each("camera_seen_seconds", at) > 0)

    @property
    def checks_cameras(self) -> bool:
        """Under any revision."""
        return any(limits.camera_seen_seconds > 0 for limits in self.ever)

    def drift_bases(self, time: datetime) -> set[str]:
        """An analyzer serves every program in force, so it must be steady by the formula of each."""
        return {self.drift_of, *(base for start, end, base in self.other_drifts if start <= time.timestamp() < end)}

    @cached_property
    def shift(self) -> timedelta:
        """The longest that it has been, for how far to look around a check."""
        changed = (hours for limits in self.ever for _, hours in limits.shift_changes)
        return timedelta(hours=max([*(limits.shift_hours for limits in self.ever), *changed]))

    def shift_at(self, time: datetime) -> timedelta:
        then = self.at(time)
        later = (hours for since, hours in reversed(then.shift_changes) if since <= time)
        shift = timedelta(hours=next(later, then.shift_hours))
        if zone := then.lapses_at_midnight:
            return min(shift, day_end(time.astimezone(zone).date(), zone).astimezone(UTC) - time)
        return shift

    def sensitivity_at(self, times: pd.Series) -> pd.Series:
        at = epoch_seconds(times)
        sensitivity_g_h, revision = self.each("camera_sensitivity_g_h", at), self._in_force(at)
        for position, limits in enumerate(self.ever):
            for since, later_g_h in limits.sensitivity_changes:
                sensitivity_g_h[(revision == position) & (at >= since.timestamp())] = later_g_h
        return pd.Series(sensitivity_g_h, times.index)


def limits_of(facility: Facility) -> Limits | None:
    """Today's, with those of other days. None where no program ever asks for instrument checks."""
    terms = facility.rulebook.terms_of("instruments")
    dated = tuple((t.start, t.end, _limits(facility, table)) for t in terms if (table := t.program.instruments))
    if not dated:
        return None
    return replace(replace(dated[0][2], revisions=dated).at(timezone.now()), revisions=dated)


def _limits(facility: Facility, table: InstrumentTable) -> Limits:
    (_, hours), *shifts = facility.setting_history("shift_hours")
    (_, frequency), *frequencies = facility.setting_history("ogi_frequency")
    by_frequency, zone = dict(table.camera_sensitivity_g_h or dict.fromkeys(OGI_FREQUENCIES, 0)), facility.zone
    tables = [(term, term.program.instruments) for term in facility.rulebook.terms]
    own = {
        "shift_hours": hours or table.shift_hours,
        "camera_sensitivity_g_h": by_frequency[str(frequency)],
        "camera_seen_seconds": table.camera_seen_seconds or 0,
        "other_drifts": tuple(
            {
                (term.start, term.end, other.drift_of)
                for term, other in tables
                if other and other.drift_of != table.drift_of
            }
        ),
        "revisions": (),
        "lapses_at_midnight": zone if table.calibrate_each_day else None,
        "shift_changes": tuple((day_start(day, zone), later or table.shift_hours) for day, later in shifts),
        "sensitivity_changes": tuple((day_start(day, zone), by_frequency[str(later)]) for day, later in frequencies),
    }
    return Limits(**{field.name: getattr(table, field.name) for field in fields(Limits) if field.name not in own} | own)


def exceeds(value: float, limit: float) -> bool:
    """Whether a figure is over its limit by more than binary rounding, so that exactly 5% is within 5%."""
    return round(value - limit, 9) > 0
