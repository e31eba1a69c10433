"""Print the leaks, with their first-attempt and repair clocks."""

from django.core.management.base import CommandParser

from common.commands import ListingCommand
from repairs.vocabulary import LEAK_STATUSES


class Command(ListingCommand):
    listing = "leaks"
    also_printed = ("type", "highest_ppm", "highest_qualifier", "days_left")

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--as-of", metavar="DATE", help="As they stood at the end of this day; by default, now.")
        parser.add_argument("--status", choices=LEAK_STATUSES)
        parser.add_argument("--area")
        parser.add_argument("--tag")
        parser.add_argument("--program", metavar="NAME", help="As this program alone sees them.")
