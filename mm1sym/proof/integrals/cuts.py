"""Where to cut a range on which the integrand changes its form, as it does at a corner of Abs or Piecewise."""

from __future__ import annotations

from collections.abc import Iterator

from mm1sym.language.tree import Symbol, call
from mm1sym.proof.integrals.calculus import polynomial
from mm1sym.proof.integrals.spans import Span
from mm1sym.proof.integrals.substitutions import Change, by_quadrant, frequency
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.term import Term


def is_within(case: Case, span: Span, point: Term) -> bool:
    """This may split the case."""
    above = case.is_real(point) and (span.lower is None or case.decide(point - span.lower, ">"))
    return above and (span.upper is None or case.decide(span.upper - point, ">"))


def cut_for(case: Case, span: Span, gap: Term) -> Term | Change | None:
    """A point within the range, or a change, after which the sign of `gap` may be known. Any point would be right."""
    if (k := frequency(gap, span.x)) is not None:
        return by_quadrant(case, span, k)
    return next((zero for zero in _zeros(case, gap, span.x) if is_within(case, span, zero)), None)


def _zeros(case: Case, gap: Term, x: Symbol) -> Iterator[Term]:
    atoms = gap.numerator.atoms_with(x.name)
    if len(atoms) != 1:
        return
    (atom,) = atoms
    for value in _solutions(case, [Term(case, part) for part in case.ring.coefficients(gap.num, atom)]):
        if atom.head == "variable":
            yield value
        elif atom.args and (line := polynomial(atom.args[0], x)) and case.is_real(value):
            if atom.head == "log":
                yield from _solutions(case, [line[0] - case.normal(call("exp", value.expr())), *line[1:]])
            elif atom.head == "exp" and case.decide(value, ">"):
                yield from _solutions(case, [line[0] - case.normal(call("log", value.expr())), *line[1:]])
            elif atom.head == "Pow" and atom.relation:
                yield from _solutions(case, [line[0] - value ** atom.relation[0], *line[1:]])


def _solutions(case: Case, coefficients: list[Term]) -> list[Term]:
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    if len(coefficients) != 3:
        return []
    c, b, a = coefficients
    if not case.decide(b * b - 4 * a * c, ">="):
        return []
    root = case.normal(call("sqrt", (b * b - 4 * a * c).expr()))
    return [(-b - root) / (2 * a), (-b + root) / (2 * a)]
