"""Between a sequence and its power series, in both directions."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import INFINITY, ZERO, Call, Expr, Number, Symbol, call, heads, substitute, walk
from mm1sym.proof.kernel.case import COMPLEX, Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import method, rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.sums.hypergeometric import Index, pieces
from mm1sym.proof.sums.induction import least_value
from mm1sym.proof.sums.telescoping import Stretch

UNIQUENESS = principle(
    "uniqueness of power series",
    "A power series whose sum is 0 for all small positive z has only zero coefficients.",
    "The series converges at those points.",
    source="Knopp, Theory and Application of Infinite Series, section 21",
    instances=[Formula("Coefficient(Sum(k*z^k, (k, 0, oo)), z, n) == n", {"n": "integer [0, 6]"})],
)

_POLYNOMIALS = ("chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite")


@method("generating function", order=45)
def by_generating_function(case: Case) -> bool:
    """For a convolution of step probabilities, which no recurrence in the number of steps will give."""
    n = _length_of_a_convolution(case.statement) if case.statement.head == "Eq" and not case.task.depth else None
    if n is None or case.variables[n.name].kind != "integer":
        return False
    least, m, z = least_value(case, n), case.fresh("m"), case.fresh("z")
    term = substitute(case.statement.args[0] - case.statement.args[1], {n.name: m}) * z**m
    series, small = call("Sum", term, m, least.expr(), INFINITY), Domain("real", ZERO, Number(1) / 2)
    case.prove(call("Eq", series, ZERO), "The generating function of the difference is 0:", variables={z.name: small})
    case.use(UNIQUENESS)
    return True


def _length_of_a_convolution(statement: Call) -> Symbol | None:
    for node in walk(statement):
        if isinstance(node, Call) and node.head == "Sum" and len(node.args[3].free) == 1:
            names = node.args[1].free | node.args[3].free
            steps = [part.args[0] for part in walk(node) if isinstance(part, Call) and part.head == "StepTransition"]
            if any(names <= count.free for count in steps) and node.args[3].free <= statement.free:
                return Symbol(*node.args[3].free)
    return None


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
