"""The words for repair work. An array holds each as its position in its tuple."""

from components.rules import vocabulary

REPAIR_KINDS = ("attempt", "postponed", "part_ordered", "part_received", "tagged")
# 40 CFR 60.5400b(h)(2)(ii)(A) to (D).
LOW_E = ("repacked", "replaced", "drill_and_tap", "infeasible")
ATTEMPT_RESULTS = ("not_remonitored", "failed", "passed", "repaired")
DELAY_REASONS = vocabulary.DELAY_REASONS
DELAY_STATUSES = ("waiting", "scheduled", "delayed", "overdue", "ended", "not_counted", "voided")
LEAK_STATUSES = ("open", "delayed", "repaired", "removed", "passed_without_repair")
CORRESPONDENCE_KINDS = ("notice", "sent", "received")

# `judgement` is for TAP-only components, and `none` for those that need no analysis (plan 4.3).
ANALYSIS_BASES = ("voc", "co2e", "judgement", "none")
BASIS_WORDS = {"none": "no analysis needed"}

CLOCKS = vocabulary.PROGRAM_CLOCKS | {
    "notice": "Shutdown or notice to the agency",
    "shutdown": "Repair at the scheduled shutdown",
    "delayed_repair": "Repair of a delayed leak",
    "shutdown_date": "Scheduling the shutdown that a delay waits for",
    "rescreen": "Rescreening by camera",
}
CLOCK_STATUSES = ("running", "met", "excused", "late")
EXCUSES = ("removed", "delayed", "postponed", "depressurized", "before_adoption")
