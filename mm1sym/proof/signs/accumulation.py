"""Inequalities that build up step by step: by induction, or term by term under a sum or an integral."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import INFINITY, ZERO, Call, Expr, Number, Symbol, call, substitute
from mm1sym.proof.forms.ranges import over_range
from mm1sym.proof.kernel.case import REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite, may_be_infinite
from mm1sym.proof.kernel.registry import Traits, method, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.queue.frame import has_queue
from mm1sym.proof.signs.orientation import excess

LATEST_START = 12

_GROWING = ("Pow", "Sum", "Product", "reciprocal gamma", "harmonic", "fibonacci")


@traits("Sum")
def _finite_sum_traits(case: Case, atom: Atom) -> Traits:
    assert isinstance(atom.expr, Call)
    if may_be_infinite(atom.expr):
        return Traits()
    with over_range(case, atom.expr) as (_, body):
        real, relations = case.is_real(body), [relation for relation in (">=", "<=") if case.knows(body, relation)]
    return Traits(real=real, bounds=[(case.term(atom), relation) for relation in relations])


@method("induction", order=72)
def by_induction(case: Case) -> bool:
    if not (found := excess(case)) or case.task.depth or has_queue(case.statement):
        return False
    atoms = [atom for atom in case.normal(found.value).atoms if atom.head in _GROWING]
    names = sorted({name for atom in atoms for name in atom.free if case.variables[name].kind == "integer"})
    if len(names) != 1 or not case.knows(n := Symbol(names[0]), ">="):
        return False
    start = Number(max(first for first in range(LATEST_START + 1) if case.knows(n - first, ">=")))

    def at(value: Expr) -> Call:
        return call(found.relation, *(substitute(side, {n.name: value}) for side in (found.greater, found.lesser)))

    m = case.fresh("m")
    case.prove(at(start), "Induction starts with", forget=n.free)
    case.prove(
        at(m + 1),
        f"From the statement at {m.name} follows",
        variables={m.name: Domain("integer", start, None, True)},
        assume=[at(m)],
        forget=n.free,
    )
    return True


@method("termwise comparison", order=65)
def by_terms(case: Case) -> bool:
    found = excess(case)
    sides = [side for side in (found.greater, found.lesser) if side != ZERO] if found else []
    operators = [side for side in sides if isinstance(side, Call) and side.head in ("Sum", "Integral")]
    if not found or found.relation != "Ge" or not operators or operators != sides:
        return False
    first = operators[0]
    if any((other.head, other.args[2:]) != (first.head, first.args[2:]) for other in operators):
        return False
    lower, upper = (None if is_infinite(end) else end for end in first.args[2:])
    if (lower is None and first.args[2] != -INFINITY) or (upper is None and first.args[3] != INFINITY):
        return False
    if first.head == "Integral" and lower is not None and upper is not None:
        case.require(upper - lower, ">=", "a comparison of integrands")
    is_sum = first.head == "Sum"
    if not all(end is None or (case.is_integer if is_sum else case.is_real)(end) for end in (lower, upper)):
        return False
    x = case.fresh(*first.args[1].free)
    inside = [call("Le" if is_sum else "Lt", *pair) for pair in ((lower, x), (x, upper)) if None not in pair]
    bodies = [
        substitute(side.args[0], dict.fromkeys(side.args[1].free, x)) if isinstance(side, Call) else side
        for side in (found.greater, found.lesser)
    ]
    case.prove(
        call("Ge", *bodies),
        "The inequality holds term by term:" if is_sum else "The inequality holds under the integral:",
        variables={x.name: Domain("integer") if is_sum else REAL},
        assume=inside,
    )
    return True
