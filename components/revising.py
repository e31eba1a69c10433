"""Working out what the rows of a components file do to the inventory, and then doing it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from common.changelog import describe_change
from common.db.bulk import insert_frame, plain_rows, read_frame, update_column
from common.importing.kinds import Stored
from common.importing.storing import NEEDS_CORRECTION
from common.models import Change, Import, name_key
from common.tables import Row
from components import history, moving
from components.catalogue import catalogue, compound_key
from components.history import DATED, PLACE, VERSIONED, Version
from components.models import Area, Circuit, Component, ComponentVersion, Constituent, Stream
from components.typed import FacilityRows

# The component's own fields. Its PLACE is that of its last version, and holds names until they are created.
FIXED = (
    "area_id", "circuit_id", "type", "in_service", "out_of_service", "parent", "sap_id", "location", "size",
    "drawing", "wellhead", "sequence",
)  # fmt: skip
_VERSION_FIELDS = ("effective", "superseded", "is_first", "inherited", *VERSIONED)
_UNDATED = tuple(name for name in FIXED if name not in PLACE)
_LOOKUP_LIMIT = 5000


def _column(name: str) -> str:
    return name.removesuffix("_id") if name != "sap_id" else name


@dataclass
class Revision:
    """One component: as it is on file, and as the file would leave it."""

    rows: dict[int, Row]
    pk: int | None = None
    fixed_before: Version = field(default_factory=dict)
    versions_before: list[Version] = field(default_factory=list)
    fixed: Version = field(default_factory=dict)
    versions: list[Version] = field(default_factory=list)
    outcome: dict[int, str] = field(default_factory=dict)


def _comparable(name: str, value: object) -> object:
    if name == "parent" and isinstance(value, str):
        return name_key(value) or None
    return value


def _revisions(rows: FacilityRows, settled: bool) -> dict[str, Revision]:
    revisions: dict[str, Revision] = {}
    for index, row in rows.records().items():
        revisions.setdefault(name_key(row["tag"]), Revision({})).rows[index] = row
    components = Component.objects.filter(facility=rows.workspace)
    if len(revisions) <= _LOOKUP_LIMIT:
        components = components.filter(key__in=list(revisions))
    lookups = {name: name for name in FIXED} | {"parent": "parent__tag"}
    place = {name: name if settled else f"{_column(name)}__name" for name in PLACE}
    versions = defaultdict(list)
    on_file = ComponentVersion.objects.filter(component__in=components)
    for version in plain_rows(read_frame(on_file, "pk", "component_id", *_VERSION_FIELDS, **place)):
        versions[version.pop("component_id")].append(version)
    for stored in plain_rows(read_frame(components, "pk", "key", **lookups | place)):
        if revision := revisions.get(stored.pop("key")):
            revision.pk = stored.pop("pk")
            revision.fixed_before = stored | {"parent": stored["parent"] or ""}
            last_place = {name: stored[name] for name in PLACE}
            own = [version if version["area_id"] else version | last_place for version in versions[revision.pk]]
            revision.versions_before = history.in_order(own)
    return revisions


def _revise_fixed(revision: Revision, rows: FacilityRows, stated: list[str]) -> None:
    first_index, first = next(iter(revision.rows.items()))
    before = revision.fixed_before
    revision.fixed = dict(before) or {name: first[name] for name in FIXED}
    for name in stated:
        index, value = first_index, first[name]
        # Among several rows of one tag, a blank gives way to a value.
        for other_index, row in revision.rows.items():
            if _comparable(name, value) in (None, "", False):
                index, value = other_index, row[name]
            elif row[name] not in (None, "", False) and _comparable(name, row[name]) != _comparable(name, value):
                message = f"Row {revision.rows[index]['row']} gives this tag another value, and it is not dated."
                rows.reject_row(other_index, _column(name), message)
        if before and _comparable(name, value) == _comparable(name, before[name]):
            continue
        revision.fixed[name] = value
        if before:
            revision.outcome[index] = "updated"
            retiring = name == "out_of_service" and before[name] is None
            if name in ("type", "in_service", "out_of_service") and not retiring and not rows.correction:
                was = before[name] or "blank"
                was = f"{was.astimezone(rows.workspace.zone):%Y-%m-%d %H:%M}" if hasattr(was, "astimezone") else was
                rows.reject_row(index, _column(name), f"On file this is {was}. {NEEDS_CORRECTION}")
    start, end = revision.fixed["in_service"], revision.fixed["out_of_service"]
    if start and end and end <= start:
        rows.reject_row(first_index, "out_of_service", "This must be after `in_service`.")


def _revise_versions(revision: Revision, rows: FacilityRows, stated: list[str], regulated: set[int]) -> None:
    versions = [dict(version) for version in revision.versions_before]
    left_out = " ".join(name for name in VERSIONED if name not in stated)
    seen: dict[datetime | None, tuple[int, Version]] = {}
    on_file = versions[:]
    for index, row in revision.rows.items():
        values, place = {name: row[name] for name in stated}, moving.place_stated(rows, revision.rows, index)
        first_index, first_values = seen.setdefault(row["effective"], (index, values))
        if first_index != index:
            first_place = moving.place_stated(rows, revision.rows, first_index)
            if first_values != values or not all(moving.same_place(place.get(n), first_place.get(n)) for n in PLACE):
                number = revision.rows[first_index]["row"]
                rows.reject_row(index, "tag", f"Row {number} describes this tag differently for the same date.")
            continue
        stored = history.spoken_of(on_file, row["effective"])
        if stored is None:
            if on_file and on_file[0]["effective"] and row["effective"] < on_file[0]["effective"]:
                # It becomes the first version, and has no earlier one to take its circuit from.
                place.setdefault("circuit_id", on_file[0]["circuit_id"])
            inherited = left_out if "circuit_id" in place else f"{left_out} circuit_id".strip()
            versions.append(values | place | {"effective": row["effective"], "inherited": inherited})
            revision.outcome[index] = "created"
            continue
        for name, value in place.items():
            if moving.correct_place(rows, index, name, value, on_file[on_file.index(stored) :]):
                revision.outcome[index] = "updated"
        if values.get("monitoring") == "":
            values["monitoring"] = history.default_monitoring((stored | values)["exemption"])
        for name in (name for name in stated if values[name] != stored[name]):
            if name in DATED and not rows.correction:
                advice = f"{NEEDS_CORRECTION} {moving.FROM_A_DATE}"
                rows.reject_row(index, _column(name), f"Another value is on file. {advice}")
            stored[name] = values[name]
            stored["inherited"] = " ".join(other for other in stored["inherited"].split() if other != name)
            revision.outcome[index] = "updated"
    revision.versions = history.resolve(versions)
    revision.fixed |= {name: revision.versions[-1][name] for name in PLACE}
    for version in revision.versions:
        if fault := history.misfit(revision.fixed["type"], version, regulated):
            rows.reject_row(seen.get(version["effective"], next(iter(seen.values())))[0], *fault)


def plan_revisions(rows: FacilityRows, *, settled: bool = False) -> dict[str, Revision]:
    """What the file does to each tag, by key. It rejects the rows that cannot be applied, and stores nothing."""
    known = catalogue(rows.workspace.pk)
    held = Constituent.objects.filter(composition__stream__facility=rows.workspace)
    regulated = {
        stream_id
        for stream_id, compound in held.values_list("composition__stream_id", "compound")
        if known[compound_key(compound)].is_voc_or_ghg
    }
    fixed = [name for name in _UNDATED if rows.has(_column(name))]
    versioned = [name for name in VERSIONED if rows.has(_column(name))]
    revisions = _revisions(rows, settled)
    for revision in revisions.values():
        _revise_fixed(revision, rows, fixed)
        _revise_versions(revision, rows, versioned, regulated)
    return revisions


def _describe(rows: FacilityRows, key: str, revision: Revision, names: dict[str, dict[int, str]]) -> list[Change]:
    """The change log's lines for a component that was on file."""
    subject = Component(pk=revision.pk, tag=next(iter(revision.rows.values()))["tag"], key=key)

    def line(action: str, before: Version, after: Version, shown: list[str]) -> Change:
        old, new = ({_column(n): names.get(n, {}).get(v[n], v[n]) for n in shown if n in v} for v in (before, after))
        return describe_change(
            rows.actor, rows.workspace, action, subject, before=old, after=new, reason=rows.correction
        )

    lines = []
    if changed := [name for name in _UNDATED if revision.fixed[name] != revision.fixed_before[name]]:
        lines.append(line("changed", revision.fixed_before, revision.fixed, changed))
    on_file = {version["pk"]: version for version in revision.versions_before}
    for previous, version in zip([{}, *revision.versions], revision.versions, strict=False):
        before = on_file.get(version.get("pk"), previous)
        changed = [name for name in (*PLACE, *VERSIONED) if before.get(name) != version[name]]
        if changed or "pk" not in version:
            lines.append(
                line("changed" if "pk" in version else "redesignated", before, version, ["effective", *changed])
            )
    return lines


