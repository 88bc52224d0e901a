"""A linear differential equation for an analytic expression, and how many Taylor coefficients fix its solution."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from mm1sym.language.claims import Domain
from mm1sym.language.tree import ONE, ZERO, Expr, Number, Symbol, call, substitute
from mm1sym.proof.forms.derivatives import differentiate, plus, times, under
from mm1sym.proof.forms.gamma import rising
from mm1sym.proof.kernel.case import COMPLEX, Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.ring import raised
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import Note
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.special.rewriting import DLMF, simplified, vanishes

HIGHEST_ORDER = 4
MOST_COEFFICIENTS = 6
LARGEST_DERIVATIVE = 400
JUST_ABOVE_ZERO = Domain("real", ZERO, Number(Fraction(1, 1000)))

UNIQUENESS = principle(
    "uniqueness for a differential equation",
    "If a power series solves a linear differential equation, the index of its first nonzero term is a root of the "
    "indicial polynomial. An analytic function whose Taylor series is 0 is 0 wherever it can be continued.",
    "The equation has polynomial coefficients.",
    source=DLMF + "2.7(i), 1.10(ii)",
    instances=[Formula("hyper([], [1/2], z^2/4) == cosh(z)", {"z": "complex"})],
)


@dataclass(frozen=True)
class Equation:
    """The sum of weight * x^power * (the derivative of that order) is 0. Keys are (power, order)."""

    weights: dict[tuple[int, int], Term]

    @property
    def steps(self) -> list[int]:
        """The amounts by which its terms raise the degree, in order."""
        return sorted({power - order for power, order in self.weights})

    def factor(self, step: int, degree: Term) -> Term:
        """x^degree is mapped to the sum over the steps of this factor times x^(degree + step)."""
        chosen = [(order, weight) for (power, order), weight in self.weights.items() if power - order == step]
        return sum((weight * rising(degree - order + 1, order) for order, weight in chosen), 0 * degree)

    def applied_to(self, expr: Expr, x: Symbol) -> Expr:
        """For a reader."""
        terms = []
        for order in sorted({order for _, order in self.weights}, reverse=True):
            powers = [(power, weight.factored()) for (power, k), weight in self.weights.items() if k == order]
            factor = plus(*[times(weight, raised(x, power) if power else ONE) for power, weight in powers])
            terms.append(times(factor, call("Derivative", expr, x, order, x) if order else expr))
        return plus(*terms)


def equation_of(case: Case, expr: Expr, x: Symbol) -> Equation:
    """An equation that the expression obeys near 0, where it must be analytic."""
    with case.bind(x, JUST_ABOVE_ZERO, generic=True) as near:
        mark, derivatives = len(case.transcript.entries), [case.normal(substitute(expr, {x.name: near}))]
        while len(derivatives) <= HIGHEST_ORDER and len(derivatives[-1].num) <= LARGEST_DERIVATIVE:
            derivatives.append(case.normal(differentiate(case, derivatives[-1].expr(), near)))
            if (weights := _dependence(case, derivatives, near)) is not None:
                break
        else:
            raise Stuck(f"no differential equation in {x.name} of order at most {HIGHEST_ORDER} was found")
        if not vanishes(case, sum((w * term for w, term in zip(weights, derivatives, strict=True)), case.number(0))):
            raise Stuck("a differential equation failed its check")
        # The lemmas stay, and the many small steps go.
        entries = case.transcript.entries
        entries[mark:] = [entry for entry in entries[mark:] if not isinstance(entry, Note)]
        (atom,) = case.normal(near).atoms
        parts = [(order, case.ring.coefficients(weight.num, atom)) for order, weight in enumerate(weights)]
    return Equation({(i, k): Term(case, part) for k, row in parts for i, part in enumerate(row) if not part.is_zero()})


def _dependence(case: Case, terms: list[Term], x: Symbol) -> list[Term] | None:
    """Polynomials in x with which the terms add up to 0. Unknown weights carry them through the identities together."""
    with ExitStack() as scopes:
        unknowns = [case.normal(scopes.enter_context(case.bind(Symbol("weight"), COMPLEX))) for _ in terms]
        total = simplified(case, sum((c * term for c, term in zip(unknowns, terms, strict=True)), case.number(0)))
        parts = total.numerator.collect([atom for unknown in unknowns for atom in unknown.atoms]) or {}
    columns = [parts.get(tuple(int(i == j) for j in range(len(terms))), case.number(0)) for i in range(len(terms))]
    functions = [atom for atom in total.atoms_with(x.name) if atom.head != "variable"]
    if (weights := combination(-columns[-1], columns[:-1], functions)) is None:
        return None
    weights.append(case.number(1))
    for position in range(len(weights)):
        scale = weights[position].denominator
        weights = [weight * scale for weight in weights]
    return weights if all(weight.den.is_one() for weight in weights) else None


def coefficients_needed(case: Case, equation: Equation) -> int:
    """A count such that a series that solves the equation is 0 if that many of its first terms are."""
    case.use(UNIQUENESS)
    for count in range(MOST_COEFFICIENTS + 1):
        with case.bind(Symbol("k"), Domain("integer", Number(count), None, True)) as k:
            factors = [factor for factor, _ in equation.factor(equation.steps[0], case.normal(k)).factors()[1]]
            if not all(case.knows(factor, "!=") for factor in factors if k.name in factor.free):
                continue
            fixed = [factor for factor in factors if k.name not in factor.free]
        for factor in fixed:
            case.require_nonzero(factor)
        return count
    raise Stuck("the first terms of a series do not fix the solution of its differential equation")


def taylor_coefficients(case: Case, expr: Expr, x: Symbol, count: int) -> list[Term]:
    found = []
    for order in range(count):
        with under(case, x):
            expr = differentiate(case, expr, x) if order else expr
        found.append(case.normal(substitute(expr, {x.name: 0})) / factorial(order))
    return found
