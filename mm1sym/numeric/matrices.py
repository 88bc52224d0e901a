"""Square matrices as values. A scalar c stands for c times the identity."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import isqrt
from random import Random

from flint import acb, acb_mat, arb, fmpq

from mm1sym.language.tree import IMAGINARY_UNIT, Expr, Number, Operand, call
from mm1sym.numeric.errors import NearPole, Undefined, Unevaluated
from mm1sym.numeric.meter import meter, precision_cost, tolerance
from mm1sym.numeric.outcome import value_text
from mm1sym.numeric.registry import apply, function, samples
from mm1sym.numeric.scalars import (
    ONE,
    ZERO,
    Extended,
    Value,
    divide,
    exactly,
    finite,
    integer_or_none,
    is_real,
    is_zero,
    log2,
    magnitude,
    tamed,
    widened,
)
from mm1sym.numeric.series import Series, centre


class Matrix(Extended):
    __slots__ = ("rows",)
    commutes = False

    def __init__(self, rows: list[list[Value]]) -> None:
        self.rows = rows

    def __str__(self) -> str:
        return "[" + ", ".join("[" + ", ".join(value_text(entry, 10) for entry in row) + "]" for row in self.rows) + "]"

    def entries(self) -> Sequence[Value]:
        return [entry for row in self.rows for entry in row]

    def map(self, change: Callable[[Value], Value]) -> Matrix:
        meter.spend(1 + 0.4 * len(self.rows) ** 2)
        return Matrix([[change(entry) for entry in row] for row in self.rows])

    def _like(self, other: Value) -> Matrix:
        size = len(self.rows)
        if type(other) is Matrix:
            if len(other.rows) != size:
                raise Undefined("two matrices differ in size")
            return other
        if isinstance(other, Extended) and type(other) is not Series:
            raise Unevaluated("a matrix meets a value that is not a number")
        return Matrix([[ONE * other if i == j else ZERO for j in range(size)] for i in range(size)])

    def __neg__(self) -> Matrix:
        return self.map(lambda entry: -entry)

    def __add__(self, other: Value) -> Matrix:
        meter.spend(2 + 0.4 * len(self.rows) ** 2)
        pairs = zip(self.rows, self._like(other).rows, strict=True)
        return Matrix([[a + b for a, b in zip(*rows, strict=True)] for rows in pairs])

    __radd__ = __add__

    def __sub__(self, other: Value) -> Matrix:
        return self + -other

    def __rsub__(self, other: Value) -> Matrix:
        return -self + other

    def __mul__(self, other: Value) -> Matrix:
        if type(other) is not Matrix:
            return self.map(lambda entry: tamed(entry * other))
        meter.spend(4 + len(self.rows) ** 3 * precision_cost())
        columns = list(zip(*self._like(other).rows, strict=True))
        return Matrix([[_dot(row, column) for column in columns] for row in self.rows])

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Matrix:
        return self * (other.inverse() if type(other) is Matrix else divide(ONE, other))

    def __rtruediv__(self, other: Value) -> Matrix:
        return self.inverse() * other

    def __pow__(self, exponent: Value) -> Matrix:
        count = exponent if type(exponent) is int else integer_or_none(exponent)
        if count is None:
            raise Unevaluated("a matrix has only integer powers")
        square, result = self if count >= 0 else self.inverse(), None
        count = abs(count)
        while count:
            if count & 1:
                result = square if result is None else result * square
            count >>= 1
            if count:
                square = square * square
        return self._like(ONE) if result is None else result

    def __rpow__(self, base: Value) -> Matrix:
        return (self * apply("log", base)).exp()

    def inverse(self) -> Matrix:
        """By Gauss-Jordan elimination, which keeps rationals exact."""
        size = len(self.rows)
        meter.spend(10 + 3 * size**3 * precision_cost())
        rows = [left + right for left, right in zip(self.rows, self._like(ONE).rows, strict=True)]
        for column in range(size):
            best = max(range(column, size), key=lambda row: acb(centre(rows[row][column])).abs_lower())
            rows[column], rows[best] = rows[best], rows[column]
            pivot = centre(rows[column][column])
            if acb(pivot).contains(0):
                raise (Undefined if is_zero(pivot) else NearPole)("a matrix is singular")
            scale = divide(ONE, rows[column][column])
            rows[column] = [entry * scale for entry in rows[column]]
            for index, row in enumerate(rows):
                if index != column:
                    rows[index] = [a - row[column] * b for a, b in zip(row, rows[column], strict=True)]
        return Matrix([row[size:] for row in rows])

    def exp(self) -> Matrix:
        size = len(self.rows)
        bound = size * max(map(_algebra_norm, self.entries())).upper()
        squarings = max(0, int(max(log2(bound), -8)) + 6)
        meter.spend(30 + (squarings + 20) * size**3 * 0.2 * precision_cost())
        if Series not in map(type, self.entries()):
            result = acb_mat(self.rows).exp()
            return Matrix([[exactly(finite(entry)) for entry in row] for row in result.tolist()])
        step, norm = self / fmpq(2**squarings), bound / 2**squarings
        total = term = self._like(ONE)
        count, rest = 0, 2 * norm
        while not rest <= tolerance() / 2 ** (14 + squarings):
            count += 1
            term = term * step / fmpq(count)
            total, rest = total + term, rest * norm / (count + 1)
        # The error is complex if any entry is.
        error = (self * ZERO + total * ZERO).map(lambda zero: widened(zero, rest.upper()))
        imaginary = any(not is_real(entry) for entry in self.entries())
        return (total + (error * acb(1, 1) if imaginary else error)) ** 2**squarings

    def apply(self, head: str, args: Sequence[Value]) -> Value:
        if head == "exp":
            return self.exp()
        if head in ("sin", "cos", "sinh", "cosh"):
            unit = ONE if head.endswith("h") else acb(0, 1)
            forward, backward = (self * unit).exp(), (self * -unit).exp()
            return (forward - backward) / (2 * unit) if head.startswith("sin") else (forward + backward) / fmpq(2)
        if head in ("conjugate", "re", "im"):
            return self.map(lambda entry: apply(head, entry))
        raise Unevaluated(f"{head} of a matrix is not supported")


def _dot(row: Sequence[Value], column: Sequence[Value]) -> Value:
    return tamed(sum([a * b for a, b in zip(row, column, strict=True)], ZERO))


def _algebra_norm(value: Value) -> arb:
    """A norm under which that of a product of series is at most the product of theirs."""
    return sum(map(_algebra_norm, value.regular().terms), arb(0)) if type(value) is Series else magnitude(value)


@function("Matrix", extended=True)
def matrix(rows: Sequence[Sequence[Value]]) -> Matrix:
    return Matrix([[exactly(entry) for entry in row] for row in rows])


def matrix_tree(entries: Sequence[Operand]) -> Expr:
    """From the entries, row by row."""
    size = isqrt(len(entries))
    return call("Matrix", call("List", *[call("List", *entries[row * size : (row + 1) * size]) for row in range(size)]))


@function("Norm", cost=10, extended=True)
def norm(value: Value) -> Value:
    if type(value) is not Matrix:
        return apply("Abs", value)
    sums = [sum([apply("Abs", entry) for entry in row], ZERO) for row in value.rows]
    return reduce(lambda left, right: apply("Max", left, right), sums)


@samples("matrix")
@cache
def sample_matrices() -> Sequence[Sequence[Expr]]:
    """For each size: special and generic matrices that do not commute, at norms from tiny to large."""
    special = {
        1: ["1/2", "0", "1", "-1/3", "2"],
        2: ["0 1 0 0", "0 0 1 0", "1 0 0 0", "0 1/4 0 0", "0 0 1/4 0", "1 0 0 1", "0 0 0 0", "1 1 0 1", "0 -1 1 0",
            "1/2 1/2 1/3 2/3", "1 2 3 4", "1/4 -1/4 1/8 1/8"],
        3: ["0 1 0 0 0 1 0 0 0", "0 1 0 0 0 1 1 0 0", "0 0 0 1/4 0 0 0 1/4 0", "1/4 1/4 1/4 0 0 0 0 0 0"],
        4: ["0 1/2 0 0 0 0 1/2 0 0 0 0 1/2 0 0 0 0"],
    }  # fmt: skip
    random = Random(1)

    def entry(scale: Fraction, is_complex: bool) -> Expr:
        real, imaginary = (Number(scale * (int(random.random() * 17) - 8) / 8) for _ in range(2))
        return real + imaginary * IMAGINARY_UNIT if is_complex and imaginary.value else real

    groups = []
    for size in (2, 3, 4, 1):
        scales = [Fraction(1, 8), Fraction(1, 16), Fraction(1), Fraction(1, 4), Fraction(1, 128), Fraction(4)]
        generic = [
            matrix_tree([entry(scale, is_complex) for _ in range(size * size)])
            for is_complex in (False, True, True)
            for scale in scales
        ]
        groups.append([matrix_tree([*map(Fraction, text.split())]) for text in special[size]] + generic)
    return groups
