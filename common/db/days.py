"""Counting calendar days in the database."""

from datetime import date
from zoneinfo import ZoneInfo

from django.db import connection
from django.db.models import Func, IntegerField, Value
from django.db.models.functions import Cast, TruncDate


def days_after(day: date, column: str, zone: ZoneInfo) -> Cast:
    """How many days after `day` a column's instant falls, by the zone's calendar. It is negative for an earlier one."""
    days: list[Func | Value] = [TruncDate(column, tzinfo=zone), Value(day)]
    if connection.vendor == "sqlite":
        days = [Func(each, function="julianday") for each in days]
    difference = Func(*days, template="(%(expressions)s)", arg_joiner=" - ", output_field=IntegerField())
    return Cast(difference, IntegerField())
