from common.web.navigation import MENU, MenuItem, set_aside
from plugging.programs import HOLDERS, holds_wells

MENU.add(MenuItem("plugging-overview", "Overview and map", "Plugging", position=0, kinds=HOLDERS, shown=holds_wells))

set_aside("well-downtime", "well-specialists", "well-approaches", "well-instruments", "well-calibrations")
