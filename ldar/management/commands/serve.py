"""Serve the pages and the API, and run the jobs."""

from typing import Any

from django.core.management.base import CommandParser

from common import commands
from ldar.first_run import setup_path
from ldar.serving import DEFAULT_PORT, serve


class Command(commands.Command):
    needs_results = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=DEFAULT_PORT)
        parser.add_argument("--host", default="127.0.0.1", help="The address to listen on. Set LDAR_URL with it.")

    def run(self, **options: Any) -> None:
        serve(options["port"], options["host"], self.announce)

    def announce(self, address: str) -> None:
        self.stdout.write(f"LDAR is at {address}/. Ctrl+C stops it.")
        if path := setup_path():
            self.stdout.write(f"There is no user yet. This link creates the admin, and works once:\n  {address}{path}")
