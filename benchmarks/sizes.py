"""How large a run's plants are, and how often each thing is timed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sizes:
    """A plant's size is its number of components."""

    tidy: int
    untidy: int
    two_programs: int
    demo: int
    reference_sample: int
    company_sites: int
    repeats: int
    views: int


WHOLE = Sizes(
    tidy=100_000,
    untidy=50_000,
    two_programs=20_000,
    demo=5000,
    reference_sample=1000,
    company_sites=40,
    repeats=3,
    views=10,
)
QUICK = Sizes(
    tidy=3000,
    untidy=3000,
    two_programs=1000,
    demo=300,
    reference_sample=100,
    company_sites=4,
    repeats=1,
    views=2,
)
