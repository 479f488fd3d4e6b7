"""What may be given as terms, as a path or as strings."""

import errno
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from ateb._native import Record, Term


def source(terms: object) -> Path | Iterable[object]:
    """A file that can be read, or the items of `terms`."""
    if isinstance(terms, os.PathLike):
        path = Path(terms)
        if path.is_dir() or not os.access(path, os.R_OK):
            code = errno.EISDIR if path.is_dir() else errno.EACCES if path.exists() else errno.ENOENT
            raise OSError(code, os.strerror(code), str(path))
        return path
    if isinstance(terms, str | Term | Record | Mapping):
        return iter([terms])
    if isinstance(terms, Iterable):
        return iter(terms)
    raise TypeError(f"terms must be an iterable of strings or a Path, not {type(terms).__name__}")


def text(item: object) -> str:
    """An item that is no string, as the line of a file."""
    match item:
        case Record():
            return item.to_json()
        case Term():
            return json.dumps({"term": str(item), "calculus": item.calculus})
        case Mapping():
            return json.dumps(_with_exact_counts(item))
        case (u, t):
            return f"{u}\t{t}"
    raise TypeError(f"a term must be a string, a Term or a Record, not {type(item).__name__}")


def _with_exact_counts(value: object) -> object:
    """In JSON a count above 2**53 is a string of digits."""
    if isinstance(value, Mapping):
        return {name: _with_exact_counts(item) for name, item in value.items()}
    return str(value) if isinstance(value, int) and value > 2**53 else value
