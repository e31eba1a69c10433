"""Whole columns of names at once."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from common.importing.cells import FEW_ROWS
from common.models import name_key
from common.timeline import Ints

# Printable ASCII with single spaces between words, as nearly every tag is.
_PLAIN = r"([!-~]+( [!-~]+)*)?"


def _mended(names: pd.Series, if_plain: Callable[[pd.Series], pd.Series], one: Callable[[str], str]) -> pd.Series:
    if len(names) <= FEW_ROWS:
        return pd.Series([one(name) for name in names.tolist()], names.index, dtype="str")
    is_plain = names.str.fullmatch(_PLAIN)
    return if_plain(names) if is_plain.all() else if_plain(names).where(is_plain, names[~is_plain].map(one))


def name_keys(names: pd.Series) -> pd.Series:
    """The `name_key` of each."""
    return _mended(names, lambda plain: plain.str.lower(), name_key)


def single_spaced(names: pd.Series) -> pd.Series:
    return _mended(names, lambda plain: plain, lambda name: " ".join(name.split()))


def find_keys(wanted: pd.Series, keys: pd.Series) -> Ints:
    """The first position of each wanted key among the keys, or -1. pandas would make a Python object of each."""
    found = pc.index_in(pa.array(wanted, pa.large_string()), value_set=pa.array(keys, pa.large_string()))
    return np.asarray(found.fill_null(-1), dtype=np.int64)
