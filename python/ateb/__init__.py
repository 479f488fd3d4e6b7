"""A rewriting engine for λ-calculi with explicit substitutions.

There is a function for each job, named as its command, with a keyword for each flag.

>>> next(normalize([r"(\\x.x) y"], calculus="sigma")).steps
2
"""

from ateb import records
from ateb._jobs import (
    check,
    convert,
    count,
    expand,
    explore,
    export,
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
from ateb._jobs import type as type  # Not in __all__, where it would hide the built-in.
from ateb._native import Redex, Term, __version__
from ateb._record import Record
from ateb._results import Measurement, Records, Table, to_frame

__all__ = [
    "Measurement",
    "Record",
    "Records",
    "Redex",
    "Table",
    "Term",
    "__version__",
    "check",
    "convert",
    "count",
    "expand",
    "explore",
    "export",
    "generate",
    "measure",
    "normalize",
    "properties",
    "prove",
    "records",
    "related",
    "rules",
    "simulate",
    "stress",
    "to_frame",
    "trace",
    "verify",
]
