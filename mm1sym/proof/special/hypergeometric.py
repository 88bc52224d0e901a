"""The function hyper: what follows at once from its series, and its value at 1."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import prod

from mm1sym.language.tree import ONE, Call, Expr, Symbol, call
from mm1sym.proof.forms.derivatives import differentiate, times, total
from mm1sym.proof.forms.exponential import exponential
from mm1sym.proof.forms.gamma import off_poles
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, formula, principle
from mm1sym.proof.special.rewriting import DLMF

LONGEST_POLYNOMIAL = 60
WIDEST_GAP = 6

SERIES = principle(
    "hypergeometric series",
    "hyper is the power series whose coefficients have the ratio prod(a + k)/((k + 1) prod(b + k)), continued "
    "analytically off [1, oo) and to that cut from below. With no b it is exp(z) or (1 - z)^(-a).",
    "No b is 0 or a negative integer.",
    source=DLMF + "16.2.1",
    instances=[
        Formula(
            "hyper([a, 2], [b], z) == Sum(rf(a, k)*rf(2, k)/rf(b, k)*z^k/factorial(k), (k, 0, oo))",
            {"a": "(-3, 3)", "b": "(0, 3)", "z": "(-1/2, 1/2)"},
        ),
        Formula("hyper([a, b], [b], z) == (1 - z)^(-a)", {"a": "(-3, 3)", "b": "(0, 3)", "z": "complex"}),
    ],
)
GAUSS = formula(
    "hyper at 1",
    "hyper([a, b], [c], 1) == gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))",
    dict.fromkeys("abc", "complex"),
    ["re(c - a - b) > 0", "1/gamma(c) != 0"],
    source=DLMF + "15.4.20",
)
VANDERMONDE = formula(
    "a terminating hyper at 1",
    "hyper([-n, b], [c], 1) == rf(c - b, n)/rf(c, n)",
    {"n": "integer [0, oo)", "b": "complex", "c": "complex"},
    ["1/gamma(c) != 0"],
    source=DLMF + "15.4.24",
)


@dataclass(frozen=True)
class Hyper:
    upper: tuple[Term, ...]
    lower: tuple[Term, ...]
    z: Term

    @staticmethod
    def of_atom(atom: Atom) -> Hyper:
        count, *parameters, z = atom.args
        return Hyper(tuple(parameters[: count.integer]), tuple(parameters[count.integer :]), z)

    @staticmethod
    def of_node(case: Case, node: Expr) -> Hyper:
        assert isinstance(node, Call)
        upper, lower, z = node.args
        assert isinstance(upper, Call) and isinstance(lower, Call)
        return Hyper(tuple(map(case.normal, upper.args)), tuple(map(case.normal, lower.args)), case.normal(z))

    def expr(self) -> Call:
        upper, lower = (Call("List", tuple(p.expr() for p in row)) for row in (self.upper, self.lower))
        return call("hyper", upper, lower, self.z.expr())

    def value(self) -> Term:
        return self.z.case.normal(self.expr())

    @property
    def has_cut(self) -> bool:
        return len(self.upper) > len(self.lower)

    @property
    def degree(self) -> Term | None:
        """An n for which -n is an upper parameter, if the series is known to end."""
        case = self.z.case
        return next((-a for a in self.upper if case.is_integer(a) and case.knows(a, "<=")), None)

    @property
    def regular(self) -> bool:
        """The series is defined and converges near 0. Identities fail where a pole is only cut off by the end."""
        converges = len(self.upper) <= len(self.lower) + 1 or self.degree is not None
        return converges and all(off_poles(self.z.case, b, generically=False) for b in self.lower)

    @property
    def excess(self) -> Term:
        """The real part of sum(b) - sum(a), which decides convergence on the unit circle."""
        case = self.z.case
        return case.normal(call("re", (sum(self.lower, case.number(0)) - sum(self.upper, case.number(0))).expr()))

    def raised(self) -> Hyper:
        return Hyper(tuple(a + 1 for a in self.upper), tuple(b + 1 for b in self.lower), self.z)


def _product(case: Case, factors: tuple[Term, ...] | list[Term]) -> Term:
    return prod(factors, start=case.number(1))


@rule("hyper")
def _hyper(case: Case, node: Call) -> Term:
    f = Hyper.of_node(case, node)
    ends = [-end for a in f.upper if (end := a.integer) is not None and -LONGEST_POLYNOMIAL <= end <= 0]
    if ends:
        case.use(SERIES)
        return _polynomial(case, f, min(ends))
    regular = f.regular
    if not case.trusts(node):
        if not regular:
            raise Stuck("a lower parameter of hyper may be 0 or a negative integer, or the series may diverge")
        if f.has_cut and f.degree is None and not case.knows(f.excess, ">"):
            case.require_nonzero(f.z - 1)
    if f.z.is_zero:
        return case.number(1)
    if regular and (value := _of_lower_order(case, f) or _at_one(case, f)) is not None:
        return value
    upper, lower = (tuple(sorted(row, key=lambda p: (str(p.num), str(p.den)))) for row in (f.upper, f.lower))
    return case.atom("hyper", case.number(len(upper)), *upper, *lower, f.z, expr=Hyper(upper, lower, f.z).expr())


def _polynomial(case: Case, f: Hyper, degree: int) -> Term:
    value = term = case.number(1)
    for k in range(degree):
        term *= f.z * _product(case, [a + k for a in f.upper]) / _product(case, [b + k for b in f.lower]) / (k + 1)
        value += term
    return value


def _of_lower_order(case: Case, f: Hyper) -> Term | None:
    """An upper parameter that exceeds a lower one by 0, 1, 2, ... leaves a polynomial factor in the terms."""
    if not f.lower and len(f.upper) <= 1:
        case.use(SERIES)
        return case.normal((1 - f.z).expr() ** (-f.upper[0]).expr()) if f.upper else exponential(case, f.z)
    gaps = [((a - b).integer, i, j) for i, a in enumerate(f.upper) for j, b in enumerate(f.lower)]
    gap, i, j = min(((g, i, j) for g, i, j in gaps if g is not None and g >= 0), default=(WIDEST_GAP + 1, 0, 0))
    if gap > WIDEST_GAP:
        return None
    case.use(SERIES)
    others = f.upper[:i] + f.upper[i + 1 :]
    if gap == 0:
        return Hyper(others, f.lower[:j] + f.lower[j + 1 :], f.z).value()
    below = replace(f, upper=(*others, f.upper[i] - 1))
    weight = f.z * _product(case, others) / _product(case, f.lower)
    return below.value() + weight * below.raised().value()


def _at_one(case: Case, f: Hyper) -> Term | None:
    if f.z.constant != 1 or (len(f.upper), len(f.lower)) != (2, 1):
        return None
    (a, b), (c,) = f.upper, f.lower
    for parameter in f.upper if not case.knows(f.excess, ">") else ():
        if case.is_integer(parameter) and case.decide(parameter, "<="):
            break
    if (n := f.degree) is not None:
        return case.normal(case.apply(VANDERMONDE, n=n, b=a + b + n, c=c))
    return case.normal(case.apply(GAUSS, a=a, b=b, c=c)) if case.knows(f.excess, ">") else None


@traits("hyper")
def _hyper_traits(case: Case, atom: Atom) -> Traits:
    f = Hyper.of_atom(atom)
    if not all(map(case.is_real, atom.args)) or (f.has_cut and f.degree is None and not case.knows(1 - f.z, ">=")):
        return Traits()
    positive = case.knows(f.z, ">=") and all(case.knows(p, ">") for p in (*f.upper, *f.lower))
    return Traits(real=True, nonzero=positive, bounds=[(case.term(atom) - 1, ">=")] * positive)


@total("hyper")
def _slope(case: Case, node: Call, x: Symbol) -> Expr | None:
    upper, lower, z = node.args
    assert isinstance(upper, Call) and isinstance(lower, Call)
    if x.name in upper.free | lower.free:
        return None
    case.use(SERIES)
    raised = [Call("List", tuple(p + 1 for p in row.args)) for row in (upper, lower)]
    slope = times(*upper.args, call("hyper", *raised, z)) / times(*lower.args, ONE)
    return times(slope, differentiate(case, z, x))
