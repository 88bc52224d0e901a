"""An inequality as one expression that must be positive, or not negative."""

from __future__ import annotations

from dataclasses import dataclass

from mm1sym.language.tree import ZERO, Expr
from mm1sym.proof.kernel.case import Case


@dataclass(frozen=True)
class Excess:
    greater: Expr
    lesser: Expr
    relation: str  # Gt or Ge

    @property
    def value(self) -> Expr:
        return self.greater if self.lesser == ZERO else self.greater - self.lesser


def excess(case: Case) -> Excess | None:
    head, sides = case.statement.head, case.statement.args
    if head not in ("Gt", "Ge", "Lt", "Le"):
        return None
    greater, lesser = sides if head[0] == "G" else sides[::-1]
    return Excess(greater, lesser, "G" + head[1])
