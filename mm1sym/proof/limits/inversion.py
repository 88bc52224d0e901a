"""The function with a given Laplace transform, for the transforms that arise as limits of the queue's."""

from __future__ import annotations

from math import factorial

from mm1sym.language.tree import PI, ZERO, Expr, Symbol, call, substitute
from mm1sym.proof.kernel.case import POSITIVE_REAL
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import formula
from mm1sym.proof.limits.expansion import principal_part

DIFFUSION = formula(
    "transform of a diffusion kernel",
    "Laplace(exp(-y^2/(4*t))/sqrt(pi*t) - c*exp(c*y + c^2*t)*erfc(c*sqrt(t) + y/(2*sqrt(t))), t, s)"
    " == exp(-y*sqrt(s))/(sqrt(s) + c)",
    {"c": "real", "y": "[0, oo)", "s": "positive"},
    ["sqrt(s) + c > 0"],
    source="Abramowitz and Stegun, Handbook of Mathematical Functions, 29.3.88",
)


def inverse(transform: Term, s: Symbol, t: Expr) -> Term:
    """At t > 0, for a transform that is rational in s, in a power of s + c, or in a square root and its exponential."""
    case = transform.case
    atoms = [
        inner
        for atom in transform.atoms_with(s.name)
        for inner in (atom.args[0].atoms if atom.head == "exp" else [atom])
    ]
    powers = [atom for atom in atoms if atom.head == "Pow" and s.name in atom.args[0].free - atom.args[1].free]
    if not powers:
        terms = [
            a * t ** (k - 1) * call("exp", -c * t) / factorial(k - 1) for a, c, k in _partial_fractions(transform, s)
        ]
        return case.normal(sum(terms, ZERO))
    base = powers[0].args[0]
    if (root := _root(base, s)) is None:
        raise _no_rule(transform)
    if powers[0].relation:
        return _with_a_radical(transform, s, base.over(case.normal(s) - root), -root, t)
    exponent = -sum((_count(transform, atom) * atom.args[1] for atom in powers), case.number(0))
    return _with_a_power(transform * case.normal((s - root.expr()) ** exponent.expr()), s, -root, exponent, t)


def _no_rule(transform: Term) -> Stuck:
    return Stuck(f"there is no rule to invert the transform {shown(transform)}")


def _count(term: Term, atom: Atom) -> int:
    return term.case.ring.degree(term.num, atom) - term.case.ring.degree(term.den, atom)


def _root(linear: Term, s: Symbol) -> Term | None:
    """The real root of a linear function."""
    case, (variable,) = linear.case, linear.case.normal(s).atoms
    coefficients = case.ring.coefficients(linear.num, variable)
    if linear.atoms_with(s.name) != [variable] or len(coefficients) != 2 or not linear.den.is_one():
        return None
    root = -Term(case, coefficients[0]) / Term(case, coefficients[1])
    return root if case.is_real(root) else None


def _partial_fractions(rational: Term, s: Symbol, *likely: Term) -> list[tuple[Expr, Expr, int]]:
    """The (a, c, k) such that the term is the sum of a/(s + c)^k. Factoring misses poles with radicals: name them."""
    case, found, rest = rational.case, [], rational
    roots = [*likely, *[_root(factor, s) for factor, _ in rational.denominator.factors()[1]]]
    for position, root in enumerate(roots):
        if root is not None and not any(other and other.equals(root) for other in roots[:position]):
            for k, weight in principal_part(case, rational.factored(), s, root).items():
                found.append((weight.expr(), (-root).expr(), k))
                rest -= weight.over((case.normal(s) - root) ** k)
    if not rest.is_zero:
        raise _no_rule(rational)
    return found


def _with_a_radical(transform: Term, s: Symbol, slope: Term, shift: Term, t: Expr) -> Term:
    """In q, the square root of slope*(s + shift)."""
    case = transform.case
    case.require(slope, ">", "the inversion of a transform")
    with case.bind(case.fresh("q"), POSITIVE_REAL, generic=True) as q:
        rational = case.normal(substitute(transform.factored(), {s.name: q**2 / slope.expr() - shift.expr()}))
        growth = [_count(rational, atom) * atom.args[0] for atom in rational.atoms_with(q.name) if atom.head == "exp"]
        delay = -sum(growth, case.number(0)).over(case.normal(q))
        if q.name in delay.free or not case.knows(delay, ">="):
            raise _no_rule(transform)
        at_zero = [
            case.normal(side * call("sqrt", (slope * shift).expr())) for side in (1, -1) if case.knows(shift, ">=")
        ]
        fractions = _partial_fractions(rational * case.normal(call("exp", delay.expr() * q)), q, *at_zero)
    case.use(DIFFUSION)
    y, time = delay.expr(), t / slope.expr()
    tail = call("erfc", q * call("sqrt", time) + y / (2 * call("sqrt", time)))
    kernel = call("exp", -(y**2) / (4 * time)) / call("sqrt", PI * time) - q * call("exp", q * y + q**2 * time) * tail
    terms = [(-1) ** (k - 1) * a * call("Derivative", kernel, q, k - 1, c) / factorial(k - 1) for a, c, k in fractions]
    return case.normal(call("exp", -shift.expr() * t) * sum(terms, ZERO) / slope.expr())


def _with_a_power(rest: Term, s: Symbol, shift: Term, exponent: Term, t: Expr) -> Term:
    """For rest/(s + shift)^exponent. Terms with no pole have no inverse, but they cancel, and 1/gamma drops them."""
    case, (variable,) = rest.case, rest.case.normal(s).atoms
    if not case.is_integer(exponent) or any(atom is not variable for atom in rest.atoms_with(s.name)):
        raise _no_rule(rest)
    while not rest.is_zero and _count(rest, variable) >= 0:
        rest, exponent = rest.over(case.term(variable) + shift), exponent - 1
    total: Expr = ZERO
    n, j, decay = exponent.expr(), case.fresh("j"), call("exp", -shift.expr() * t)
    for a, c, k in _partial_fractions(rest, s):
        gap = shift.expr() - c
        if case.decide(gap, "=="):
            total += a * decay * t ** (n + k - 1) * (1 / call("gamma", n + k))
        elif k == 1:
            # 1/(s + c) less the first n terms of its series in s + shift; a negative n leaves it whole.
            head = call("Sum", decay * (gap * t) ** j / call("factorial", j), j, 0, n - 1)
            total += a * gap**-n * (call("exp", -c * t) - head)
        else:
            raise _no_rule(rest)
    return case.normal(total)
