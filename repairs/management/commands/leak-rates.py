"""Print the components found leaking in a period, of those monitored."""

from django.core.management.base import CommandParser

from common.commands import ListingCommand
from components.vocabulary import TYPES
from repairs.rates.splitting import SPLITS


class Command(ListingCommand):
    listing = "leak-rates"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--period", help="Such as 2025Q2, 2025-03 or 2025. By default, the last whole quarter.")
        parser.add_argument("--by", choices=SPLITS, help="By default, type.")
        parser.add_argument("--type", choices=TYPES, help="Only components of this type.")
        parser.add_argument("--program", metavar="NAME", help="As this program alone sees them.")
