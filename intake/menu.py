from common.roles import Action
from common.web.navigation import MENU, MenuItem, set_aside

MENU.add(MenuItem("upload", "Upload a file", "Data", position=10, action=Action.REPAIR, kinds=()))
MENU.add(MenuItem("export", "Export", "Data", position=40, kinds=()))
MENU.add(MenuItem("rename", "Rename or merge", "Inventory", position=90, action=Action.MANAGE))

set_aside("rename", "mappings", "export")
