"""A quick look at whether the crew can keep up, from the schedule's counts alone."""

from django.db.models import Sum
from django.utils import timezone

from audit.field.pace import Deadline, Pace
from audit.field.work import analyzer_obligations
from audit.models import Tally
from audit.schedule.tallies import up_to_date
from common.calendar import today
from components.models import Facility


def crew_shortfall(facility: Facility) -> Deadline | None:
    """The first deadline that the crew cannot meet even at its stated pace. `stops` is a lower bound.

    One reading may meet several obligations, so each is weighed alone. The week's plan counts stop by stop.
    """
    day = today(facility.zone)
    paces = [Pace(member.stops_per_day, member.days_per_week) for member in facility.crew.filter(stops_per_day__gt=0)]
    if not paces or not up_to_date([facility], day):
        return None
    running = Tally.objects.filter(
        facility=facility,
        met=None,
        obligation__in=analyzer_obligations(facility),
        period_start__lte=day,
        due__gte=timezone.now(),
    )
    counts = running.values_list("period_end", "obligation").annotate(stops=Sum("count"))
    for last_day, _, stops in counts.order_by("period_end", "-stops"):
        deadline = Deadline(last_day, stops, sum(pace.possible(day, last_day) for pace in paces))
        if deadline.short:
            return deadline
    return None
