"""Have the Celery workers look for scheduled and stranded jobs. It needs REDIS_URL."""

import os
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from common import commands
from ldar.celery import prepare_app, show_beat_alive


class Command(commands.Command):
    needs_results = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--alive-file", type=Path, metavar="FILE", help="Touch it while Redis answers.")

    def run(self, **options: Any) -> None:
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        app = prepare_app()
        if options["alive_file"]:
            show_beat_alive(options["alive_file"])
        # The jobs' rows say what has run, so beat needs no file of its own.
        app.start(["--quiet", "beat", "--scheduler=celery.beat:Scheduler"])
