"""A measured figure against its target, as a row of a Markdown table."""

from dataclasses import dataclass

HEADER = "| Where | Work | Measured | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|---|"


@dataclass(frozen=True)
class Result:
    """The ratio is the work over its baseline, or the other way round for a target of `faster`.

    With no baseline, `most` bounds the figure itself.
    """

    work: str
    measured: float
    baseline: float | None = None
    most: float | None = None
    faster: float | None = None
    unit: str = "s"
    slowest: float = 0

    @property
    def _judged(self) -> float:
        if self.baseline is None:
            return self.measured
        return self.baseline / self.measured if self.faster else self.measured / self.baseline

    @property
    def is_met(self) -> bool:
        return self._judged >= self.faster if self.faster else self.most is None or self._judged <= self.most

    def _amount(self, value: float) -> str:
        return f"{value:,.0f} {self.unit}" if value >= 100 else f"{value:.3g} {self.unit}"

    def row(self, where: str, *, is_judged: bool) -> str:
        measured = self._amount(self.measured) + (f" (slowest {self._amount(self.slowest)})" if self.slowest else "")
        baseline = ratio = target = ""
        if self.baseline is not None:
            baseline, ratio = self._amount(self.baseline), f"{self._judged:.2f}×{' as fast' if self.faster else ''}"
        if self.faster:
            target = f"at least {self.faster}"
        elif self.most:
            target = f"at most {self.most}"
        verdict = ("yes" if self.is_met else "NO") if target and is_judged else ""
        return f"| {' | '.join([where, self.work, measured, baseline, ratio, target, verdict])} |"
