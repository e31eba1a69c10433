"""From Arrow tables to data frames.

A small write makes dozens of tiny frames, so the cost of each call counts here as much as that of each row.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.extensions import ExtensionArray
from pandas.api.internals import create_dataframe_from_blocks

INSTANT = pa.timestamp("us", "UTC")
_TEXT, _TIME = pd.StringDtype(na_value=np.nan), INSTANT.to_pandas_dtype()


@lru_cache(1024)
def _index_of(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names, dtype=object)


def column_names(names: Iterable[str]) -> pd.Index:
    """pandas would hold them as Arrow text, which is several times slower to look up and to add to."""
    return _index_of(tuple(names)).view()


def text_array(texts: pa.Array | pa.ChunkedArray) -> ExtensionArray:
    """As `pd.array(texts, dtype="str")`, without its search for the type."""
    return pd.arrays.ArrowStringArray(texts.cast(pa.large_string()), dtype=_TEXT)  # type: ignore[call-arg]


def _block(column: pa.ChunkedArray) -> np.ndarray | ExtensionArray:
    kind = column.type
    if kind == pa.string():
        return text_array(column)
    if kind == pa.int64():
        if not column.null_count:
            return pd.arrays.IntegerArray(column.to_numpy().copy(), np.zeros(len(column), dtype=bool))
        return pd.arrays.IntegerArray(column.fill_null(0).to_numpy().copy(), column.is_null().to_numpy())
    values = column.to_numpy()
    if kind == INSTANT:
        return pd.array(values.view(np.int64), dtype=_TIME)
    return values.astype(object if kind == pa.date32() else values.dtype)[np.newaxis]


@lru_cache
def _empty_block(type_name: str) -> np.ndarray | ExtensionArray:
    return _block(pa.chunked_array([], INSTANT if type_name == str(INSTANT) else type_name))


def as_frame(table: pa.Table, **added: np.ndarray) -> pd.DataFrame:
    """Whole numbers are nullable, and instants in UTC. The `added` columns come last, as they are."""
    blocks = [_block(column) if len(column) else _empty_block(str(column.type)) for column in table.columns]
    blocks += [values[np.newaxis] for values in added.values()]
    placed = [(block, np.array([place])) for place, block in enumerate(blocks)]
    return create_dataframe_from_blocks(placed, pd.RangeIndex(len(table)), column_names([*table.column_names, *added]))
