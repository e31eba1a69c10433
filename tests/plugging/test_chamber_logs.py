"""A static chamber's log, from the analyzer's file to a rate."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.urls import reverse

from common.actors import COMMAND_LINE
from common.errors import Refused
from intake.voiding import void_record
from plugging.chamber_logs import add_log, pick_window
from plugging.models import ChamberLog, Measurement
from tests.plants import run
from tests.plugging.program import API

# Level for 10 s, 2 ppm/s for 30 s, then opened. In 50 ft³ that slope is 0.36 ft³/h, or 6.912 g/h.
LOG = b"elapsed_s,ppm\n0,2\n10,2\n20,22\n30,42\n40,62\n50,4\n"
ANALYZER = (
    "Model:\tInvented\nDATAH\tSECONDS\tNANOSECONDS\tDATE\tTIME\tCO2\tCH4\nDATAU\tsecs\tnsecs\tdate\ttime\tppm\tppb\n"
    + "".join(f"DATA\t{1741622400 + s}\t0\t2025-03-10\t10:00:{s:02}\t420\t{2000 + 2000 * s}\n" for s in (0, 10, 20))
)
PICARRO = "".join(
    "".join(f"{cell:<26}" for cell in line) + "\r\n"
    for line in [
        ("DATE", "TIME", "EPOCH_TIME", "CO2", "CH4", "CH4_dry", "H2O"),
        *(
            ("2025-03-10", f"10:00:{s:02}.000", 1741622400 + s, 420, 2 + 2 * s, 2.1 + 2.1 * s, 1.2)
            for s in (0, 10, 20, 30)
        ),
    ]
)
GASMET = (
    "Line\tDate\tTime\tWater vapor H2O\tUnit\tResidual\tMethane CH4\tUnit\tResidual\tEthane C2H6\tUnit\n"
    + "".join(
        f"1\t2025-03-10\t10:00:{s:02}\t1.2\tvol-%\t0.001\t{2 + 2 * s}\tppm\t0.002\t{s}\tppm\n" for s in (0, 10, 20)
    )
)


@pytest.fixture
def chamber(program):
    program.measure(method="static_chamber", source="Cap", chamber_ft3=50)
    return Measurement.objects.get()


def send(chamber, content, **options):
    return add_log(COMMAND_LINE, chamber.workspace, chamber, content, "log.txt", **options)


@pytest.mark.parametrize(
    "content",
    [
        ANALYZER.encode(),
        ANALYZER.encode("utf-16"),
        b"seconds,ppm,co2\n0,2,420\n10,22,420\n20,42,420\n30,6",
        b"Time,CH4 (ppm)\r\n10:00:00,2\r\n10:00:10,22\r\n10:00:15,\r\n10:00:20,42\r\n",
        b"date;time;methane %\n2025-03-09;23:59:50;0.0002\n2025-03-10;00:00:00;0.0022\n2025-03-10;00:00:10;0.0042\n",
        b"minutes,ch4_ppm\n0,2\n0.5,62\n1,122\n",
        b"elapsed_s;ppm\n0;2,5\n10;22,5\n20;42,5\n",
        PICARRO.encode(),
        PICARRO.encode()[:-60],
        GASMET.encode(),
        b"Time,H2O,CH4\nmin,ppm,ppb\n0,9000,2000\n0.5,9001,62000\n1,9002,122000\n",
        b"Site:,Pad 1\nTime:,morning\nseconds,[CH4]_ppm_sd,[CH4]_ppm\n0,1,2\n10,1,22\n20,1,42\n",
    ],
)
def test_logs_as_analyzers_write_them(program, chamber, content):
    send(chamber, content)
    assert program.dossier().pre_g_h == pytest.approx(6.912)


@pytest.mark.parametrize(
    ("content", "unit", "cause"),
    [
        (b"a,b\n1,2\n", "", "not a chamber log"),
        (b"", "", "not a chamber log|empty"),
        (b"seconds,CH4\n0,1\n1,2\n2,3\n", "", "does not say what unit"),
        (LOG, "ppb", "is in ppm, not ppb"),
        (b"seconds;ppm\n0;802\n1;902\n2;1.002\n", "", "Nothing was stored"),
        (ANALYZER.replace("CO2\tCH4", "H2O\tN2O").encode(), "", "No column of this log is named for methane"),
        (b"Elapsed,N2O\nsecs,ppb\n0,1\n1,2\n2,3\n", "", "No column of this log is named for methane"),
        (b"A,B,C\nsecs,ppm,ppm\n0,1,1\n1,2,2\n2,3,3\n", "", "Several columns could be"),
        (b"seconds,CH4 in (ppm),CH4 out (ppm)\n0,1,1\n1,2,2\n2,3,3\n", "", "Several columns could be"),
        (GASMET.replace("22\tppm", "22\tmg/m3").encode(), "", "mg/m3 and ppm"),
        (b"seconds,CH4\ns,mg/m3\n0,1\n1,2\n2,3\n", "ppm", "bad line|mg/m3"),
        (PICARRO.replace("420", "   ", 1).encode(), "", "Nothing was stored"),
        (b"seconds,ppm\n0,1\n1,2\n", "", "3 times or more"),
        (b"seconds,ppm\n0,1\n2,2\n1,3\n", "", "1 bad line"),
        (b"seconds,percent\n0,1\n1,101\n2,high\n", "", "2 bad lines"),
        (b"seconds,ppm\n0,1\n1,2,5\n2,3\n3,4\n", "", "1 bad line"),
        (b"seconds;ppm\n0;1,000\n1;2,000\n2;3,000\n", "", "3 bad lines"),
        (b"timestamp,ppm\n05/12/2024 23:59:58,1\n05/12/2024 23:59:59,2\n06/12/2024 00:00:00,3\n", "", "1 bad line"),
    ],
)
def test_a_log_that_cannot_be_used_stores_nothing(chamber, content, unit, cause):
    with pytest.raises(Refused, match=cause):
        send(chamber, content, unit=unit)
    assert not ChamberLog.objects.exists()


def test_the_window_can_be_picked_again_and_the_file_is_kept(program, chamber):
    send(chamber, LOG)
    # Over all of it, Sxy = 1,050 and Sxx = 1,750: a slope of 0.6, and a poor fit.
    assert (ChamberLog.objects.get().slope_ppm_s, program.dossier().pre_g_h) == (pytest.approx(0.6), None)
    log = pick_window(COMMAND_LINE, program.workspace, chamber, 10, 40)
    dossier = program.dossier()
    assert (dossier.pre_g_h, log.r_squared) == pytest.approx((6.912, 1))
    assert [file.filename for file in dossier.attached_to(chamber)] == ["log.txt"]
    send(chamber, LOG)
    assert ChamberLog.objects.get().window_start_s == 10


def test_a_column_can_be_chosen_and_a_wrong_log_replaced(program, chamber):
    log, warnings = send(chamber, PICARRO.encode())
    assert (log.column, warnings) == ("CH4", ["Other methane columns were not read: CH4_dry."])
    log, _ = send(chamber, PICARRO.encode(), column="ch4_dry")
    assert (log.column, log.slope_ppm_s) == ("CH4_dry", pytest.approx(2.1))
    send(chamber, PICARRO.encode())
    assert program.dossier().pre_g_h == pytest.approx(6.912)
    for column, cause in (("H2O", "another gas"), ("Methane", "no columns named")):
        with pytest.raises(Refused, match=cause):
            send(chamber, PICARRO.encode(), column=column)


def test_logs_in_a_table_need_their_measurement(program, chamber):
    rows = [{"api_number": API, "time": "2025-03-10 10:00", "elapsed_s": s, "ppm": 2 * s} for s in (0, 5, 10)]
    astray = [row | {"time": "2025-03-10 11:00"} for row in rows]
    assert "no `static_chamber` measurement" in program.refusal("well-chamber-logs", *astray)
    program.add("well-chamber-logs", *rows)
    assert program.dossier().pre_g_h == pytest.approx(6.912)


def test_the_command(chamber, tmp_path):
    with pytest.raises(CommandError, match="no log yet"):
        run("chamber-log", API, "--start-s", 10)
    (tmp_path / "log.csv").write_bytes(LOG)
    output = run("chamber-log", API, tmp_path / "log.csv", "--start-s", 10, "--end-s", 40)
    assert "slope 2 ppm/s, R² 1.0000" in output
    assert "= 6.912 g/h" in output


def test_the_route(program, chamber, signed_in):
    address = f"/api/v1/facilities/WELLS/well-measurements/{chamber.pk}/log/"
    assert signed_in(program.workspace, "viewer").post(address, {"start_s": 0}).status_code == 403
    client = signed_in(program.workspace, "technician")
    sent = client.post(address, {"file": SimpleUploadedFile("log.csv", LOG), "start_s": 10, "end_s": 40})
    assert sent.json()["rate_g_h"] == pytest.approx(6.912)
    for window in ({"start_s": 40, "end_s": 10}, {"start_s": "soon"}, {"start_s": "nan"}):
        assert client.post(address, window).status_code == 400


def test_a_log_is_not_offered_a_form_of_one_row(program, chamber, signed_in):
    send(chamber, LOG)
    client = signed_in(program.workspace)
    log_page = reverse("record", args=["WELLS", "well-chamber-logs", ChamberLog.objects.get().pk])
    measurement_page = reverse("record", args=["WELLS", "well-measurements", chamber.pk])
    assert f"{measurement_page}correct/" in client.get(measurement_page).text
    assert f"{log_page}correct/" not in client.get(log_page).text
    void_record(COMMAND_LINE, program.workspace, ChamberLog.objects.get(), "Wrong well")
    voided = client.get(log_page).text
    assert "Wrong well" in voided
    assert "Enter the right one" not in voided
