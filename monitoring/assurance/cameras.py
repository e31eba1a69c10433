"""The daily camera check, and the flow E_DIC that the streams surveyed set for it (plan 3.2.2, Appendix A)."""

import re
from collections.abc import Callable
from datetime import timedelta

import numpy as np
import pandas as pd
from django.db.models import Count, Q, QuerySet

from common.calendar import epoch_seconds
from common.db.bulk import read_frame
from common.models import name_key
from common.timeline import DAWN, Floats, Ints, join, latest, pack
from components.inventory import Compositions
from components.loading import codes, ids, load_compositions
from components.models import ComponentVersion, Facility
from monitoring.assurance.limits import Limits, limits_of
from monitoring.assurance.work import read_work, with_days, with_streams
from monitoring.models import CameraCheck, Instrument, Reading, Survey
from monitoring.screening import can_see
from monitoring.vocabulary import DETECTS, OGI

CAMERA_VERDICT = ["outcome", "e_dic_g_h", "remarks"]
_OPERATOR_DAY = ["instrument_id", "technician_id", "day"]
_CARBON_DIOXIDE = re.compile(r"\bco[2₂]\b|carbon[ -]?dioxide", re.IGNORECASE)
_COVERED = Q(monitoring="awp", access="normal")
_HELD = ("stream_id", "is_first", "effective", "superseded", "component__in_service", "component__out_of_service")


def detectable_fraction(detects: Ints, compositions: Compositions, composition: Ints) -> Floats:
    """The weight fraction of each stream that a camera can image, or NaN where it cannot see the stream."""
    toc, co2 = compositions.toc[composition], compositions.co2[composition]
    fraction = np.where((detects == DETECTS.index("co2")) | (toc == 0), co2, toc)
    return np.where(can_see(OGI, detects, toc, co2) & (fraction > 0), fraction, np.nan)


def covered_groups(area_ids: frozenset[int]) -> pd.DataFrame:
    """What a survey of these areas covers. Components that are alike are counted together, as `n`."""
    covered, parts = ComponentVersion.objects.filter(_COVERED), []
    for area, versions in (("component__area_id", covered.filter(area=None)), ("area_id", covered)):
        groups = versions.filter(**{f"{area}__in": area_ids}).values(area, *_HELD).annotate(n=Count("pk"))
        parts.append(read_frame(groups, *_HELD, "n", component__area_id=area))
    return pd.concat(parts, ignore_index=True)


def _surveyed(
    facility: Facility, surveys: pd.DataFrame, groups: pd.DataFrame, compositions: Compositions
) -> pd.DataFrame:
    """A row for each survey, by position, and each composition of which it covered some component."""
    covered = ComponentVersion.objects.filter(_COVERED, component__facility=facility)
    between = (int(surveys["id"].min()), int(surveys["id"].max()))
    skipped = read_frame(
        covered.filter(component__skips__survey__id__range=between), "component__skips__survey", *_HELD
    )
    counts_at = epoch_seconds(surveys["end"].fillna(surveys["time"]))
    parts = []
    for held, theirs, ours, count in (
        (groups, "component__area_id", "area_id", ids(groups["n"])),
        (skipped, "component__skips__survey", "id", np.full(len(skipped), -1)),
    ):
        begun = np.where(held["is_first"], DAWN, epoch_seconds(held["effective"]))
        start = np.maximum(begun, epoch_seconds(held["component__in_service"], DAWN))
        end = np.minimum(epoch_seconds(held["superseded"]), epoch_seconds(held["component__out_of_service"]))
        survey, row = join(ids(surveys[ours]), ids(held[theirs]))
        then = (start[row] <= counts_at[survey]) & (counts_at[survey] < end[row])
        survey, row = survey[then], row[then]
        wanted = pack(ids(held["stream_id"], 0)[row], counts_at[survey])
        composition = latest(pack(compositions.stream_id, compositions.start), wanted)
        parts.append(pd.DataFrame({"survey": survey, "composition": composition, "n": count[row]}))
    return pd.concat(parts).groupby(["survey", "composition"], as_index=False).sum().query("n > 0")


