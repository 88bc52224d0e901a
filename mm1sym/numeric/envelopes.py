"""Bounds on the tails of sums and integrals, by running the body on an enclosure that holds for all large x."""

from __future__ import annotations

from collections.abc import Callable

from mm1sym.language.tree import Expr
from mm1sym.numeric.scalars import Value


def can_enclose(body: Expr, name: str) -> bool:
    return False


def tail_enclosure(function: Callable[[Value], Value], start: int, discrete: bool) -> Value | None:
    return None
