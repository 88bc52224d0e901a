"""The Limit operator: which method is tried when, and what each must show before it is believed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from flint import acb, arb, fmpq

from mm1sym.language.tree import FROM_LEFT, INFINITY, OVER_INTEGERS, Call, Expr, Number, Symbol, heads, walk
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Imprecise, NoValue, OverBudget, Undefined, Unevaluated
from mm1sym.numeric.limits.approach import Approach, Estimate, Oscillates, gap, real_sign, steady_rise
from mm1sym.numeric.limits.extrapolation import extrapolate
from mm1sym.numeric.limits.ladder import Ladder, first_depth, powers, towers
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.queue.settling import settled
from mm1sym.numeric.registry import Code, operator
from mm1sym.numeric.scalars import ZERO, Extended, Infinity, Value, infinity, is_zero, magnitude, radius, widened
from mm1sym.numeric.series import Ramified, Series, coefficient_of, expand

_ROUGH = frozenset("sin cos tan floor ceiling Piecewise KroneckerDelta Min Max besselj chebyshevt chebyshevu".split())
_ELEMENTARY = frozenset("Add Mul Neg Div Pow log sqrt exp sin cos atan tanh Abs Min Max".split())
_INTEGRALS = frozenset(("Integral", "Laplace", "Convolution", "Expectation"))
_COUNTING = frozenset(("Sum", "Product", "Derivative", "Coefficient"))

_SERIES_WORK = 20_000
_COUNTING_WORK = 20_000
_LARGEST_UNIT = 16


@dataclass(frozen=True)
class _Traits:
    """How the body depends on the variable. It is `counted` if that sets a number of terms, and `summed` if it enters an
    integral or an infinite sum, whose quadrature may miss what happens far along the approach."""

    rough: bool
    elementary: bool
    counted: bool
    summed: bool

    @staticmethod
    def of(body: Expr, x: str) -> _Traits:
        nodes = [node for node in walk(body) if isinstance(node, Call) and x in node.free]
        names = {node.head for node in nodes}
        counts = [
            node.args[2:3] if node.head == "Derivative" else node.args[2:] for node in nodes if node.head in _COUNTING
        ]
        return _Traits(
            rough=not names.isdisjoint(_ROUGH)
            or any(node.head == "Pow" and x in node.args[1].free for node in nodes)
            or ("exp" in names and "I" in heads(body)),
            elementary=names <= _ELEMENTARY,
            counted=any(x in count.free for group in counts for count in group),
            summed=not names.isdisjoint(_INTEGRALS) or any(INFINITY in group for group in counts),
        )


@operator("Limit")
def limit(node: Call, scope: Scope) -> Code:
    body, variable, point, way = node.args
    assert isinstance(variable, Symbol)
    x = variable.name
    if x not in body.free:
        return scope.compile(body)
    if point == INFINITY and (series := _as_infinite_sum(body, variable)):
        return scope.compile(series)
    traits, target = _Traits.of(body, x), scope.compile(point)
    function = scope.function(settled(body, x) if point == INFINITY else body, variable)
    parameters = [scope.compile(part) for part in _parameters(node)]

    def evaluate() -> Value:
        place = target()
        if way == OVER_INTEGERS and not isinstance(place, Infinity):
            raise Unevaluated("a limit over the integers is taken at a finite point")
        side = -1 if way == FROM_LEFT else 1
        approach = Approach(function, target, side, way == OVER_INTEGERS, traits.rough, _scale(parameters))
        value = _by_series(approach) if not (traits.counted or meter.second_opinion) else None
        if value is not None:
            return value
        estimate = _estimate(approach, traits)
        meter.estimated()
        return _with_error(estimate)

    return evaluate


def _as_infinite_sum(body: Expr, x: Symbol) -> Expr | None:
    match body:
        case Call("Sum" | "Integral" as head, (term, k, first, last)) if last == x:
            if x.name not in (term.free - k.free) | first.free:
                return Call(head, (term, k, first, INFINITY))
    return None


def _parameters(node: Call) -> list[Expr]:
    """The free variables, and the numbers such as 10^40, that may put off the start of the asymptotic regime."""
    numbers = [
        part
        for part in walk(node.args[0])
        if isinstance(part, Number)
        or (isinstance(part, Call) and part.head in ("Pow", "exp", "factorial") and not part.free)
    ]
    return [*map(Symbol, sorted(node.free)), *numbers]


def _scale(parameters: list[Code]) -> arb:
    sizes = []
    for code in parameters:
        with suppress(Undefined, Unevaluated):
            value = code()
            if not isinstance(value, Extended):
                sizes.append(abs(acb(value)).mid())
    sizes = sorted([*sizes, arb(0), arb(1)])
    spacings = [(later - earlier).mid() for earlier, later in zip(sizes, sizes[1:], strict=False)]
    return max([sizes[-1], *[(1 / spacing).mid() for spacing in spacings if spacing > 0]])


def _attempt(task: Callable[[], Value], work: float) -> Value | None:
    """The task's result, or None if it finds none within the work allowed."""
    try:
        with meter.allowing(work):
            return task()
    except NoValue:
        meter.spend(1)
        return None


