"""A page asks the database as often for many rows as for few."""

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from audit.models import Finding
from common.listings.declaring import LISTINGS
from common.models import User
from components.models import Area, Circuit
from intake.after_write import writing_together
from monitoring.models import Instrument
from repairs.models import Delay, Leak
from tests.plants import Plant

# What a listing cannot be drawn without.
NEEDS = {"explain": {"tag": "V0", "month": "2025-02"}}


@writing_together()
def grow(plant, numbers):
    """For each number: one more of most kinds of record, and more history and children for V0."""

    def add(kind, header, *lines):
        rows = (line.format(n=n, at=f"{8 + n // 10:02}:{n % 10 * 5:02}") for n in numbers for line in lines)
        plant.add(kind, "\n".join([header, *rows]))

    add("compounds", "compound,molecular_weight,organic,voc,hap", "solvent {n},90,yes,yes,no")
    add("streams", "stream,effective,methane,propane", "S{n},,90,10", "MIX,2025-01-20 {at},50,50")
    add("instruments", "instrument,kind,max_ppm", "FID{n},m21,50000")
    add("response-factors", "instrument,compound,rf_500", "FID{n},propane,1.2")
    own = "tag,area,circuit,type,service,stream"
    add("components", own, "V{n},A{n},C{n},valve,gas,S{n}", "SOUND{n},A0,C0,valve,gas,PROPANE")
    add("components", f"{own},parent,access", "F{n},A0,C0,flange,gas,MIX,V0,dtm")
    add("components", f"{own},effective", "V0,A0,C0,valve,gas,S{n},2025-01-10 {at}")
    add("outages", "area,start,end", "A{n},2025-01-05,2025-01-06")
    add("training", "technician,completed", "T{n},2025-01-01")
    add("calibrations", "instrument,time,kind,gas_ppm,response_ppm", "FID{n},2025-02-01 07:00,calibration,500,501")
    add("calibrations", "instrument,time,kind,gas_ppm,response_ppm", "FID,2025-01-14 {at},calibration,500,501")
    add("camera-checks", "instrument,time,technician,flow_g_h,seen", "CAM,2025-02-01 07:00,T{n},10,yes")
    add("surveys", "area,method,time,instrument,technician,skipped", "A{n},ogi,2025-02-01 {at},CAM,T{n},V{n}")
    add(
        "readings",
        "tag,time,ppm,instrument,technician",
        "V{n},2025-02-01 {at},900,FID{n},T{n}",
        "V0,2025-01-15 {at},3,FID,T0",
        "V0,2025-02-03 {at},800,FID,T0",
        "F{n},2025-02-01 {at},700,FID,T0",
    )
    add("repairs", "tag,time,action", "V{n},2025-02-02,Tightened", "V0,2025-02-04 {at},Repacked")
    add("shutdowns", "circuit,start,voc_lb", "C{n},2099-01-01,500")
    add("delays", "tag,start,reason,approved_by", "V{n},2025-02-05,shutdown,Coordinator 1")
    add("components", own, "D{n},A0,C0,valve,gas,MIX")
    add("readings", "tag,time,ppm,instrument,technician", "D{n},2025-02-01 {at},600,FID,T0")
    add("delays", "tag,start,reason,approved_by", "D{n},2025-02-05,shutdown,Coordinator 1")
    add("other-sources", "month,source,voc_ton", "2025-01,Heater {n},0.1")


def test_no_page_makes_more_queries_for_more_rows(db, monkeypatch):
    # A page that left its figures to a job would show none of its queries.
    monkeypatch.setattr("common.jobs.deferring.MOMENT_S", 1e9)
    # A small plant's stops are counted as a large one's are.
    monkeypatch.setattr("audit.field.workload.FEWEST_COUNTED", 0)
    plant, client = Plant(), Client()
    client.force_login(User.objects.create_superuser("site"))
    grow(plant, range(2))
    facility = plant.facility
    listings = [listing for listing in LISTINGS if not listing.kinds or "facility" in listing.kinds]
    urls = [reverse(listing.name, args=["T"], query=NEEDS.get(listing.name)) for listing in listings]
    urls += [
        "/facilities/",
        reverse("overview", args=["T"]),
        reverse("search", args=["T"], query={"find": "V"}),
        reverse("field", args=["T"], query={"area": "A0"}),
        reverse("edit-components", args=["T"]),
        reverse("enter", args=["T", "readings"]),
        reverse("component", args=["T", facility.components.get(tag="V0").pk]),
        reverse("stream", args=["T", facility.stream_set.get(name="MIX").pk]),
        reverse("record", args=["T", "readings", facility.readings.order_by("pk").first().pk]),
        reverse("record", args=["T", "surveys", facility.surveys.order_by("pk").first().pk]),
        reverse("leak", args=["T", Leak.objects.get(component__tag="V0").number]),
        reverse("leak-delay", args=["T", Leak.objects.get(component__tag="F0").number]),
        reverse("delay", args=["T", Delay.objects.get(component__tag="V0").pk]),
        reverse("circuit", args=["T", Circuit.objects.get(name="C0").pk]),
        reverse("instrument", args=["T", Instrument.objects.get(name="FID").pk]),
        reverse("instrument", args=["T", Instrument.objects.get(name="CAM").pk]),
        reverse("finding", args=["T", Finding.objects.filter(cause_gone=False).earliest("pk").pk]),
        reverse("import", args=["T", facility.readings.earliest("pk").batch_id]),
        reverse("month", args=["T", "2025-02"]),
        reverse("emissions-month", args=["T", "2025-02"]),
        reverse("emissions-area", args=["T", "2025-02", Area.objects.get(name="A0").pk]),
        reverse("emissions-component", args=["T", "2025-01", facility.components.get(tag="V0").pk]),
        *(reverse(name, args=["T"]) for name in ("calendar", "emissions-overview", "limits", "upload")),
    ]

    def counts():
        found = {}
        for url in urls:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200, url
            found[url] = len(queries)
        return found

    few = counts()
    grow(plant, range(2, 60))
    # Not on MIX, whose sixty analyses would cut each of them into as many states.
    many = range(10_000)
    plant.add("components", "tag,area,type,service,stream" + "".join(f"\nM{n},A0,valve,gas,PROPANE" for n in many))
    plant.add("readings", "tag,time,ppm,instrument" + "".join(f"\nM{n},2025-01-20,3,FID" for n in many))
    for code in "ABC":
        Plant(code)
    assert {url: (few[url], count) for url, count in counts().items() if count > few[url]} == {}
