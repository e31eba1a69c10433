"""A component's own fields: storing them from a file, and adding them to the list and the export."""

import re

import pandas as pd
from django.db.models import OuterRef, Subquery

from common.changelog import describe_change
from common.db.bulk import insert_frame, read_frame
from common.db.updating import update_column
from common.errors import Refused
from common.importing.keys import name_keys
from common.importing.kinds import Stored
from common.models import Change, Import, name_key
from common.tables import Field
from components.models import Component, Facility, OwnField, OwnValue
from components.typed import FacilityQuery, FacilityRows
from intake.columns.headers import OWN_FIELD

MOST_FIELDS, _NAME_LENGTH, _VALUE_LENGTH, _CHUNK = 40, 60, 2000, 5000


def check_own_fields(rows: FacilityRows) -> None:
    if not (names := list(rows.kept.columns)):
        return
    keys = {name_key(name) for name in names}
    if len(keys) < len(names) or any(len(name) > _NAME_LENGTH for name in names):
        raise Refused(f"Each field of your own needs a name of its own, of at most {_NAME_LENGTH} characters.")
    if len(keys | set(rows.workspace.own_fields.values_list("key", flat=True))) > MOST_FIELDS:
        raise Refused(f"A facility may have at most {MOST_FIELDS} fields of its own.")
    tags = name_keys(rows.frame["tag"])
    for name in names:
        values = rows.kept[name].loc[tags.index]
        first = values.mask(values == "").groupby(tags).transform("first")
        rows.reject((values != "") & (values != first), name, "An earlier row gives this tag another value.")
        rows.reject(values.str.len() > _VALUE_LENGTH, name, f"This has more than {_VALUE_LENGTH:,} characters.")


def _store_field(field: OwnField, values: pd.Series) -> pd.DataFrame:
    """`values` is by component id, and a blank clears what is stored. Returns what changed, `before` and `after`."""
    on_file = read_frame(OwnValue.objects.filter(field=field), "pk", "component_id", "value").set_index("component_id")
    both = on_file.reindex(values.index).assign(after=values)
    both["before"] = both["value"].fillna("")
    changed = both[both["before"] != both["after"]]
    new, old = changed[changed["pk"].isna()], changed[changed["pk"].notna()]
    insert_frame(OwnValue, pd.DataFrame({"component_id": new.index, "field_id": field.pk, "value": new["after"].array}))
    kept, cleared = old[old["after"] != ""], old.loc[old["after"] == "", "pk"].tolist()
    update_column(OwnValue, "value", list(zip(kept["pk"].tolist(), kept["after"].tolist(), strict=True)))
    for first in range(0, len(cleared), _CHUNK):
        OwnValue.objects.filter(pk__in=cleared[first : first + _CHUNK]).delete()
    return changed[["before", "after"]]


def store_own_fields(rows: FacilityRows, batch: Import, stored: Stored) -> Stored:
    """Call it once the components are stored. One that changed only here counts as updated too."""
    if not len(rows.kept.columns):
        return stored
    facility = rows.workspace
    components = read_frame(facility.components.all(), "pk", "key", "tag", "batch_id").set_index("pk")
    ids = name_keys(rows.frame["tag"]).map(pd.Series(components.index, components["key"]))
    older = components.loc[components["batch_id"] != batch.pk, "tag"].to_dict()
    changes: dict[int, tuple[dict[str, str], dict[str, str]]] = {}
    for name in rows.kept.columns:
        field = facility.own_fields.filter(key=name_key(name)).first() or facility.own_fields.create(name=name)
        texts = rows.kept[name].loc[ids.index]
        changed = _store_field(field, texts.mask(texts == "").groupby(ids).first().fillna(""))
        for pk, was, now in changed[changed.index.isin(list(older))].itertuples():
            before, after = changes.setdefault(pk, ({}, {}))
            before[field.name], after[field.name] = was, now
    lines = (
        describe_change(rows.actor, facility, "changed", Component(pk=pk, tag=older[pk]), before=before, after=after)
        for pk, (before, after) in changes.items()
    )
    Change.objects.bulk_create(lines, batch_size=500)
    only_here = min(len(changes.keys() - set(stored.components or ())), stored.skipped)
    stored.updated, stored.skipped = stored.updated + only_here, stored.skipped - only_here
    return stored


def with_own_columns(frame: pd.DataFrame, facility: Facility) -> pd.DataFrame:
    """For an export. The header's prefix makes an import keep the column again."""
    for field in facility.own_fields.all():
        values = read_frame(OwnValue.objects.filter(field=field), "component_id", "value").set_index("component_id")
        frame[f"{OWN_FIELD}:{field.name}"] = frame["component_id"].map(values["value"])
    return frame


def own_annotations(query: FacilityQuery) -> dict[str, Subquery]:
    values = OwnValue.objects.filter(component=OuterRef("pk")).order_by()
    return {
        f"own_{field.pk}": Subquery(values.filter(field=field).values("value")) for field in query.visible(OwnField)
    }


def own_list_fields(query: FacilityQuery) -> list[Field]:
    """As in `own_model_no`, for "Model no."."""
    fields: dict[str, Field] = {}
    for field in query.visible(OwnField).order_by("pk") if query.workspace else ():
        name = "_".join([OWN_FIELD, *re.findall(r"[^\W_]+", field.key)])
        name += f"_{field.pk}" * (name in fields)
        fields[name] = Field(name, field.name, source=f"own_{field.pk}", search=True, rare=True)
    return list(fields.values())