def _by_series(approach: Approach) -> Value | None:
    """From the expansion at the point. Two values nearby must bear it out, since a series cannot see a branch cut."""
    rigorous, one_sided = meter.rigorous, meter.memory.setdefault("one-sided", [])

    def leading(degree: int = 2) -> Value:
        try:
            value, level = expand(approach.near, ZERO, 1, degree)
        except Ramified as branch:
            if degree > 2 or not 1 < branch.degree <= 6:
                raise
            return leading(degree * branch.degree)
        if type(value) is Series and value.level == level and (value := value.stripped(below=0)).start < 0:
            direction = real_sign(value.terms[0])
            return infinity(direction) if direction else None
        return coefficient_of(value, level, 0)

    one_sided.append(meter.levels + 1)
    try:
        value = _attempt(leading, _SERIES_WORK)
    finally:
        one_sided.pop()
    rigorous_series, size, depth = meter.rigorous, powers(approach.integers), first_depth(approach)
    if value is not None and _attempt(lambda: _bears_out(approach, value, [size(depth, 0), size(2 * depth, 1)]), 10**6):
        meter.rigorous = rigorous_series
        return value
    meter.rigorous = rigorous
    return None


def _bears_out(approach: Approach, limit: Value, sizes: list[Value]) -> bool:
    """Whether the body's values at these sizes move towards the limit."""
    floor = None if isinstance(limit, Infinity) else arb(1) * tolerance()
    values = [approach.at(size, floor) for size in sizes]
    if any(isinstance(value, Infinity) for value in values):
        return values[-1] is limit
    if isinstance(limit, Infinity):
        return real_sign(values[-1] - values[0]) == limit.direction
    noise = 4 * (radius(values[-1]) + radius(limit)) + tolerance() * magnitude(limit)
    return bool(gap(values[-1], limit) <= gap(values[0], limit) / 4 + noise)


def _estimate(approach: Approach, traits: _Traits) -> Estimate:
    ladder = Ladder(approach, powers(approach.integers), first_depth(approach))
    rigorous, meter.rigorous = meter.rigorous, True
    obstacle: NoValue | None = None
    try:
        with meter.allowing(_COUNTING_WORK if traits.counted else meter.remaining() * 0.7):
            ladder.climb()
    except NoValue as error:
        obstacle = error
    finally:
        enclosed, meter.rigorous = meter.rigorous, rigorous and meter.rigorous
    meter.spend(1)
    if isinstance(obstacle, Undefined) and not ladder.values:
        # One point where the body is undefined may be an accident, and two are not.
        approach.at(ladder.size(ladder.first, 1))
    best = ladder.best
    if best and traits.summed and not enclosed:
        unit = min(int(approach.scale.ceil().unique_fmpz() or 1), 1 << 20)
        if not _bears_out(approach, _with_error(best), [fmpq(8 * unit), fmpq(1024 * unit + 1)]):
            best = None
    if best:
        return best
    found = _slow_limit(ladder, traits) if obstacle is None and not ladder.best else _moderate_limit(approach)
    if found is None:
        if isinstance(obstacle, Imprecise | OverBudget) and not traits.counted:
            raise obstacle
        raise Unevaluated("a limit did not settle")
    return found


def _with_error(estimate: Estimate) -> Value:
    return estimate.value if isinstance(estimate.value, Infinity) else widened(estimate.value, estimate.error)


def _slow_limit(ladder: Ladder, traits: _Traits) -> Estimate | None:
    """For a body that can be evaluated far out, and still moves there."""
    approach, target = ladder.approach, ladder.approach.target()
    values, exponent = ladder.values, lambda n: fmpq(2) ** (8 * n)
    if traits.elementary and (isinstance(target, Infinity) or is_zero(target)):
        tower = Ladder(approach, towers, ladder.first)
        _attempt(tower.climb, 10**5)
        if tower.best:
            return tower.best
        if len(tower.values) > 4 and all(radius(value) * 2**20 < magnitude(value) for value in tower.values):
            values, exponent = tower.values, lambda n: acb(arb((1, 1 << (4 * n))))
    if direction := steady_rise(values[-4:]):
        return Estimate(infinity(direction), arb(0))
    if traits.rough and ladder.swings():
        raise Oscillates("the function oscillates, and has no limit")
    if traits.rough and not _is_monotone(ladder.values):
        return None
    unit = max(ladder.first // 5, 4)
    return _attempt(lambda: extrapolate(lambda n: approach.at(exponent(n)), unit, geometric=False), 10**6)


def _is_monotone(values: list[Value]) -> bool:
    signs = {real_sign(later - earlier) for earlier, later in zip(values[1:], values[2:], strict=False)}
    return signs in ({1}, {-1})


def _moderate_limit(approach: Approach) -> Estimate | None:
    """For a body that cannot be evaluated far out."""
    if not approach.scale <= 8 * _LARGEST_UNIT:
        raise Unevaluated("a limit is approached too slowly for these parameters")
    unit = min(int((approach.scale / 2).ceil().unique_fmpz() or 1), _LARGEST_UNIT)

    def function(n: int) -> Value:
        return approach.at(fmpq(n))

    best = extrapolate(function, unit, geometric=False)
    if best is None:
        values = [function(unit * 2**j + j % 2) for j in range(8, 12)]
        if direction := steady_rise(values):
            return Estimate(infinity(direction), arb(0))
        best = extrapolate(function, unit, geometric=True)
    return best
