"""Euler's integrals and their relatives: each term is a power of x times a binomial, an exponential or a logarithm."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod

from mm1sym.language.tree import Symbol
from mm1sym.proof.forms.powers import power
from mm1sym.proof.integrals.calculus import blocks, polynomial
from mm1sym.proof.integrals.spans import Span, inside
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Trusted, formula

_DLMF = "NIST Digital Library of Mathematical Functions"
_STRETCH = "integer [1, oo)"

GAMMA = formula(
    "Euler's gamma integral",
    "Integral(x^(a - 1)*exp(-p*x^r), (x, 0, oo)) == gamma(a/r)/(r*p^(a/r))",
    {"a": "complex", "p": "complex", "r": _STRETCH},
    ["re(a) > 0", "re(p) > 0"],
    source=f"{_DLMF}, 5.9.1",
)
GAMMA_WITH_LOG = formula(
    "gamma integral with a logarithm",
    "Integral(x^(a - 1)*exp(-p*x^r)*log(x), (x, 0, oo)) == gamma(a/r)*(digamma(a/r) - log(p))/(r^2*p^(a/r))",
    {"a": "positive", "p": "positive", "r": _STRETCH},
    source=f"{_DLMF}, 5.9.1 and 5.9.19",
)
BETA = formula(
    "Euler's beta integral",
    "Integral(x^(a - 1)*(1 - x^r)^(b - 1), (x, 0, 1)) == gamma(a/r)*gamma(b)/(r*gamma(a/r + b))",
    {"a": "complex", "b": "complex", "r": _STRETCH},
    ["re(a) > 0", "re(b) > 0"],
    source=f"{_DLMF}, 5.12.1",
)
BETA_WITH_LOG = formula(
    "beta integral with a logarithm",
    "Integral(x^(a - 1)*(1 - x^r)^(b - 1)*log(x), (x, 0, 1))"
    " == gamma(a/r)*gamma(b)*(digamma(a/r) - digamma(a/r + b))/(r^2*gamma(a/r + b))",
    {"a": "positive", "b": "positive", "r": _STRETCH},
    source="Gradshteyn and Ryzhik, Table of Integrals, Series, and Products, 4.253.1",
)
BETA_TO_INFINITY = formula(
    "beta integral on a half-line",
    "Integral(x^(a - 1)/(1 + d*x^r)^b, (x, 0, oo)) == gamma(a/r)*gamma(b - a/r)/(r*d^(a/r)*gamma(b))",
    {"a": "complex", "b": "complex", "d": "positive", "r": _STRETCH},
    ["re(a) > 0", "re(b - a/r) > 0"],
    source=f"{_DLMF}, 5.12.3",
)
LOWER_GAMMA = formula(
    "lower incomplete gamma integral",
    "Integral(x^(a - 1)*exp(-p*x), (x, 0, 1)) == lowergamma(a, p)/p^a",
    {"a": "positive", "p": "positive"},
    source=f"{_DLMF}, 8.2.1",
)
UPPER_GAMMA = formula(
    "upper incomplete gamma integral",
    "Integral((1 + d*x)^b*exp(-p*x), (x, 0, oo)) == exp(p/d)*d^b*uppergamma(b + 1, p/d)/p^(b + 1)",
    {"b": "real", "d": "positive", "p": "positive"},
    source=f"{_DLMF}, 8.2.2",
)
STIELTJES = formula(
    "Stieltjes transform of a gamma density",
    "Integral(x^(a - 1)*exp(-p*x)/(1 + d*x), (x, 0, oo)) == gamma(a)*exp(p/d)*uppergamma(1 - a, p/d)/d^a",
    {"a": "positive", "d": "positive", "p": "positive"},
    source=f"{_DLMF}, 8.6.4",
)
MACDONALD = formula(
    "Macdonald's integral",
    "Integral(x^(a - 1)*exp(-p*x - q/x), (x, 0, oo)) == 2*(q/p)^(a/2)*besselk(a, 2*sqrt(p*q))",
    {"a": "real", "p": "positive", "q": "positive"},
    source=f"{_DLMF}, 10.32.10",
)

HIGHEST_POLE = 8


@dataclass(frozen=True)
class _Binomial:
    """(1 + d x^r)^exponent."""

    d: Term
    r: int
    exponent: Term


@dataclass(frozen=True)
class _Product:
    """x^(a - 1) log(x)^logs exp(-sum of rates[k] x^k), times a binomial."""

    a: Term
    logs: int
    rates: dict[int, Term]
    binomial: _Binomial | None


def euler_integral(case: Case, span: Span, integrand: Term) -> Term | None:
    """Over (0, 1) or (0, oo), where every term converges by itself."""
    if not (span.runs(0, 1) or span.runs(0, None)):
        return None
    with inside(case, span):
        terms = _products(integrand, span.x)
    total = case.number(0)
    for weight, product in terms or ():
        value = (_to_infinity if span.upper is None else _to_one)(case, product)
        if value is None:
            return None
        case.require_defined(weight)
        total += weight * value
    return None if terms is None else total


def _by(case: Case, lemma: Trusted, **values: Term | int) -> Term:
    try:
        return case.normal(case.apply(lemma, **values))
    except Stuck:
        raise Stuck(f"the conditions of '{lemma.lemma.name}' are not known to hold: the integral may diverge") from None


def _to_one(case: Case, product: _Product) -> Term | None:
    a, binomial = product.a, product.binomial or _Binomial(case.number(-1), 1, case.number(0))
    if product.rates:
        plain = list(product.rates) == [1] and not product.binomial and not product.logs
        return _by(case, LOWER_GAMMA, a=a, p=product.rates[1]) if plain else None
    if not binomial.d.equals(-1) or product.logs > 1:
        return None
    return _by(case, BETA_WITH_LOG if product.logs else BETA, a=a, b=binomial.exponent + 1, r=binomial.r)


def _to_infinity(case: Case, product: _Product) -> Term | None:
    a, rates, binomial = product.a, product.rates, product.binomial
    if binomial is None and len(rates) == 1 and min(rates) > 0 and product.logs <= 1:
        ((r, p),) = rates.items()
        return _by(case, GAMMA_WITH_LOG if product.logs else GAMMA, a=a, p=p, r=r)
    if product.logs:
        return None
    if binomial is None:
        return _by(case, MACDONALD, a=a, p=rates[1], q=rates[-1]) if set(rates) == {1, -1} else None
    if not rates:
        return _by(case, BETA_TO_INFINITY, a=a, b=-binomial.exponent, d=binomial.d, r=binomial.r)
    return _damped(case, a, binomial.exponent, binomial.d, rates[1]) if (list(rates), binomial.r) == ([1], 1) else None


def _damped(case: Case, a: Term, b: Term, d: Term, p: Term) -> Term | None:
    """The integral of x^(a - 1) (1 + d x)^b exp(-p x)."""
    if (count := a.integer) is not None and 1 <= count <= HIGHEST_POLE:
        # d x is (1 + d x) - 1, so the powers of x are differences in b.
        row = [_by(case, UPPER_GAMMA, b=b + k, d=d, p=p) for k in range(count)]
        while len(row) > 1:
            row = [(high - low) / d for low, high in zip(row, row[1:], strict=False)]
        return row[0]
    if (order := b.integer) is None or not -HIGHEST_POLE <= order < 0:
        return None
    above, value = _by(case, GAMMA, a=a, p=p, r=1), _stieltjes(case, a, d, p)
    for k in range(-1, order, -1):
        # The derivative of x^a (1 + d x)^k exp(-p x) integrates to 0.
        above, value = value, ((a + k) * value - p / d * (above - value)) / k
    return value


def _stieltjes(case: Case, a: Term, d: Term, p: Term) -> Term:
    """A half-integer a is lowered to 1/2, where the incomplete gamma function is erfc."""
    if (twice := (2 * a).integer) is not None and twice % 2 and 1 < twice <= 2 * HIGHEST_POLE:
        return (_by(case, GAMMA, a=a - 1, p=p, r=1) - _stieltjes(case, a - 1, d, p)) / d
    return _by(case, STIELTJES, a=a, d=d, p=p)


def _products(integrand: Term, x: Symbol) -> list[tuple[Term, _Product]] | None:
    atoms = [atom for atom in integrand.atoms_with(x.name) if atom.head != "variable"]
    groups = blocks(integrand, atoms)
    terms = []
    for exponents, part in (groups or {}).items():
        found = _of_block({atom: count for atom, count in zip(atoms, exponents, strict=True) if count}, part, x)
        if found is None:
            return None
        terms += found
    return None if groups is None else terms


def _of_block(counts: dict[Atom, int], part: Term, x: Symbol) -> list[tuple[Term, _Product]] | None:
    case, variable = part.case, part.case.normal(x)
    exponent, logs, powers = case.number(0), 0, [(variable, case.number(1))]
    for atom, count in counts.items():
        if atom.head == "exp":
            exponent += count * atom.args[0]
        elif atom.head == "log" and atom.args[0].equals(variable) and count > 0:
            logs = count
        elif atom.head == "Pow" and x.name not in atom.args[1].free:
            _multiply(powers, atom.args[0], count * atom.args[1])
        else:
            return None
    for factor, count in part.factors()[1]:
        for signed in (factor, -factor) if x.name in factor.free else ():
            known = any(base.equals(signed) for base, _ in powers)
            if known or (count < 0 and signed is not factor):
                # A divisor that no power has as its base is taken with the sign that makes it positive.
                base = signed if known or case.knows(signed, ">") else factor
                _multiply(powers, base, case.number(count))
                part = part.over(base**count) if count > 0 else part * base**-count
                break
    (_, a), *others = powers
    rates = exponent.collect(variable.atoms) if exponent.atoms_with(x.name) in ([], variable.atoms) else None
    coefficients, merged = polynomial(part, x), _as_binomial(case, others, x)
    if rates is None or (0,) in rates or coefficients is None or merged is None:
        return None
    scale, binomial = merged
    decay = {k: -rate for (k,), rate in rates.items()}
    return [(scale * c, _Product(a + k, logs, decay, binomial)) for k, c in enumerate(coefficients) if not c.is_zero]


def _multiply(powers: list[tuple[Term, Term]], base: Term, exponent: Term) -> None:
    for index, (other, before) in enumerate(powers):
        if other.equals(base):
            powers[index] = base, before + exponent
            return
    powers.append((base, exponent))


def _as_binomial(case: Case, powers: list[tuple[Term, Term]], x: Symbol) -> tuple[Term, _Binomial | None] | None:
    """A product of powers as a constant times one binomial, which the normal form may have factored."""
    if not powers:
        return case.number(1), None
    exponent = powers[0][1]
    if not all(other.equals(exponent) and case.knows(base, ">") for base, other in powers):
        return None
    coefficients = polynomial(prod((base for base, _ in powers), start=case.number(1)), x)
    if coefficients is None or not all(c.is_zero for c in coefficients[1:-1]) or not case.knows(coefficients[0], ">"):
        return None
    first, last = coefficients[0], coefficients[-1]
    return power(case, first, exponent), _Binomial(last / first, len(coefficients) - 1, exponent)
