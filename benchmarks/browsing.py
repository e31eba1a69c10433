"""Viewing an installation's pages over HTTP, from a server in a process of its own."""

import json
from contextlib import closing
from http.client import HTTPConnection, HTTPResponse
from time import perf_counter
from typing import Self
from urllib.parse import urlsplit

import numpy as np

from benchmarks.sites import Site, result_of

DEFERRED = 'id="deferred"'
# A slow page is viewed less often.
_PAGE_BUDGET_S = 2
_FEWEST_VIEWS = 3


class Server:
    """`addresses` holds each page's addresses, by its name. `peak_gb` is known once the server has stopped."""

    def __init__(self, site: Site, step: str, **arguments: object) -> None:
        self._process = site.start(step, **arguments)
        assert self._process.stdout
        tour = json.loads(self._process.stdout.readline())
        self.url: str = tour["url"]
        self.cookie: str = tour["cookie"]
        self.addresses: dict[str, list[str]] = tour["addresses"]
        self.first_views_s: dict[str, float] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.terminate()
        self.peak_gb: float = result_of(self._process)["peak_gb"]

    def _get(self, address: str) -> HTTPResponse:
        with closing(HTTPConnection(urlsplit(self.url).netloc)) as connection:
            connection.request("GET", address, headers={"Cookie": self.cookie})
            response = connection.getresponse()
            # A page that has left its figures to a job has not done the work that is being timed.
            if DEFERRED.encode() in response.read():
                raise RuntimeError(f"{address} is waiting for its figures.")
        return response

    def has_page(self, name: str) -> bool:
        """Not where the route takes only a POST, sends a file, or is another kind of workspace's."""
        if name not in self.addresses:
            return False
        began = perf_counter()
        response = self._get(self.addresses[name][0])
        self.first_views_s[name] = perf_counter() - began
        if response.status >= 500:
            raise RuntimeError(f"{self.addresses[name][0]} answered {response.status}.")
        return response.status == 200 and response.headers.get_content_type() == "text/html"

    def view_s(self, name: str, number: int) -> float:
        choices = self.addresses[name]
        address = choices[number % len(choices)]
        began = perf_counter()
        if (status := self._get(address).status) != 200:
            raise RuntimeError(f"{address} answered {status}.")
        return perf_counter() - began


def views_ms(name: str, servers: dict[str, Server], views: int) -> dict[str, np.ndarray]:
    """After a first view. The servers take turns, so that a slow spell of the machine falls on all."""
    having = {plant: server for plant, server in servers.items() if server.has_page(name)}
    rounds_s: list[list[float]] = []
    for number in range(views):
        rounds_s.append([server.view_s(name, number) for server in having.values()])
        if len(rounds_s) >= _FEWEST_VIEWS and np.sum(rounds_s) > _PAGE_BUDGET_S:
            break
    return dict(zip(having, np.transpose(rounds_s) * 1000, strict=True))
