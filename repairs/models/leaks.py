from django.db import models
from django.urls import reverse

from common.calendar import day_start
from common.db.choices import choices
from common.models import Gated
from common.words import label
from components.models import Component, Facility
from monitoring.models import Reading
from repairs.models.delays import Delay
from repairs.models.records import Repair
from repairs.vocabulary import ATTEMPT_RESULTS, CLOCKS, EXCUSES


class Leak(Gated):
    """Worked out from the records by `repairs.derive`, and stored so that it keeps its number and attachments.

    The clocks hold what every record on file says; `repairs.status` reads them off for any date. The two that every
    list shows are repeated here from `Clock`: of several programs', the first that is missed, or else the earliest.
    """

    # Leaks are stored many at a time, so common.db.triggers checks their keys, once a statement.
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="leaks", db_constraint=False)
    number = models.PositiveIntegerField()
    component = models.ForeignKey(Component, models.PROTECT, null=True, related_name="leaks", db_constraint=False)
    finding = models.ForeignKey(Reading, models.PROTECT, related_name="+", db_constraint=False)
    found = models.DateTimeField()
    method = models.CharField(max_length=5)
    # No reading is deleted or searched for by these links, so they need no index.
    closing = models.ForeignKey(
        Reading, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False
    )
    closed = models.DateTimeField(null=True, help_text="If no reading ended it, the component left service then.")
    first_attempt = models.DateTimeField(null=True)
    first_attempt_due = models.DateTimeField(null=True)
    first_attempt_settled = models.DateTimeField(null=True, help_text="When the clock was met or excused, if in time.")
    repair_due = models.DateTimeField(null=True)
    repair_settled = models.DateTimeField(null=True, help_text="When the clock was met or excused, if in time.")
    highest = models.ForeignKey(
        Reading,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        db_constraint=False,
        help_text="Its highest Method 21 reading (plan 6.6).",
    )
    unmeasured = models.BooleanField(
        default=False, help_text="A Method 21 reading would set its rate, and it has none."
    )
    early_pass = models.ForeignKey(
        Reading,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        db_constraint=False,
        help_text="Its first pass with no attempt before it.",
    )
    work_order = models.TextField(blank=True)
    sap_notification = models.TextField(blank=True)
    leak_tag = models.TextField(blank=True)
    withdrawn = models.BooleanField(
        default=False, help_text="Later or voided records show that it was no leak of its own."
    )
    unrepaired_pass = models.ForeignKey(
        Reading,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        db_constraint=False,
        help_text="The pass that ended it with no repair on file.",
    )

    class Meta:
        indexes = [models.Index(fields=["facility", "found"]), models.Index(fields=["facility", "closed"])]
        constraints = [
            models.UniqueConstraint(fields=["facility", "number"], name="leak_number_once"),
            models.CheckConstraint(condition=models.Q(closed__gte=models.F("found")), name="leak_in_order"),
        ]

    def __str__(self) -> str:
        return f"leak {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("leak", args=[self.facility.code, self.number])

    def recorded_delays(self) -> "models.QuerySet[Delay]":
        """The delays that were asked for it, whether they count or not."""
        zone = self.facility.zone
        delays = Delay.objects.filter(
            component=self.component_id or 0, start__gte=day_start(self.found.astimezone(zone).date(), zone)
        )
        return delays.filter(start__lt=self.closed) if self.closed else delays

    def continued_as(self) -> "Leak | None":
        """For a withdrawn leak, the one that its finding turned out to be part of."""
        if not self.withdrawn or self.finding.voided_at or not self.finding.component_id:
            return None
        others = Leak.objects.filter(component=self.finding.component_id, withdrawn=False, found__lte=self.found)
        return others.exclude(closed__lt=self.found).first()


class OfLeak(Gated):
    """A row that is worked out with its leak. It is replaced at each write, so nothing may link to it."""

    workspace_path = "leak__facility"

    class Meta:
        abstract = True


