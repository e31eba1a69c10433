"""A long list whose rows are worked out part by part, so that a page pays only for the parts that it shows."""

from abc import ABC, abstractmethod
from functools import cached_property

import pandas as pd


class RowsInParts(ABC):
    """What a listing's `rows` may return in place of a frame. A search, filter, sort or export takes it whole."""

    @abstractmethod
    def whole(self) -> pd.DataFrame: ...

    @abstractmethod
    def count_parts(self) -> pd.Series:
        """The number of rows in each part, by its id, in the list's order."""

    @abstractmethod
    def rows_of(self, part_ids: list[int]) -> pd.DataFrame:
        """The rows of some consecutive parts, in the list's order."""

    @cached_property
    def _sizes(self) -> pd.Series:
        return self.count_parts()

    def count(self) -> int:
        return int(self._sizes.sum())

    def sliced(self, wanted: slice) -> pd.DataFrame:
        start, stop, _ = wanted.indices(self.count())
        ends = self._sizes.cumsum()
        starts = ends - self._sizes
        reached = starts[(ends > start) & (starts < stop)]
        skipped = int(reached.iloc[0]) if len(reached) else 0
        return self.rows_of(reached.index.tolist()).iloc[start - skipped : stop - skipped]
