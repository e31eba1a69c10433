"""An operator's field, with one site that keeps no list of components."""

from datetime import date

from audit.sites.duties import site_duties
from common.actors import COMMAND_LINE
from intake.options import Options
from intake.services import import_rows
from tests.plants import Plant
from tests.replaying import build_once


class Field(Plant):
    def __init__(self, site_type="compressor_station", program="oooob-site", **unit):
        def build():
            Plant.__init__(self, program="none")
            self.enter("process-units", process_unit="Pad", program=program, areas="Pad", site_type=site_type, **unit)

        build_once(repr(("site", site_type, program, unit)), build)
        self.facility = Plant.on_file().facility

    def enter(self, of_kind, correct="", **row):
        outcome = import_rows(COMMAND_LINE, self.facility, of_kind, [row], Options(correct=correct))
        self.facility.refresh_from_db()
        return outcome

    def survey(self, *days, method="ogi", **columns):
        rows = [{"area": "Pad", "method": method, "time": day} | columns for day in days]
        import_rows(COMMAND_LINE, self.facility, "surveys", rows)

    def duties(self, as_of, obligation="site_survey"):
        found = site_duties(self.facility, date.fromisoformat(as_of))
        return [duty for duty in found if duty.obligation == obligation]

    def owed(self, as_of, obligation="site_survey"):
        return {str(duty.due): duty.status for duty in self.duties(as_of, obligation)}

    def look(self, time, method="ogi", **columns):
        return self.enter("readings", site="Pad", location="Dump valve", time=time, method=method, **columns)

    def work(self, time, kind="attempt"):
        self.enter("repairs", site="Pad", location="Dump valve", time=time, kind=kind)

    def delay(self, start, reason, **columns):
        self.enter("delays", tag="Pad: Dump valve", start=start, reason=reason, approved_by="Coordinator", **columns)

    def clocks(self, as_of):
        return {row["clock"]: (row["due"][:10], row["status"]) for row in self.listed("clocks", "--as-of", as_of)}

    def leaks(self, as_of):
        return [row["status"] for row in self.listed("leaks", "--as-of", as_of)]
