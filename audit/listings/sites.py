"""Well sites and compressor stations: how each stands, and every survey that it has owed."""

from collections import Counter, defaultdict
from datetime import date, timedelta

import pandas as pd

from audit.schedule.counts import missed_since
from audit.schedule.naming import plain_name
from audit.sites.duties import STATUSES, SiteDuty, count_missed, site_duties
from common.calendar import today
from common.listings.declaring import AS_OF, LISTINGS, Listing
from common.tables import Field
from common.words import label
from components.models import Area, ProcessUnit
from components.rules.vocabulary import SITE_TYPES
from components.sites import Site, has_site_rules, sites_of
from components.typed import FacilityQuery
from repairs.models import Leak
from repairs.status import as_of

# Far enough ahead to hold the next of even a yearly survey.
_AHEAD = timedelta(days=366)
_SITE_FIELDS = (
    Field("site", search=True, link=("record", "=process-units", "id")),
    Field("site_type", choices=SITE_TYPES),
    Field("program"),
    Field("next_due", "Next survey due", "day", link=("site-surveys", "?site=site")),
    Field("next_opens", "Not before", "day"),
    Field("next_survey", "Which"),
    Field(
        "missed",
        "Missed in the past year",
        "integer",
        link=("site-surveys", "?site=site", "?status==missed"),
        alarm=True,
    ),
    Field("open_leaks", "Open or delayed leaks", "integer"),
    Field("areas", search=True, hidden=True),
    Field("well_id", "Well ID", search=True, rare=True),
    Field("id", kind="integer", hidden=True),
)
_SURVEY_FIELDS = (
    Field("site", search=True),
    Field("title", "What"),
    Field("period_start", kind="day"),
    Field("opens", "Not before", "day"),
    Field("due", "Due by", "day"),
    Field("met", "Done on", "day"),
    Field("status", kind="status", choices=STATUSES),
    Field("section", "Citation"),
    Field("program", hidden=True),
    Field("obligation", hidden=True, wording=label),
)


def _frame(rows: list[dict[str, object]], fields: tuple[Field, ...]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=[field.name for field in fields], dtype=object)


def _key(site: Site) -> tuple[str, str]:
    return site.name, site.terms[0].program.name


def _sites(query: FacilityQuery) -> pd.DataFrame:
    facility, day = query.workspace, query.as_of_day or today(query.workspace.zone)
    duties: dict[tuple[str, str], list[SiteDuty]] = defaultdict(list)
    for duty in site_duties(facility, day, min(day, date.max - 3 * _AHEAD) + _AHEAD):
        duties[_key(duty.site)].append(duty)
    units = {(unit.name, unit.program): unit for unit in query.visible(ProcessUnit).filter(voided_at=None)}
    names = dict(query.visible(Area).values_list("pk", "name"))
    leaking = as_of(query.visible(Leak), query.as_of).filter(status__in=("open", "delayed"))
    leaks = Counter(leaking.values_list("component__area", flat=True))
    rows: list[dict[str, object]] = []
    for site in (site for site in sites_of(facility) if day <= site.reach.last):
        unit, own = units[_key(site)], duties[_key(site)]
        coming = next((duty for duty in own if duty.status in ("due", "upcoming")), None)
        rows.append(
            {"site": site.name, "site_type": unit.site_type, "program": unit.program}
            | {"next_due": coming and coming.due, "next_opens": coming and coming.opens}
            | {"next_survey": coming.title if coming else "", "missed": count_missed(own, missed_since(day))}
            | {"open_leaks": sum(leaks[pk] for pk in site.area_ids), "well_id": unit.well_id, "id": unit.pk}
            | {"areas": "; ".join(names[pk] for pk in site.area_ids)}
        )
    return _frame(rows, _SITE_FIELDS)


def _surveys(query: FacilityQuery) -> pd.DataFrame:
    rows = [
        vars(duty) | {"site": duty.site.name, "period_start": duty.start, "obligation": plain_name(duty.obligation)}
        for duty in site_duties(query.workspace, query.as_of_day)
    ]
    return _frame(rows, _SURVEY_FIELDS)


LISTINGS.add(
    Listing(
        name="site-status",
        title="Sites",
        section="Monitoring",
        position=8,
        rows=_sites,
        fields=_SITE_FIELDS,
        order=("next_due", "site"),
        parameters=(AS_OF,),
        help="Well sites and compressor stations. The one whose survey is due soonest comes first.",
        empty="There are no sites. Add each as a process unit, with its program and its type of site.",
        adds=("surveys", "process-units"),
        shown=has_site_rules,
    )
)
LISTINGS.add(
    Listing(
        name="site-surveys",
        title="Site survey schedule",
        section="Monitoring",
        position=9,
        rows=_surveys,
        fields=_SURVEY_FIELDS,
        order=("-due", "site", "obligation"),
        parameters=(AS_OF,),
        help="A survey counts if it takes in the whole site, and is not too soon. One done late stays missed.",
        empty="No site survey has been required yet.",
        adds=("surveys",),
        shown=has_site_rules,
    )
)
