from common.web.navigation import set_aside
from components.sites import asks_for_surveys

set_aside("remonitoring", "calibration-gases", "response-factors", "technicians", "training")
set_aside("surveys", unless=asks_for_surveys)
