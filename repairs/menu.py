from common.web.navigation import set_aside

set_aside("repairs", "shutdowns", "correspondence")
