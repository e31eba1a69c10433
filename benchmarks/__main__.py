"""Run the benchmarks, and print their figures as a Markdown table. Everything is built in scratch databases."""

import argparse
import os
import platform
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import chain
from pathlib import Path

from benchmarks import parts, phone
from benchmarks.chromium import find_chromium
from benchmarks.results import HEADER, Result
from benchmarks.run import Run
from benchmarks.sizes import QUICK, WHOLE

PARTS = ("sqlite", "postgresql", "phone", "company", "tenfold")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="Small plants, and PostgreSQL if given or else SQLite.")
    parser.add_argument("--only", nargs="+", choices=PARTS)
    parser.add_argument("--postgresql", default="", metavar="URL", help="A server on which databases may be created.")
    parser.add_argument("--redis", default="", metavar="URL")
    parser.add_argument("--components", type=int, help="The size of the tidy plant.")
    parser.add_argument("--sites", type=int, help="The size of the company.")
    return parser.parse_args()


def _on_one_database(run: Run) -> Iterator[Result]:
    return chain(parts.plants(run), parts.inventory(run), parts.start_up(run))


def _lacking(options: argparse.Namespace) -> dict[str, str]:
    """What each part that cannot run needs."""
    needs = {
        "postgresql": (options.postgresql, "--postgresql"),
        "company": (options.postgresql and options.redis, "--postgresql and --redis"),
        "phone": (find_chromium(), "Chromium on PATH or in LDAR_CHROMIUM"),
    }
    return {name: need for name, (is_there, need) in needs.items() if not is_there}


def main() -> None:
    options = _arguments()
    sizes = QUICK if options.quick else WHOLE
    sizes = replace(sizes, tidy=options.components or sizes.tidy, company_sites=options.sites or sizes.company_sites)
    left_out = ("sqlite" if options.postgresql else "postgresql") if options.quick else None
    chosen, lacking = options.only or [name for name in PARTS if name != left_out], _lacking(options)
    # Yesterday in UTC is in the future nowhere.
    today = datetime.now(UTC).date() - timedelta(days=1)
    print(f"{today}: {platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n\n{HEADER}")
    with tempfile.TemporaryDirectory(prefix="ldar-bench-") as folder:
        run = Run(Path(folder), options.postgresql, sizes, today)
        works = {
            "sqlite": ("SQLite", _on_one_database(replace(run, server_url=""))),
            "postgresql": ("PostgreSQL", _on_one_database(run)),
            "phone": ("Chromium", phone.walk(run.folder, today, sizes.route_stops)),
            "company": ("PostgreSQL", parts.company(run, options.redis)),
            "tenfold": ("PostgreSQL" if options.postgresql else "SQLite", parts.tenfold(run)),
        }
        for name, (where, results) in works.items():
            if name in chosen and name not in lacking:
                for result in results:
                    print(result.row(where, is_judged=not options.quick), flush=True)
    if options.quick:
        print(
            "\nFixed costs weigh more on these small plants. Compare them with another quick run, not with the targets."
        )
    for name in chosen:
        if name in lacking:
            print(f"\nNot run: {name}, which needs {lacking[name]}.")


main()
