"""Every page of the large plants, against the same page of the demo."""

from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np

from benchmarks.browsing import Server, views_ms
from benchmarks.results import Result
from benchmarks.sites import Site

DEMO = "demo"
_MOST_RATIO = 2
_GUIDE_MS = 200
_SLOWEST_SHOWN = 5


def compare_pages(sites: dict[str, Site], views: int) -> Iterator[Result]:
    """`sites` are by the plant's name, and include DEMO."""
    plants = [plant for plant in sites if plant != DEMO]
    pages: dict[str, list[Result]] = {plant: [] for plant in plants}
    with ExitStack() as serving:
        servers = {plant: serving.enter_context(Server(sites[plant], "pages.serve", views=views)) for plant in sites}
        for name in servers[DEMO].addresses:
            times_ms = views_ms(name, servers, views)
            for plant in plants:
                if plant in times_ms and DEMO in times_ms:
                    own_ms, demo_ms = (float(np.median(times_ms[each])) for each in (plant, DEMO))
                    slowest_ms = float(times_ms[plant].max())
                    result = Result(
                        f"Page of the {plant}: {name}", own_ms, demo_ms, _MOST_RATIO, unit="ms", slowest=slowest_ms
                    )
                    pages[plant].append(result)
                    yield result
    for plant, results in pages.items():
        of = f"Of the {plant}'s {len(results)} pages"
        yield Result(f"{of}, those over {_MOST_RATIO}×", sum(not each.is_met for each in results), unit="")
        yield Result(
            f"{of}, those with a view over {_GUIDE_MS} ms", sum(each.slowest > _GUIDE_MS for each in results), unit=""
        )
        # These show what a page that remembers its figures costs after a write.
        first_s = servers[plant].first_views_s
        for name in sorted(first_s, key=first_s.__getitem__, reverse=True)[:_SLOWEST_SHOWN]:
            yield Result(f"Slow first view of the {plant}: {name}", first_s[name])
        yield Result(f"Peak memory of the {plant}'s server", servers[plant].peak_gb, most=1.5, unit="GB")
