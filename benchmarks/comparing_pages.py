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
                    p95_ms = float(np.percentile(times_ms[plant], 95))
                    result = Result(f"Page of the {plant}: {name}", own_ms, demo_ms, _MOST_RATIO, unit="ms", p95=p95_ms)
                    pages[plant].append(result)
                    yield result
    for plant, results in pages.items():
        of = f"Of the {plant}'s {len(results)} pages"
        yield Result(f"{of}, those over {_MOST_RATIO}×", sum(not each.is_met for each in results), unit="")
        yield Result(f"{of}, those over {_GUIDE_MS} ms", sum(each.p95 > _GUIDE_MS for each in results), unit="")
        yield Result(f"Peak memory of the {plant}'s server", servers[plant].peak_gb, most=1.5, unit="GB")
