"""What a coordinator waits for around a change. Each is set against an ordinary view of Home."""

from functools import partial

from django.db.models import Count
from django.urls import reverse

from benchmarks.browsing import DEFERRED
from benchmarks.sites import Figures
from benchmarks.steps.pages import catch_up, signed_in, view
from benchmarks.steps.timing import seconds
from common.actors import COMMAND_LINE
from common.calendar import today
from common.jobs.deferring import RECALCULATE
from common.jobs.running import run_waiting
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.models import Job, Workspace
from components.models import Area, Facility
from intake.services import import_rows
from ldar.demo.design import STREAMS

_ORDINARY_VIEWS = 5


def _preview_s(facility: Facility, repeats: int) -> float:
    """Every component of the middle-sized area is put on Method 21 from today."""
    areas = list(Area.objects.annotate(size=Count("components")).order_by("size", "name"))
    filters = {"area": areas[len(areas) // 2].name}
    count = Selected(LISTINGS["components"], Query(COMMAND_LINE, facility, filters)).count()
    client, address = signed_in(), reverse("edit-components", args=[facility.code], query=filters)
    typed = {"count": count, "monitoring": "m21", "effective": today(facility.zone)}

    def preview() -> None:
        if 'name="seen"' not in client.post(address, typed).text:
            raise RuntimeError("The edit showed no preview.")

    return seconds(preview, repeats)


def _change_every_stream(facility: Facility) -> None:
    rows = [
        {"stream": stream, "effective": today(facility.zone).replace(day=1), "compound": name, "weight_percent": share}
        for stream, held in STREAMS.items()
        for name, share in ({name: share * 0.98 for name, share in held.items()} | {"helium": 2}).items()
    ]
    import_rows(COMMAND_LINE, facility, "streams", rows)


def _upgrade(facility: Facility) -> None:
    Workspace.objects.filter(pk=facility.pk).update(derived_by="an earlier release")
    # A job of this release that had already had its turn at these records would count as having failed.
    Job.objects.filter(workspace=facility, task=RECALCULATE).update(arguments={"version": "an earlier release"})


def waits(repeats: int) -> Figures:
    facility, client = Facility.objects.get(), signed_in()
    home = reverse("overview", args=[facility.code])

    def whole_view() -> None:
        if DEFERRED in view(client, home):
            raise RuntimeError("Home is still waiting for its figures.")

    catch_up()
    whole_view()
    figures = {"ordinary_s": seconds(whole_view, _ORDINARY_VIEWS), "preview_s": _preview_s(facility, repeats)}
    for name, change in (("change", _change_every_stream), ("upgrade", _upgrade)):
        figures[f"{name}_write_s"] = seconds(partial(change, Facility.objects.get()))
        figures[f"{name}_s"] = seconds(lambda: view(client, home))
        figures[f"{name}_job_s"] = seconds(run_waiting)
        whole_view()
    return figures
