"""Scratch installations, each with its own data folder and database, and running one step in one."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg2

Figures = dict[str, float]


@dataclass(frozen=True)
class Site:
    home: Path
    database_url: str

    @property
    def environment(self) -> dict[str, str]:
        own = {
            "LDAR_HOME": str(self.home),
            "DATABASE_URL": self.database_url,
            "DJANGO_SETTINGS_MODULE": "ldar.settings",
        }
        # An installed copy has its bytecode.
        blank = dict.fromkeys(("REDIS_URL", "EMAIL_URL", "LDAR_URL", "PYTHONDONTWRITEBYTECODE"), "")
        return os.environ | own | blank

    def start(self, step: str, settings: dict[str, str] | None = None, /, **arguments: object) -> subprocess.Popen[str]:
        """Call a function of `benchmarks.steps` in a new process, so that its peak memory is its own."""
        print(f"  {time.strftime('%X')} {self.home.name}: {step}", file=sys.stderr, flush=True)
        command = [sys.executable, "-m", "benchmarks.step", step, json.dumps(arguments, default=str)]
        return subprocess.Popen(command, env=self.environment | (settings or {}), stdout=subprocess.PIPE, text=True)

    def run(self, step: str, settings: dict[str, str] | None = None, /, **arguments: object) -> Figures:
        return result_of(self.start(step, settings, **arguments))


def result_of(step: subprocess.Popen[str]) -> Figures:
    output, _ = step.communicate()
    if step.returncode:
        raise subprocess.CalledProcessError(step.returncode, step.args)
    return json.loads(output.splitlines()[-1])


def _administer(server_url: str, statement: str) -> None:
    with closing(psycopg2.connect(server_url)) as connection:
        connection.autocommit = True
        connection.cursor().execute(statement)


@contextmanager
def scratch_site(folder: Path, name: str, server_url: str, copy_of: Site | None = None) -> Iterator[Site]:
    """On SQLite, or in a new database on the PostgreSQL server. Either is dropped afterwards."""
    with ExitStack() as cleaning:
        home, database_url = folder / f"{'postgresql' if server_url else 'sqlite'}-{name}", ""
        cleaning.callback(shutil.rmtree, home, ignore_errors=True)
        if copy_of:
            shutil.copytree(copy_of.home, home)
        if server_url:
            database = f"ldar_bench_{os.getpid()}_{name}"
            template = urlsplit(copy_of.database_url).path[1:] if copy_of else "DEFAULT"
            _administer(server_url, f"CREATE DATABASE {database} TEMPLATE {template}")
            cleaning.callback(_administer, server_url, f"DROP DATABASE {database} WITH (FORCE)")
            database_url = urlsplit(server_url)._replace(path=f"/{database}").geturl()
        yield Site(home, database_url)
