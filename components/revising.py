"""Working out what the rows of a components file do to the inventory, and then doing it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pandas as pd

from common.changelog import describe_change
from common.db.bulk import insert_frame, plain_rows, read_frame
from common.db.ids import id_list, reserve_ids
from common.importing.keys import find_keys, name_keys
from common.importing.kinds import Stored, earliest_effective
from common.importing.storing import NEEDS_CORRECTION
from common.models import Change, Import, name_key
from common.tables import Row
from common.timeline import Flags, Ints
from components import history, moving
from components.adding import add_components, are_sound, ids_on_file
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
_TAGS_AT_ONCE = 5000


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

    @property
    def effective(self) -> datetime | None:
        """The date before which the component stays just as it was, if there is one."""
        added = [version for version in self.versions if "pk" not in version]
        if not self.pk or not added or added[0]["is_first"] or "updated" in self.outcome.values():
            return None
        is_same = all(self.fixed[name] == self.fixed_before[name] for name in _UNDATED)
        return added[0]["effective"] if is_same else None


def _comparable(name: str, value: object) -> object:
    if name == "parent" and isinstance(value, str):
        return name_key(value) or None
    return value


def _revisions(rows: FacilityRows, frame: pd.DataFrame, settled: bool) -> dict[str, Revision]:
    revisions: dict[str, Revision] = {}
    for index, row in zip(frame.index, plain_rows(frame), strict=True):
        revisions.setdefault(name_key(row["tag"]), Revision({})).rows[index] = row
    components = Component.objects.filter(facility=rows.workspace, key__in=list(revisions))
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


def _regulated_streams(rows: FacilityRows) -> set[int]:
    known = catalogue(rows.workspace.pk)
    held = Constituent.objects.filter(composition__stream__facility=rows.workspace)
    return {
        stream_id
        for stream_id, compound in held.values_list("composition__stream_id", "compound")
        if known[compound_key(compound)].is_voc_or_ghg
    }


def _plans(
    rows: FacilityRows, frame: pd.DataFrame, regulated: set[int], settled: bool
) -> Iterator[dict[str, Revision]]:
    """For these rows' tags, a few thousand at a time."""
    if frame.empty:
        return
    fixed = [name for name in _UNDATED if rows.has(_column(name))]
    versioned = [name for name in VERSIONED if rows.has(_column(name))]
    part = pd.factorize(name_keys(frame["tag"]))[0] // _TAGS_AT_ONCE
    for number in range(part.max() + 1):
        revisions = _revisions(rows, frame[part == number], settled)
        for revision in revisions.values():
            _revise_fixed(revision, rows, fixed)
            _revise_versions(revision, rows, versioned, regulated)
        yield revisions


def plan_revisions(rows: FacilityRows, *, settled: bool = False) -> dict[str, Revision]:
    """What the file does to each tag, by key. It rejects the rows that cannot be applied, and stores nothing."""
    plans = _plans(rows, rows.frame[rows.good], _regulated_streams(rows), settled)
    return {key: revision for plan in plans for key, revision in plan.items()}


def _are_additions(first: Ints, stored_id: Ints) -> Flags:
    """Which rows are the only one of a new tag. `first` is the position of the first row of each row's tag."""
    return (stored_id == 0) & (np.bincount(first, minlength=len(first)) == 1)


def check_revisions(rows: FacilityRows, keys: pd.Series) -> Iterator[Revision]:
    """Reject the rows that cannot be applied. It yields what the file does to each tag but the plain additions."""
    good, regulated = rows.good, _regulated_streams(rows)
    frame, keys = (rows.frame, keys) if good.all() else (rows.frame[good], keys[good])
    is_plain = _are_additions(find_keys(keys, keys), ids_on_file(rows.workspace, keys))
    if is_plain.any():
        is_plain &= are_sound(frame, regulated)
    for plan in _plans(rows, frame[~is_plain], regulated, settled=False):
        yield from plan.values()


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