def camera_work(
    facility: Facility,
    surveys: QuerySet[Survey],
    readings: QuerySet[Reading],
    groups_of: Callable[[frozenset[int]], pd.DataFrame] = covered_groups,
) -> pd.DataFrame:
    """The camera work in two querysets, with the lowest detectable `fraction` among the streams that each looked at.

    `is_survey` tells them apart. `blind` marks work that looked only at streams which its camera cannot see.
    """
    swept = read_work(facility, surveys.filter(method="ogi"), "area_id", "end", "configuration", "video")
    spotted = with_streams(facility, read_work(facility, readings.filter(method="ogi"), "component_id"))
    work = pd.concat([swept.assign(is_survey=True), spotted.assign(is_survey=False)], ignore_index=True)
    if work.empty:
        return work.assign(fraction=np.nan, detects=-1, blind=False)
    compositions = load_compositions(facility)
    row = len(swept) + np.flatnonzero(spotted["component_id"] > 0)
    composition = spotted["composition"].to_numpy()[row - len(swept)]
    if len(swept):
        surveyed = _surveyed(facility, swept, groups_of(frozenset(swept["area_id"].tolist())), compositions)
        row, composition = np.append(row, surveyed["survey"]), np.append(composition, surveyed["composition"])
    cameras = dict(Instrument.objects.filter(facility=facility).values_list("pk", "detects"))
    detects = codes(work["instrument_id"].map(cameras), DETECTS)
    fraction = pd.Series(detectable_fraction(detects[row], compositions, composition)).groupby(row).min()
    work = work.assign(fraction=fraction, detects=detects, configuration=work["configuration"].fillna(""))
    return work.assign(blind=work.index.isin(row) & work["fraction"].isna() & (detects >= 0))


def with_last_days(facility: Facility, work: pd.DataFrame) -> pd.DataFrame:
    """`camera_work`, with one more row for each survey that ended on a later day: that day needs its own check."""
    ended = work[work["end"].notna()]
    if ended.empty:
        return work
    # A survey that ends at midnight did no work on the day that begins then.
    last = with_days(facility, ended.assign(time=ended["end"] - timedelta(seconds=1))).assign(time=ended["end"])
    # An end with only a date is stored as noon, and may have come after a check at any hour.
    at_noon = ended["end"].dt.tz_convert(facility.zone.key).dt.strftime("%H:%M:%S") == "12:00:00"
    last = last.assign(untimed=at_noon)[last["day"] > ended["day"]]
    return pd.concat([work, last], ignore_index=True)


def _read_checks(facility: Facility, limits: Limits | None, checks: QuerySet[CameraCheck]) -> pd.DataFrame:
    lookups = ("id", "time", "instrument_id", "technician_id", "configuration", "flow_g_h", "seen", "seen_seconds")
    frame = read_frame(checks.filter(voided_at=None), *lookups, "gas", detects="instrument__detects")
    frame["least_seconds"] = limits.each("camera_seen_seconds", epoch_seconds(frame["time"])) if limits else 0
    brief = frame["seen_seconds"] < frame["least_seconds"]
    # A camera images one band, so seeing another gas shows nothing of the one that it looks for.
    with_co2 = frame["gas"].map(lambda gas: bool(_CARBON_DIOXIDE.search(gas))).astype(bool)
    return with_days(facility, frame).assign(
        wrong_gas=(frame["detects"] == "co2") & (frame["gas"] != "") & ~with_co2,
        unseen=frame["seen"].eq(False) | brief,
        unstated=frame["flow_g_h"].isna() | (frame["seen"].isna() & frame["seen_seconds"].isna()),
    )


def _pairs(work: pd.DataFrame, checks: pd.DataFrame, limits: Limits) -> pd.DataFrame:
    """Each piece of work, by its index in `place`, with each check that came before it and could vouch for it."""
    columns = [*_OPERATOR_DAY, "time", "untimed", "configuration", "fraction"]
    pairs = work[columns].assign(place=work.index).merge(checks, on=_OPERATOR_DAY, suffixes=("", "_check"))
    used, checked = (pairs[name].map(name_key).astype("str") for name in ("configuration", "configuration_check"))
    pairs = pairs[(pairs["untimed"] | (pairs["time_check"] <= pairs["time"])) & ((used == "") | (used == checked))]
    e_dic_g_h = limits.sensitivity_at(pairs["time_check"]) * pairs["fraction"].fillna(1)
    too_much = (pairs["flow_g_h"] - e_dic_g_h).round(9) > 0
    faulty = too_much | pairs["unseen"] | pairs["unstated"] | pairs["wrong_gas"]
    return pairs.assign(e_dic_g_h=e_dic_g_h, too_much=too_much, good=~faulty)


