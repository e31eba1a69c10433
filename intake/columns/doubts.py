"""Questions about the columns that were not used: is one of them what was meant?"""

import re
from collections.abc import Callable
from contextlib import suppress

import pandas as pd

from common.errors import Problem
from common.importing.cells import BadCell, Choice, YesNo, word_key
from common.importing.kinds import Column, Kind
from common.importing.questions import Answer, InDoubt, Question, ignoring, joining
from common.importing.times import Day, Instant
from common.importing.units import are_alike, units_stated_in
from intake.columns.headers import OWN_FIELD, HeaderIndex, split_unit
from intake.columns.layouts import Matched, layout_of
from intake.columns.parsing import with_synonyms
from intake.reading.table import Table
from intake.reading.titles import MIDNIGHT, dates_in, holds_clocks, labelled, sample

_MOST_QUESTIONS, _MOST_ANSWERS = 8, 12
_EXTENSION = re.compile(
    r"(?P<of_tag>ldar|tag|comp|component)?"
    r"(ext|extn|extension|suffix|sub|(?P<sure>subtag|subid|subcomponent)|(?P<vague>child|point|subpoint))(no|number|id)?"
)
_SUFFIX = r"[.-]?(\d+[A-Za-z]?|[A-Za-z]{1,2}\d{0,2})"
_READING = re.compile(r"(?i)ppm|reading|conc|screen|measured|\bvalue|\bresult|\b[fp]id\b|\blel\b")
_FIGURE = r"[<>]?=? ?[+-]?[\d.,]*\d ?(%|ppmv?)?"
_YES, _NO = {"y", "yes", "x", "true"}, {"n", "no", "false"}


def which_of(column: str, headers: list[str], text: str, advice: str = "Choose one with --map.") -> Question:
    answers = [Answer(f"Use {h}", ignoring(*headers) | {f"map:{h}": column}) for h in headers]
    if column == "tag" and len(headers) == 2:
        answers.append(Answer("Join the two", joining(column, *headers)))
    return Question(text, advice, tuple(answers))


def _mostly(cells: pd.Series, fits: Callable[[str], object]) -> bool:
    texts = sample(cells).head(200).tolist()
    return sum(bool(fits(text)) for text in texts) * 2 > len(texts)


def _is_figure(text: str) -> bool:
    return bool(re.fullmatch(_FIGURE, text))


def _is_date(text: str) -> bool:
    return len(text) < 35 and any(text.startswith(day) for day in dates_in(text))


def _comparable(column: Column, cells: pd.Series) -> pd.Series:
    """The cells in a form in which two ways of writing one value agree. What the column cannot hold is blank."""
    if column.type.is_number:
        figures = pd.to_numeric(cells.str.replace(r"[,<>= ]", "", regex=True), errors="coerce").astype("float64")
        return figures.astype("str").mask(figures.isna(), "")
    if isinstance(column.type, Instant | Day):
        days = cells.str.replace(f"{MIDNIGHT}$", "", regex=True).str.extract(r"^(\d+\D\w+\D\d+)", expand=False)
        return days.fillna("").str.replace(r"\b0", "", regex=True)
    if isinstance(column.type, Choice | YesNo):
        read, values = with_synonyms(column).type.read, {}
        for text in cells.unique().tolist()[:200]:
            with suppress(BadCell):
                values[text] = str(read(text))
        return cells.map(values).astype("str").fillna("")
    return cells.str.lower()


def rival_questions(kind: Kind, table: Table, matched: Matched, losers: dict[str, list[str]]) -> list[Question]:
    """A column that lost to one with our own name, and says something else.

    A number or an LDAR ID is never passed over unasked. Other columns often are what they seem, so those are warnings.
    """
    questions = []
    for name, headers in losers.items():
        column, used = kind.column(name), matched.sources[name][0]
        for header in headers:
            if name == "note" or table.cells[header].equals(table.cells[used]):
                continue
            ours, theirs = _comparable(column, table.cells[used]), _comparable(column, table.cells[header])
            if not (differing := (theirs != "") & (ours != theirs)).any():
                continue
            row = differing.index[differing].tolist()[0]
            shown = " and ".join(repr(table.cells[each][row][:30]) for each in (used, header))
            text = f"Both {used!r} and {header!r} could be the {name}, and they differ: row {row} has {shown}."
            if column.type.is_number or (name == "tag" and "ldar" in header.casefold()):
                raise InDoubt.at(table.header_row, name, which_of(name, [used, header], text))
            questions.append(which_of(name, [used, header], text, f"{used!r} was read. Choose one with --map."))
    return questions


def check_extensions(table: Table, matched: Matched) -> None:
    """Without its extension, a tag is that of another component.

    "Ext" may as well be a telephone's and "Sub" a contractor, so on thin evidence the file is read, with a warning.
    """
    for header in matched.unused:
        if not (named := _EXTENSION.fullmatch(word_key(header))) or header not in table.cells:
            continue
        filled = table.cells[header][table.cells[header].str.contains("[1-9A-Za-z]")]
        if "tag" in matched.sources and len(sample(filled)):
            parts, row = [*matched.sources["tag"], header], filled.index[0]
            example = ".".join(table.cells[part][row].removeprefix(".") for part in parts)
            maps = " ".join(f'--map "{part}=tag"' for part in parts)
            question = Question(
                f"Is {header!r} part of the tag, as in {example}?",
                f'Join the columns with {maps}, or ignore it with --map "{header}=".',
                (Answer("Yes, join them", joining("tag", *parts)), Answer("No, ignore it", ignoring(header))),
            )
            is_flag = set(filled.str.lower().unique()) <= (_YES | _NO) - {"x"}
            fits = not is_flag and _mostly(filled, re.compile(_SUFFIX).fullmatch)
            if not named["vague"] and (fits or named["of_tag"] or named["sure"]):
                raise InDoubt.at(table.header_row, header, question)
            if fits or not named["vague"]:
                matched.questions.append(question)


