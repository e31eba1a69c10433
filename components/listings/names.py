"""What the filters of every list pick from."""

from common.listings.names import NAME_LISTS, NameList
from components.models import Area, Circuit, ProcessUnit, Stream

NAME_LISTS.add(NameList("area", Area))
NAME_LISTS.add(NameList("circuit", Circuit))
NAME_LISTS.add(NameList("process_unit", ProcessUnit))
NAME_LISTS.add(NameList("stream", Stream))