def camera_faults(facility: Facility, limits: Limits, work: pd.DataFrame) -> pd.Series:
    """Why each piece of `camera_work` is unverified, or an empty string."""
    fault = pd.Series("This camera and operator have no daily check before it.", work.index, dtype=object)
    if not len(work):
        return fault
    near = (work["time"].min() - timedelta(days=2), work["time"].max() + timedelta(days=2))
    checks = _read_checks(facility, limits, CameraCheck.objects.filter(facility=facility, time__range=near))
    pairs = _pairs(work, checks, limits)
    fault[work["configuration"] != ""] = "This camera, configuration and operator have no daily check before it."
    fault[work["technician_id"] == 0] = "It names no operator, so no daily check can be matched to it."
    fault[work["instrument_id"] == 0] = "It names no camera, so no daily check can be matched to it."
    for column, text in (
        ("unstated", "The daily check does not give its flow, or whether the gas was seen."),
        ("unseen", "The gas was not seen for long enough in the daily check."),
        ("too_much", "The daily check used more gas than E_DIC for the streams looked at."),
        ("wrong_gas", "The daily check of this CO2 camera used another gas than CO2."),
        ("good", ""),
    ):
        fault[pairs.loc[pairs[column], "place"].unique()] = text
    return fault.where(limits.ask_camera_check(epoch_seconds(work["time"])), "")


def judge_camera_checks(facility: Facility, checks: QuerySet[CameraCheck]) -> pd.DataFrame:
    """The CAMERA_VERDICT of the unvoided checks in a queryset, by id.

    E_DIC is that of the leanest stream that relied on the check, because no other check was good for it.
    """
    limits = limits_of(facility)
    frame = _read_checks(facility, limits, checks).set_index("id", drop=False).rename_axis(None)
    if not (limits and limits.checks_cameras) or not len(frame):
        return frame.assign(outcome="recorded", e_dic_g_h=np.nan, remarks="")[CAMERA_VERDICT]
    near = (frame["time"].min() - timedelta(1), frame["time"].max() + timedelta(2))
    by_these_cameras = Q(facility=facility, instrument__in=frame["instrument_id"].unique().tolist())
    that_day = by_these_cameras & Q(time__range=near)
    surveys = Survey.objects.filter(by_these_cameras, Q(time__range=near) | Q(end__range=near))
    work = with_last_days(facility, camera_work(facility, surveys, Reading.objects.filter(that_day)))
    pairs = _pairs(work, _read_checks(facility, limits, CameraCheck.objects.filter(that_day)), limits)
    relied = pairs[pairs["good"] | ~pairs["place"].isin(pairs.loc[pairs["good"], "place"])]
    frame["e_dic_g_h"] = relied.groupby("id")["e_dic_g_h"].min()
    too_much = (frame["flow_g_h"] - frame["e_dic_g_h"].fillna(limits.sensitivity_at(frame["time"]))).round(9) > 0
    verdicts = (
        (~limits.ask_camera_check(epoch_seconds(frame["time"])), "recorded", ""),
        (frame["unseen"], "failed", frame["least_seconds"].map("The gas was not seen for {:g} s.".format)),
        (too_much, "failed", "The flow is above E_DIC."),
        (frame["wrong_gas"], "failed", "A CO2 camera must be checked with CO2."),
        (frame["unstated"], "incomplete", "It needs its flow, and whether the gas was seen."),
        (frame["e_dic_g_h"].isna(), "passed", "No survey on file rests on it."),
    )
    where = [np.asarray(condition, dtype=bool) for condition, _, _ in verdicts]
    frame["outcome"] = np.select(where, [outcome for _, outcome, _ in verdicts], "passed")
    frame["remarks"] = np.select(where, [np.asarray(remark, dtype=str) for _, _, remark in verdicts], "")
    return frame[CAMERA_VERDICT]
