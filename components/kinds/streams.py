"""The `streams` file: what each process fluid holds, and from when."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

import pandas as pd
from django.db.models import F, QuerySet

from common.changelog import log_change
from common.importing.cells import NO_VALUE, Number, Text, YesNo, word_key
from common.importing.kinds import KINDS, Column, Kind, Stored, earliest_effective
from common.importing.references import Name
from common.importing.storing import NEEDS_CORRECTION
from common.importing.times import Instant
from common.models import Import, name_key
from common.roles import Action
from common.tables import Row
from components.catalogue import CompoundFacts, CompoundName, catalogue, compound_key, fractions
from components.exporting import export_streams
from components.forms.streams import CompositionForm
from components.kinds.gas_analysis import OWN_COLUMNS, UNIT_ENDING
from components.models import ComponentVersion, Composition, Constituent, Stream
from components.typed import FacilityRows

# Two bases that are further apart than this, in percent by weight, do not describe one gas.
_AGREEMENT_PERCENT = 0.5


@dataclass
class _Draft:
    """The rows of one stream and date."""

    stream: str | int
    effective: datetime | None
    rows: dict[int, Row]

    def stated(self, name: str) -> set[object]:
        return {row[name] for row in self.rows.values() if row[name] not in (None, "")}

    @property
    def basis(self) -> str:
        return "weight_percent" if self.stated("weight_percent") else "mole_percent"

    @property
    def percents(self) -> dict[str, float]:
        return {row["compound"]: row[self.basis] for row in self.rows.values()}

    def weights(self, known: dict[str, CompoundFacts]) -> dict[str, float]:
        masses = {
            name: percent * (1 if self.basis == "weight_percent" else known[compound_key(name)].molecular_weight or 0)
            for name, percent in self.percents.items()
        }
        total = math.fsum(masses.values())
        return {name: 100 * mass / total for name, mass in masses.items() if mass}


def _drafts(rows: FacilityRows) -> list[_Draft]:
    groups: dict[tuple[str | int, datetime | None], dict[int, Row]] = defaultdict(dict)
    for index, row in rows.records().items():
        stream = row["stream_id"]
        groups[name_key(stream) if isinstance(stream, str) else stream, row["effective"]][index] = row
    drafts = [_Draft(stream, effective, members) for (stream, effective), members in groups.items()]
    return sorted(drafts, key=lambda draft: draft.effective.timestamp() if draft.effective else -math.inf)


def _weights_on_file(composition: Composition) -> dict[str, float]:
    return dict(composition.constituents.values_list("compound", "weight_percent"))


def _differs(composition: Composition, draft: _Draft, weights: dict[str, float], rows: FacilityRows) -> bool:
    stored = _weights_on_file(composition)
    same = stored.keys() == weights.keys() and all(math.isclose(stored[n], weights[n], rel_tol=1e-9) for n in stored)
    return not same or (rows.has("normalize") and composition.normalize == (False in draft.stated("normalize")))


def _replaced(compositions: QuerySet[Composition], draft: _Draft) -> Composition | None:
    """The stored composition that the draft speaks of: that of its date or, with no date, the first."""
    if draft.effective:
        return compositions.filter(effective=draft.effective).first()
    return compositions.filter(effective=None).first() or compositions.order_by("effective").first()


def _fault(draft: _Draft, rows: FacilityRows, known: dict[str, CompoundFacts]) -> tuple[str, str] | None:
    for name in ("normalize", "justification"):
        if len(draft.stated(name)) > 1:
            return name, f"The rows of this stream disagree on {name}."
    if any(row[draft.basis] is None for row in draft.rows.values()):
        return draft.basis, "Give `weight_percent` on every row of a stream, or `mole_percent` on every row."
    if any(row[draft.basis] != draft.percents[row["compound"]] for row in draft.rows.values()):
        return "compound", "This stream lists a compound twice, with different amounts."
    if not 99 - 1e-9 <= (total := math.fsum(draft.percents.values())) <= 101 + 1e-9:
        return draft.basis, f"This stream totals {total:.6g}%. It must total 99 to 101%."
    for name in draft.percents:
        if draft.basis == "mole_percent" and not known[compound_key(name)].molecular_weight:
            return "compound", f"`mole_percent` needs the molecular weight of {name}. Give it in a compounds file."
    weights = draft.weights(known)
    own = Composition.objects.filter(stream__facility=rows.workspace, stream__key=draft.stream)
    stored = _replaced(own, draft)
    if stored and not rows.correction and _differs(stored, draft, weights, rows):
        advice = "For a change from a date, give a new `effective`."
        return draft.basis, f"Another composition is on file for this stream and date. {NEEDS_CORRECTION} {advice}"
    if any(known[compound_key(name)].is_voc_or_ghg for name in weights):
        users = ComponentVersion.objects.filter(stream__in=own.values("stream"), exemption="tap_only")
        if draft.effective:
            users = users.exclude(superseded__lte=draft.effective)
        if user := users.first():
            return "compound", f"{user.component} is `tap_only` on this stream, so it cannot hold VOC or GHG."
    return None


def _compare_bases(draft: _Draft, rows: FacilityRows, known: dict[str, CompoundFacts]) -> None:
    moles = {row["compound"]: row["mole_percent"] for row in draft.rows.values()}
    molecular = {name: known[compound_key(name)].molecular_weight for name in moles}
    if draft.basis != "weight_percent" or None in (*moles.values(), *molecular.values()) or not any(moles.values()):
        return
    masses = {name: moles[name] * molecular[name] for name in moles}
    by_mole = {name: 100 * mass / math.fsum(masses.values()) for name, mass in masses.items()}
    given = draft.weights(known)
    worst = max(by_mole, key=lambda name: abs(by_mole[name] - given.get(name, 0)))
    if abs(by_mole[worst] - given.get(worst, 0)) > _AGREEMENT_PERCENT:
        rows.warn(
            pd.Series(rows.frame.index.isin(list(draft.rows)), rows.frame.index) & (rows.frame["compound"] == worst),
            f"the two bases disagree: {worst} is {draft.percents[worst]:g}% by weight, and its mole percent makes it "
            f"{by_mole[worst]:.3g}%. The weights were used. Check them with the laboratory.",
        )


def check(rows: FacilityRows) -> None:
    known = catalogue(rows.workspace.pk)
    keys = rows.frame["stream_id"].map(name_key)
    spoiled = set(keys[~rows.good])
    for draft in _drafts(rows):
        if draft.stream not in spoiled and (fault := _fault(draft, rows, known)):
            rows.reject_row(next(iter(draft.rows)), *fault)
        elif draft.stream not in spoiled:
            _compare_bases(draft, rows, known)
    for name in sorted(set(rows.frame.loc[rows.good, "compound"])):
        if (facts := known[compound_key(name)]) in fractions().values():
            rows.warnings.append(
                f"{name} is counted as a VOC and as no HAP, with an assumed molecular weight of "
                f"{facts.molecular_weight:g}. To change that, define it in a compounds file first."
            )
    # A composition with a row missing could still total 99%, so a stream is stored whole or not at all.
    rows.hold_back(keys.isin(set(keys[~rows.good])), "stream", "Another row of this stream is bad.")


def store(rows: FacilityRows, batch: Import) -> Stored:
    known = catalogue(rows.workspace.pk)
    stored = Stored()
    holds_from: list[datetime | None] = []
    for draft in _drafts(rows):
        weights, count = draft.weights(known), len(draft.percents)
        stored.skipped += len(draft.rows) - count
        own = Composition.objects.filter(stream_id=draft.stream)
        composition = _replaced(own, draft)
        if composition:
            before: dict[str, object] = {**_weights_on_file(composition), "normalize": composition.normalize}
            before["justification"] = composition.justification
            reworded = rows.has("justification") and draft.stated("justification") != {before["justification"]} - {""}
            if not (reworded or _differs(composition, draft, weights, rows)):
                stored.skipped += count
                continue
            stored.updated += count
            holds_from.append(None)
        else:
            before, composition = {}, Composition(stream_id=draft.stream, effective=draft.effective)
            earlier = own.exclude(effective__gt=draft.effective) if draft.effective else own.none()
            if last := earlier.order_by(F("effective").desc(nulls_last=True)).first():
                composition.normalize, composition.justification = last.normalize, last.justification
            stored.created += count
            # A stream's first composition holds for all earlier time too.
            holds_from.append(draft.effective if last else None)
        if rows.has("normalize"):
            composition.normalize = False not in draft.stated("normalize")
        if rows.has("justification"):
            composition.justification = str(next(iter(draft.stated("justification")), ""))
        composition.save()
        composition.constituents.all().delete()
        Constituent.objects.bulk_create(
            Constituent(composition=composition, compound=name, weight_percent=w) for name, w in weights.items()
        )
        if before:
            after = weights | {"normalize": composition.normalize, "justification": composition.justification}
            log_change(
                rows.actor, rows.workspace, "changed", composition, before=before, after=after, reason=rows.correction
            )
        stored.components = None
    stored.effective = earliest_effective(holds_from)
    return stored


def one_row_a_compound(cells: pd.DataFrame) -> pd.DataFrame:
    """Turn the wide layout, with a column for each compound, into the long one. `arrange` has settled its unit."""
    own = [name for name in cells.columns if name in OWN_COLUMNS]
    if "compound" in cells or "weight_percent" in cells or "mole_percent" in cells or len(own) == len(cells.columns):
        return cells
    by_mole = {"mol%", "vol%"} & set(cells.attrs.get("units", {}).values())
    basis = "mole_percent" if by_mole else "weight_percent"
    cells = cells[[name for name in cells.columns if word_key(name) not in ("total", "sum", "totalpercent")]]
    long = cells.melt(id_vars=own, var_name="compound", value_name=basis, ignore_index=False)
    long["compound"] = long["compound"].str.replace(UNIT_ENDING, "", regex=True)
    # One row of a stream with no amounts at all is kept, so that it is refused and not dropped.
    filled = ~long[basis].isin(["", *NO_VALUE])
    empty = ~filled.groupby(level=0).transform("any") & ~long.index.duplicated()
    return long[filled | empty].sort_index(kind="stable")


STREAMS = KINDS.add(
    Kind(
        name="streams",
        noun="stream",
        help="What each process fluid holds. One row a compound, or one row a stream with a column a compound.",
        columns=(
            Column("stream", Name(Stream), required=True, stored_as="stream_id", example="FEED"),
            Column("compound", CompoundName(), required=True, example="methane"),
            Column("weight_percent", Number(0, 101), "A stream must total 99 to 101%.", example="100"),
            Column("mole_percent", Number(0, 101), "In place of `weight_percent`."),
            Column("effective", Instant(future=True), "The composition holds from this date."),
            Column("normalize", YesNo(), "No: a reading's rate is the whole stream's (plan 5.4.2). Blank is yes."),
            Column("justification", Text(), "Why the stream is not normalized."),
        ),
        key="stream and effective",
        check=check,
        store=store,
        export=export_streams,
        reshape=one_row_a_compound,
        form=CompositionForm,
        action=Action.MANAGE,
        load_order=20,
    )
)
