from common.roles import Action
from common.web.navigation import MENU, MenuItem, set_aside
from components.models import Facility


def _monitors_components(facility: Facility) -> bool:
    return any(program.obligations for program in facility.rulebook.programs)


MENU.add(MenuItem("calendar", "Monitoring calendar", "Monitoring", 5))
MENU.add(MenuItem("plan", "Plan the week", "Monitoring", 22))
MENU.add(MenuItem("field", "Field entry", "Monitoring", 25, Action.REPAIR))

set_aside("progress", "route", "skipped-stops", "comparative-monitoring", "crew", "obstructions")
set_aside("skip-periods", "percent-leaking", "valve-frequencies", "connector-periods", "elections", "valve-subgroups")
set_aside("releases", "disc-checks", "disc-alarms", "open-lines", "reworks", "pressure-tests", "detections")
set_aside("submissions", "program-audits", "plan-revisions", "agency-requests", "upgrades")
set_aside("calendar", "plan", unless=_monitors_components)
