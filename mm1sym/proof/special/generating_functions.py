"""A power series equals a function that is analytic on the disc if its coefficients are that function's.

The function's differential equation gives a recurrence for its coefficients, which those of the series must obey.
Convergence then comes from the function, so no bound on the coefficients is needed.
"""

from __future__ import annotations

from dataclasses import dataclass

from mm1sym.language.tree import BINDERS, INFINITY, ZERO, Call, Expr, Symbol, call, heads, substitute
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.forms.derivatives import plus
from mm1sym.proof.forms.ranges import over_range
from mm1sym.proof.kernel.case import COMPLEX, INTEGER, Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.special.analyticity import require_analytic
from mm1sym.proof.special.differential_equations import (
    Equation,
    coefficients_needed,
    equation_of,
    taylor_coefficients,
)
from mm1sym.proof.special.rewriting import DLMF, atoms_of, vanishes

LARGEST_STRIDE = 4

TAYLOR = principle(
    "Taylor's theorem",
    "A function that is analytic on a closed disc around 0 is the sum of its Taylor series there.",
    "None.",
    source=DLMF + "1.10(i)",
    instances=[Formula("Sum(z^n, (n, 0, oo)) == 1/(1 - z)", {"z": "complex"}, ["Abs(z) < 1"])],
)


@dataclass(frozen=True)
class Series:
    """The sum of coefficient(index) * x^(stride*index + offset) from `first` on."""

    coefficient: Expr
    index: Symbol
    first: int
    stride: int
    offset: int

    def at(self, index: Expr | int) -> Expr:
        return substitute(self.coefficient, {self.index.name: index})

    def of_degree(self, case: Case, degree: int) -> Term:
        index, rest = divmod(degree - self.offset, self.stride)
        return case.number(0) if rest or index < self.first else case.normal(self.at(index))


@method("Taylor series", order=66)
def by_taylor_series(case: Case) -> bool:
    if case.statement.head != "Eq" or case.task.depth > 1 or not heads(case.statement).isdisjoint(QUEUE):
        return False
    if not {"Sum", "oo"} <= heads(case.statement):
        return False
    left, right = map(case.normal, case.statement.args)
    sums = atoms_of(left - right, *BINDERS)
    parts = (left - right).numerator.collect(sums) if len(sums) == 1 else None
    node = sums[0].expr if sums else ZERO
    if not parts or parts.keys() != {(0,), (1,)} or not isinstance(node, Call) or node.args[-1] != INFINITY:
        return False
    for name, domain in case.variables.items() if node.head == "Sum" and node.args[2] != -INFINITY else ():
        if domain.kind in ("real", "complex") and name in node.free and (series := _read(case, node, Symbol(name))):
            _compare(case, series, -parts[(0,)] / parts[(1,)], Symbol(name))
            return True
    return False


def _read(case: Case, node: Call, x: Symbol) -> Series | None:
    """The body as a multiple of a power of x, read from its factors so that x = 0 is no special case."""
    first = case.normal(node.args[2]).integer
    try:
        with over_range(case, node) as (index, body):
            if first is None or (degree := _degree(case, body, x)) is None:
                return None
            offset = case.at(degree, index, 0).integer
            stride = (case.at(degree, index, 1) - case.at(degree, index, 0)).integer
            if offset is None or not stride or not degree.equals(stride * case.normal(index) + offset):
                return None
    except Stuck:
        return None
    return Series(substitute(body, {x.name: 1}), index, first, stride, offset) if 0 < stride <= LARGEST_STRIDE else None


def _degree(case: Case, expr: Expr, x: Symbol) -> Term | None:
    if x.name not in expr.free or not isinstance(expr, Call):
        return case.number(int(expr == x))
    if expr.head == "Pow":
        whole = x.name not in expr.args[1].free and case.is_integer(expr.args[1])
        return base * case.normal(expr.args[1]) if whole and (base := _degree(case, expr.args[0], x)) else None
    degrees = [degree for part in expr.args if (degree := _degree(case, part, x))]
    if expr.head not in ("Mul", "Neg", "Div") or len(degrees) < len(expr.args):
        return None
    return degrees[0] - degrees[1] if expr.head == "Div" else sum(degrees, case.number(0))


def _compare(case: Case, series: Series, value: Term, x: Symbol) -> None:
    # A power of x that divides the function is moved to the series.
    variable, shift = case.normal(x), 0
    while not value.den.is_one() and (value.den % variable.num).is_zero():
        value, shift = value * variable, shift + 1
    series = Series(series.coefficient, series.index, series.first, series.stride, series.offset + shift)
    if series.stride * series.first + series.offset < 0:
        raise Stuck("the series has negative powers")
    function = value.factored()
    _require_analytic_on_the_disc(case, function, x)
    equation = equation_of(case, function, x)
    for degree, known in enumerate(taylor_coefficients(case, function, x, coefficients_needed(case, equation))):
        if not vanishes(case, known - series.of_degree(case, degree)):
            raise Stuck(f"the coefficients of {x.name}^{degree} are not known to agree")
    case.use(TAYLOR)
    case.note("The closed form is analytic on the disc, and solves", equation.applied_to(function, x), ZERO)
    _require_recurrence(case, series, equation)
    case.note("So the series, whose first terms are right, is its Taylor series.")


def _require_analytic_on_the_disc(case: Case, function: Expr, x: Symbol) -> None:
    for small in (False, True):
        radius = case.normal(call("Abs", x)).expr() if small else None
        try:
            with case.bind(case.fresh("w"), COMPLEX) as point:
                case.generic = frozenset()
                if radius is not None:
                    case.assume(call("Le", call("Abs", point), radius))
                require_analytic(case, function, x, point)
            return
        except Stuck:
            if small:
                raise


def _require_recurrence(case: Case, series: Series, equation: Equation) -> None:
    lowest = equation.steps[0]
    if any((step - lowest) % series.stride for step in equation.steps):
        raise Stuck("the closed form has terms that the series lacks")

    def relation(index: Term, reach: int | None = None) -> Expr:
        """The coefficient to which the term of this index and at most `reach` earlier ones contribute."""
        terms = []
        for step in equation.steps:
            if (lag := (step - lowest) // series.stride) <= (lag if reach is None else reach):
                factor = equation.factor(step, series.stride * (index - lag) + series.offset)
                terms.append(factor.factored() * series.at((index - lag).expr()))
        return plus(*terms)

    span = (equation.steps[-1] - lowest) // series.stride
    for reach in range(span):
        if not vanishes(case, case.normal(relation(case.number(series.first + reach), reach))):
            raise Stuck("the first coefficients of the series do not obey the recurrence of the closed form")
    with case.bind(case.fresh("m"), INTEGER) as m:
        general = relation(case.normal(m))
    case.prove(
        call("Eq", general, 0),
        "The coefficients of the series obey the recurrence that this gives:",
        variables={m.name: INTEGER},
        assume=[call("Ge", m, series.first + span)],
    )
