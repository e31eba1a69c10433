"""Columns and checks that several kinds of field record share."""

import pandas as pd
from django.db.models import QuerySet

from common.db.prepared import prepared
from common.importing.kinds import Column
from common.importing.references import Name, Reference
from components.typed import FacilityRows
from monitoring.models import Instrument, Technician


def instrument_column(*, required: bool = False, example: str = "FID-1") -> Column:
    return Column(
        "instrument", Reference(Instrument, "instrument"), required=required, stored_as="instrument_id", example=example
    )


def technician_column(*, required: bool = False) -> Column:
    return Column(
        "technician",
        Name(Technician, tell_new=True),
        required=required,
        stored_as="technician_id",
        example="Technician 1",
    )


@prepared
def _instrument_kinds(facility_id: int) -> QuerySet[Instrument, tuple[int, str]]:
    return Instrument.objects.filter(facility=facility_id).values_list("pk", "kind")


def require_instrument_kind(rows: FacilityRows, kind: str, where: pd.Series | bool = True) -> None:
    """Refuse the rows, among those chosen, whose instrument is not of this kind."""
    if not (others := [pk for pk, its_kind in _instrument_kinds(rows.workspace.pk) if its_kind != kind]):
        return
    message = "This is a camera, not a Method 21 analyzer." if kind == "m21" else "This is an analyzer, not a camera."
    rows.reject(rows.frame["instrument_id"].isin(others) & where, "instrument", message)
