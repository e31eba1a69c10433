"""Running axe-core on the page that a browser shows."""

from pathlib import Path

AXE = Path(__file__).parents[1] / "vendor" / "axe-core" / "axe.min.js"
SERIOUS = ("serious", "critical")
# Sent to the browser once, for all its pages. It is compiled only where it is called.
_LOADER = f"window.loadAxe = () => {{ {AXE.read_text(encoding='utf-8')} }};"
# The other rules can find nothing that would fail a test.
_RUN = """serious => {
    if (!window.axe) loadAxe();
    const slight = axe._audit.rules.filter(rule => rule.impact && !serious.includes(rule.impact));
    const rules = Object.fromEntries(slight.map(rule => [rule.id, {enabled: false}]));
    return axe.run({rules, resultTypes: ['violations'], preload: false}).then(results => results.violations);
}"""


def carry_axe(context):
    """Not as a script tag, which the content security policy would refuse."""
    context.add_init_script(_LOADER)


def serious_findings(page):
    page.wait_for_load_state()
    violations = page.evaluate(_RUN, SERIOUS)
    return [
        f"{page.url}: {violation['id']}: {node['html'][:200]}: {node['failureSummary']}"
        for violation in violations
        if violation["impact"] in SERIOUS
        for node in violation["nodes"][:3]
    ]


def assert_accessible(page):
    findings = serious_findings(page)
    assert not findings, "\n".join(findings)
