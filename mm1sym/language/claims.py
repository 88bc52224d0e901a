"""What a claim file holds, once it has been read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from mm1sym.language.tree import Call, Expr

Kind = Literal["real", "integer", "complex", "law", "matrix"]
Expectation = Literal["holds", "proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Domain:
    """The values of one variable. An end is a constant expanded tree, or None where there is no bound."""

    kind: Kind
    lower: Expr | None = None
    upper: Expr | None = None
    lower_closed: bool = False
    upper_closed: bool = False


@dataclass(frozen=True)
class Goal:
    """One relation or whole statement with its domain: all that a prover or the sampler is told.

    Trees are expanded. `variables` has just the names that are free in the statement or an assumption, in the order
    of their declaration. Each assumption is a single relation.
    """

    statement: Call
    variables: Mapping[str, Domain] = field(default_factory=dict)
    assumptions: tuple[Call, ...] = ()


@dataclass(frozen=True)
class Statement:
    """A statement as typed, as written trees (one a link of the chain), and as goals (likewise)."""

    text: str
    links: tuple[Call, ...]
    assumptions: tuple[Call, ...]
    goals: tuple[Goal, ...]
    definitions: Mapping[str, Definition] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True)
class Definition:
    name: str
    parameters: tuple[str, ...]
    written: Expr
    expanded: Expr


@dataclass(frozen=True)
class Claim:
    id: str
    statement: Statement
    expect: Expectation = "holds"
    correction: Statement | None = None
    uses: tuple[str, ...] = ()
    ref: str = ""
    note: str = ""
    line: int = 0
    correction_expect: Expectation = "holds"


@dataclass(frozen=True)
class Axis:
    """The rows or columns of a table: a variable, and its values as typed and as expanded trees."""

    name: str
    labels: tuple[str, ...]
    values: tuple[Expr, ...]


@dataclass(frozen=True)
class Table:
    """`printed` holds each cell's digits as typed, or None for a blank."""

    id: str
    written: Expr
    expression: Expr
    rows: Axis
    columns: Axis | None
    printed: tuple[tuple[str | None, ...], ...]
    expect: Expectation = "holds"
    ref: str = ""
    note: str = ""
    line: int = 0


@dataclass(frozen=True)
class Notation:
    """The author's LaTeX for a name, with #1, #2, ... for its arguments."""

    arity: int
    template: str
    line: int = 0


@dataclass(frozen=True)
class ClaimFile:
    """`entries` are in the order of the source. `digest` is the SHA-256 of the text, with LF line ends, in UTF-8."""

    path: str
    digest: str
    entries: tuple[Claim | Table, ...]
    variables: Mapping[str, Domain] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    notation: Mapping[str, Notation] = field(default_factory=dict)
    title: str = ""
    authors: tuple[str, ...] = ()
    year: str = ""
    venue: str = ""
