"""Integrals that oscillate without end, as sums over panels of half a period."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Expr, call
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.landmarks import calls_on
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.quadrature import Integrand, gauss_legendre
from mm1sym.numeric.scalars import (
    NEGATIVE_OO,
    OO,
    Extended,
    Value,
    ball,
    is_real,
    log2,
    magnitude,
    midpoint,
    radius,
)
from mm1sym.numeric.series import centre
from mm1sym.numeric.summation import Summand, total_of

Piece = Callable[[Value, Value], Value]
# Cuts a panel at the kinks within it.
Split = Callable[[Value, Value], list[tuple[Value, Value]]]

# With fewer half periods than this before the integrand dies away, plain quadrature is quicker.
FEW_PANELS = 40


def phase_trees(body: Expr, name: str) -> list[Expr]:
    """Expressions whose real part is the angle of something that turns or repeats."""
    phases: list[Expr] = []
    for node in calls_on(body, name):
        last = node.args[-1] if node.args else node
        if node.head in ("sin", "cos", "tan", "besselj"):
            phases.append(last)
        elif node.head in ("floor", "ceiling"):
            phases.append(PI * last)
        elif node.head in ("exp", "sinh", "cosh", "besseli"):
            phases.append(IMAGINARY_UNIT * last)
        elif node.head == "Pow" and name not in node.args[0].free:
            phases.append(IMAGINARY_UNIT * last * call("log", node.args[0]))
    return [phase for phase in dict.fromkeys(phases) if name in phase.free and phase.free <= body.free]


def _frequency(phases: Sequence[Integrand], place: Callable[[Value], Value]) -> tuple[arb, fmpq] | None:
    """The w and p for which the angles together grow like w*u^p, along `place(u)`."""
    found: dict[fmpq, arb] = {}
    for phase in phases:
        try:
            if ball(centre(phase(place(fmpq(1001, 8))))).real.contains(0):
                continue
            depth = 3 * ctx.prec
            with ctx.workprec(5 * ctx.prec):
                near, far = (abs(ball(centre(phase(place(fmpq(2) ** at)))).real) for at in (depth, depth + 12))
                growth = ((far / near).log() / arb.const_log2() + 0.5).mid()
                if not growth.is_finite() or not 1 < growth < 200:
                    continue
                power = fmpq(growth.floor().unique_fmpz(), 12)
                found[power] = found.get(power, arb(0)) + far / arb((1, depth + 12)) ** power
        except (Undefined, Unevaluated):
            continue
    return (found[max(found)].mid(), max(found)) if found else None


def oscillating_integral(
    function: Integrand, phases: Sequence[Integrand], start: Value, stop: Value, piece: Piece, split: Split | None
) -> Value | None:
    """The integral over a range with at most one infinite end, or None if it does not oscillate at either end."""
    if any(isinstance(end, Extended) and end not in (OO, NEGATIVE_OO) or not is_real(end) for end in (start, stop)):
        return None
    ends = [_End(function, phases, end, other) for end, other in ((start, stop), (stop, start))]
    if not any(end.oscillates for end in ends):
        return None
    total = piece(*(end.cut(0) if end.oscillates else end.end for end in ends))
    for end, direction in zip(ends, (-1, 1), strict=True):
        if end.oscillates:
            total = total + end.tail(piece, split, direction)
    return total


class _End:
    """An end of the range, which `place(u)` nears as u grows."""

    def __init__(self, function: Integrand, phases: Sequence[Integrand], end: Value, other: Value) -> None:
        self.function, self.end = function, end
        self.infinite = isinstance(end, Extended)
        self.side = end.sign() if self.infinite else 1 if (other - end) is OO or _above(other, end) else -1
        self.bits = ctx.prec
        found = _frequency(phases, self.place)
        self.oscillates = found is not None
        if found is None:
            return
        self.frequency, self.power = found
        if self.infinite:
            least = max(ball(other).real * self.side, arb(0)) if not isinstance(other, Extended) else arb(0)
        else:
            least = arb(1) if isinstance(other, Extended) else 2 / abs(ball(other - end))
        turns = float(self.frequency * least.mid() ** self.power / arb.pi()) if least > 0 else 0.0
        if not turns < 1e9:
            raise Unevaluated("an integrand oscillates too fast")
        self.first = int(turns) + (2 if meter.second_opinion else 1)
        self.oscillates = not self.is_gone(FEW_PANELS)

    def place(self, u: Value) -> Value:
        return u * self.side if self.infinite else self.end + self.side / u

    def cut(self, index: Value) -> Value:
        with ctx.workprec(6 * self.bits):
            return self.place(acb((self.first + index) * arb.pi() / self.frequency) ** (1 / self.power))

    def amplitude(self, index: int) -> float:
        """The logarithm of the size of the integral of the absolute value over a panel."""
        with ctx.workprec(ctx.prec + 3 * index.bit_length()):
            left, right = self.cut(index), self.cut(index + 1)
            values = [self.function(left + (right - left) * share) for share in (0.13, 0.41, 0.77, 1.29, 1.71)]
            return log2(max(map(magnitude, values)) * magnitude(right - left))

    def is_gone(self, index: int) -> bool:
        try:
            return self.amplitude(index) < self.amplitude(0) - self.bits
        except Unevaluated:
            return False

    def tail(self, piece: Piece, split: Split | None, direction: int) -> Value:
        degree = 0

        def panel(index: Value) -> Value:
            nonlocal degree
            left, right = (self.cut(index), self.cut(index + 1))[::direction]
            if split:
                return sum(_smooth_part(self.function, a, b, piece) for a, b in split(left, right))
            # Panels grow more alike, so a degree that was checked on one serves for those after it.
            if index < 4 or index.p % 16 == 0 or degree < ctx.prec // 8:
                degree = _sufficient_degree(self.function, left, right)
            return gauss_legendre(self.function, left, right, degree)[0] if degree else piece(left, right)

        total = total_of(Summand(panel, 0, probed=False))
        if not isinstance(total, Extended) or total not in (OO, NEGATIVE_OO):
            if self.amplitude(2**36) >= self.amplitude(2**12) - 1 > float("-inf"):
                raise Undefined("an integral oscillates without converging")
        return total


def _above(left: Value, right: Value) -> bool:
    return not isinstance(left, Extended) and ball(left - right).real > 0


def _smooth_part(function: Integrand, left: Value, right: Value, piece: Piece) -> Value:
    degree = _sufficient_degree(function, left, right)
    return gauss_legendre(function, left, right, degree)[0] if degree else piece(left, right)


def _sufficient_degree(function: Integrand, left: Value, right: Value) -> int:
    """A degree whose rule agrees with a higher one on this panel, or 0."""
    degrees = [ctx.prec * share // 24 + 2 for share in (3, 4, 6, 9)]
    previous = gauss_legendre(function, left, right, degrees[0])[0]
    for lower, higher in zip(degrees, degrees[1:], strict=False):
        value, size = gauss_legendre(function, left, right, higher)
        error = magnitude(midpoint(value) - midpoint(previous))
        if error <= size * tolerance() / 64 or error <= radius(value):
            return lower
        previous = value
    return 0
