from common.web.navigation import MENU, MenuItem, set_aside
from emissions.limits import has_any

MENU.add(MenuItem("emissions-overview", "Overview", "Emissions", 10))
MENU.add(MenuItem("limits", "Limits", "Emissions", 20))

set_aside("emissions", "adjustments", "other-sources", "circuits", "analyses", "delay-check")
set_aside("limits", unless=has_any)
