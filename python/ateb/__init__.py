"""A rewriting engine for λ-calculi with explicit substitutions.

There is a function for each job, named as its command, with a keyword for each flag.

>>> next(normalize([r"(\\x.x) y"], calculus="sigma")).steps
2
"""

from ateb._frame import to_frame
from ateb._native import (
    Measurement,
    Record,
    Records,
    Redex,
    Term,
    __version__,
    check,
    convert,
    count,
    expand,
    explore,
    generate,
    measure,
    normalize,
    properties,
    prove,
    related,
    rules,
    simulate,
    stress,
    trace,
    verify,
)
from ateb._native import type as type  # Not in __all__, where it would hide the built-in.

__all__ = [
    "Measurement",
    "Record",
    "Records",
    "Redex",
    "Term",
    "__version__",
    "check",
    "convert",
    "count",
    "expand",
    "explore",
    "generate",
    "measure",
    "normalize",
    "properties",
    "prove",
    "related",
    "rules",
    "simulate",
    "stress",
    "to_frame",
    "trace",
    "verify",
]
