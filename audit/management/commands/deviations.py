"""Print the deviations from the plan, withdrawn ones too."""

from django.core.management.base import CommandParser

from audit.deviations import DEVIATION_KINDS, DEVIATION_STATUSES
from common.commands import ListingCommand


class Command(ListingCommand):
    listing = "deviations"
    also_printed = ("requirement", "subject", "program")

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--period", metavar="P", help="Those that touch a month, quarter or year, like 2025Q1.")
        parser.add_argument("--as-of", metavar="DATE", help="At the end of this day; by default, now.")
        parser.add_argument("--kind", choices=DEVIATION_KINDS)
        parser.add_argument("--status", choices=DEVIATION_STATUSES)
        parser.add_argument("--program", metavar="NAME", help="Only this program's.")
