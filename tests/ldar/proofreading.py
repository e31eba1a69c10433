"""What a person should never have to read on a page or in a report."""

import re
from contextlib import contextmanager
from html.parser import HTMLParser
from unittest import mock

from django.template.base import Variable, VariableDoesNotExist, VariableNode

_DIALECT = (
    r"clocks?|owe[sd]?|owing|tipp(ed|ing)|mend(s|ed)?|digests?|workspaces?|vault|tall(y|ies)|governs?|binds?"
    r"|component periods"
)
FAULTS = {
    "a template's leftover": re.compile(r"\{[{%#]|[}%#]\}|\{\w*\}|&(amp|lt|gt|quot|#x27);"),
    # A sentence may begin with "None", and "None." stands under an empty table.
    "a Python value": re.compile(
        r"(?<=[^.:\n] )None\b|^None$|\b(nan|NaN|NaT|inf|True|False)\b|<NA>|<[\w.]+ (object )?at 0x|<QuerySet"
        r"|\b(np|datetime)\.\w+\(|\['|\('",
        re.MULTILINE,
    ),
    "a code word": re.compile(
        r"(?<![\w./@=`-])([a-z][a-z0-9]*(_[a-z0-9]+)+|[mM]21|ogi|awp|avo|dtm|utm|voc|co2e)\b(?![-/@`]|\.\w)"
    ),
    "our dialect": re.compile(rf"\b({_DIALECT})\b|\d created\b", re.IGNORECASE),
    "an exponent": re.compile(r"\b\d(\.\d+)?e[-+]\d+\b"),
    "a far-off date": re.compile(r"\b(2[1-9]\d\d|[3-9]\d{3}|0\d{3}|1[0-8]\d\d|1970)-[01]\d-[0-3]\d\b"),
}  # fmt: skip


def faults_in(text):
    """(what is wrong, the words around it) for each."""
    return [
        (fault, text[max(found.start() - 40, 0) : found.end() + 40].replace("\n", " | "))
        for fault, pattern in FAULTS.items()
        for found in pattern.finditer(text)
    ]


class Page(HTMLParser):
    """A page's links, and what is seen or read aloud. What stands in <code> is for typing, and keeps its words."""

    UNREAD = ("script", "style", "code", "pre", "textarea")

    def __init__(self, html):
        super().__init__()
        self.links, self._lines, self._unread = [], [], 0
        self.has_table = "<table" in html
        self.feed(html)
        self.text = "\n".join(self._lines)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self._unread += tag in self.UNREAD
        self._lines += filter(None, map(attributes.get, ("title", "alt", "aria-label", "placeholder")))
        if tag == "a" and attributes.get("href"):
            self.links.append(attributes["href"])

    def handle_endtag(self, tag):
        self._unread -= tag in self.UNREAD

    def handle_data(self, data):
        if data.strip() and not self._unread:
            self._lines.append(" ".join(data.split()))


@contextmanager
def noting_undefined_variables():
    """Gives the set of those that a template printed with no `default`. Django prints them as nothing."""
    undefined, render = set(), VariableNode.render

    def noting(node, context):
        text, expression = render(node, context), node.filter_expression
        has_default = any(function.__name__ == "default" for function, _ in expression.filters)
        if text in ("", "unknown") and isinstance(expression.var, Variable) and not has_default:
            try:
                expression.var.resolve(context)
            except VariableDoesNotExist:
                undefined.add(f"{node.origin.template_name}: {expression.token}")
        return text

    with mock.patch.object(VariableNode, "render", noting):
        yield undefined
