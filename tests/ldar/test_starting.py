import subprocess
import sys

import pytest

from tests.plants import Plant
from tests.server.processes import ROOT, environment

LEAKS = "import sys; from ldar.cli import main; sys.argv[1:] = ['leaks']; main(); print(*sys.modules)"
SLOW_TO_IMPORT = {
    "audit.recalculating", "celery", "common.migrations.0001_initial", "openpyxl", "rest_framework.serializers",
    "studies.listings", "weasyprint", "xlsxwriter",
}  # fmt: skip


@pytest.mark.real_clock
def test_a_listing_command_imports_nothing_that_it_has_no_use_for(transactional_db):
    Plant()
    done = subprocess.run([sys.executable, "-c", LEAKS], cwd=ROOT, env=environment(), capture_output=True, text=True)
    imported = set(done.stdout.split())
    assert "repairs.listings.leaks" in imported, done.stderr
    assert imported & SLOW_TO_IMPORT == set()
