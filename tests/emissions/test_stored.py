from datetime import date

import pyarrow as pa
import pytest

from emissions import ledger
from emissions.ledger.stored import left_stored
from emissions.models import StoredResult


def test_totals_are_read_both_as_they_are_stored_now_and_as_the_first_release_stored_them(plant):
    plant.component(stream="PROPANE", monitoring="avo")
    january_kg = ledger.monthly(plant.facility, date(2025, 1, 1))["voc_kg"].item()
    plant.facility.refresh_from_db()
    (now,) = left_stored(plant.facility, "totals")
    assert now.loc[now["month"] == 202501, "voc_kg"].sum() == pytest.approx(january_kg)
    assert january_kg > 0

    table, sink = pa.Table.from_pandas(now), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as writer:
        writer.write_table(table)
    StoredResult.objects.update(rows=sink.getvalue().to_pybytes())
    (released,) = left_stored(plant.facility, "totals")
    assert released.equals(now)
