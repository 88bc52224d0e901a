"""Transforms of convolutions, and of derivatives and integrals in time."""

from __future__ import annotations

from mm1sym.language.tree import BINDERS, INFINITY, ONE, ZERO, Call, Expr, Symbol, call, substitute, walk
from mm1sym.proof.kernel import opaque
from mm1sym.proof.kernel.case import POSITIVE_REAL, REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue import series
from mm1sym.proof.queue.frame import TIMED, Frame, transform
from mm1sym.proof.queue.pieces import HIGHEST_POWER, linear, speed, trust_constants
from mm1sym.proof.queue.values import laplace_value


def _holds_outer_time(node: Call, t: Symbol) -> bool:
    position = BINDERS[node.head]
    return node.args[position] != t and any(t.name in body.free for body in node.args[:position])


def _at_speed(frame: Frame, body: Expr, variable: Expr, scale: Term, s: Term) -> Term:
    """The transform of the body with scale*t for its variable."""
    assert isinstance(variable, Symbol)
    if scale.constant == 1:
        return frame.of(body, variable, s)
    time = frame.case.fresh(variable.name) if variable.name in scale.free else variable
    return frame.of(substitute(body, {variable.name: scale.expr() * time}), time, s)


@transform(*TIMED, "Convolution", "Derivative", order=10)
def _delayed(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    """g(t + d) has the transform exp(s d) G(s), less the part of the integral that comes from [0, d]."""
    case, place = frame.case, len(node.args) - (3 if node.head in TIMED else 1)
    if t.name not in node.args[place].free:
        return None
    slope, delay = linear(case, node.args[place], t)
    if delay.is_zero or not (case.knows(slope, ">") and case.knows(delay, ">=")):
        return None
    if t.name in call(node.head, *node.args[:place], 0, *node.args[place + 1 :]).free:
        return None
    v, lead = case.fresh("v"), (delay / slope).expr()
    prompt = call(node.head, *node.args[:place], slope.expr() * v, *node.args[place + 1 :])
    whole, growth = frame.of(prompt, v, s), call("exp", s.expr() * v)
    head = opaque.unevaluated(case, call("Convolution", growth, prompt, v, lead))
    return case.normal(substitute(growth, {v.name: lead})) * whole - head


@transform("Derivative", order=60)
def _in_a_parameter(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    """The transform is analytic in a parameter, for all small z at once, so the two operations commute."""
    case, (body, x, order, at) = frame.case, node.args
    assert isinstance(x, Symbol)
    if t.name in order.free | at.free or not case.is_real(at) or not _is_analytic(body, x):
        return None
    with case.bind(case.fresh(x.name), POSITIVE_REAL if case.knows(at, ">") else REAL) as near:
        value = frame.of(substitute(body, {x.name: near}), t, s)
        if any(atom.head in BINDERS for atom in value.atoms_with(near.name)):
            return None
    return case.normal(call("Derivative", value.factored(), near, order, at))


def _is_analytic(body: Expr, x: Symbol) -> bool:
    allowed = {*TIMED, "Add", "Neg", "Mul", "Div", "Pow", "exp", "Sum", "Convolution", "Integral", "Derivative"}
    return all(part.head in allowed for part in walk(body) if isinstance(part, Call) and x.name in part.free)


@transform("Convolution")
def _convolution(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    first, second, variable, at = node.args
    if _holds_outer_time(node, t):
        return None
    scale = speed(frame.case, at, t)
    return scale * _at_speed(frame, first, variable, scale, s) * _at_speed(frame, second, variable, scale, s)


@transform("Derivative")
def _derivative(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    case, (body, variable, order, at) = frame.case, node.args
    if _holds_outer_time(node, t) or t.name in order.free or t.name not in at.free:
        return None
    count = case.normal(order).integer
    if not case.is_integer(order) or not case.knows(order, ">=") or (count or 0) > HIGHEST_POWER:
        return None
    scale = speed(case, at, t)
    if case.trusts(node):
        assert isinstance(variable, Symbol)
        trust_constants(case, body, variable)
    value = _at_speed(frame, body, variable, scale, s)
    if count is None:
        # Where the lower derivatives are 0 at the start, each one only brings a factor s.
        value *= case.normal(s.over(scale).expr() ** order)
        return value if value.is_zero or series.vanishes_at_zero(value, frame.variable) else None
    for _ in range(count):
        value = (s * value - frame.start(value)).over(scale)
    return value


@transform("Integral", order=20)
def _integral(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    body, variable, lower, upper = node.args
    if t.name not in lower.free | upper.free:
        return None
    if _holds_outer_time(node, t):
        tree = _as_convolutions(frame.case, node, t) if (lower, upper) == (ZERO, t) else None
        return None if tree is None else frame.of(tree, t, s)
    return (_up_to(frame, body, variable, upper, t, s) - _up_to(frame, body, variable, lower, t, s)).over(s)


def _up_to(frame: Frame, body: Expr, variable: Expr, end: Expr, t: Symbol, s: Term) -> Term:
    """s times the transform of the integral from 0 to `end`."""
    case = frame.case
    assert isinstance(variable, Symbol)
    if t.name in end.free:
        if (later := _delayed(frame, call("Integral", body, variable, 0, end), t, s)) is not None:
            return s * later
        scale = speed(case, end, t)
        return scale * _at_speed(frame, body, variable, scale, s)
    if end == INFINITY:
        return laplace_value(case, body, variable, case.number(0))
    if is_infinite(end) or not case.knows(end, ">="):
        raise Stuck("an integral over time reaches below 0")
    return case.number(0) if case.normal(end).is_zero else case.normal(call("Integral", body, variable, 0, end))


def _as_convolutions(case: Case, node: Call, t: Symbol) -> Expr | None:
    """An integral over [0, t] of a sum of products of functions of t, of u and of t - u."""
    body, u = node.args[:2]
    assert isinstance(u, Symbol)
    total: Expr = ZERO
    for factors in _products(body, {t.name, u.name}):
        outside: Expr = ONE
        early: Expr = ONE
        late: Expr = ONE
        for factor in factors:
            if u.name not in factor.free:
                outside *= factor
            elif t.name not in factor.free:
                early *= substitute(factor, {u.name: t})
            elif _is_of_the_difference(case, factor, t, u):
                late *= substitute(factor, {u.name: 0})
            else:
                return None
        total += outside * call("Convolution", late, early, t, t)
    return total


def _products(expr: Expr, names: set[str]) -> list[list[Expr]]:
    """The expression as a sum of products, opened only where it holds both names."""
    match expr:
        case _ if not names <= expr.free:
            pass
        case Call("Add", parts):
            return [factors for part in parts for factors in _products(part, names)]
        case Call("Neg", (inner,)):
            return [[-ONE, *factors] for factors in _products(inner, names)]
        case Call("Mul", (first, *rest)):
            others = _products(rest[0] if len(rest) == 1 else Call("Mul", tuple(rest)), names)
            return [[*left, *right] for left in _products(first, names) for right in others]
        case Call("Div", (top, bottom)) if not names <= bottom.free:
            return [[*factors, 1 / bottom] for factors in _products(top, names)]
    return [[expr]]


def _is_of_the_difference(case: Case, expr: Expr, t: Symbol, u: Symbol, hidden: frozenset[str] = frozenset()) -> bool:
    """Whether t and u occur only in polynomials in t - u. The case's facts are not about the `hidden` bound names."""
    names = {t.name, u.name}
    if not names & expr.free:
        return True
    if not isinstance(expr, Call):
        return False
    moving = [part for part in walk(expr) if isinstance(part, Call) and names & part.free]
    in_scope = expr.free - names <= case.variables.keys() - hidden
    if in_scope and all(part.head in ("Add", "Neg", "Mul", "Div") for part in moving):
        with case.bind(case.fresh("v"), REAL) as gap, case.bind(case.fresh("w"), REAL) as early:
            if all(not names & part.args[1].free for part in moving if part.head == "Div"):
                return early.name not in case.normal(substitute(expr, {t.name: gap + early, u.name: early})).free
    parts = expr.args
    if expr.head in BINDERS:
        hidden |= (bound := parts[position := BINDERS[expr.head]].free)
        if bound & names:
            if any((body.free - bound) & names for body in parts[:position]):
                return False
            parts = parts[position + 1 :]
    return all(_is_of_the_difference(case, part, t, u, hidden) for part in parts)
