import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict, final, overload

import pandas
from typing_extensions import Self, Unpack

__all__ = [
    "Measurement",
    "Record",
    "Records",
    "Redex",
    "Term",
    "__version__",
    "check",
    "command",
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
    "trace",
    "type",
    "verify",
]
__version__: str

_Path: TypeAlias = str | os.PathLike[str]
_Item: TypeAlias = str | Term | Record | Mapping[str, Any]
_Terms: TypeAlias = Iterable[_Item] | _Item | os.PathLike[str]
_Strategy: TypeAlias = Literal[
    "outermost",
    "innermost",
    "random",
    "fast",
    "normal",
    "applicative",
    "call-by-name",
    "call-by-value",
    "head",
    "head-spine",
    "hybrid-normal",
    "hybrid-applicative",
]
_SizeModel: TypeAlias = Literal["var0", "var1", "natural", "binary"]

class _Limits(TypedDict, total=False):
    max_steps: int | float | None
    timeout: float | None
    max_memory: int | str | None
    jobs: int | None
    as_printed: bool

class _Calculus(TypedDict, total=False):
    calculus: _Path | None

class _Reading(_Limits, total=False):
    from_: Literal["lambda", "blc", "textbook", "scheme", "tromp"] | None
    index_base: Literal[0, 1] | None
    prelude: bool
    defs: _Path | Sequence[_Path] | None
    shard: tuple[int, int] | None

class _Symbols(TypedDict, total=False):
    unicode: bool

class _Printing(_Symbols, total=False):
    as_: Literal["lambda"] | None
    shared: bool
    no_term: bool
    max_print: int

class _Subsystem(TypedDict, total=False):
    rules: Literal["all", "subst"] | None

class _Seed(TypedDict, total=False):
    seed: int

class _Space(_Calculus, _Limits, total=False):
    size_model: _SizeModel
    closed: bool
    typed: bool
    bound: int | None

class _Expand(_Calculus, _Reading, _Printing): ...
class _Related(_Calculus, _Reading, _Symbols): ...
class _Rules(_Calculus, _Subsystem, _Symbols): ...
class _Prove(_Rules, _Limits): ...
class _Stress(_Calculus, _Reading, _Subsystem, _Seed): ...

class _Trace(_Expand, _Subsystem, _Seed, total=False):
    strategy: _Strategy
    prefer: str | None

class _Normalize(_Trace, total=False):
    size_model: _SizeModel | None
    certificates: bool
    fold: bool
    retry: bool

_Row: TypeAlias = Literal["termination", "confluence", "purity", "soundness", "beta", "psn", "open-confluence"]

class _Properties(_Limits, _Seed, _Symbols, total=False):
    calculus: _Path | Sequence[_Path]
    property: _Row | Sequence[_Row]
    count: int | None
    no_known_terms: bool

class _Convert(_Expand):
    to: _Path

class _Type(_Expand, total=False):
    derivation: bool

class _Simulate(_Trace, total=False):
    start: str | None
    max_terms: int

class _Explore(_Expand, _Subsystem, total=False):
    allow: str | None
    longest: bool
    max_terms: int | None
    graph: Literal["svg", "dot", "html"]

class _Verify(_Calculus, _Reading, total=False):
    unroll: int | None

class _Hunt(_Calculus, _Limits, _Subsystem, _Seed, total=False):
    size: int | None
    bound: int | None

class _Measure(_Reading, _Subsystem, _Seed, total=False):
    calculus: _Path | Sequence[_Path] | None
    strategy: _Strategy | Sequence[_Strategy]
    prefer: str | None
    size_model: _SizeModel | None

class _Check(_Stress, _Symbols, total=False):
    property: str | Sequence[str]
    size: int | None
    count: int | None
    max_terms: int | None

class _Count(_Space):
    size: int

class _Generate(_Space, _Printing, _Seed, total=False):
    size: int | range | list[int]
    all: bool
    count: int
    family: Literal["church", "sum", "product", "power", "tower"] | None

@final
class Record:
    def __getattribute__(self, name: str, /) -> Any: ...
    def to_dict(self) -> dict[str, Any]: ...
    def to_json(self) -> str: ...
    def draw(self) -> str | None: ...
    def _repr_svg_(self) -> str | None: ...

@final
class Records:
    def __iter__(self) -> Self: ...
    def __next__(self) -> Record: ...
    def to_frame(self) -> pandas.DataFrame: ...

@final
class Measurement:
    def __len__(self) -> int: ...
    def __getitem__(self, key: int, /) -> Record: ...
    def __iter__(self) -> Iterator[Record]: ...
    def plot(self, name: str) -> str: ...
    def to_html(self) -> str: ...
    def _repr_svg_(self) -> str | None: ...

@final
class Redex:
    def __new__(cls, rule: str, path: Sequence[int], way: int = 0) -> Self: ...
    @property
    def way(self) -> int: ...
    @property
    def rule(self) -> str: ...
    @property
    def path(self) -> list[int]: ...

@final
class Term:
    def __new__(cls, text: str, calculus: _Path | None = None) -> Self: ...
    @property
    def calculus(self) -> str: ...
    def redexes(self, limit: int = 10000) -> list[Redex]: ...
    def fire(self, redex: Redex) -> Term: ...
    def _repr_latex_(self) -> str | None: ...

def command(arguments: Sequence[str]) -> int: ...
def normalize(terms: _Terms, **options: Unpack[_Normalize]) -> Records: ...
def trace(terms: _Terms, **options: Unpack[_Trace]) -> Records: ...
def convert(terms: _Terms, **options: Unpack[_Convert]) -> Records: ...
def type(terms: _Terms, **options: Unpack[_Type]) -> Records: ...
def expand(terms: _Terms, **options: Unpack[_Expand]) -> Records: ...
def related(pairs: Iterable[tuple[str | Term, str | Term]] | _Terms, **options: Unpack[_Related]) -> Records: ...
def simulate(terms: _Terms, **options: Unpack[_Simulate]) -> Records: ...
def explore(terms: _Terms, **options: Unpack[_Explore]) -> Records: ...
def verify(records: _Terms, **options: Unpack[_Verify]) -> Records: ...
@overload
def stress(terms: None = None, **options: Unpack[_Hunt]) -> Measurement: ...
@overload
def stress(terms: _Terms, **options: Unpack[_Stress]) -> Records: ...
def measure(terms: _Terms, **options: Unpack[_Measure]) -> Measurement: ...
def check(terms: _Terms | None = None, **options: Unpack[_Check]) -> list[Record]: ...
def generate(**options: Unpack[_Generate]) -> Records: ...
def count(**options: Unpack[_Count]) -> Record: ...
def properties(**options: Unpack[_Properties]) -> list[Record]: ...
def prove(**options: Unpack[_Prove]) -> Record: ...
def rules(**options: Unpack[_Rules]) -> list[Record]: ...
