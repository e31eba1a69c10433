"""The baselines of loading: the same rows, in tables with the same indexes and no check, trigger or foreign key."""

import io
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pandas as pd
from django.db import connection, transaction

from benchmarks.sites import Figures
from benchmarks.steps.timing import seconds
from components.models import Component, ComponentVersion, Outage
from monitoring.models import Calibration, CameraCheck, Reading, Survey
from repairs.models import Delay, Repair, Shutdown

_RECORDS = (Component, ComponentVersion, Outage, Calibration, CameraCheck, Survey, Reading, Repair, Delay, Shutdown)


@contextmanager
def _bare_copy_of(table: str) -> Iterator[str]:
    bare = f"bare_{table}"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"CREATE TABLE {bare} (LIKE {table} INCLUDING INDEXES INCLUDING IDENTITY)")
        else:
            cursor.execute("SELECT name, type FROM pragma_table_info(%s) WHERE name != 'id'", [table])
            columns = ", ".join(f'"{name}" {kind}' for name, kind in cursor.fetchall())
            cursor.execute(f"CREATE TABLE {bare} (id integer PRIMARY KEY, {columns})")
            cursor.execute("SELECT sql FROM sqlite_master WHERE type = 'index' AND tbl_name = %s AND sql > ''", [table])
            for (statement,) in cursor.fetchall():
                cursor.execute(re.sub(r'INDEX "(\w+)" ON "\w+"', rf"INDEX bare_\1 ON {bare}", statement))
        yield bare
        cursor.execute(f"DROP TABLE {bare}")


def _insert(table: str, frame: pd.DataFrame) -> None:
    """By the driver's quickest way."""
    columns = ", ".join(f'"{name}"' for name in frame.columns)
    with transaction.atomic():
        cursor = connection.connection.cursor()
        if connection.vendor == "postgresql":
            text = io.StringIO(frame.to_csv(index=False, header=False, na_rep="NULL"))
            cursor.copy_expert(f"COPY {table} ({columns}) FROM STDIN WITH (FORMAT csv, NULL 'NULL')", text)
        else:
            rows = zip(*(frame[name].tolist() for name in frame.columns), strict=True)
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({', '.join('?' * frame.shape[1])})", rows)


def _fetch(table: str) -> pd.DataFrame:
    """By the driver's quickest way, with each value as it is stored."""
    cursor = connection.connection.cursor()
    if connection.vendor == "postgresql":
        cursor.copy_expert(f"COPY {table} TO STDOUT WITH (FORMAT csv, HEADER, NULL 'NULL')", text := io.BytesIO())
        text.seek(0)
        return pd.read_csv(text, dtype=str, keep_default_na=False)
    # The + leaves a column without its declared type, so that no Python object is made of a time.
    names = [name for (name,) in cursor.execute("SELECT name FROM pragma_table_info(?)", [table])]
    selected = ", ".join(f'+"{name}"' for name in names)
    return pd.DataFrame(cursor.execute(f"SELECT {selected} FROM {table}").fetchall(), columns=names, dtype=object)


def _readings_frame(path: str) -> pd.DataFrame:
    frame = pd.read_csv(path, dtype={"tag": str, "result": str, "location": str})
    for name, column in (("component_id", "tag"), ("instrument_id", "instrument"), ("technician_id", "technician")):
        frame[name] = pd.factorize(frame.pop(column))[0]
    frame = frame.fillna({"result": "", "location": ""}).assign(row=frame.index, facility_id=1, batch_id=1)
    frame = frame.assign(untimed=0, by_location=0)
    texts = (f.column for f in Reading._meta.concrete_fields if f.get_internal_type() in ("CharField", "TextField"))
    return frame.assign(**{name: "" for name in texts if name not in frame})


def readings(path: str) -> Figures:
    """Read the file, and store its rows."""
    with _bare_copy_of(Reading._meta.db_table) as table:
        return {"seconds": seconds(lambda: _insert(table, _readings_frame(path)))}


def folder_of_records(folder: str) -> Figures:
    """Where the folder has been loaded: read its files, store the records that they became, and fetch those again."""
    with ExitStack() as tables:
        stored = {tables.enter_context(_bare_copy_of(m._meta.db_table)): _fetch(m._meta.db_table) for m in _RECORDS}

        def work() -> None:
            for path in Path(folder).glob("*.csv"):
                pd.read_csv(path, dtype=str)
            for table, frame in stored.items():
                _insert(table, frame)
                _fetch(table)

        return {"seconds": seconds(work)}
