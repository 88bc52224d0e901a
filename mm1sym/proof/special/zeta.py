"""The zeta functions of Riemann and Hurwitz, and the Bernoulli numbers and polynomials."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq_poly

from mm1sym.language.tree import ONE, PI, Call, Expr, Symbol, call
from mm1sym.proof.forms.arithmetic import numeric_bounds
from mm1sym.proof.forms.derivatives import HIGHEST_ORDER, partial
from mm1sym.proof.forms.gamma import off_poles
from mm1sym.proof.forms.rounding import split_by_residue
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom, fraction
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.digamma import REFLECTION, TRIGAMMA
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, leads_with_minus, pairs_of, rewritten

LARGEST_INDEX = 200
LONGEST_SHIFT = 24

SHIFT = formula(
    "recurrence of zeta",
    "zeta(s, a + 1) == zeta(s, a) - a^(-s)",
    {"s": "complex", "a": "complex"},
    ["1/gamma(a) != 0"],
    source=DLMF + "25.11.3",
)
MULTIPLICATION = formula(
    "multiplication formula of zeta",
    "zeta(s, a) == m^(-s)*Sum(zeta(s, (a + k)/m), (k, 0, m - 1))",
    {"s": "complex", "a": "complex", "m": "integer [2, 4]"},
    ["re(a) > 0"],
    source=DLMF + "25.11.15",
)
FUNCTIONAL = formula(
    "functional equation of zeta",
    "zeta(1 - s) == 2*(2*pi)^(-s)*cos(pi*s/2)*gamma(s)*zeta(s)",
    {"s": "complex"},
    ["s != 1", "1/gamma(s) != 0"],
    source=DLMF + "25.4.1",
)
BERNOULLI = formula(
    "zeta at negative integers",
    "zeta(-n, a) == -bernoulli(n + 1, a)/(n + 1)",
    {"n": "integer [0, oo)", "a": "complex"},
    source=DLMF + "25.11.14",
)
BERNOULLI_SHIFT = formula(
    "difference of bernoulli",
    "bernoulli(n, x + 1) == bernoulli(n, x) + n*x^(n - 1)",
    {"n": "integer [1, oo)", "x": "complex"},
    source=DLMF + "24.4.1",
)
BERNOULLI_MIRROR = formula(
    "symmetry of bernoulli",
    "bernoulli(n, x) == (-1)^n*bernoulli(n, 1 - x)",
    {"n": "integer [0, oo)", "x": "complex"},
    source=DLMF + "24.4.3",
)
BERNOULLI_MULTIPLICATION = formula(
    "multiplication formula of bernoulli",
    "bernoulli(n, x) == m^(n - 1)*Sum(bernoulli(n, (x + k)/m), (k, 0, m - 1))",
    {"n": "integer [0, oo)", "x": "complex", "m": "integer [2, 4]"},
    source=DLMF + "24.4.18",
)


def hurwitz(case: Case, atom: Atom) -> tuple[Term, Term]:
    """The two arguments of zeta or bernoulli."""
    return atom.args[0], atom.args[1] if len(atom.args) > 1 else case.number(1)


@rule("bernoulli")
def _bernoulli(case: Case, node: Call) -> Term | None:
    n, x = map(case.normal, (*node.args, ONE)[:2])
    if (degree := n.integer) is not None and 0 <= degree <= LARGEST_INDEX:
        total = case.number(0)
        for coefficient in reversed(fmpq_poly.bernoulli_poly(degree).coeffs()):
            total = total * x + fraction(coefficient)
        return total
    if x.constant in (0, Fraction(1, 2), 1) and case.is_integer((n + 1) / 2) and case.decide(n - 1, ">"):
        case.use(BERNOULLI_MIRROR, BERNOULLI_SHIFT)
        return case.number(0)
    if x.is_zero and case.is_integer(n) and case.knows(n, ">="):
        return case.normal(case.apply(BERNOULLI_MIRROR, n=n, x=x))
    return case.atom("bernoulli", n) if x.constant == 1 else None


@rule("zeta")
def _zeta(case: Case, node: Call) -> Term | None:
    s, a = map(case.normal, (*node.args, ONE)[:2])
    (case.take_nonzero if case.trusts(node) else case.require_nonzero)(s - 1)
    if not case.trusts(node) and not off_poles(case, a):
        raise Stuck("zeta may be at a pole")
    if case.is_integer(s) and case.knows(s, "<="):
        return case.normal(case.apply(BERNOULLI, n=-s, a=a))
    if a.constant is not None and 1 < a.constant <= LONGEST_SHIFT:
        return case.normal(case.apply(SHIFT, s=s, a=a - 1))
    if a.constant == Fraction(1, 2):
        case.use(MULTIPLICATION)
        return case.normal((2 ** s.expr() - 1) * call("zeta", s.expr()))
    if a.constant != 1:
        return None
    if case.is_integer(s / 2) and case.knows(s, ">") and (s.constant or 0) <= LARGEST_INDEX:
        case.use(FUNCTIONAL)
        even = s.expr()
        factor = 2 * (2 * PI) ** -even * call("cos", PI * even / 2) * call("gamma", even)
        return case.normal(call("zeta", 1 - even) / factor)
    return case.atom("zeta", s)


@traits("zeta", "bernoulli")
def _traits(case: Case, atom: Atom) -> Traits:
    (s, a), value = hurwitz(case, atom), case.term(atom)
    if atom.head == "bernoulli":
        whole = case.is_integer(s) and case.knows(s, ">=")
        even = whole and a.constant == 1 and case.is_integer(s / 2)
        return Traits(real=whole and case.is_real(a), nonzero=even)
    if not (case.is_real(s) and case.knows(a, ">")):
        return Traits()
    if not case.knows(s - 1, ">"):
        return Traits(real=True, bounds=numeric_bounds(case, atom) if a.constant == 1 else [])
    bounds = [(value - 1, ">"), *numeric_bounds(case, atom)] if a.constant == 1 else [(value, ">")]
    return Traits(real=True, nonzero=True, bounds=bounds)


@partial("zeta", "bernoulli")
def _slope(case: Case, node: Call, position: int) -> Expr | None:
    if position == 0:
        return None
    s, a = node.args
    if node.head == "zeta":
        return -s * call("zeta", s + 1, a)
    return Call("Piecewise", (s * call("bernoulli", s - 1, a), call("Gt", s, 0), 0 * s, call("Eq", s, 0)))


def _related(case: Case, term: Term, head: str) -> list[tuple[Atom, Term, Term, Term]]:
    """Each atom, with its two arguments and the second argument of another of the same order."""
    pairs = [(atom, *hurwitz(case, atom), *hurwitz(case, other)) for atom, other in pairs_of(term, head)]
    return [(atom, s, a, b) for atom, s, a, t, b in pairs if s.equals(t)]


def _multiple(a: Term, b: Term) -> int | None:
    """The m for which the multiplication formula at a brings in b."""
    if a.constant is not None and b.constant is not None and a.constant.denominator >= b.constant.denominator:
        return None
    return next((m for m in (2, 3, 4) if (a - m * b).integer is not None), None)


def _reflected(case: Case, s: Term, a: Term) -> Expr:
    """zeta(s, a) by zeta(s, 1 - a), for a whole s."""
    case.use(TRIGAMMA, REFLECTION)
    case.trust(mirror := call("zeta", s.expr(), (1 - a).expr()))
    n, z = (s - 1).expr(), Symbol("z")
    slope = call("Derivative", PI * call("cos", PI * z) / call("sin", PI * z), z, n, a.expr())
    case.take_nonzero(case.normal(call("sin", PI * a.expr())))  # both a and 1 - a are off the poles
    return call("Pow", -1, n) * (mirror + slope / call("factorial", n))


@identity("zeta", order=20)
def _between_zetas(case: Case, term: Term) -> Term | None:
    related = _related(case, term, "zeta")
    for atom, s, a, b in related:
        if 0 < ((a - b).integer or 0) <= LONGEST_SHIFT:
            # The lower argument is no pole, since zeta is defined there, and so nor is any above it.
            case.use(SHIFT)
            below = (a - 1).expr()
            case.trust(call("zeta", s.expr(), below))
            case.take_nonzero(a - 1)
            return rewritten(term, atom, call("zeta", s.expr(), below) - below ** (-s).expr(), "By the recurrence,")
    for atom, s, a, b in related:
        if (a + b).constant == 1 and 2 <= (s.integer or 0) <= HIGHEST_ORDER:
            return rewritten(term, atom, _reflected(case, s, a), "By derivatives of the reflection formula of digamma,")
    for atom, s, a, b in related:
        if m := _multiple(a, b):
            parts = case.normal(case.apply(MULTIPLICATION, s=s, a=a, m=m))
            if atom not in parts.atoms:
                return rewritten(term, atom, parts, "By the multiplication formula,")
            case.note("By the multiplication formula,", atom.expr, parts)
            return Term(case, term.num % (parts - case.term(atom)).num)
    for atom, other in pairs_of(term, "zeta"):
        s = other.args[0]
        if len(atom.args) == len(other.args) == 1 and (atom.args[0] + s).constant == 1 and off_poles(case, s):
            return rewritten(term, atom, case.apply(FUNCTIONAL, s=s), "By the functional equation,")
    return None


@identity("bernoulli", order=20)
def _between_polynomials(case: Case, term: Term) -> Term | None:
    related = _related(case, term, "bernoulli")
    for atom, n, x, y in related:
        if 0 < ((x - y).integer or 0) <= LONGEST_SHIFT and case.is_integer(n):
            return rewritten(term, atom, case.apply(BERNOULLI_SHIFT, n=n, x=x - 1), "By the difference equation,")
    for atom, n, x, y in related:
        if (x + y).integer is not None and leads_with_minus(x - y):
            return rewritten(term, atom, case.apply(BERNOULLI_MIRROR, n=n, x=x), "By symmetry,")
    for atom, n, x, y in related:
        if m := _multiple(x, y):
            parts = case.normal(case.apply(BERNOULLI_MULTIPLICATION, n=n, x=x, m=m))
            case.note("By the multiplication formula,", atom.expr, parts)
            if atom not in parts.atoms:
                return term.replace({atom: parts})
            return Term(case, term.num % (parts - case.term(atom)).num)
    for atom in atoms_of(term, "bernoulli") if atoms_of(term, "sign") else ():
        n = atom.args[0]
        if case.is_integer(n) and not case.is_integer(n / 2) and not case.is_integer((n + 1) / 2):
            split_by_residue(case, n.atoms, 2)
    return None
