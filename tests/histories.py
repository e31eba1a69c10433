"""Seeded random plants that crowd their records together, so that rare coincidences happen in every one."""

import random
from datetime import date, timedelta

from common.actors import COMMAND_LINE
from common.importing.kinds import KINDS
from components.models import Facility
from intake.services import import_rows

THROUGH = "2025-06"
TYPES = ["valve", "pump", "compressor", "agitator", "relief_valve", "connector", "flange", "plug", "open_ended_line"]
EXEMPTIONS = {
    "valve": "leakless",
    "flange": "welded",
    "pump": "controlled",
    "relief_valve": "rupture_disc",
    "plug": "capped",
}
MIXTURES = [
    {"methane": 90, "ethane": 5, "propane": 3, "nitrogen": 2},
    {"methanol": 70, "propane": 5, "water": 25},
    {"carbon dioxide": 97, "water": 3},
    {"carbon dioxide": 95, "methane": 3, "benzene": 1.5},
    {"n-hexane": 40, "toluene": 10, "n-butane": 50.5},
    {"methane": 100},
]
INSTRUMENTS = [
    ("FID", "m21", "0.5", "50000", ""),
    ("WIDE", "m21", "1", "100000", ""),
    ("CAT", "m21", "10", "10000", ""),
    ("BARE", "m21", "", "", ""),
    ("CAM", "ogi", "", "", "hydrocarbon"),
    ("CO2CAM", "ogi", "", "", "co2"),
    ("ANYCAM", "ogi", "", "", ""),
]
PASSING = ["0", "0", "2", "-1", "ND", "<1", "40", "499"]
LEAKING = ["500", "900", "9999", "10000", "60000", "100000", ">10000", ">200000", "pegged", "flameout"]


