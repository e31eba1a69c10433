"""The rule for when to take a canister, applied to the points on file or to one that is being tested."""

from collections.abc import Iterator

from common.errors import Refused
from common.importing.numbers import read_number
from common.importing.rows import BadCell
from common.listings.declaring import Parameter, Query
from common.models import name_key
from common.tables import Field, Row
from common.words import label
from studies.inventory import Inventory
from studies.models import EmissionPoint
from studies.statistics.sampling import Advice, Campaign
from studies.tables.declaring import ID, SITE, SITE_ID, StudyTable, count, number
from studies.tables.measurements import LEAK_CFM, POINT, point_facts
from studies.vocabulary import POINT_TYPES

NEW_TYPE = Parameter("new_type", "New point: type", choices=POINT_TYPES)
NEW_POINT = (Parameter("new_site", "New point: site"), NEW_TYPE, Parameter("new_cfm", "New point: leak (CFM)"))


def _advised(advice: Advice) -> dict[str, object]:
    return vars(advice) | {"due": not advice.objections, "reason": "; ".join(advice.objections)}


def _test(point: EmissionPoint) -> tuple[str, str, str, float]:
    return point.site.key, name_key(point.site.region), point.type, point.leak_cfm or 0


def _history(inventory: Inventory, campaign: Campaign) -> Iterator[Row]:
    """Points with no time come last, in the order in which they were filed."""
    for point in sorted(inventory.records.points, key=lambda point: (point.time is None, point.time or 0)):
        facts = {**point_facts(point), "taken": bool(point.canister_id)}
        if point.leak_cfm is None:
            yield facts | {"reason": "the rule needs a flow, and the point has none"}
            continue
        yield facts | _advised(campaign.advise(*_test(point)))
        campaign.record(*_test(point), sampled=bool(point.canister_id))


def advise_new_point(inventory: Inventory, query: Query) -> Row:
    if not all(query.get(parameter.name) for parameter in NEW_POINT):
        raise Refused("To ask about a new point, give its site, its type and its leak.")
    site = next((site for site in inventory.records.sites if site.key == name_key(query.get("new_site"))), None)
    if site is None:
        raise Refused(f"There is no site {query.get('new_site')!r}. Add it first, with its region.")
    try:
        leak_cfm = read_number(query.get("new_cfm"))
    except BadCell as fault:
        raise Refused(f"The new point's leak: {fault}") from None
    if leak_cfm < 0:
        raise Refused("The new point's leak cannot be negative.")
    point, campaign = EmissionPoint(site=site, type=query.choice(NEW_TYPE), leak_cfm=leak_cfm), Campaign()
    for known in (each for each in inventory.records.points if each.leak_cfm is not None):
        campaign.record(*_test(known), sampled=bool(known.canister_id))
    return {**point_facts(point), **_advised(campaign.advise(*_test(point))), "point": "new"}


CANISTER_RULE = StudyTable(
    "canister-rule",
    "When to take a canister",
    (
        POINT,
        SITE,
        Field("type", wording=label),
        LEAK_CFM,
        number("average_cfm", "Average so far (CFM)"),
        count("similar", "Like ones elsewhere"),
        count("in_region"),
        Field("due", "Canister due", "flag"),
        Field("taken", kind="flag"),
        Field("reason", "Why not"),
        ID,
        SITE_ID,
    ),
    lambda inventory: _history(inventory, Campaign()),
    "A canister is due if the flow is at least the average so far, fewer than three were taken from that type of "
    "component at other sites, and fewer than three in the site's region. Fill in a new point to ask about it.",
    "No point is on file.",
    NEW_POINT,
)