class ProgramLeak(OfLeak):
    """A leak as one program alone sees it, with the fields of `Leak` that differ. The facility's own is blank.

    A program with a higher leak definition may find it later or end it sooner, and so may see several.
    """

    leak = models.ForeignKey(Leak, models.CASCADE, related_name="programs")
    program = models.CharField(max_length=40, blank=True)
    component = models.ForeignKey(Component, models.PROTECT, null=True, related_name="+", db_constraint=False)
    finding = models.ForeignKey(Reading, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    found = models.DateTimeField()
    method = models.CharField(max_length=5)
    closing = models.ForeignKey(
        Reading, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False
    )
    unrepaired_pass = models.ForeignKey(
        Reading, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False
    )
    closed = models.DateTimeField(null=True)
    first_attempt = models.DateTimeField(null=True)
    first_attempt_due = models.DateTimeField(null=True)
    first_attempt_settled = models.DateTimeField(null=True)
    repair_due = models.DateTimeField(null=True)
    repair_settled = models.DateTimeField(null=True)


class LeakDelay(OfLeak):
    """The span for which a delay holds for a leak. With no `delay`, the program's own rules put it on the list."""

    leak = models.ForeignKey(Leak, models.CASCADE, related_name="delays")
    delay = models.OneToOneField(Delay, models.PROTECT, null=True, related_name="span")
    reason = models.CharField(max_length=20)
    start = models.DateTimeField()
    end = models.DateTimeField(null=True)
    shutdown = models.DateField(null=True, help_text="The first day of the shutdown that it waits for, as now planned.")
    due = models.DateTimeField(null=True)
    programs = models.TextField(default=";;", help_text="Those that count it, each between two semicolons.")


class LeakRepair(OfLeak):
    """A repair record that falls within a leak and, for an attempt, the readings on each side of it."""

    leak = models.ForeignKey(Leak, models.CASCADE, related_name="work")
    repair = models.ForeignKey(Repair, models.PROTECT, related_name="on_leaks", db_constraint=False)
    before = models.ForeignKey(
        Reading, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False
    )
    after = models.ForeignKey(Reading, models.PROTECT, null=True, related_name="+", db_index=False, db_constraint=False)
    result = models.CharField(max_length=20, choices=choices(ATTEMPT_RESULTS), blank=True)


class Clock(OfLeak):
    """One deadline of a leak. `program`, `name` and `sequence` tell it from the leak's others."""

    leak = models.ForeignKey(Leak, models.CASCADE, related_name="clocks", db_index=False)
    name = models.CharField(max_length=20, choices=list(CLOCKS.items()))
    sequence = models.PositiveSmallIntegerField()
    start = models.DateTimeField()
    due = models.DateTimeField(db_index=True)
    done = models.DateTimeField(null=True, help_text="When what it asks for was done, in time or not.")
    stopped = models.DateTimeField(null=True, db_index=True, help_text="When it was done or excused, in time or not.")
    settled = models.DateTimeField(null=True, help_text="The same, if that was in time.")
    excuse = models.CharField(max_length=15, choices=choices(EXCUSES), blank=True)
    program = models.CharField(max_length=40, blank=True, default="", help_text="Blank for the facility's own.")
    section = models.TextField(blank=True, default="")

    class Meta:
        indexes = [
            # The list of deadlines counts those that have begun from this alone.
            models.Index(fields=["leak", "start"], name="clock_of_leak"),
            # The schedule lists these few among many.
            models.Index(
                fields=["name", "start"], condition=models.Q(name="repressurized"), name="clock_repressurized"
            ),
        ]

    def __str__(self) -> str:
        return f"{label(self.name)} deadline of {self.leak}"

    def describe(self) -> str:
        leak = self.leak
        due, done = (f"{t.astimezone(leak.facility.zone):%Y-%m-%d %H:%M}" if t else "" for t in (self.due, self.done))
        place = str(leak.component or leak.finding.location)
        return describe_deadline(self.name, leak.number, place, self.program, due, done)


def describe_deadline(name: str, leak_number: int, place: str, program: str, due: str, done: str) -> str:
    """`due` and `done` are local times, as they are to be read."""
    outcome = f"It was done on {done}." if done else "It is not on record."
    under = f" under {program}" if program else ""
    return f"{CLOCKS[name]} for leak {leak_number} ({place}) was due{under} by {due}. {outcome}"
