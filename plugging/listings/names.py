"""What the filters of the plugging lists pick from."""

from common.listings.names import NAME_LISTS, NameList
from plugging.models import WellInstrument
from plugging.programs import HOLDERS

NAME_LISTS.add(NameList("instrument", WellInstrument, HOLDERS))
