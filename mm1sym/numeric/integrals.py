"""Integral, Laplace and Convolution. The range is cut at kinks and singularities, and each piece finds its method."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, cmp_to_key, partial

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import (
    BINDERS,
    INFINITY,
    Call,
    Expr,
    Number,
    Symbol,
    call,
    fresh_symbol,
    heads,
    map_args,
    substitute,
)
from mm1sym.language.tree import ZERO as ZERO_TREE
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.enclosed_integrals import (
    can_integrate,
    certified,
    converges_at_ends,
    on_regular_segment,
    settles_late,
)
from mm1sym.numeric.envelope_rules import on_envelopes
from mm1sym.numeric.envelopes import OnEnvelopes
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.integration import falls_at_last, integrate
from mm1sym.numeric.landmarks import KINKS, calls_on, degree, linear_landmarks, singular_parts, switches
from mm1sym.numeric.meter import meter
from mm1sym.numeric.oscillation import oscillating_integral, phase_trees
from mm1sym.numeric.quadrature import Integrand
from mm1sym.numeric.registry import Code, operator
from mm1sym.numeric.roots import sign_changes
from mm1sym.numeric.scalars import (
    NEGATIVE_OO,
    ONE,
    OO,
    ZERO,
    Extended,
    Infinity,
    Value,
    ball,
    divide,
    is_real,
    is_zero,
    magnitude,
)
from mm1sym.numeric.series import centre
from mm1sym.numeric.solving import curved_kinks

# Ends and cuts are found to this multiple of the precision, since nodes come very near to them.
END_PRECISION = 6


class _Integral:
    def __init__(self, node: Call, scope: Scope) -> None:
        self.body, variable = _unrolled(node.args[0]), node.args[1]
        assert isinstance(variable, Symbol)
        self.variable, self.name, self.scope = variable, variable.name, scope
        self.ends = [(scope.compile(end), _is_cheap(end)) for end in node.args[2:]]
        self.function = self.compiled(self.body)

    def compiled(self, expr: Expr) -> Integrand:
        return self.scope.function(expr, self.variable)

    @cached_property
    def on_balls(self) -> Integrand | None:
        if not can_integrate(self.body, self.name):
            return None
        return self.scope.function(self.body, self.variable, contour=True)

    @cached_property
    def enveloped(self) -> OnEnvelopes | None:
        return on_envelopes(self.body, self.name, self.scope)

    @cached_property
    def solved_kinks(self) -> list[Code]:
        return [self.scope.compile(place) for place in curved_kinks(self.body, self.name) if _is_cheap(place)]

    @cached_property
    def lines(self) -> list[Integrand]:
        return [self.compiled(part) for part in linear_landmarks(self.body, self.name) if _is_cheap(part)]

    @cached_property
    def kinks(self) -> list[Integrand]:
        """Functions that change sign at the kinks and jumps that the `lines` do not give."""
        parts = [part for part in switches(self.body) if degree(part, self.name) not in (0, 1)]
        for node in calls_on(self.body, self.name):
            if node.head in ("floor", "ceiling") and node.free <= self.body.free:
                parts.append(call("sin", call("pi") * node.args[0]))
        return [self.compiled(part) for part in parts]

    @cached_property
    def poles(self) -> list[Integrand]:
        parts = singular_parts(self.body, self.name)
        return [self.compiled(part) for part in parts if degree(part, self.name) != 1 and _is_cheap(part)]

    @cached_property
    def phases(self) -> list[Integrand]:
        return [self.compiled(phase) for phase in phase_trees(self.body, self.name)]

    @cached_property
    def has_kinks(self) -> bool:
        return any(node.head in KINKS for node in calls_on(self.body, self.name))

    def evaluate(self) -> Value:
        limits = []
        for code, cheap in self.ends:
            with ctx.workprec(ctx.prec * (END_PRECISION if cheap else 1)):
                limits.append(code())
        start, stop = limits
        if (
            start is stop
            or not isinstance(start, Extended)
            and not isinstance(stop, Extended)
            and is_zero(stop - start)
        ):
            return ZERO
        with meter.mode(nested=True, analytic=False):
            finite = not isinstance(start, Extended) and not isinstance(stop, Extended)
            if finite and self.on_balls and not meter.levels and not self.has_kinks:
                value = on_regular_segment(self.on_balls, start, stop)
                if value is not None:
                    return value
            if not all(isinstance(end, Infinity) or is_real(centre(end)) for end in limits):
                return self.piece(start, stop)
            return self.real_range(start, stop) if _order(start, stop) <= 0 else -self.real_range(stop, start)

    def real_range(self, start: Value, stop: Value) -> Value:
        cuts = []
        with ctx.workprec(END_PRECISION * ctx.prec):
            for line in self.lines:
                try:
                    offset = line(ZERO)
                    root = divide(offset, offset - line(ONE))
                    if isinstance(root, Extended) and not self.has_kinks:
                        root = centre(root)
                    cuts.append(root if is_real(root) else acb(ball(centre(root)).real))
                except (Undefined, Unevaluated):
                    continue
            for place in self.solved_kinks if not meter.levels else ():
                with suppress(Undefined, Unevaluated):
                    cuts += filter(is_real, [place()])
        if start is NEGATIVE_OO and stop is OO and not cuts:
            cuts.append(ZERO)
        return sum((self.piece(a, b) for a, b in _pieces(start, stop, cuts)), ZERO)

    def piece(self, start: Value, stop: Value) -> Value:
        if meter.certifying and self.on_balls and not meter.levels:
            value = certified(self.on_balls, self.enveloped, start, stop, bool(self.phases))
            if value is None:
                raise Unevaluated("no enclosure of an integral was found")
            return value
        if meter.second_opinion and self.enveloped and not meter.levels and settles_late(self.enveloped, start, stop):
            raise Unevaluated("an integrand settles too late")
        if self.kinks and meter.levels:
            raise Unevaluated("the derivative of an integral with a moving kink is not supported")
        value = None
        if self.phases:
            split = partial(self.between_kinks, grid=8) if self.kinks else None
            value = oscillating_integral(self.function, self.phases, start, stop, self.tame_piece, split)
        if value is None:
            value = self.tame_piece(start, stop)
        if isinstance(value, Infinity) and not meter.levels:
            if all(self.may_converge(a, b) for a, b in self.between_kinks(start, stop)):
                raise Unevaluated("an integral converges too slowly at an end")
        return value

    def may_converge(self, start: Value, stop: Value) -> bool:
        """A second look at a range over which the integral seems to diverge."""
        if self.enveloped:
            return converges_at_ends(self.enveloped, start, stop)
        if self.on_balls is None or not (stop is OO or is_zero(start)):
            return False
        return all(falls_at_last(self.function, side) for side, met in ((1, stop is OO), (-1, is_zero(start))) if met)

    def between_kinks(self, start: Value, stop: Value, grid: int = 200) -> list[tuple[Value, Value]]:
        """The parts of a range, cut at the kinks and poles that a grid of about so many points shows."""
        cuts = []
        if all(isinstance(end, Infinity) or type(end) in (fmpq, acb) and is_real(end) for end in (start, stop)):
            for guide in self.kinks:
                cuts += sign_changes(guide, start, stop, END_PRECISION * ctx.prec, grid)
            for guide in self.poles if not meter.levels else ():
                cuts += sign_changes(guide, start, stop, END_PRECISION * ctx.prec, min(grid, 12))
        return _pieces(start, stop, cuts)

    def tame_piece(self, start: Value, stop: Value) -> Value:
        """A piece with finitely many kinks and singularities."""
        if self.kinks and self.on_balls and not isinstance(start, Extended) and not isinstance(stop, Extended):
            value = on_regular_segment(self.on_balls, start, stop, kinked=True) if not self.phases else None
            if value is not None:
                return value
        return sum((integrate(self.function, a, b) for a, b in self.between_kinks(start, stop)), ZERO)


def _unrolled(expr: Expr) -> Expr:
    """With short sums and products written out, so that their kinks and oscillations can be read off."""
    match expr:
        case Call("Sum" | "Product" as head, (body, Symbol(name), Number(first), Number(last))):
            if first.denominator == last.denominator == 1 and 0 < last - first < 20:
                parts = [substitute(body, {name: index}) for index in range(int(first), int(last) + 1)]
                return call("Add" if head == "Sum" else "Mul", *parts)
        case Call("Add" | "Mul" | "Neg" | "Div"):
            return map_args(expr, _unrolled) if not heads(expr).isdisjoint(("Sum", "Product")) else expr
    return expr


def _is_cheap(expr: Expr) -> bool:
    return heads(expr).isdisjoint(BINDERS)


def _order(left: Value, right: Value) -> int:
    """-1, 0 or 1 for real places, with 0 for those that agree to well beyond the working precision."""
    if isinstance(left, Infinity) or isinstance(right, Infinity):
        return 0 if left is right else (left - right).sign()
    first, second = ball(centre(left)), ball(centre(right))
    gap = (first - second).real
    if not abs(gap) > (magnitude(first) + magnitude(second)) * arb((1, -2 * ctx.prec)):
        return 0
    return 1 if gap > 0 else -1


def _pieces(start: Value, stop: Value, cuts: list[Value]) -> list[tuple[Value, Value]]:
    places = [start]
    for cut in sorted(cuts, key=cmp_to_key(_order)):
        if _order(places[-1], cut) < 0 and _order(cut, stop) < 0:
            places.append(cut)
    return list(zip(places, [*places[1:], stop], strict=True))


@operator("Integral")
def integral(node: Call, scope: Scope) -> Code:
    return _Integral(node, scope).evaluate


def _renamed(node: Call, bodies: int) -> tuple[Symbol, Callable[[Expr, Expr], Expr]]:
    """A variable that nothing in the node uses, and a way to put an expression for the bound one."""
    bound = node.args[bodies]
    assert isinstance(bound, Symbol)
    return fresh_symbol(bound.name, node.free), lambda body, value: substitute(body, {bound.name: value})


@operator("Laplace")
def laplace(node: Call, scope: Scope) -> Code:
    time, put = _renamed(node, 1)
    body = call("exp", -(node.args[2] * time)) * put(node.args[0], time)
    return scope.compile(call("Integral", body, time, ZERO_TREE, INFINITY))


@operator("Convolution")
def convolution(node: Call, scope: Scope) -> Code:
    time, put = _renamed(node, 2)
    end = node.args[3]
    body = put(node.args[0], end - time) * put(node.args[1], time)
    return scope.compile(call("Integral", body, time, ZERO_TREE, end))
