"""An inequality holds at one point, and the derivative carries it from there."""

from __future__ import annotations

from collections.abc import Iterator

from mm1sym.language.tree import FROM_RIGHT, INFINITY, ONE, ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.proof.kernel.case import REAL, Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.signs.orientation import excess
from mm1sym.proof.signs.smoothness import MEAN_VALUE, derivative, require_smooth

DEEPEST = 4
MOST_ATOMS = 8

# Functions whose derivatives are simpler than they are, and so are best left with a constant coefficient.
_VANISHING = ("log", "atan", "asin", "acos", "erf", "erfc")
_TRANSCENDENTAL = (*_VANISHING, "exp", "sin", "cos", "Pow")


@method("derivatives", order=70)
def by_derivative(case: Case) -> bool:
    if not (found := excess(case)) or case.task.depth > DEEPEST:
        return False
    difference = case.normal(found.value)
    moving = [atom for atom in difference.atoms if atom.head in _TRANSCENDENTAL and not _is_radical(atom)]
    if len(difference.atoms) > MOST_ATOMS or any(map(may_diverge, difference.atoms)):
        return False
    names = {name for atom in moving for name in atom.free if case.variables[name].kind == "real"}
    failure: Stuck | Split | None = None
    for x in map(Symbol, sorted(names)):
        for form in _forms(case, difference, x):
            for anchor in _anchors(case, x):
                try:
                    with case.attempt():
                        _carry(case, form, x, anchor, found.relation)
                    return True
                except (Stuck, Split) as obstacle:
                    failure = failure if isinstance(failure, Split) else obstacle
    if isinstance(failure, Split):
        raise failure
    if failure:
        raise Stuck("no point was found from which the derivative carries the inequality")
    return False


def _is_radical(atom: Atom) -> bool:
    return atom.head == "Pow" and atom.relation is not None


def _forms(case: Case, difference: Term, x: Symbol) -> list[Term]:
    """Terms with the sign of the difference."""
    divisors = []
    for atom in difference.atoms_with(x.name):
        parts = difference.collect([atom]) if atom.head in _VANISHING else None
        if parts and set(parts) <= {(0,), (1,)}:
            divisors.append(parts[1,])
    forms: list[Term] = []
    for divisor in (*divisors, case.number(1).over(difference.denominator), case.number(1)):
        sign = 1 if case.knows(divisor, ">") else -1 if case.knows(divisor, "<") else 0
        if sign and not any((sign * difference.over(divisor)).equals(form) for form in forms):
            forms.append(sign * difference.over(divisor))
    return forms[:2]


def _anchors(case: Case, x: Symbol) -> Iterator[Expr]:
    domain = case.variables[x.name]
    yield from dict.fromkeys(end for end in (ZERO, ONE, domain.lower, domain.upper) if end is not None)
    if domain.upper is None and case.task.depth <= 1:
        yield INFINITY


def _carry(case: Case, form: Term, x: Symbol, anchor: Expr, relation: str) -> None:
    """form(anchor) >= 0, and the form grows on the way from the anchor to x."""
    function = form.expr()
    place = _place(form, x, anchor)
    start = case.normal(place if anchor == INFINITY else substitute(function, {x.name: anchor}))
    at_an_end = anchor in (case.variables[x.name].lower, case.variables[x.name].upper, INFINITY)
    if not (start.is_zero or (at_an_end and not any(map(may_diverge, start.atoms)) and case.knows(start, ">="))):
        raise Stuck("the inequality is not known at the anchor")
    strict = relation == "Gt" and not case.knows(start, ">")
    rightwards = anchor != INFINITY and (not case.knows(x - anchor, "<=")) and case.decide(x - anchor, ">=")
    if strict and anchor != INFINITY and not case.decide(x - anchor, "!="):
        raise Stuck("the sides are equal at one point")
    with case.bind(case.fresh("u"), REAL) as u:
        ends = [(anchor, u), (u, x)] if rightwards else [(x, u)] + [(u, anchor)] * (anchor != INFINITY)
        for low, high in ends:
            case.assume(call("Lt", low, high))
        between = substitute(function, {x.name: u})
        require_smooth(case, between, u)
        slope = case.normal(derivative(case, between, u)).factored()
        case.use(MEAN_VALUE)
        case.note("The difference of the sides has the sign of", form)
        case.note("It starts from", place, start)
        case.prove(
            call("Gt" if strict else "Ge", slope if rightwards else -slope, 0), "From there it grows, since on the way"
        )


def _place(form: Term, x: Symbol, anchor: Expr) -> Call:
    if anchor == INFINITY:
        return Call("Limit", (form.factored(), x, INFINITY, FROM_RIGHT))
    return Call("Subs", (form.factored(), x, anchor))
