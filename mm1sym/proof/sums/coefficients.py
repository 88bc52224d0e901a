"""Coefficient(f, z, n): f is written as a sum of products of known series, and each product is a Cauchy sum."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import factorial

from mm1sym.language.tree import (
    BINDERS,
    ONE,
    TRUE,
    ZERO,
    Call,
    Expr,
    Symbol,
    call,
    fresh_symbol,
    map_args,
    substitute,
    walk,
)
from mm1sym.proof.forms.derivatives import HIGHEST_ORDER
from mm1sym.proof.kernel.case import COMPLEX, Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, Trusted, formula, principle
from mm1sym.proof.sums.classical import BINOMIAL, EXPONENTIAL, LOGARITHM
from mm1sym.proof.sums.hypergeometric import Index

MOST_FACTORS = 3

CHEBYSHEV_SERIES = formula(
    "series of a reciprocal quadratic",
    "Coefficient(1/(1 - 2*x*z + z^2), z, n) == chebyshevu(n, x)",
    {"n": "integer [0, oo)", "x": "complex"},
    source="NIST Digital Library of Mathematical Functions, 18.12.10",
)
LAGRANGE = principle(
    "Lagrange inversion",
    "With z = u (1 - u), the coefficient of z^n in f is that of u^n in f (1 - 2 u)/(1 - u)^(n + 1).",
    "f is a Laurent series in z with finitely many negative powers.",
    source="The change of variable in a residue; Flajolet and Sedgewick, Analytic Combinatorics, A.6",
    instances=[
        Formula(
            "Coefficient(sqrt(1 - 4*z), z, n) == Coefficient((1 - 2*u)^2/(1 - u)^(n + 1), u, n)",
            {"n": "integer [0, 8]"},
        )
    ],
)

# The coefficient of z^k in a power series, for k >= 0.
Series = Callable[[Expr], Expr]


@rule("Coefficient", order=30)
def _by_a_derivative(case: Case, node: Call) -> Term | None:
    body, z, order = node.args
    count = case.normal(order).integer
    if count is None or not 0 <= count <= HIGHEST_ORDER or not case.trusts(node):
        return None
    value = case.normal(call("Derivative", body, z, count, 0))
    return None if any(atom.head in BINDERS for atom in value.atoms) else value / factorial(count)


@rule("Coefficient", order=50)
def _by_known_series(case: Case, node: Call) -> Term | None:
    body, stem, order = node.args
    assert isinstance(stem, Symbol)
    if not case.is_integer(order):
        return None
    with case.bind(stem, COMPLEX, generic=True) as z:
        body = substitute(body, {stem.name: z})
        body, scale = _without_the_catalan_root(case, body, Index(case, z), order)
        value = scale * _coefficient(Index(case, z), case.normal(body), order)
    total = case.normal(value)
    case.note("The known series of its factors give", node, total)
    return total


def _without_the_catalan_root(case: Case, body: Expr, z: Index, order: Expr) -> tuple[Expr, Expr]:
    """Near 0, z = u (1 - u)/c turns sqrt(1 - 4 c z) into 1 - 2 u. The new variable keeps the old name."""
    for root in walk(body):
        if isinstance(root, Call) and root.head == "sqrt" and z.symbol.name in root.free and root.free <= body.free:
            slope = z.slope(radicand := case.normal(root.args[0]))
            if slope is not None and (radicand - slope * z.term).equals(1) and not _is_a_factor(root, body):
                case.require_nonzero(slope)
                case.use(LAGRANGE)
                u, c, mark = z.symbol, (-slope / 4).expr(), case.fresh("root")
                moved = substitute(_replaced(body, root, mark), {u.name: u * (1 - u) / c, mark.name: 1 - 2 * u})
                return moved * (1 - 2 * u) / (1 - u) ** (order + 1), c**order
    return body, ONE


def _is_a_factor(part: Expr, whole: Expr) -> bool:
    if isinstance(whole, Call) and whole.head in ("Mul", "Div", "Neg", "Pow"):
        return all(_is_a_factor(part, factor) for factor in whole.args)
    return whole == part or part not in walk(whole)


def _replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    if isinstance(expr, Call) and expr.head in BINDERS:
        return expr
    return new if expr == old else map_args(expr, lambda part: _replaced(part, old, new))


def _coefficient(z: Index, term: Term, order: Expr) -> Expr:
    atoms = [atom for atom in term.atoms_with(z.symbol.name) if atom != z.atom]
    groups = term.collect(atoms)
    if groups is None:
        raise Stuck(f"the series of {shown(term)} is not known")
    terms: list[Expr] = [ZERO]
    for counts, rational in groups.items():
        product = _Product(z)
        for atom, count in zip(atoms, counts, strict=True):
            product.take_atom(atom, count)
        polynomial = product.take_rational(rational)
        for power, weight in enumerate(z.coefficients(polynomial)):
            if not weight.is_zero:
                k = order - (product.shift + power).expr()
                value = call("Piecewise", product.coefficient(k), call("Ge", k, 0), 0, TRUE)
                terms.append(weight.expr() * product.scale * value)
    return Call("Add", tuple(terms))


class _Product:
    """scale * z^shift * powers (1 + c z)^e * exp(rate z) * other series."""

    def __init__(self, z: Index) -> None:
        self.z, self.case = z, z.case
        self.scale: Expr = ONE
        self.shift = self.rate = z.case.number(0)
        self.powers: list[tuple[Term, Term]] = []
        self.others: list[Series] = []

    def take_rational(self, rational: Term) -> Term:
        """Takes the denominator, and gives the polynomial that is left."""
        for factor, power in rational.factors()[1]:
            if power < 0 and self.z.symbol.name in factor.free:
                rational *= factor**-power
                if self.z.degree(factor) == 2:
                    self._take_quadratic(factor, -power)
                else:
                    self._take_power(factor, self.case.number(power))
        return rational

    def take_atom(self, atom: Atom, count: int) -> None:
        case, z = self.case, self.z
        if not count:
            return
        if atom.head == "Pow" and z.symbol.name not in atom.args[1].free:
            return self._take_power(atom.args[0], atom.args[1] * count)
        slope = z.slope(atom.args[0]) if len(atom.args) == 1 else None
        if slope is not None and atom.head == "exp" and atom.args[0].equals(slope * z.term):
            self.rate += slope * count
        elif slope is not None and atom.head == "log" and count > 0 and (atom.args[0] - slope * z.term).equals(1):
            c = slope.expr()
            self._take(LOGARITHM, count, lambda k: call("Piecewise", -((-c) ** k) / k, call("Gt", k, 0), 0, TRUE))
        elif slope is not None and atom.head in ("cos", "sin") and count > 0 and atom.args[0].equals(slope * z.term):
            c, quarter = slope.expr(), Call("pi") / 2
            self._take(EXPONENTIAL, count, lambda k: call(atom.head, k * quarter) * c**k / call("factorial", k))
        else:
            raise Stuck(f"the series of {shown(case.term(atom))} is not known")

    def _take(self, lemma: Trusted, count: int, series: Series) -> None:
        self.case.use(lemma)
        self.others += [series] * count

    def _take_power(self, base: Term, exponent: Term) -> None:
        case, slope = self.case, self.z.slope(base)
        if slope is None:
            raise Stuck(f"the series of a power of {shown(base)} is not known")
        constant, whole = base - slope * self.z.term, case.is_integer(exponent)
        if whole and case.decide(constant, "=="):
            self.scale, self.shift = self.scale * slope.expr() ** exponent.expr(), self.shift + exponent
            return
        case.require(constant, "!=" if whole else ">", "the binomial series")
        self.scale, c = self.scale * constant.expr() ** exponent.expr(), slope / constant
        same = [pair for pair in self.powers if pair[0].equals(c)]
        self.powers = [pair for pair in self.powers if pair not in same] + [(c, sum((e for _, e in same), exponent))]

    def _take_quadratic(self, factor: Term, count: int) -> None:
        constant, linear, square = self.z.coefficients(factor)
        b, c = (linear / constant).expr(), square / constant
        self.scale = self.scale / constant.expr() ** count
        if c.constant == 1:
            return self._take(CHEBYSHEV_SERIES, count, lambda k: call("chebyshevu", k, -b / 2))
        for sign in (1, -1):
            root = self.case.normal((b + sign * (b**2 - 4 * c.expr()) ** Fraction(1, 2)) / 2)
            self._take_power(1 + root * self.z.term, self.case.number(-count))

    def coefficient(self, k: Expr) -> Expr:
        series = [*self.others, *[self._binomial(c.expr(), e) for c, e in self.powers if not e.is_zero]]
        if not self.rate.is_zero:
            self.case.use(EXPONENTIAL)
            series.append(lambda j: self.rate.expr() ** j / call("factorial", j))
        if len(series) > MOST_FACTORS:
            raise Stuck("the series has too many factors")
        return reduce(self._cauchy, series)(k) if series else call("KroneckerDelta", k, 0)

    def _binomial(self, c: Expr, exponent: Term) -> Series:
        self.case.use(BINOMIAL)
        if exponent.constant is not None and exponent.constant < 0:
            return lambda k: call("rf", (-exponent).expr(), k) * (-c) ** k / call("factorial", k)
        return lambda k: call("binomial", exponent.expr(), k) * c**k

    def _cauchy(self, first: Series, second: Series) -> Series:
        def series(k: Expr) -> Expr:
            j = fresh_symbol("j", {*self.case.variables, *k.free})
            return call("Sum", first(j) * second(k - j), j, 0, k)

        return series
