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
    route_stops: int
    repeats: int
    views: int


WHOLE = Sizes(
    tidy=100_000,
    untidy=50_000,
    two_programs=20_000,
    demo=5000,
    reference_sample=1000,
    company_sites=40,
    route_stops=2000,
    repeats=3,
    views=7,
)
QUICK = Sizes(
    tidy=1500,
    untidy=2000,
    two_programs=1000,
    demo=300,
    reference_sample=100,
    company_sites=2,
    route_stops=200,
    repeats=1,
    views=1,
)
