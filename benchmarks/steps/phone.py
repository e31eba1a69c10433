"""A plant with a long route and a short one, served for a phone."""

from datetime import date

from django.urls import reverse

from benchmarks.steps.pages import serve_tour
from common.actors import COMMAND_LINE
from components.models import Facility
from intake.services import import_rows


def serve(today: str, routes: dict[str, int]) -> None:
    """`routes` gives each area's number of stops."""
    start = date.fromisoformat(today).replace(month=1, day=1).isoformat()
    plant = {"code": "WALK", "name": "Invented plant", "timezone": "UTC", "program": "cove-point", "start": start}
    import_rows(COMMAND_LINE, None, "facilities", [plant])
    valve = {"type": "valve", "service": "gas", "stream": "GAS", "monitoring": "m21", "location": "Pipe rack, east"}
    files: dict[str, list[dict[str, object]]] = {
        "streams": [{"stream": "GAS", "compound": "propane", "weight_percent": 100}],
        "instruments": [{"instrument": "FID", "kind": "m21"}],
        "components": [
            {"tag": f"{area}-{number}", "area": area, "sequence": stops - number, **valve}
            for area, stops in routes.items()
            for number in range(stops)
        ],
    }
    for kind, rows in files.items():
        import_rows(COMMAND_LINE, Facility.objects.get(), kind, rows)
    serve_tour({area: [reverse("field", args=[plant["code"]], query={"area": area})] for area in routes})
