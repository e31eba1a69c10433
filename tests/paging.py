"""Holding a list that is worked out part by part to the same list worked out whole."""

from common.actors import COMMAND_LINE
from common.listings.declaring import LISTINGS, Query
from common.listings.parts import RowsInParts
from common.listings.selecting import Selected


def assert_pages_are_the_whole(facility, name, size=3, **values):
    paged, whole = (Selected(LISTINGS[name], Query(COMMAND_LINE, facility, values)) for _ in range(2))
    assert isinstance(paged.source, RowsInParts)
    rows = list(whole)
    assert paged.count() == len(rows) > 0
    # The last page lies beyond the end.
    for first in range(0, len(rows) + size, size):
        assert paged[first : first + size] == rows[first : first + size]
