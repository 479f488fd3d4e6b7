"""Ties each signature of `_jobs` to the function of `_native` that does its work."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from ateb import _native
from ateb._record import Record
from ateb._results import Measurement, Records, Table

P = ParamSpec("P")
T = TypeVar("T")


def _wrapped(job: str, kind: type[Record], result: Any) -> object:
    match result:
        case _native.Stream():
            return Records(job, kind, result)
        case _native.RawRecord():
            return kind(result)
        case list():
            return Table(map(kind, result))
        case (records, str(mathematics)):
            table = Table(map(kind, records))
            table._mathematics = mathematics
            return table
        case (records, (files, page, main_plot)):
            return Measurement(list(map(kind, records)), files, page, main_plot)
    return result


def native(kind: type[Record]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """The keywords go on unchecked, so that a bad one is a `ValueError` that lists the good ones."""

    def implement(signature: Callable[P, T]) -> Callable[P, T]:
        job = signature.__name__

        @functools.wraps(signature)
        def call(*arguments: P.args, **keywords: P.kwargs) -> Any:
            return _wrapped(job, kind, getattr(_native, job)(*arguments, **keywords))

        return call

    return implement
