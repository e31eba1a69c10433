"""The benchmarks themselves: which plants are built, and what is compared with what."""

import os
import subprocess
import sys
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from benchmarks.comparing_pages import DEMO, compare_pages
from benchmarks.results import Result
from benchmarks.run import Run
from benchmarks.sites import Figures, Site
from benchmarks.steps.timing import seconds

_ROOT = Path(__file__).parents[1]
_MOST_GB = 1.5
TIDY, UNTIDY, TWO_PROGRAMS = "tidy plant", "untidy plant", "two-program plant"


def _middle(pairs: list[tuple[Figures, Figures]]) -> tuple[Figures, Figures]:
    """Of pairs of a work and its baseline, that with the median ratio."""
    return sorted(pairs, key=lambda pair: pair[0]["seconds"] / pair[1]["seconds"])[len(pairs) // 2]


def _tidy(run: Run, kept: ExitStack) -> Generator[Result, None, Site]:
    sizes, files = run.sizes, run.files("tidy", components=run.sizes.tidy)
    history, pairs = files / "history/readings.csv", []
    with run.site("unread", files / "rest") as unread:
        for number in range(sizes.repeats):
            site = kept.enter_context(run.site(f"tidy{number}", copy_of=unread))
            bare = site.run("bare.readings", path=history)
            pairs.append((site.run("imports.one_file", path=history), bare))
    own, bare = _middle(pairs)
    yield Result(f"Import of {own['rows']:,} readings", own["seconds"], bare["seconds"], 2)
    totals = site.run("emissions.against_fetching", today=run.today, repeats=sizes.repeats + 2)
    yield Result("Five years of emissions", totals["seconds"], totals["fetch_seconds"], 1.7)

    recent = run.files("tidy", components=sizes.tidy, history_share=0.1)
    with run.site("young", recent / "rest", recent / "history") as young:
        tenth, upload = young.run("imports.uploads", folder=recent), site.run("imports.uploads", folder=files)
    yield Result("A day's upload", upload["seconds"], tenth["seconds"], 1.5)
    engine = site.run("emissions.engine", folder=files, today=run.today, sample_size=sizes.reference_sample)
    yield Result("The engine alone", engine["seconds"], engine["reference_seconds"], faster=100)
    peak_gb = max(step["peak_gb"] for step in (totals, upload, *(own for own, _ in pairs)))
    yield Result("Peak memory of those", peak_gb, most=_MOST_GB, unit="GB")
    return site


def _load(run: Run, site: Site, files: Path) -> Figures:
    return site.run("plants.load_and_calculate", folder=files, today=run.today)


def _untidy(run: Run, kept: ExitStack) -> Generator[Result, None, Site]:
    site, files = kept.enter_context(run.site("untidy")), run.files("untidy", components=run.sizes.untidy)
    own, bare = _load(run, site, files), site.run("bare.folder_of_records", folder=files)
    with run.site("tenth") as small:
        tenth = _load(run, small, run.files("untidy", components=run.sizes.untidy // 10))
    held = ", ".join(f"{own[name]:,} {name}" for name in ("readings", "leaks", "attempts"))
    yield Result(f"Loading the untidy plant ({held}), then its emissions", own["seconds"], bare["seconds"], 4)
    yield Result("The same, against a tenth of it", own["seconds"], tenth["seconds"], 12)
    yield Result("Peak memory of that", own["peak_gb"], most=_MOST_GB, unit="GB")
    return site


def _two_programs(run: Run, kept: ExitStack) -> Generator[Result, None, Site]:
    site, size = kept.enter_context(run.site("two")), run.sizes.two_programs
    with run.site("one") as single:
        one = _load(run, single, run.files("demo", components=size))
    two = _load(run, site, run.files("demo", components=size, second_program="vva"))
    yield Result(f"Loading the {TWO_PROGRAMS}, then its emissions", two["seconds"], one["seconds"], 1.5)
    return site


def _reports(run: Run, sites: dict[str, Site]) -> Iterator[Result]:
    pdf, demo = (sites[plant].run("reports.pdf", today=run.today, repeats=run.sizes.repeats) for plant in (TIDY, DEMO))
    yield Result(f"Quarterly PDF of the {TIDY}", pdf["seconds"], demo["seconds"], 3)
    for plant in (TIDY, UNTIDY):
        book = sites[plant].run("reports.workbook", today=run.today)
        work = f"Quarterly workbook of the {plant} ({book['cells']:,} cells)"
        yield Result(work, book["seconds"], book["cells_seconds"], 1.5)


def _changes(run: Run, plant: str, site: Site) -> Iterator[Result]:
    waits = site.run("changes.waits", repeats=run.sizes.repeats)
    yield Result(f"Preview of a change to one area of the {plant}", waits["preview_s"], waits["ordinary_s"], 3)
    yield Result(f"Storing a change to every stream of the {plant}", waits["change_write_s"])
    for name, event in (("change", "a change to every stream"), ("upgrade", "an upgrade")):
        yield Result(f"First view of the {plant} after {event}", waits[f"{name}_s"], waits["ordinary_s"], 3)
        yield Result("Its job", waits[f"{name}_job_s"])


def plants(run: Run) -> Iterator[Result]:
    """Loading the three plants, and then using them."""
    with ExitStack() as kept:
        sites = {
            TIDY: (yield from _tidy(run, kept)),
            UNTIDY: (yield from _untidy(run, kept)),
            TWO_PROGRAMS: (yield from _two_programs(run, kept)),
            DEMO: kept.enter_context(run.site("demo", run.files("demo", components=run.sizes.demo))),
        }
        for plant, site in sites.items():
            yield Result(
                f"Closing every past month of the {plant}", site.run("plants.close", today=run.today)["seconds"]
            )
        yield from compare_pages(sites, run.sizes.views)
        yield from _reports(run, sites)
        for plant in (TIDY, UNTIDY):
            yield from _changes(run, plant, sites[plant])
        history = run.files("tidy", components=run.sizes.tidy) / "history/readings.csv"
        busy = sites[TIDY].run("pages.during_import", path=history)
        work = f"Slowest view while {busy['readings']:,} readings are imported, in {busy['import_s']:.0f} s"
        yield Result(work, busy["longest_s"])


def inventory(run: Run) -> Iterator[Result]:
    """One file of components, and one of ten times as many."""
    steps = []
    for times in (1, 10):
        files = run.files("components_alone", components=run.sizes.tidy * times)
        with run.site("inventory", files / "rest") as site:
            steps.append(site.run("imports.one_file", path=files / "components.csv"))
    usual, large = steps
    yield Result(f"{large['rows']:,} components in one file", large["seconds"], usual["seconds"], 12)
    yield Result("Peak memory of that", large["peak_gb"], most=2, unit="GB")


def start_up(run: Run) -> Iterator[Result]:
    with run.site("small", _ROOT / "tests/examples/small") as site:

        def python_s(*arguments: str) -> float:
            command = [sys.executable, *arguments]
            return seconds(lambda: subprocess.run(command, env=site.environment, check=True, capture_output=True))

        rounds = [
            (python_s(str(_ROOT / "manage.py"), "leaks"), python_s("-c", "import django.db.models, pandas"))
            for _ in range(2 * run.sizes.repeats + 1)
        ]
    own_s, bare_s = map(median, zip(*rounds, strict=True))
    yield Result("`ldar leaks` on the small example", own_s, bare_s, 2)


def tenfold(run: Run) -> Iterator[Result]:
    imports, totals = [], []
    for times in (1, 10):
        files = run.files("tidy", components=run.sizes.tidy * times)
        with run.site("tenfold", files / "rest") as site:
            imports.append(site.run("imports.one_file", path=files / "history/readings.csv"))
            totals.append(site.run("emissions.from_database", today=run.today, repeats=run.sizes.repeats))
    for work, (baseline, step) in (("Import", imports), ("Emissions", totals)):
        yield Result(f"{work} at ten times the size", step["seconds"], baseline["seconds"], 12)
        yield Result("Peak memory of that", step["peak_gb"], most=4, unit="GB")


def company(run: Run, redis_url: str) -> Iterator[Result]:
    sites = run.sizes.company_sites
    with run.site("company") as site:
        site.run("plants.load", folders=[])

        def load(numbers: range) -> None:
            site.run("company.load", folder=run.folder / "files-company", today=run.today, numbers=list(numbers))

        with ThreadPoolExecutor() as pool:
            list(pool.map(load, (range(0, sites, 2), range(1, sites, 2))))
        broker = {"REDIS_URL": redis_url, "LDAR_QUEUE": f"ldar-bench-{os.getpid()}"}
        one, two = (site.run("company.monthly_run", broker, processes=count) for count in (1, 2))
    yield Result(f"Monthly run of {sites} sites on two worker processes", two["seconds"], one["seconds"], faster=1.6)
    # Over 1, the two processes slow each other. Otherwise they wait.
    yield Result("The time spent in its jobs, against one process", two["working_s"], one["working_s"])
