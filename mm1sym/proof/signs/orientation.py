"""An inequality as one expression that must be positive, or not negative."""

from __future__ import annotations

from dataclasses import dataclass

from mm1sym.language.tree import ZERO, Expr
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_be_infinite, may_diverge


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
    if head[1] == "t" and all(map(may_be_infinite, sides)):
        # oo + 1 > oo is false, and the difference of the sides would hide that.
        above, below = map(case.normal, sides)
        if any(may_diverge(atom) and atom not in (above - below).atoms for atom in above.atoms):
            return None
    return Excess(greater, lesser, "G" + head[1])
