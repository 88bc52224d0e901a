"""What evaluation found, as plain values. Importing this loads no numerical library."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Finding = Literal["agrees", "refuted", "unknown"]


@dataclass(frozen=True)
class Counterexample:
    """A point of the domain, with each value in the claim language, and the two values that cannot agree.

    For a whole statement, `detail` says in words what `left` and `right` are.
    """

    point: Mapping[str, str]
    left: str
    right: str
    detail: str = ""


@dataclass(frozen=True)
class Cell:
    """A cell of a table, counted from 0. `agrees` is None where it could not be computed."""

    row: int
    column: int
    printed: str
    computed: str
    agrees: bool | None


@dataclass(frozen=True)
class Evidence:
    """`digits` is the least reached at any of the `points`. `rigorous` means that every value was an enclosure."""

    finding: Finding
    method: str
    rigorous: bool
    points: int = 0
    digits: int = 0
    counterexample: Counterexample | None = None
    cells: tuple[Cell, ...] = ()
    reason: str = ""