class History:
    def __init__(self, seed, components=25):
        self.random = rng = random.Random(seed)
        # Both clock changes, a year's end and the days around the facility's start are always among the days.
        days = [date(2024, 1, 1) + timedelta(days=rng.randrange(520)) for _ in range(7)]
        days += [date(2024, 3, 10), date(2024, 11, 3), date(2024, 12, 31), date(2024, 1, 14)]
        self.days = [day + timedelta(days=step) for day in days for step in (0, 1)]
        tags = [f"{1000 + number // 3}{('', '.1', '.10')[number % 3]}" for number in range(components)]
        facility = {"code": f"R{seed}", "name": "Random", "timezone": "America/Chicago", "program": "cove-point"}
        self.files = {
            "facilities": [facility | {"start": "2024-01-15", "gwp_methane": "25"}],
            "streams": [row for name in "PQRS" for row in self._stream(name)],
            "instruments": [
                dict(zip(("instrument", "kind", "detection_limit_ppm", "max_ppm", "detects"), row, strict=True))
                for row in INSTRUMENTS
            ],
            "response-factors": [
                {"instrument": "FID", "compound": "methanol", "rf_500": "6.5", "rf_10000": ""},
                {"instrument": "CAT", "compound": "methanol", "rf_500": "2", "rf_10000": "4.4"},
                {"instrument": "WIDE", "compound": "methane", "rf_500": "30", "rf_10000": "25"},
            ],
            "components": [row for tag in tags for row in self._component(tag)],
            "outages": [self._outage(name, value) for name, value in self._outage_subjects(tags)],
            "surveys": [self._survey(tags, number) for number in range(20)],
            "readings": [self._reading(tag) for tag in tags for _ in range(rng.choice([0, 2, 6, 25]))],
            "repairs": [
                {"tag": tag, "time": self.time(), "kind": rng.choice(["attempt"] * 5 + ["postponed", "part_ordered"])}
                for tag in tags
                for _ in range(rng.choice([0, 3, 12]))
            ],
            "delays": [
                {
                    "tag": tag,
                    "start": str(day),
                    "reason": rng.choice(["shutdown", "shutdown", "depressurized", "parts"]),
                    "approved_by": rng.choice(["Coordinator", "Coordinator", ""]),
                }
                for tag in tags
                for day in rng.sample(sorted(set(self.days)), rng.choice([0, 1, 3]))
            ],
        }

    def move_some(self, seed):
        """Most dated rows become moves. It draws on numbers of its own, so the rest of the plant stays the same."""
        rng = random.Random(seed)
        for row in self.files["components"]:
            if row["effective"] and rng.random() < 0.8:
                row |= {"area": rng.choice("AB"), "circuit": rng.choice(["A1", "A2", "B1", "B2"])}
        return self

    def roughen(self, seed):
        """Some readings become an analyzer's faults, and some leaks are delayed, worked on and then dip."""
        rng = random.Random(seed)
        for row in self.files["readings"]:
            if row["method"] == "m21" and rng.random() < 0.08:
                statuses = ["DET_FAIL", "LOW_FLOW", "HIGH_ALRM", "OVERFLOW"]
                coded = {"ppm": rng.choice(["-100", "-10.5", "-10"])}
                row |= rng.choice([coded, {"ppm": rng.choice(["3", "700"]), "status": rng.choice(statuses)}])
        for tag in rng.sample(sorted({row["tag"] for row in self.files["components"]}), 8):
            day = date(2024, 2, 1) + timedelta(days=rng.randrange(400))
            days = [str(day + timedelta(days=step)) for step in range(0, 20, 4)]
            self.files["repairs"].append({"tag": tag, "time": days[1], "kind": "attempt"})
            self.files["delays"].append({"tag": tag, "start": days[3], "reason": "shutdown", "approved_by": "C"})
            for step, ppm in ((0, "900"), (2, "800"), (4, "40")):
                self.files["readings"].append({"tag": tag, "time": days[step], "method": "m21", "ppm": ppm})
        return self

    def day(self):
        return str(self.random.choice(self.days))

    def time(self):
        return self.day() + self.random.choice(["", " 00:00", " 01:30", " 12:00", " 12:00", " 23:59"])

    def _stream(self, name):
        rng = self.random
        for effective in rng.choice([[""], ["", self.day()], sorted({self.day(), self.day()})]):
            normalize = rng.choice(["yes", "yes", "no"])
            for compound, percent in rng.choice(MIXTURES).items():
                row = {"stream": name, "effective": effective, "normalize": normalize}
                yield row | {"compound": compound, "weight_percent": str(percent)}

    def _component(self, tag):
        rng = self.random
        kind, area = rng.choice([*TYPES, "valve", "valve", "other"]), rng.choice("AB")
        first, last = sorted(rng.sample(sorted(set(self.days)), 2))
        fixed = {"tag": tag, "area": area, "circuit": area + rng.choice("12"), "type": kind}
        fixed |= {"in_service": rng.choice(["", "", str(first)]), "out_of_service": rng.choice(["", "", "", str(last)])}
        for effective in ["", *sorted({self.day() for _ in range(rng.choice([0, 0, 1, 2]))})]:
            service = rng.choice(["gas", "gas", "light_liquid", "heavy_liquid", "water_oil"])
            liquid = "low_vapor_pressure" if service == "heavy_liquid" else "insulated"
            exemption = rng.choice([""] * 8 + [EXEMPTIONS.get(kind, "vacuum"), "tap_only", liquid])
            yield fixed | {
                "effective": effective,
                "service": service,
                "stream": "" if exemption == "tap_only" else rng.choice("PQRS"),
                "monitoring": rng.choice(["", "", "awp", "m21", "avo"]),
                "access": rng.choice(["", "normal", "normal", "dtm", "dtm", "utm"]),
                "exemption": exemption,
            }

    def _outage_subjects(self, tags):
        return [("area", "A"), ("circuit", "A1"), ("circuit", "B2"), *(("tag", t) for t in self.random.sample(tags, 3))]

    def _outage(self, name, value):
        start = self.random.choice(self.days)
        end = f"{start + timedelta(days=self.random.choice([1, 20, 60]))} 06:00"
        return {name: value, "start": str(start), "end": self.random.choice([end] * 3 + ["" if name == "tag" else end])}

    def _survey(self, tags, number):
        rng, day = self.random, self.random.choice(self.days)
        return {
            "area": rng.choice("AB"),
            "method": rng.choice(["ogi", "ogi", "ogi", "avo"]),
            "time": f"{day}{rng.choice(['', ' 08:00'])}",
            "end": rng.choice(["", f"{day + timedelta(days=1)} 09:00"]),
            "instrument": rng.choice(["CAM", "CO2CAM", "ANYCAM", ""]),
            "technician": f"Technician {number}",
            "skipped": ";".join(rng.sample(tags, rng.choice([0, 5]))),
        }

    def _reading(self, tag):
        rng = self.random
        row = {"tag": tag, "time": self.time(), "method": rng.choice(["m21", "m21", "m21", "ogi", "soap", "avo"])}
        if row["method"] == "m21":
            row["ppm"] = rng.choice(rng.choice([PASSING, PASSING, LEAKING]))
            return row | {
                "background": rng.choice(["", "2"]),
                "instrument": rng.choice(["FID", "WIDE", "CAT", "BARE", ""]),
            }
        camera = rng.choice(["CAM", "CO2CAM", "ANYCAM", ""]) if row["method"] == "ogi" else ""
        return row | {"result": rng.choice(["leak", "ok", "ok"]), "instrument": camera}


def store(files, code=None):
    """Import each kind whole, in the order of `ldar load`. Returns the facility."""
    facility = files["facilities"][0] | ({"code": code} if code else {})
    import_rows(COMMAND_LINE, None, "facilities", [facility])
    stored = Facility.objects.get(code=facility["code"])
    for kind in sorted(files.keys() - {"facilities"}, key=lambda name: KINDS[name].load_order):
        if files[kind]:
            import_rows(COMMAND_LINE, stored, kind, files[kind])
    return stored
