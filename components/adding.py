"""The usual row of a components file: a new tag, described once. These are checked and stored as whole columns."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from common.db.bulk import insert_frame, plain_rows, read_frame
from common.importing.keys import find_keys, single_spaced
from common.models import Import
from common.timeline import Flags, Ints, pick
from components import history
from components.history import VERSIONED
from components.loading import LIST_LIMIT, ids
from components.models import Component, ComponentVersion, Facility

_DESIGNATION = ["type", "service", "stream_id", "exemption"]


def ids_on_file(facility: Facility, keys: pd.Series) -> Ints:
    """The id of the component with each key, or 0."""
    components = Component.objects.filter(facility=facility)
    if len(keys) <= LIST_LIMIT:
        components = components.filter(key__in=set(keys.tolist()))
    on_file = read_frame(components, "id", "key")
    return pick(ids(on_file["id"]), find_keys(keys, on_file["key"]), 0)


def are_sound(frame: pd.DataFrame, regulated_streams: set[int]) -> Flags:
    """Which rows would do as the only row of a new tag."""
    alike = frame.groupby(_DESIGNATION, dropna=False, sort=False).ngroup().to_numpy()
    examples = plain_rows(frame[_DESIGNATION].iloc[np.unique(alike, return_index=True)[1]])
    fits = np.array([not history.misfit(row["type"], row, regulated_streams) for row in examples], dtype=bool)
    return fits[alike] & ~(frame["out_of_service"] <= frame["in_service"]).to_numpy()


def add_components(facility: Facility, frame: pd.DataFrame, left_out: Collection[str], batch: Import) -> None:
    """Each row has its `id`, `key` and `parent_id`. `left_out` are the fields of a version that the file lacks."""
    components = frame.assign(tag=single_spaced(frame["tag"]), facility_id=facility.pk, batch_id=batch.pk)
    insert_frame(Component, components, with_ids=True)
    usual = {word: history.default_monitoring(word) for word in frame["exemption"].unique()}
    versions = frame[["effective", *VERSIONED]].assign(
        monitoring=frame["monitoring"].mask(frame["monitoring"] == "", frame["exemption"].map(usual)),
        component_id=frame["id"],
        inherited=" ".join(left_out),
        batch_id=batch.pk,
    )
    insert_frame(ComponentVersion, versions)
