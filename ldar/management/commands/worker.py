"""Run jobs on Celery. It needs REDIS_URL."""

import os
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from common import commands
from common.errors import Refused
from ldar.celery import prepare_app, show_worker_alive


class Command(commands.Command):
    needs_results = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=2, metavar="N", help="Worker processes; 2 by default.")
        parser.add_argument("--alive-file", type=Path, metavar="FILE", help="Touch it while Redis answers.")

    def run(self, **options: Any) -> None:
        if options["concurrency"] < 1:
            raise Refused("--concurrency must be 1 or more.")
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app = prepare_app()
        if options["alive_file"]:
            show_worker_alive(app, options["alive_file"])
        app.start(["--quiet", "worker", f"--concurrency={options['concurrency']}", "--loglevel=INFO", *alone])