def _frame(rows: list[Version]) -> pd.DataFrame:
    return pd.DataFrame(rows, dtype=object)


def apply_revisions(rows: FacilityRows, batch: Import) -> Stored:
    facility = rows.workspace
    planned = plan_revisions(rows, settled=True)
    revisions = {key: revision for key, revision in planned.items() if revision.outcome}
    outcomes = [outcome for revision in revisions.values() for outcome in revision.outcome.values()]
    new = [
        revision.fixed | {"key": key, "tag": " ".join(next(iter(revision.rows.values()))["tag"].split())}
        for key, revision in revisions.items()
        if revision.pk is None
    ]
    insert_frame(Component, _frame(new).assign(facility_id=facility.pk, batch_id=batch.pk))
    ids = dict(facility.components.values_list("key", "pk")) if revisions else {}
    names = {
        name: dict(model.objects.filter(facility=facility).values_list("pk", "name"))
        for name, model in (("area_id", Area), ("circuit_id", Circuit), ("stream_id", Stream))
    }
    added, lines, parents = [], [], []
    for key, revision in revisions.items():
        on_file = {v["pk"]: history.as_stored(v, revision.fixed_before) for v in revision.versions_before}
        for version in (history.as_stored(version, revision.fixed) for version in revision.versions):
            if "pk" not in version:
                added.append(version | {"component_id": ids[key], "batch_id": batch.pk})
            elif version != on_file[version["pk"]]:
                values = {name: version[name] for name in (*_VERSION_FIELDS, *PLACE)}
                ComponentVersion.objects.filter(pk=version["pk"]).update(**values)
        if revision.fixed["parent"] != revision.fixed_before.get("parent", ""):
            parents.append((ids[key], ids.get(name_key(revision.fixed["parent"]))))
        if revision.pk:
            changed = {n: v for n, v in revision.fixed.items() if n != "parent" and v != revision.fixed_before[n]}
            if changed:
                Component.objects.filter(pk=revision.pk).update(**changed)
            lines += _describe(rows, key, revision, names)
    insert_frame(ComponentVersion, _frame(added))
    update_column(Component, "parent_id", parents)
    Change.objects.bulk_create(lines, batch_size=500)
    changed_ids = [revision.pk for revision in revisions.values() if revision.pk]
    # New components have no leaks to work out, but a preview that is narrowed to the changed ones must cover them.
    added_ids = [ids[row["key"]] for row in new] if changed_ids else []
    return Stored(
        created=outcomes.count("created"),
        updated=outcomes.count("updated"),
        skipped=len(rows.frame) - len(outcomes),
        components=[*changed_ids, *added_ids],
    )
