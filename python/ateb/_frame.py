"""Records as a pandas frame."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ateb._native import Record, rules

if TYPE_CHECKING:
    import pandas


def to_frame(records: Iterable[Record]) -> "pandas.DataFrame":
    """A row for each record, and a column for each field and for each rule.

    Counts stay exact. A column is of pandas's `Int64` if even its sum fits, and else holds Python's `int`s.
    """
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error

    rows = [record.to_dict() for record in records]
    fields = dict.fromkeys(name for row in rows for name in row if name != "rules")
    columns = {name: [row.get(name) for row in rows] for name in fields}
    for rule in _rule_names(rows):
        columns[rule] = [None if row.get("rules") is None else row["rules"].get(rule, 0) for row in rows]
    return pandas.DataFrame({name: pandas.Series(cells, dtype=_dtype(cells)) for name, cells in columns.items()})


def _rule_names(rows: list[dict[str, Any]]) -> list[str]:
    calculi = dict.fromkeys(row["calculus"] for row in rows if row.get("rules") is not None)
    return list(dict.fromkeys(rule.name for calculus in calculi for rule in rules(calculus=calculus)))


def _dtype(cells: list[Any]) -> str | None:
    """Left to itself, pandas makes floats of a column of counts that has a gap."""
    known = [cell for cell in cells if cell is not None]
    if not any(type(cell) is int for cell in known):
        return None
    return "Int64" if all(type(cell) is int for cell in known) and sum(known) < 2**63 else "object"
