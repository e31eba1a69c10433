from audit.models import Finding
from audit.models.findings import FINDING_STATUSES
from common.calendar import Period, day_end, day_start
from common.listings.declaring import LISTINGS, Listing, Parameter, Records
from common.tables import Field
from common.words import by_title
from components.checks.declaring import CHECKS
from components.typed import FacilityQuery

SHOW = Parameter("status", "Status", choices=(*FINDING_STATUSES, "all"))
PERIOD = Parameter("period", "Period", "period")


def _rows(query: FacilityQuery) -> Records:
    findings, status = query.visible(Finding), query.choice(SHOW, "open")
    if query.get("period"):
        period, zone = Period.parse(query.get("period")), query.workspace.zone
        findings = findings.filter(Finding.touching(day_start(period.first, zone), day_end(period.last, zone)))
    return findings if status == "all" else findings.filter(status=status)


def _fields(query: FacilityQuery) -> list[Field]:
    closed = query.choice(SHOW, "open") != "open"
    titles = {check.name: check.title for check in CHECKS}
    return [
        Field("check", "Finding", source="check_name", choices=sorted(titles), wording=by_title(titles)),
        Field("subject", search=True, link=("finding", "id")),
        Field("time", kind="time"),
        Field("detail", search=True),
        Field("status", kind="status", hidden=not closed),
        Field("closed_by", hidden=not closed),
        Field("closed_at", kind="time", hidden=not closed),
        Field("reason", hidden=not closed),
        Field("id", kind="integer", hidden=True),
        Field("count", kind="integer", hidden=True),
        Field("raised_at", kind="time", hidden=True),
        Field("component_id", kind="integer", hidden=True),
    ]


LISTINGS.add(
    Listing(
        name="findings",
        title="Audit findings",
        section="Compliance",
        position=20,
        rows=_rows,
        fields=_fields,
        order=("-time", "check", "subject"),
        parameters=(SHOW, PERIOD),
        help="What an inspector would question. Only the open ones are shown unless you choose a status. "
        "A period has those that date from it, and earlier ones that still held. "
        "Training is checked once the first training record is on file.",
        empty="There is no finding to show.",
        template="audit/findings.html",
    )
)
