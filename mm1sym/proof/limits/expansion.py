"""The asymptotic series of a tree as its variable approaches a point."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import NamedTuple, TypeVar

from mm1sym.language.tree import (
    BINDERS,
    FROM_LEFT,
    FROM_RIGHT,
    INFINITY,
    OVER_INTEGERS,
    RELATIONS,
    Call,
    Expr,
    Number,
    Operand,
    Symbol,
    call,
    substitute,
)
from mm1sym.proof.forms.arithmetic import reciprocal
from mm1sym.proof.kernel.case import INTEGER, REAL, Case
from mm1sym.proof.kernel.constraints import SIGNS
from mm1sym.proof.kernel.opaque import is_infinite, may_diverge
from mm1sym.proof.kernel.registry import Table
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.limits.scales import LARGE, VANISHING, Scale, sign
from mm1sym.proof.limits.series import Imprecise, Series, Setting

Result = TypeVar("Result")

MOST_CONDITIONS = 8
NEAR = Fraction(1, 16)

# The series of a node that holds the variable; or None, to leave it to the next entry.
expands: Table[Callable[[Expansion, Call], Series | None]] = Table()


def big_o(size: Operand) -> Call:
    """An error term, for the trees that `Expansion.through` reads. It counts as real if `size` is."""
    return call("big O", size)


class Expansion(Setting):
    def __init__(self, case: Case, x: Symbol, point: Term | None, side: int, size: int) -> None:
        """x is side*X if the point is None, and point + side/X otherwise."""
        distance = x if point is None or point.is_zero else x - point.factored()
        distance = distance if side > 0 else -distance
        super().__init__(case, x, distance if point is None else 1 / distance, max(size, 2))
        self.point, self.side = point, side
        self.hasty = size == 1  # costly terms may be replaced by a bound
        self.defined: set[Expr] = set()
        self.irreducible: set[Expr] = set()  # operators that the normal form has left as they are
        self._variable = self.monomial(side, LARGE) if point is None else self.monomial(side, LARGE**-1) + point
        self._known: dict[tuple[Expr, int], Series] = {}

    def trust(self, expr: Expr) -> None:
        """Take it that `expr` is defined near the limit."""
        if self.x.name not in expr.free:
            self.case.trust(expr)
        elif isinstance(expr, Call) and expr not in self.defined:
            self.defined.add(expr)
            if expr.head != "Piecewise":
                for part in expr.args[BINDERS[expr.head] + 1 :] if expr.head in BINDERS else expr.args:
                    self.trust(part)

    def moves(self, *trees: Expr) -> bool:
        return any(self.x.name in tree.free for tree in trees)

    def limit_of(self, body: Expr) -> Call:
        """The tree for the limit of `body` on this approach."""
        if self.point is not None:
            return call("Limit", body, self.x, self.point.expr(), FROM_RIGHT if self.side > 0 else FROM_LEFT)
        way = OVER_INTEGERS if self.case.kinds[self.x.name] == "integer" else FROM_RIGHT
        return call("Limit", body, self.x, INFINITY if self.side > 0 else -INFINITY, way)

    def grows(self, expr: Expr) -> bool:
        """Whether the function tends to infinity along the positive axis, or at an angle to it that tends to 0."""
        if not self.moves(expr) or (series := self(expr)).settled() is not None:
            return False
        first = series.led().terms[0][1]
        return self.case.is_real(first) and sign(first) > 0

    def __call__(self, expr: Expr) -> Series:
        if not self.moves(expr):
            return self.monomial(self.finite(self.case.normal(expr)))
        if not isinstance(expr, Call):
            return self._variable
        if (key := (expr, self.size)) not in self._known:
            self.case.budget.spend(2)
            series = self._by_rules(expr)
            self._known[key] = series
        return self._known[key]

    def _by_rules(self, node: Call) -> Series:
        """An entry that is stuck on an operator leaves it to the next. Its series go, as its notes do."""
        reason = None
        for entry in expands[node.head]:
            known = dict(self._known) if node.head in BINDERS else None
            try:
                with nullcontext() if known is None else self.case.attempt():
                    if series := entry(self, node):
                        return series
            except Stuck as stuck:
                if known is None or isinstance(stuck, Imprecise):
                    raise
                self._known, reason = known, reason or stuck
        raise reason or Stuck(f"no expansion of {shown(node)} is known at this limit")

    @staticmethod
    def finite(term: Term) -> Term:
        if any(map(may_diverge, term.atoms)):
            raise Stuck(f"{shown(term)} is not known to be finite")
        return term

    def through(self, tree: Expr, node: Call) -> Series:
        """The series of a tree with error terms that equals the node. It is real if the tree and the arguments are."""
        series = self(tree)
        return replace(series, real=series.real and all(self(argument).real for argument in node.args))

    def roughly(self, value: Term, scale: Scale | None = None) -> Series:
        """For a real function that is (value + o(1))*scale."""
        series = self.monomial(self.finite(value)) + self.order(VANISHING, real=True)
        return series if scale is None else series * self.monomial(1, scale)

    @contextmanager
    def finer(self, more: int) -> Iterator[None]:
        self.size += more
        try:
            yield
        finally:
            self.size -= more

    def inverse(self, divisor: Expr, trusted: bool) -> Series:
        if not self.moves(divisor):
            return self.monomial(self.finite(reciprocal(self.case, divisor, trusted)))
        if isinstance(divisor, Call) and divisor.head == "Mul":
            return reduce(mul, [self.inverse(factor, trusted) for factor in divisor.args])
        series = self(divisor)
        if trusted and series.error is None and len(series.terms) == 1 and not self.oscillates(series.terms[0][1]):
            self.case.take_nonzero(series.terms[0][1])
        return series.inverse()

    def holds(self, condition: Expr) -> bool:
        """Whether a condition holds near the limit. It is false there otherwise."""
        assert isinstance(condition, Call)
        if not self.moves(condition):
            return self.case.holds(condition)
        if condition.head == "And":
            return all(map(self.holds, condition.args))
        left, right = condition.args
        gap = self(left) * 0 if left == right else self(left) - self(right)
        found = int(not gap.led().is_zero) if condition.head in ("Eq", "Ne") else gap.sign()
        return found in SIGNS[RELATIONS[condition.head]]

    def eventually(self, work: Callable[[], Result]) -> Result:
        """The result of work in the normal form, with each question about the variable answered as near the limit."""
        for _ in range(MOST_CONDITIONS):
            try:
                with self.case.attempt():
                    return work()
            except Split as split:
                if self.x.name not in split.free:
                    raise
                tests = (branch.conditions for branch in split.branches if branch.substitution is None)
                if (near := next((found for found in tests if all(map(self.holds, found))), None)) is None:
                    break
                for condition in near:
                    self.case.assume(condition)
        raise Stuck("the form of the function keeps changing near the limit")

    def normal(self, expr: Expr) -> Term:
        if expr in self.defined:
            self.case.trust(expr)
        return self.eventually(lambda: self.case.normal(expr))

    def reduced(self, expr: Expr) -> Expr:
        """The normal form near the limit, as a tree."""
        term = self.normal(expr)
        self.irreducible |= {atom.expr for atom in term.atoms}
        return term.factored()


@contextmanager
def approaching(case: Case, variable: Symbol, at: Expr, way: Expr, size: int) -> Iterator[Expansion]:
    """A scope in which a new variable is close to the point."""
    if is_infinite(at):
        point, side = None, direction(at)
    else:
        point, side = Expansion.finite(case.normal(at)), -1 if way == FROM_LEFT else 1
    if side == 0 or (point is not None and (way == OVER_INTEGERS or not case.is_real(point))):
        raise Stuck(f"there is no rule for a limit at {shown(at)}")
    with case.bind(variable, INTEGER if way == OVER_INTEGERS else REAL) as x:
        gap = side * (x if point is None else x - point.expr())
        case.assume(call("Gt", gap, 1 / NEAR if point is None else 0))
        if point is not None and point.constant is not None:
            case.assume(call("Lt", gap, NEAR))
        elif point is not None and case.knows(side * point, "<"):
            case.assume(call("Lt", side * x, 0))
        yield Expansion(case, x, point, side, size)


def direction(expr: Expr) -> int:
    """1 for oo, -1 for -oo, and 0 for anything else."""
    match expr:
        case Call("Neg", (inner,)):
            return -direction(inner)
    return int(expr == INFINITY)


class Powers(NamedTuple):
    """The sum of c h^p over the (p, c) of `terms`, plus O(h^order)."""

    terms: list[tuple[Term, Term]]
    order: Term | None
    real: bool


def powers_at(case: Case, tree: Expr, variable: Symbol, at: Expr, size: int) -> Powers:
    """Here h is the distance from the point, or 1/variable at oo."""
    with approaching(case, variable, at, FROM_RIGHT, size) as expansion:
        series = expansion(substitute(tree, {variable.name: expansion.x}))

    def exponent(scale: Scale) -> Term:
        if scale.degree is None or any(expansion.oscillates(value) for _, value in series.terms):
            raise Stuck("an expansion is not in powers")
        return -case.normal(scale.degree)

    terms = [(exponent(scale), value) for scale, value in series.terms]
    return Powers(terms, None if series.error is None else exponent(series.error), series.real)


def principal_part(case: Case, tree: Expr, variable: Symbol, at: Term) -> dict[int, Term]:
    """The coefficients of (variable - at)^-k with k >= 1, for a meromorphic function."""
    for size in (2, 4, 8):
        try:
            terms, order, _ = powers_at(case, tree, variable, at.expr(), size)
        except Imprecise:
            continue
        if order is None or case.knows(order, ">="):
            poles = [(power.integer, value) for power, value in terms if not case.knows(power, ">=")]
            if all(power is not None for power, _ in poles):
                return {-power: value for power, value in poles if power is not None}
    raise Stuck("the order of a pole is too high, or not known")


@expands("Add", "Mul")
def _combined(expansion: Expansion, node: Call) -> Series:
    return reduce(add if node.head == "Add" else mul, map(expansion, node.args))


@expands("Neg")
def _negated(expansion: Expansion, node: Call) -> Series:
    return -expansion(node.args[0])


@expands("Div")
def _quotient(expansion: Expansion, node: Call) -> Series:
    # The divisor goes first, so that no split asks whether it is zero.
    return expansion.inverse(node.args[1], node in expansion.defined) * expansion(node.args[0])


@expands("Pow", order=10)
def _whole_power(expansion: Expansion, node: Call) -> Series | None:
    base, exponent = node.args
    count = None if expansion.moves(exponent) else expansion.case.normal(exponent).integer
    if count is None or abs(count) > 64:
        return None
    return expansion(base) ** count if count >= 0 else expansion.inverse(base, node in expansion.defined) ** -count


@expands("big O")
def _error_term(expansion: Expansion, node: Call) -> Series:
    size = expansion(node.args[0])
    return expansion.order(size.bound, real=size.real)


def polynomial(coefficients: Sequence[Expr], small: Expr) -> Expr:
    """The first terms of an asymptotic power series in `small`, with its error."""
    terms = [coefficient * small ** Number(k) for k, coefficient in enumerate(coefficients)]
    return Call("Add", (big_o(small ** Number(len(terms))), *terms))
