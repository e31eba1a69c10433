"""Run every audit check, and print the open findings."""

from typing import Any

from django.core.management.base import CommandParser

from audit.findings import audit_facility, clear_findings
from audit.listings.findings import SHOW
from common.commands import ListingCommand
from components.typed import facility_of
from monitoring.checks.fieldwork import keeps_training


class Command(ListingCommand):
    listing = "findings"
    also_printed = ("id",)

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--check", metavar="NAME", help="Print only this check's findings.")
        parser.add_argument("--status", choices=SHOW.choices, default="open")
        parser.add_argument("--clear", metavar="ID", type=int, action="append", help="Clear it first. Repeatable.")
        parser.add_argument("--reason", metavar="TEXT", default="", help="The reason for clearing.")

    def run(self, **options: Any) -> None:
        facility = facility_of(self.owner.choose(self.actor, options["facility"]))
        audit_facility(facility)
        if (rules := facility.rules.fieldwork) and rules.trained_methods and not keeps_training(facility):
            self.note(
                "No training is on file, so `untrained` was not checked. Import a `training` file to have it checked."
            )
        if options["clear"]:
            self.note(f"Cleared {clear_findings(self.actor, facility, options['clear'], options['reason']):,}.")
        super().run(**options | {"reason": None})
