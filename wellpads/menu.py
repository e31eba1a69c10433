from common.web.navigation import MENU, MenuItem, set_aside
from wellpads.permit import is_pad, logs_blowdowns

MENU.add(MenuItem("blowdown-calculator", "Blowdown calculator", "Well pad", 31, shown=logs_blowdowns))
MENU.add(MenuItem("pad-overview", "Permit overview", "Well pad", 0, shown=is_pad))
MENU.add(MenuItem("pad-inspection", "Quarterly inspection", "Well pad", 10, shown=is_pad))

set_aside("inspection-notes", "pad-sources", "potential-fugitives", "blowdown-totals", "evaluation-notices")
set_aside("preventive-maintenance", "pilot-outages", "visible-emissions", "control-downtime")
