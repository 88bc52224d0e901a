"""Between a sequence and its power series, in both directions."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import (
    BINDERS,
    INFINITY,
    ONE,
    ZERO,
    Call,
    Expr,
    Number,
    Symbol,
    call,
    flat_factors,
    heads,
    substitute,
    walk,
)
from mm1sym.proof.forms.ranges import over_range
from mm1sym.proof.kernel.case import COMPLEX, Case
from mm1sym.proof.kernel.opaque import may_be_infinite, may_diverge
from mm1sym.proof.kernel.registry import method, rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, formula, principle
from mm1sym.proof.sums.hypergeometric import Index, pieces
from mm1sym.proof.sums.telescoping import Stretch

UNIQUENESS = principle(
    "uniqueness of power series",
    "A power series whose sum is 0 for all small positive z has only zero coefficients.",
    "The series converges at those points.",
    source="Knopp, Theory and Application of Infinite Series, section 21",
    instances=[Formula("Coefficient(Sum(k*z^k, (k, 0, oo)), z, n) == n", {"n": "integer [0, 6]"})],
)

CHEBYSHEV_DERIVATIVES = formula(
    "derivatives of the Chebyshev generating function",
    "Subs(Derivative(1/(1 - 2*x*z + z^2), (z, m)), z, y) == Sum(ff(n, m)*chebyshevu(n, x)*y^(n - m), (n, m, oo))",
    {"m": "integer [0, oo)", "x": "[-1, 1]", "y": "(-1, 1)"},
    source="NIST Digital Library of Mathematical Functions, 18.12.10, differentiated term by term",
)

_NATURAL = Domain("integer", ZERO, None, True)
_POLYNOMIALS = ("chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite")


@method("generating function", order=45)
def by_generating_function(case: Case) -> bool:
    """For a convolution of step probabilities, which no recurrence in the number of steps will give."""
    n = _length_of_a_convolution(case.statement) if case.statement.head == "Eq" and not case.task.depth else None
    if n is None or case.variables[n.name].kind != "integer":
        return False
    case.require(n, ">=", "a generating function")
    z, small = case.fresh("z"), Domain("real", ZERO, Number(1) / 2)
    sides = [_series(case, side, n, z) for side in case.statement.args]
    if any(n.name in side.free or "StepTransition" not in heads(side) for side in sides):
        return False
    case.prove(call("Eq", *sides), "The sides have the same generating function:", variables={z.name: small})
    case.use(UNIQUENESS)
    return True


def _series(case: Case, term: Expr, n: Symbol, z: Symbol) -> Expr:
    """The sum over n >= 0 of term * z^n, for terms that grow no faster than a power of n."""
    match term:
        case Call("Add" | "Neg" as head, parts):
            return Call(head, tuple(_series(case, part, n, z) for part in parts))
        case Call("Sum", (body, Symbol() as m, lower, upper)) if m != n and not may_be_infinite(term):
            if n.name not in lower.free | upper.free:
                with over_range(case, term) as (index, summand):
                    return call("Sum", _series(case, summand, n, z), index, lower, upper)
            if lower == ZERO and (delay := case.normal(n - upper).integer) in (0, 1):
                first, second = _convolved(case, body, m, n, delay)
                with case.bind(m, _NATURAL) as index:
                    leading = _series(case, substitute(first, {m.name: index}), index, z)
                return z**delay * leading * _series(case, second, n, z)
        case Call("Mul", parts) if len(moving := [part for part in parts if n.name in part.free]) == 1:
            return Call("Mul", tuple(_series(case, part, n, z) if part in moving else part for part in parts))
    used = {part.head for part in walk(term) if isinstance(part, Call) and n.name in part.free}
    if used - {"Add", "Neg", "Mul", "StepTransition"}:
        raise Stuck("a generating function is not known to converge")
    return call("Sum", term * z**n, n, 0, INFINITY)


def _convolved(case: Case, body: Expr, m: Symbol, n: Symbol, delay: int) -> tuple[Expr, Expr]:
    """a(m) and b(n) for which the body is a(m) b(n - m - delay)."""
    factors = flat_factors(body)
    first = Call("Mul", (ONE, *[factor for factor in factors if n.name not in factor.free]))
    rest = Call("Mul", (ONE, *[factor for factor in factors if n.name in factor.free]))
    second = substitute(rest, {m.name: 0, n.name: n + delay})
    with case.bind(m, _NATURAL) as early, case.bind(case.fresh("r"), _NATURAL) as late:
        moved = substitute(rest, {m.name: early, n.name: early + late + delay})
        if not case.normal(moved).equals(case.normal(substitute(second, {n.name: late}))):
            raise Stuck("the sum is not a convolution")
    return first, second


def _length_of_a_convolution(statement: Call) -> Symbol | None:
    for node in walk(statement):
        if isinstance(node, Call) and node.head == "Sum" and len(node.args[3].free) == 1:
            names = node.args[1].free | node.args[3].free
            steps = [part.args[0] for part in walk(node) if isinstance(part, Call) and part.head == "StepTransition"]
            if any(names <= count.free for count in steps) and node.args[3].free <= statement.free:
                return Symbol(*node.args[3].free)
    return None


@rule("Derivative", order=85)
def _of_a_generating_function(case: Case, node: Call) -> Term | None:
    """Only beside a series of Chebyshev polynomials, with which it can then be compared."""
    body, stem, order, at = node.args
    assert isinstance(stem, Symbol)
    if not {"Sum", "chebyshevu"} <= heads(case.statement) or heads(body) & BINDERS.keys():
        return None
    with case.bind(stem, COMPLEX, generic=True) as z:
        variable = case.normal(z)
        x = (1 + variable**2 - 1 / case.normal(substitute(body, {stem.name: z}))) / (2 * variable)
    if z.name in x.free:
        return None
    case.require_defined(x)
    series = case.apply(CHEBYSHEV_DERIVATIVES, m=order, x=x, y=at)
    case.note("Term by term,", node, series)
    return case.normal(series)


@rule("Coefficient", order=40)
def _of_a_power_series(case: Case, node: Call) -> Term | None:
    """The coefficient of z^n in the sum of a(k) z^(k + c). A series that has coefficients converges near 0."""
    body, stem, order = node.args
    assert isinstance(stem, Symbol)
    if not (isinstance(body, Call) and body.head == "Sum" and case.trusts(node) and case.is_integer(order)):
        return None
    with case.bind(stem, COMPLEX, generic=True) as z:
        moved = substitute(body, {stem.name: z})
        assert isinstance(moved, Call)
        stretch = Stretch.of(case, moved) if stem.name not in body.args[2].free | body.args[3].free else None
        if stretch is None:
            return None
        with stretch.inside(case) as k:
            groups = (case.normal(stretch.at(case, k) / z**k)).collect([Index(case, z).atom]) or {}
            if len(groups) != 1 or z.name in (weight := next(iter(groups.values()))).free:
                return None
    point = case.normal(order) - next(iter(groups))[0]
    inside = case.decide(point - stretch.lower, ">=") and (
        not stretch.upper or case.decide(point - stretch.upper, "<=")
    )
    return case.at(weight, k, point) if inside else case.number(0)


@rule("Sum", order=45)
def _of_all_coefficients(case: Case, node: Call) -> Term | None:
    """A polynomial is the sum of its terms: the sum of Coefficient(f, z, k) y^k is f at y."""
    stretch = Stretch.of(case, node) if "Coefficient" in heads(node.args[0]) else None
    if stretch is None or stretch.upper is None or not case.knows(stretch.lower, ">="):
        return None
    with stretch.inside(case) as k:
        term = case.normal(stretch.at(case, k))
        atoms = [atom for atom in term.atoms_with(k.name) if atom.head == "Coefficient"]
        found = pieces(case, term.over(case.term(atoms[0])), k) if len(atoms) == 1 else None
        if found is None or len(found) != 1 or found[0].ratio.above or found[0].ratio.below:
            return None
        assert isinstance(atoms[0].expr, Call)
        (piece,), (f, z, order) = found, atoms[0].expr.args
        if order != k or k.name in piece.rational.free | (f.free - z.free):
            return None
    assert isinstance(z, Symbol)
    case.require(stretch.upper - case.normal(_degree(case, f, z)), ">=", "a sum of all the terms of a polynomial")
    y, at_zero = piece.ratio.constant.expr(), case.at(piece.term, k, 0)
    head = call("Sum", atoms[0].expr * y**k, k, 0, (stretch.lower - 1).expr())
    if stretch.lower.integer is None or not case.decide(stretch.upper - stretch.lower + 1, ">="):
        return None
    case.trust(head)
    total = at_zero * (case.normal(substitute(f, {z.name: y})) - case.normal(head))
    case.note("A polynomial is the sum of its terms, so", node, total)
    return total if not any(map(may_diverge, total.atoms)) else None


def _degree(case: Case, f: Expr, z: Symbol) -> Expr:
    """A bound on the degree of a polynomial."""
    match f:
        case _ if z.name not in f.free:
            return ZERO
        case Symbol():
            return Number(1)
        case Call("Add" | "Neg" | "Mul" as head, parts):
            return Call("Add" if head == "Mul" else "Max", (ZERO, *[_degree(case, part, z) for part in parts]))
        case Call("Div", (top, bottom)) if z.name not in bottom.free:
            return _degree(case, top, z)
        case Call("Pow", (base, count)) if _is_count(case, count, z, 0):
            return count * _degree(case, base, z)
        case Call(head, (count, base)) if head in _POLYNOMIALS and _is_count(case, count, z, -(head == "chebyshevu")):
            return call("Max", 0, count * _degree(case, base, z))
    raise Stuck("the function is not known to be a polynomial")


def _is_count(case: Case, count: Expr, z: Symbol, least: int) -> bool:
    return z.name not in count.free and case.is_integer(count) and case.knows(count - least, ">=")
