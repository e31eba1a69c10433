from common.roles import Action
from common.web.navigation import MENU, MenuItem, set_aside

MENU.add(MenuItem("settings", "Facility settings", "Settings", 10, Action.MANAGE))

set_aside("areas", "walking-order", "drawings", "compounds", "streams", "outages", "designations", "rules")
set_aside("federal-designations")
set_aside("process-units", unless=lambda facility: facility.has_process_units)
