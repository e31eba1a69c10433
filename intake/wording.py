"""What a page says of a write, in the nouns that its kind declares."""

import re
from collections import Counter
from collections.abc import Iterator

from django.db.models import F
from django.utils.text import capfirst, get_text_list

from common.importing.kinds import KINDS, Kind
from common.models import Import
from common.tables import heading
from common.words import plural
from intake.options import Outcome


def without_code(text: str) -> str:
    """Help and messages put a column's name or a code word in backticks. A form shows its label instead."""
    return re.sub(r"`(\w+)`", lambda name: f"“{heading(name[1])}”", text).replace("`", "")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def _new_records(kind: Kind, batch: Import) -> Iterator[tuple[int, str]]:
    """How many of each sort the import added. One row can hold several, as an attempt holds its retest."""
    for part in (kind, *(KINDS[name] for name in kind.also)):
        if part.model is None:
            continue
        records = part.model.objects.filter(batch=batch).order_by()
        if part.nouns:
            by_sort = sorted(Counter(records.values_list(F("kind"), flat=True)).items())
            yield from ((count, part.nouns.get(sort, part.noun)) for sort, count in by_sort)
        elif count := records.count():
            yield count, part.noun


def _what_was_stored(batch: Import) -> Iterator[str]:
    kind, rows = KINDS[batch.kind], batch.created + batch.updated
    if not kind.models:
        # A row may add an item or change it from a date, and both count as created.
        if rows:
            yield f"{kind.noun} saved" if rows == 1 else f"{plural(kind.noun)} saved ({rows:,} rows)"
        return
    if new := list(_new_records(kind, batch)):
        is_one_of_each = all(count == 1 for count, _ in new)
        nouns = [noun if is_one_of_each else _counted(count, noun) for count, noun in new]
        yield f"{get_text_list(nouns, 'and')} recorded"
    if batch.updated:
        yield f"{kind.noun if batch.updated == 1 else _counted(batch.updated, kind.noun)} updated"


def in_sentences(outcome: Outcome) -> str:
    """As in "Attempt recorded." and "12 readings recorded. 3 were on file already."."""
    said = list(_what_was_stored(outcome.batch)) if outcome.batch else []
    said = said or ["nothing new was stored"]
    if outcome.skipped:
        said.append(f"{outcome.skipped:,} {'was' if outcome.skipped == 1 else 'were'} on file already")
    if outcome.without_value:
        said.append(f"{_counted(outcome.without_value, 'row')} had no reading")
    if outcome.left_out:
        said.append(f"{_counted(outcome.left_out, 'bad row')} left out")
    return " ".join(f"{capfirst(sentence)}." for sentence in said)
