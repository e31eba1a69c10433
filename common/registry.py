"""Tables of declarations that the apps fill, so that a lower layer can use them without importing upward."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules
from types import ModuleType
from typing import Generic, Protocol, TypeVar

from django.conf import settings

from common.errors import Refused


def discover(name: str, apps: Sequence[str] = ()) -> list[ModuleType]:
    """Import the module of this name from these apps, or from all. Where it is a package, import all of it."""
    specs = (find_spec(f"{app}.{name}") for app in apps or settings.LDAR_APPS)
    # A module with no file only forwards the names of an earlier release.
    found = [import_module(spec.name) for spec in specs if spec and spec.origin]
    inside = [
        f"{module.__name__}.{part.name}" for module in found for part in iter_modules(getattr(module, "__path__", []))
    ]
    return [*found, *map(import_module, inside)]


class Declaration(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T", bound=Declaration)


class Registry(Generic[T]):
    """Filled on first use, by importing the module of the given name from every app that has one."""

    def __init__(self, noun: str, module: str) -> None:
        self._noun, self._module = noun, module
        self._entries: dict[str, T] = {}
        self._discovered = False

    def add(self, entry: T) -> T:
        if entry.name in self._entries:
            raise ValueError(f"The {self._noun} {entry.name!r} is declared twice.")
        self._entries[entry.name] = entry
        return entry

    def _all(self) -> dict[str, T]:
        if not self._discovered:
            discover(self._module)
            self._discovered = True
        return self._entries

    def of_app(self, app: str, name: str) -> T:
        """The same as indexing, but if this app declares it then no other app's declarations are imported."""
        if name not in self._entries:
            discover(self._module, [app])
        return self._entries.get(name) or self[name]

    def __iter__(self) -> Iterator[T]:
        return iter(self._all().values())

    def __contains__(self, name: str) -> bool:
        return name in self._all()

    def __getitem__(self, name: str) -> T:
        if name not in self:
            raise Refused(f"There is no {self._noun} called {name!r}. Use one of: {', '.join(sorted(self._all()))}.")
        return self._entries[name]
