"""Print what is due or missed."""

from django.core.management.base import CommandParser

from audit.listings.schedule import BY
from common.commands import ListingCommand


class Command(ListingCommand):
    listing = "due"
    also_printed = ("program",)

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--as-of", metavar="DATE", help="At the end of this day; by default, now.")
        parser.add_argument("--by", choices=BY.choices, default="area")
        parser.add_argument("--obligation", metavar="NAME", help="Only this one, such as ogi or m21_quarterly.")
        parser.add_argument("--area", metavar="NAME", help="Only this area.")
        parser.add_argument("--status", choices=("due", "missed"))
        parser.add_argument("--program", metavar="NAME", help="Only what this program asks for.")
