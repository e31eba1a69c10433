"""What the filters of every list pick from."""

from common.listings.names import NAME_LISTS, NameList
from monitoring.models import Instrument, Technician

NAME_LISTS.add(NameList("instrument", Instrument))
NAME_LISTS.add(NameList("technician", Technician))
