from audit import windows
from audit.findings import audit_facility
from audit.models import Finding
from components.checks.scope import Scope


def test_a_write_to_more_components_than_a_query_lists_has_the_same_findings(plant, monkeypatch):
    for module in ("components.checks.scope", "components.loading", "components.adding"):
        monkeypatch.setattr(f"{module}.LIST_LIMIT", 1)
    monkeypatch.setattr("components.revising._TAGS_AT_ONCE", 1)
    plant.add(
        "components",
        """
        tag,area,type,service,stream,access,effective,parent
        V1,A,valve,gas,MIX,,,V3
        V2,B,valve,gas,MIX,,,V1
        V3,A,valve,gas,MIX,,,
        V2,B,valve,gas,MIX,dtm,2025-06-01,
        V3,A,valve,gas,MIX,utm,2025-06-01,
        """,
    )
    plant.add("outages", "area,start,end\nA,2025-02-01 00:00,2025-02-05 00:00")
    plant.add("readings", "tag,time,ppm\nV1,2025-02-03 10:00,4\nV2,2025-02-03 11:00,4\nV3,2025-02-06 10:00,900")

    def subjects(check):
        return sorted(Finding.objects.filter(check_name=check, status="open").values_list("subject", flat=True))

    assert subjects("unjustified") == ["V2", "V3"]
    assert subjects("pass_during_outage") == ["V1"]
    assert [leak.component.tag for leak in plant.facility.leaks.all()] == ["V3"]
    parents = plant.facility.components.order_by("pk").values_list("tag", "parent__tag")
    assert list(parents) == [("V1", "V3"), ("V2", "V1"), ("V3", None)]


def test_a_history_audited_a_window_at_a_time_has_the_same_findings(plant, monkeypatch):
    monkeypatch.setattr(windows, "WINDOW_READINGS", 1)
    plant.add("components", "tag,area,type,service,stream\nV1,A,valve,gas,MIX\nV2,A,valve,gas,MIX")
    plant.add(
        "readings",
        """
        tag,time,ppm,instrument,technician
        V1,2025-02-03,4,FID,Technician 1
        V1,2025-03-31 23:59:58,4,FID,Technician 1
        V2,2025-04-01 00:00:01,4,FID,Technician 1
        V1,2025-08-04 10:00,4,FID,Technician 1
        V2,2025-11-04 10:00,4,FID,Technician 1
        """,
    )
    zone = plant.facility.zone
    assert len(windows.windows(Scope(plant.facility))) == 3

    def days(check):
        found = Finding.objects.filter(check_name=check, status="open").order_by("time")
        return [f"{finding.time.astimezone(zone):%m-%d}" for finding in found]

    for _ in ("after the import", "after a full audit"):
        assert days("uncalibrated") == ["02-03", "03-31", "04-01", "08-04", "11-04"]
        # The two readings that are three seconds apart lie in different windows.
        assert days("pace") == ["04-01"]
        assert days("untimed") == ["02-03"]
        audit_facility(plant.facility)