def _could_hold(column: Column, cells: pd.Series) -> bool:
    if isinstance(column.type, Instant | Day):
        return _mostly(cells, _is_date)
    return _mostly(cells, _is_figure) if column.type.is_number else True


def missing_columns(kind: Kind, table: Table, matched: Matched, missing: list[str]) -> InDoubt:
    unused = [header for header in matched.unused if header in table.cells]
    advice = f"If it is one of {', '.join(unused[:12])}, say which with --map. " if unused else ""
    questions, problems = [], []
    for name in missing:
        fitting = [header for header in unused if _could_hold(kind.column(name), table.cells[header])]
        answers = [Answer(f"The column {header}", {f"map:{header}": name}) for header in fitting[:_MOST_ANSWERS]]
        if not isinstance(kind.column(name).type, Instant | Day | Choice):
            above = [value for _, value in labelled([[line] for line in table.preamble]) if not dates_in(value)]
            answers += [Answer(f"{value} for all rows", {f"set:{name}": value}) for value in above[:3]]
        once = f"If it is the same in all rows, give it with --set {name}=VALUE."
        questions.append(
            Question(
                f"No column is called “{name}”. Which is it, or what is it for every row?", advice, tuple(answers), name
            )
        )
        problems.append(Problem(table.header_row or 1, name, f"This required column is missing. {advice}{once}"))
    return InDoubt(questions, problems)


def check_dates_given(index: HeaderIndex, table: Table, matched: Matched) -> None:
    if not table.header_row:
        return
    for name in index.instants & matched.sources.keys() & set(matched.cells.columns):
        clocks = sample(matched.cells[name])
        if len(clocks) and clocks.str.fullmatch(r"(?i)\d\d?:[\d:]+ ?([ap]m)?").all():
            days = dict.fromkeys(day for text in table.statements() for day in dates_in(text))
            dated = [h for h in matched.unused if h in table.cells and _mostly(table.cells[h], _is_date)]
            answers = [Answer(f"In the column {h}", joining(name, h, *matched.sources[name])) for h in dated]
            answers += [Answer(day, {f"set:{name}": day}) for day in days]
            text = f"{matched.sources[name][0]!r} has times of day, and no dates. What is the date?"
            advice = f"Give it once with --set {name}=2025-03-21, or name its column with --map."
            raise InDoubt.at(table.header_row, name, Question(text, advice, tuple(answers[:_MOST_ANSWERS]), name))


def _looks_like(header: str, cells: pd.Series) -> tuple[str, Callable[[Column], bool]] | None:
    """What the column seems to hold, and which of our columns could hold that."""
    units = [split_unit(header)[1], *units_stated_in(header)]
    if (_READING.search(header) or any(are_alike(unit, "ppm") for unit in units)) and _mostly(cells, _is_figure):
        return "readings", lambda column: column.type.is_number and column.measured_in == "ppm"
    if _mostly(cells, _is_date):
        return "dates", lambda column: isinstance(column.type, Instant | Day)
    words = {text.casefold() for text in sample(cells).unique()}
    if words & _YES and words <= _YES | _NO:
        return "a flag", lambda column: isinstance(column.type, YesNo)
    if words - {"n"} and words <= {"n", "d", "u"}:
        return "flags for normal, difficult and unsafe to monitor", lambda column: column.name == "access"
    return None


def _passed_over_clock(header: str, matched: Matched) -> Question | None:
    """The records have only dates, and this column has times of day."""
    if "time" not in matched.cells or sample(matched.cells["time"]).str.contains(":", regex=False).any():
        return None
    if not (holds_clocks(cells := matched.cells[header]) and sample(cells).str.contains(":", regex=False).any()):
        return None
    answers = Answer("Yes", {f"map:{header}": "time"}), Answer("No, ignore it", ignoring(header))
    return Question(
        f"Only the dates were read. Has {header!r} their times of day?", f'If so, give --map "{header}=time".', answers
    )


def look_alikes(kind: Kind, matched: Matched, headers: list[str]) -> list[Question]:
    """An unused column that looks like a reading, a date, a time or a flag."""
    questions = []
    for header in headers[:200]:
        if clock := _passed_over_clock(header, matched):
            questions.append(clock)
        elif likeness := _looks_like(header, matched.cells[header]):
            noun, fits = likeness
            free = [column.name for column in kind.columns if column.name not in matched.cells and fits(column)]
            answers = [Answer(f"Read it as {name}", {f"map:{header}": name}) for name in free]
            if layout_of(kind.name).keeps_fields:
                answers.append(Answer("Keep it as a field of our own", {f"map:{header}": OWN_FIELD}))
            advice = f"If it is {' or '.join(free)}, say so with --map." if free else "Nothing in it was stored."
            text = f"The column {header!r} was not recognized, and it seems to hold {noun}."
            answers.append(Answer("Ignore it", ignoring(header)))
            questions.append(Question(text, advice, tuple(answers), optional=True))
    return questions[:_MOST_QUESTIONS]
