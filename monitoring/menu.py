from common.web.navigation import set_aside
from components.models import Facility


def _asks_for_surveys(facility: Facility) -> bool:
    programs = facility.rulebook.programs
    return any(program.file.site_surveys or any(rule.surveys for rule in program.obligations) for program in programs)


set_aside("remonitoring", "calibration-gases", "response-factors", "technicians", "training")
set_aside("surveys", unless=_asks_for_surveys)
