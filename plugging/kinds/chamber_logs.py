"""The `well-chamber-logs` file: one row for each reading in a static chamber."""

from collections import defaultdict
from dataclasses import asdict

import pandas as pd

from common.importing.cells import Number, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.rows import Rows
from common.importing.storing import STAYS_VOIDED
from common.importing.times import Instant
from common.models import Import, Workspace, name_key
from common.roles import Action
from plugging.arithmetic.chamber import Fit, fit_window
from plugging.kinds.columns import PPM, WELL
from plugging.models import ChamberLog, Measurement
from plugging.programs import FOR_IMPORTS

_LOG_KEY = ["well_id", "time", "source"]


def _fit(log: pd.DataFrame) -> Fit:
    start_s, end_s = (next(iter(log[name].dropna()), None) for name in ("window_start_s", "window_end_s"))
    return fit_window(log["elapsed_s"].tolist(), log["ppm"].tolist(), start_s, end_s)


def check(rows: Rows) -> None:
    """A log with one bad reading is left out whole, because the rest would give another slope."""
    chambers = defaultdict(list)
    unvoided = Measurement.objects.filter(workspace_id=rows.workspace.pk, method="static_chamber", voided_at=None)
    for pk, well_id, time, source in unvoided.values_list("pk", *_LOG_KEY):
        chambers[well_id, time].append((pk, name_key(source)))
    rows.frame["measurement_id"], good = 0, rows.good
    for _, log in rows.frame.groupby(_LOG_KEY):
        well_id, time, source = log[_LOG_KEY].iloc[0]
        there = chambers[well_id, time.to_pydatetime()]
        found = [pk for pk, key in there if key == name_key(source)] or [pk for pk, _ in there if not source]
        if len(found) > 1:
            rows.reject_row(log.index[0], "source", "The well has several chamber measurements at this time.")
        elif not found:
            rows.reject_row(
                log.index[0], "time", "The well has no `static_chamber` measurement of this source and time."
            )
        elif good[log.index].all():
            try:
                _fit(log)
            except ValueError as fault:
                rows.reject_row(log.index[0], "elapsed_s", str(fault))
            else:
                rows.frame.loc[log.index, "measurement_id"] = found[0]
    rows.hold_back(rows.frame["measurement_id"] == 0, "elapsed_s", "Left out with the rest of its log.")


def store(rows: Rows, batch: Import) -> Stored:
    stored = Stored()
    for _, unsorted in rows.frame.groupby("measurement_id"):
        measurement_id = int(unsorted["measurement_id"].iloc[0])
        log = unsorted.drop_duplicates(["elapsed_s", "ppm"]).sort_values("elapsed_s", kind="stable")
        readings = {name: log[name].tolist() for name in ("elapsed_s", "ppm")}
        on_file = ChamberLog.objects.filter(measurement_id=measurement_id).order_by("-pk")
        on_file = on_file.filter(voided_at=None) if rows.reentry or rows.correction else on_file
        # A correction may bring back a log that a wrong one replaced, so only the one in use is a duplicate.
        on_file = on_file[:1] if rows.correction else on_file
        if same := next((x for x in on_file if {"elapsed_s": x.elapsed_s, "ppm": x.ppm} == readings), None):
            rows.warn(pd.Series(bool(same.voided_at), index=log.index[:1]), STAYS_VOIDED)
            continue
        ChamberLog.objects.create(
            workspace_id=rows.workspace.pk,
            well_id=int(log["well_id"].iloc[0]),
            measurement_id=measurement_id,
            batch=batch,
            row=int(log["row"].min()),
            column=log["column"].iloc[0],
            **readings,
            **asdict(_fit(log)),
        )
        stored.created += len(log)
    stored.skipped = len(rows.frame) - stored.created
    return stored


def export(workspace: Workspace) -> pd.DataFrame:
    logs = ChamberLog.objects.filter(workspace_id=workspace.pk, voided_at=None, measurement__voided_at=None)
    # A later log replaces an earlier one. In one file the two would be read back as a single log.
    latest = {log.measurement_id: log for log in logs.select_related("well", "measurement").order_by("pk")}
    return pd.DataFrame(
        [
            (log.well.api_number, log.measurement.time, log.measurement.source, *reading, *window, log.column)
            for log in latest.values()
            for window in [(log.window_start_s, log.window_end_s)]
            for reading in zip(log.elapsed_s, log.ppm, strict=True)
        ],
        columns=[column.name for column in CHAMBER_LOGS.columns],
    )


CHAMBER_LOGS: Kind = KINDS.add(
    Kind(
        name="well-chamber-logs",
        noun="chamber log",
        help="Static-chamber readings for many measurements. An analyzer's own file is uploaded on the well's page.",
        columns=(
            WELL,
            Column("time", Instant(), "The time of the measurement.", required=True, example="2025-03-21 10:00"),
            Column("source", Text(200), "Needed if the well has two chamber measurements at that time."),
            Column("elapsed_s", Number(0, 1e8), "Seconds since the log began.", required=True, example="30", unit="s"),
            Column("ppm", PPM, "Methane in the chamber.", required=True, example="412"),
            Column("window_start_s", Number(), "Where the fit starts. Blank means the first reading."),
            Column("window_end_s", Number(), "Where it ends. Blank means the last."),
            Column("column", Text(200), "The header of the methane in the analyzer's own file."),
        ),
        key="the measurement and all of its readings",
        check=check,
        store=store,
        model=ChamberLog,
        export=export,
        action=Action.MONITOR,
        load_order=112,
        owner=FOR_IMPORTS,
    )
)
