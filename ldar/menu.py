from common.web.navigation import MENU, MenuItem, set_aside

MENU.add(MenuItem("getting-started", "Getting started", "Settings", 90))

set_aside("changelog", "getting-started")
