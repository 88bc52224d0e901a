"""Legendre, Laguerre and Hermite polynomials, defined by their recurrences, and the polynomials as series."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeVar

from mm1sym.language.tree import Call, Expr, Number, call
from mm1sym.proof.forms.derivatives import partial, plus, times
from mm1sym.proof.forms.powers import power_of_minus_one
from mm1sym.proof.forms.rounding import split_by_residue
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.recurrences import lowered
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, leads_with_minus, rewritten, right_side

POLYNOMIALS = ("legendre", "laguerre", "hermite")
HIGHEST_DEGREE = 60
Degree = TypeVar("Degree", Term, Fraction)
_WHOLE, _NATURAL = {"n": "integer", "z": "complex"}, {"n": "integer [0, oo)", "z": "complex"}

RECURRENCES = {
    head: formula(f"recurrence of {head}", f"{head}(n + 1, z) == {right}", _WHOLE, [test], source=DLMF + "18.9.1")
    for head, right, test in (
        ("legendre", "((2*n + 1)*z*legendre(n, z) - n*legendre(n - 1, z))/(n + 1)", "n != -1"),
        ("laguerre", "((2*n + 1 - z)*laguerre(n, z) - n*laguerre(n - 1, z))/(n + 1)", "n != -1"),
        ("hermite", "2*z*hermite(n, z) - 2*n*hermite(n - 1, z)", "n >= 1"),
    )
}
SLOPES = {
    head: formula(f"derivative of {head}", f"Derivative({head}(n, z), z) == {right}", domain, source=DLMF + place)
    for head, right, domain, place in (
        ("legendre", "(n + 1)*(legendre(n + 1, z) - z*legendre(n, z))/(z^2 - 1)", {**_WHOLE, "n": "real"}, "14.10.4"),
        ("laguerre", "((n + 1)*laguerre(n + 1, z) - (n + 1 - z)*laguerre(n, z))/z", {**_WHOLE, "n": "real"}, "18.9.23"),
        ("hermite", "2*z*hermite(n, z) - hermite(n + 1, z)", _NATURAL, "18.9.26"),
    )
}
SERIES = {
    head: formula(f"{head} as a hypergeometric function", f"{head}(n, z) == {right}", _WHOLE, source=DLMF + place)
    for head, right, place in (
        ("legendre", "hyper([-n, n + 1], [1], (1 - z)/2)", "15.9.7"),
        ("laguerre", "hyper([-n], [1], z)", "18.5.12"),
        ("chebyshevt", "hyper([-n, n], [1/2], (1 - z)/2)", "15.9.5"),
        ("chebyshevu", "(n + 1)*hyper([-n, n + 2], [3/2], (1 - z)/2)", "15.9.6"),
    )
}
LEGENDRE_BOUNDED = formula(
    "bound on legendre", "Abs(legendre(n, x)) <= 1", {"n": "integer", "x": "[-1, 1]"}, source=DLMF + "18.14.1"
)


def three_terms(head: str, n: Degree) -> tuple[Degree, Degree, Degree]:
    """(a, b, c) with z p_n = a p_(n+1) + b p_n + c p_(n-1): the recurrence, solved for its middle term."""
    zero = 0 * n
    if head == "legendre":
        return (n + 1) / (2 * n + 1), zero, n / (2 * n + 1)
    return (-n - 1, 2 * n + 1, -n) if head == "laguerre" else (zero + Fraction(1, 2), zero, n)


def _coefficients(head: str, degree: int) -> list[Fraction]:
    old, new = [Fraction(0)] * (degree + 1), [Fraction(1)] + [Fraction(0)] * degree
    for n in range(degree):
        a, b, c = three_terms(head, Fraction(n))
        old, new = (
            new,
            [(up - b * mid - c * low) / a for up, mid, low in zip([Fraction(0), *new], new, old, strict=False)],
        )
    return new


@rule(*POLYNOMIALS)
def _polynomial(case: Case, node: Call) -> Term | None:
    n, z = map(case.normal, node.args)
    head = node.head
    if not case.is_integer(n):
        if not case.trusts(node) and head == "legendre":
            case.require_nonzero(z + 1)
        elif not case.trusts(node) and head == "hermite":
            raise Stuck("the degree of a Hermite polynomial is not known to be an integer")
        return None
    if head == "hermite" and not case.decide(n, ">="):
        raise case.undefined(node, "its degree is negative")
    if head != "hermite" and case.knows(n, "<"):
        case.use(SERIES[head])
        other = (-n - 1).expr()
        if head == "legendre":
            return case.normal(call(head, other, z.expr()))
        return case.normal(call("exp", z.expr()) * call(head, other, -z.expr()))
    if (degree := n.integer) is not None and degree <= HIGHEST_DEGREE:
        case.use(RECURRENCES[head])
        total = case.number(0)
        for coefficient in reversed(_coefficients(head, degree)):
            total = total * z + coefficient
        return total
    return _by_symmetry(case, head, n, z)


def _by_symmetry(case: Case, head: str, n: Term, z: Term) -> Term | None:
    if (head, z.constant) in (("legendre", 1), ("laguerre", 0)):
        case.use(SERIES[head])
        return case.number(1)
    if head == "laguerre" or not (z.is_zero or leads_with_minus(z)) or not case.decide(n, ">="):
        return None
    # The recurrence keeps the parity, and at 0 it has only two terms.
    case.use(RECURRENCES[head])
    if not z.is_zero:
        return power_of_minus_one(case, n) * case.normal(call(head, n.expr(), (-z).expr()))
    if case.is_integer((n + 1) / 2):
        return case.number(0)
    if not case.is_integer(n / 2):
        split_by_residue(case, n.atoms, 2)
    half = (n / 2).expr()
    size = call("binomial", 2 * half, half) / 4**half if head == "legendre" else call("ff", 2 * half, half)
    return power_of_minus_one(case, n / 2) * case.normal(size)


@traits(*POLYNOMIALS)
def _polynomial_traits(case: Case, atom: Atom) -> Traits:
    (n, z), value = atom.args, case.term(atom)
    if not (case.is_integer(n) and case.is_real(z)):
        return Traits()
    bounded = atom.head == "legendre" and case.knows(1 - z * z, ">=")
    return Traits(real=True, bounds=[(1 - value, ">="), (1 + value, ">=")] * bounded)


@partial(*POLYNOMIALS)
def _slope(case: Case, node: Call, position: int) -> Expr | None:
    n, z = node.args
    if position == 0:
        return None
    if isinstance(n, Number) and n.value.denominator == 1 and 0 <= n.value <= HIGHEST_DEGREE:
        case.use(RECURRENCES[node.head])
        coefficients = _coefficients(node.head, int(n.value))
        return plus(*[times(Number(k * c), z ** (k - 1)) for k, c in enumerate(coefficients) if k])
    case.use(SLOPES[node.head])
    return right_side(SLOPES[node.head], n=n, z=z)


@identity("legendre", order=10)
def _mirrored(case: Case, term: Term) -> Term | None:
    atoms = atoms_of(term, "legendre")
    for atom in atoms:
        n, z = atom.args
        if leads_with_minus(n) and any((other.args[0] + n).integer is not None for other in atoms):
            case.apply(SERIES["legendre"], n=n, z=z)
            return rewritten(term, atom, call("legendre", (-n - 1).expr(), z.expr()), "By symmetry in the degree,")
    return None


@identity(*POLYNOMIALS, order=12)
def _by_recurrence(case: Case, term: Term) -> Term | None:
    return lowered(case, [term], RECURRENCES)[0]


@identity(*SERIES, order=52)
def _by_series(case: Case, term: Term) -> Term | None:
    for atom in atoms_of(term, *SERIES) if atoms_of(term, "hyper") else ():
        n, z = atom.args
        # The atom of chebyshevt carries the denominator of its argument.
        scale = z.denominator if atom.head == "chebyshevt" else 1
        return rewritten(term, atom, scale * case.normal(case.apply(SERIES[atom.head], n=n, z=z)), "By its series,")
    return None
