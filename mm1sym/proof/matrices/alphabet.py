"""Reads a matrix expression as a polynomial in letters: variables, inverses, powers, exponentials and sums."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import product
from operator import add, mul

from mm1sym.language.tree import ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.proof.forms.derivatives import plus, times
from mm1sym.proof.forms.ranges import SHORT_RANGE, ends, over_range
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_matrix
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import formula
from mm1sym.proof.matrices.words import Polynomial, Rewriting, Word

HIGHEST_POWER = 12

NEUMANN_SERIES = formula(
    "Neumann series",
    "Sum(M^k, (k, 0, oo)) == (1 - M)^(-1)",
    {"M": "matrix"},
    ["Norm(M) < 1"],
    source="Horn and Johnson, Matrix Analysis, Corollary 5.6.16",
)


@dataclass(frozen=True)
class Letter:
    """A variable or a finite sum, or else base^(-1), base^exponent or exp(exponent*base)."""

    kind: str
    expr: Expr
    base: Polynomial = field(default_factory=Polynomial)
    exponent: Term | None = None


class Alphabet:
    """A letter is made only where it is defined, so the relations among the letters of a polynomial hold with it."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.letters: list[Letter] = []
        self.one = self.scalar(case.number(1))

    def scalar(self, value: Term) -> Polynomial:
        return Polynomial([((), value)])

    def word(self, *letters: int) -> Polynomial:
        return Polynomial([(letters, self.case.number(1))])

    def letter(self, new: Letter) -> Polynomial:
        for position, old in enumerate(self.letters):
            if old.kind == new.kind and (old.expr == new.expr or (new.base and _same_function(old, new))):
                return self.word(position)
        self.letters.append(new)
        return self.word(len(self.letters) - 1)

    def word_expr(self, word: Word) -> Expr:
        return times(*[self.letters[letter].expr for letter in word])

    def expr(self, polynomial: Polynomial) -> Expr:
        return plus(*[times(weight.factored(), self.word_expr(word)) for word, weight in polynomial])

    def read(self, expr: Expr) -> Polynomial:
        if not is_matrix(self.case, expr):
            return self.scalar(self.case.normal(expr))
        match expr:
            case Symbol():
                return self.letter(Letter("variable", expr))
            case Call("Add" | "Mul" as head, args):
                return reduce(add if head == "Add" else mul, map(self.read, args))
            case Call("Neg", (inner,)):
                return -self.read(inner)
            case Call("Div", (top, bottom)):
                return self.read(top).scaled(1 / self.case.normal(bottom))
            case Call("Pow", (base, exponent)) if not is_matrix(self.case, exponent):
                return self._power(expr, self.read(base), self.case.normal(exponent))
            case Call("exp", (inner,)):
                return self._exponential(expr, self.read(inner))
            case Call("Sum", _):
                return self._sum(expr)
        raise Stuck(f"there is no rule for the matrix {shown(expr)}")

    def _power(self, node: Call, base: Polynomial, exponent: Term) -> Polynomial:
        count = exponent.integer
        if count is not None and abs(count) <= HIGHEST_POWER:
            if count < 0:
                if not self.case.trusts(node):
                    raise Stuck(f"{shown(node.args[0])} is not known to have an inverse")
                base = self._inverse(base)
            return reduce(mul, [base] * abs(count), self.one)
        if not (base.letters and self.case.is_integer(exponent) and self.case.decide(exponent, ">=")):
            raise Stuck("the power of a matrix is not known to be one of 0, 1, 2, ...")
        return self.letter(Letter("power", node.args[0] ** exponent.expr(), base, exponent))

    def _inverse(self, base: Polynomial) -> Polynomial:
        if not base.letters:
            return self.scalar(1 / base.terms.get((), self.case.number(0)))
        return self.letter(Letter("inverse", self.expr(base) ** -1, base))

    def _exponential(self, node: Call, argument: Polynomial) -> Polynomial:
        if not argument:
            return self.one
        scale = argument.terms[argument.leading]
        return self.letter(Letter("exp", node, argument.scaled(1 / scale), scale))

    def _sum(self, node: Call) -> Polynomial:
        lower, upper = ends(self.case, node)
        if lower is None:
            raise Stuck("a sum of matrices has no first term")
        if upper is None:
            try:
                return self._neumann_series(node, lower)
            except Stuck:
                # The first term may have a form of its own, as 0^0 has.
                rest = Call("Sum", (*node.args[:2], (lower + 1).expr(), node.args[3]))
                return self._terms(node, lower, 1) + self._neumann_series(rest, lower + 1)
        count = (upper - lower + 1).integer
        if count is None or count > SHORT_RANGE:
            return self.letter(Letter("sum", node))
        return self._terms(node, lower, count)

    def _terms(self, node: Call, lower: Term, count: int) -> Polynomial:
        (index,) = node.args[1].free
        bodies = [substitute(node.args[0], {index: (lower + step).expr()}) for step in range(count)]
        return sum(map(self.read, bodies), Polynomial())

    def _neumann_series(self, node: Call, lower: Term) -> Polynomial:
        """Each word of the term is L (r X)^k R, and sums to its first term with (1 - r X)^(-1) beside the power."""
        case, pieces = self.case, []
        with over_range(case, node) as (index, body):
            for word, weight in self.read(body):
                moving = [at for at, letter in enumerate(word) if index.name in self.letters[letter].expr.free]
                power = self.letters[word[moving[0]]] if len(moving) == 1 else None
                if not power or power.kind != "power" or index.name in self.expr(power.base).free:
                    raise Stuck("an infinite sum of matrices is not geometric")
                assert power.exponent is not None
                following = case.at(weight, index, index + 1)
                ratio, step = following.over(weight), (case.at(power.exponent, index, index + 1) - power.exponent)
                if index.name in ratio.free or step.integer != 1:
                    raise Stuck("an infinite sum of matrices is not geometric")
                case.require_defined(ratio)
                first = times(weight.expr(), self.word_expr(word[: moving[0] + 1]))
                pieces.append(
                    (substitute(first, {index.name: lower.expr()}), power.base.scaled(ratio), word[moving[0] + 1 :])
                )
        total = Polynomial()
        for first, ratio_matrix, right in pieces:
            if ratio_matrix:
                case.require(1 - call("Norm", self.expr(ratio_matrix)), ">", "a geometric series of matrices")
            total += (self.read(first) * self._inverse(self.one - ratio_matrix)).between((), right)
        case.use(NEUMANN_SERIES)
        case.note("The series converges in norm:", node, self.expr(total))
        return total

    def rewriting(self, *polynomials: Polynomial) -> Rewriting:
        """The rules among the letters of these polynomials, with the equations that the claim assumes."""
        assumed = [
            self.read(test.args[0] - test.args[1])
            for test in self.case.assumptions
            if test.head == "Eq" and is_matrix(self.case, test)
        ]
        used = set().union(*[polynomial.letters for polynomial in (*polynomials, *assumed)])
        while (wider := used.union(*[self.letters[letter].base.letters for letter in used])) != used:
            used = wider
        return Rewriting(self.case, [*assumed, *self._relations(sorted(used))])

    def _relations(self, used: list[int]) -> Iterator[Polynomial]:
        for position in used:
            letter, itself = self.letters[position], self.word(position)
            if letter.kind == "inverse":
                yield from (letter.base * itself - self.one, itself * letter.base - self.one)
            elif letter.base:
                yield letter.base * itself - itself * letter.base
        for first, second in product(used, repeat=2):
            yield from self._laws_of_exponents(first, second, used)

    def _laws_of_exponents(self, first: int, second: int, used: list[int]) -> Iterator[Polynomial]:
        a, b = self.letters[first], self.letters[second]
        if a.exponent is None or b.exponent is None or a.base - b.base:
            return
        yield self.word(first, second) - self.word(second, first)
        if a.kind != b.kind:
            return
        gap = (a.exponent - b.exponent).integer
        if a.kind == "power" and gap is not None and 0 < gap <= HIGHEST_POWER:
            yield self.word(first) - reduce(mul, [a.base] * gap, self.word(second))
        joined = Letter(a.kind, ZERO, a.base, a.exponent + b.exponent)
        if (a.exponent + b.exponent).is_zero:
            yield self.word(first, second) - self.one
        for third in used:
            if self.letters[third].kind == a.kind and _same_function(self.letters[third], joined):
                yield self.word(first, second) - self.word(third)


def _same_function(old: Letter, new: Letter) -> bool:
    if old.base - new.base:
        return False
    return old.exponent is None or new.exponent is None or old.exponent.equals(new.exponent)
