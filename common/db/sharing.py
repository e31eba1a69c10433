"""Letting the calculations behind one page share what each of them would read."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar, cast

Given = ParamSpec("Given")
Result = TypeVar("Result")

_read: ContextVar[dict[Hashable, object] | None] = ContextVar("read", default=None)


@contextmanager
def sharing_reads() -> Iterator[None]:
    """Use it inside a snapshot, and only where little is read: all of it stays in memory until the end."""
    token = _read.set({})
    try:
        yield
    finally:
        _read.reset(token)


def shared(key: Callable[..., Hashable]) -> Callable[[Callable[Given, Result]], Callable[Given, Result]]:
    """Inside `sharing_reads`, a function is called once for each `key` of its arguments. Never alter its result."""

    def decorate(read: Callable[Given, Result]) -> Callable[Given, Result]:
        @wraps(read)
        def read_once(*args: Given.args, **kwargs: Given.kwargs) -> Result:
            if (held := _read.get()) is None:
                return read(*args, **kwargs)
            if (name := (read, key(*args, **kwargs))) not in held:
                held[name] = read(*args, **kwargs)
            return cast(Result, held[name])

        return read_once

    return decorate