def _with_ids(rows: FacilityRows) -> tuple[pd.DataFrame, Flags, Ints]:
    """The rows with their `key`, `id` and `parent_id`; which of them are plain additions; and the new ids."""
    frame = rows.frame
    keys, parents = name_keys(frame["tag"]), name_keys(frame["parent"])
    first = find_keys(keys, keys)
    own_id, parent_id = np.split(ids_on_file(rows.workspace, pd.concat([keys, parents])), 2)
    is_addition, is_new = _are_additions(first, own_id), (own_id == 0) & (first == np.arange(len(first)))
    own_id[is_new] = reserve_ids(Component, int(is_new.sum()))
    in_file = find_keys(parents, keys)
    parent_id = np.where(in_file >= 0, own_id[in_file], parent_id)
    linked = frame.assign(key=keys, id=own_id[first], parent_id=pd.arrays.IntegerArray(parent_id, parent_id == 0))
    return linked, is_addition, own_id[is_new]


def _update(model: type[Component | ComponentVersion], changes: dict[int, Version]) -> None:
    """`changes` are by id. An edit of many components makes the same change to most, and those share a statement."""
    alike = defaultdict(list)
    for pk, changed in changes.items():
        if changed:
            alike[tuple(changed.items())].append(pk)
    for values, pks in alike.items():
        model.objects.filter(pk__in=id_list(pks)).update(**dict(values))


def _store(rows: FacilityRows, revisions: dict[str, Revision], batch: Import) -> None:
    facility = rows.workspace
    names = {
        name: dict(model.objects.filter(facility=facility).values_list("pk", "name"))
        for name, model in (("area_id", Area), ("circuit_id", Circuit), ("stream_id", Stream))
    }
    new, added, lines = [], [], []
    revised_versions, revised_components = dict[int, Version](), dict[int, Version]()
    for key, revision in revisions.items():
        first = next(iter(revision.rows.values()))
        on_file = {v["pk"]: history.as_stored(v, revision.fixed_before) for v in revision.versions_before}
        for version in (history.as_stored(version, revision.fixed) for version in revision.versions):
            if "pk" not in version:
                added.append(version | {"component_id": first["id"], "batch_id": batch.pk})
            else:
                was, stored = on_file[version["pk"]], (*_VERSION_FIELDS, *PLACE)
                revised_versions[version["pk"]] = {name: version[name] for name in stored if version[name] != was[name]}
        before = revision.fixed_before
        changed = {name: value for name, value in revision.fixed.items() if not before or value != before[name]}
        if "parent" in changed:
            parent_ids = {row["parent"]: row["parent_id"] for row in revision.rows.values()}
            changed["parent_id"] = parent_ids[changed.pop("parent")]
        if not revision.pk:
            new.append(changed | {"id": first["id"], "key": key, "tag": " ".join(first["tag"].split())})
            continue
        revised_components[revision.pk] = changed
        lines += _describe(rows, key, revision, names)
    _update(ComponentVersion, revised_versions)
    _update(Component, revised_components)
    insert_frame(Component, _frame(new).assign(facility_id=facility.pk, batch_id=batch.pk), with_ids=True)
    insert_frame(ComponentVersion, _frame(added))
    Change.objects.bulk_create(lines, batch_size=500)


def apply_revisions(rows: FacilityRows, batch: Import) -> Stored:
    frame, is_addition, new_ids = _with_ids(rows)
    outcomes, changed_ids = Counter(created=int(is_addition.sum())), []
    holds_from: set[datetime | None] = {None} if len(new_ids) else set()
    if is_addition.any():
        left_out = [name for name in (*VERSIONED, "circuit_id") if not rows.has(_column(name))]
        add_components(rows.workspace, frame[is_addition], left_out, batch)
    for plan in () if is_addition.all() else _plans(rows, frame[~is_addition], _regulated_streams(rows), settled=True):
        if revisions := {key: revision for key, revision in plan.items() if revision.outcome}:
            _store(rows, revisions, batch)
            outcomes.update(outcome for revision in revisions.values() for outcome in revision.outcome.values())
            changed_ids += [revision.pk for revision in revisions.values() if revision.pk]
            holds_from.update(revision.effective for revision in revisions.values())
    return Stored(
        created=outcomes["created"],
        updated=outcomes["updated"],
        skipped=len(frame) - outcomes.total(),
        # New components have no leaks to work out, but a preview that is narrowed to the changed ones must cover them.
        components=[*changed_ids, *new_ids.tolist()] if changed_ids else [],
        effective=earliest_effective(holds_from),
    )
