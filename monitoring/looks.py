"""When each component was monitored, for a caller that needs no reading's value."""

from datetime import datetime

import numpy as np
from django.db.models import Case, When

from common.calendar import epoch_seconds
from common.db.bulk import read_frame
from common.db.ids import id_list
from common.timeline import Ints, positions
from components.inventory import Inventory
from components.loading import Selection, ids
from components.models import Facility
from monitoring.assurance.work import counting
from monitoring.loading import load_readings
from monitoring.models import Reading
from monitoring.screening import Instruments, would_show
from monitoring.vocabulary import AVO, METHODS

_METHOD = Case(*(When(method=method, then=place) for place, method in enumerate(METHODS)))


class Looks:
    """A whole facility's readings from `start` to `end`, other than by AVO.

    One pass in order of time, without the values, takes a third as long as `load_readings` does slice by slice.
    """

    def __init__(self, facility: Facility, start: datetime, end: datetime) -> None:
        self.start = start
        self.end = end
        readings = counting(Reading.objects.filter(facility=facility, time__range=(start, end))).exclude(method="avo")
        frame = read_frame(readings.annotate(place=_METHOD), "component_id", "time", "instrument_id", "place")
        self._component_id = ids(frame["component_id"])
        self._time = epoch_seconds(frame["time"])
        self._instrument_id = ids(frame["instrument_id"], 0)
        self._method = ids(frame["place"])

    def counted(self, selection: Selection, inventory: Inventory, instruments: Instruments) -> tuple[Ints, Ints]:
        """The state and the time of those that `load_readings` gives for the selection, in no particular order."""
        component = positions(selection.ids, self._component_id)
        own = np.flatnonzero(component >= 0)
        component, time = component[own], self._time[own]
        state = inventory.states.at(component, time)
        instrument = positions(instruments.id, self._instrument_id[own])
        seen = would_show(self._method[own], instrument, state, inventory, instruments)
        in_service = time < inventory.components.end[component]
        if not len(doubtful := np.unique(component[~seen])):
            return state[in_service], time[in_service]

        # An instrument that is blind to the stream counts only if it found a leak, and that takes the values.
        span = (self.start, self.end)
        doubtful_ids = id_list(selection.ids[doubtful])
        judged = load_readings(selection, inventory, instruments, time__range=span, component__in=doubtful_ids)
        judged = judged.take(judged.method != AVO)
        plain = in_service & ~np.isin(component, doubtful)
        return np.append(state[plain], judged.state), np.append(time[plain], judged.time)
