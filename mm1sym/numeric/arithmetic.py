"""Constants, the arithmetic operators, conditions and Piecewise."""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import Call, Expr, Number, heads
from mm1sym.numeric.branches import require_real_on_path
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import GammaPole, Imprecise, Undefined
from mm1sym.numeric.meter import meter
from mm1sym.numeric.registry import Code, function, operator
from mm1sym.numeric.scalars import OO, ZERO, Value, ball, compare, divide, equal, power

SIGNS = {"Lt": (-1,), "Le": (-1, 0), "Gt": (1,), "Ge": (0, 1)}

function("pi", wide=True)(acb.pi)
function("E", wide=True)(lambda: acb(arb.const_e()))
function("I", wide=True)(lambda: acb(0, 1))
function("oo", wide=True)(lambda: OO)
function("EulerGamma", wide=True)(lambda: acb(arb.const_euler()))
function("GoldenRatio", wide=True)(lambda: acb((1 + arb(5).sqrt()) / 2))
function("Root")(lambda low, high: acb(low).union(acb(high)))
function("True", wide=True)(lambda: True)
function("List", extended=True, wide=True)(lambda *values: values)
function("Pow", cost=1.5, extended=True, wide=True)(power)


def signed_terms(expr: Expr, sign: int = 1) -> list[tuple[int, Expr]]:
    """The terms of a sum, however it is bracketed."""
    terms: list[tuple[int, Expr]] = []
    pending = [(sign, expr)]
    while pending:
        sign, node = pending.pop()
        if isinstance(node, Call) and node.head in ("Add", "Neg") and len(terms) + len(pending) < 2000:
            pending.extend((-sign if node.head == "Neg" else sign, arg) for arg in reversed(node.args))
        else:
            terms.append((sign, node))
    return terms


@operator("Add")
def add(node: Call, scope: Scope) -> Code:
    first = scope.compile(node.args[0])
    if len(node.args) == 2:
        last = node.args[1]
        if isinstance(last, Call) and last.head == "Neg":
            subtrahend = scope.compile(last.args[0])
            if last.args[0] == node.args[0]:
                return lambda: _less_itself(first())
            return lambda: first() - subtrahend()
        second = scope.compile(last)
        return lambda: first() + second()
    rest = [scope.compile(arg) for arg in node.args[1:]]

    def evaluate() -> Value:
        total = first()
        for code in rest:
            total = total + code()
        return total

    return evaluate


def _less_itself(value: Value) -> Value:
    return ZERO if type(value) is acb else value - value


@operator("Mul")
def multiply(node: Call, scope: Scope) -> Code:
    first, *rest = map(scope.compile, node.args)

    def evaluate() -> Value:
        product = first()
        for code in rest:
            product = product * code()
        return acb(product) if type(product) is fmpq and product.height_bits() > 8 * ctx.prec else product

    return evaluate


@operator("Neg")
def negate(node: Call, scope: Scope) -> Code:
    code = scope.compile(node.args[0])
    return lambda: -code()


def _is_gamma_product(expr: Expr) -> bool:
    """Whether every gamma function that `expr` may meet a pole of is a plain factor of it."""
    match expr:
        case Call("gamma" | "factorial", (argument,)):
            return not _has_gamma(argument)
        case Call("Mul" | "Neg", args):
            return all(map(_is_gamma_product, args))
        case Call("Pow", (base, Number(exponent))) if exponent > 0:
            return _is_gamma_product(base)
    return not _has_gamma(expr)


def _has_gamma(expr: Expr) -> bool:
    return not heads(expr).isdisjoint(("gamma", "factorial"))


@operator("Div")
def quotient(node: Call, scope: Scope) -> Code:
    numerator, denominator = map(scope.compile, node.args)

    def evaluate() -> Value:
        top = numerator()
        try:
            return divide(top, denominator())
        except GammaPole:
            if not reciprocal_is_entire:
                raise
            meter.lenient = True
            return ZERO

    reciprocal_is_entire = _has_gamma(node.args[1]) and _is_gamma_product(node.args[1])
    return evaluate if reciprocal_is_entire else lambda: divide(numerator(), denominator())


@operator("Eq", "Ne", "Lt", "Le", "Gt", "Ge")
def relation(node: Call, scope: Scope) -> Code:
    left, right = map(scope.compile, node.args)
    if node.head not in SIGNS:
        wanted = node.head == "Eq"
        return lambda: equal(left(), right()) == wanted
    signs = SIGNS[node.head]
    if scope.contour not in node.free:
        return lambda: compare(left(), right()) in signs

    def on_contour() -> bool:
        difference = ball(left() - right())
        require_real_on_path(difference)
        if difference.real.contains(0):
            raise Imprecise("a ball meets the edge of a piece")
        return (1 if difference.real > 0 else -1) in signs

    return on_contour


@operator("And", "Or")
def connective(node: Call, scope: Scope) -> Code:
    codes = [scope.compile(arg) for arg in node.args]
    combine = all if node.head == "And" else any
    return lambda: combine(code() for code in codes)


@operator("Not")
def negation(node: Call, scope: Scope) -> Code:
    code = scope.compile(node.args[0])
    return lambda: not code()


@operator("Piecewise")
def piecewise(node: Call, scope: Scope) -> Code:
    codes = [scope.compile(arg) for arg in node.args]
    pieces = list(zip(codes[::2], codes[1::2], strict=True))
    on_contour = scope.contour in node.free

    def evaluate() -> Value:
        # On a stretch of the path that holds a jump, the integrator needs a ball around all the pieces.
        possible = []
        for value, condition in pieces:
            try:
                holds = condition()
            except Imprecise:
                if meter.analytic or not on_contour:
                    raise
                possible.append(ball(value()))
                continue
            if holds:
                result = value()
                for other in possible:
                    result = other.union(ball(result))
                return result
        raise (
            Imprecise("a ball meets the edge of a piece") if possible else Undefined("no piece of a Piecewise applies")
        )

    return evaluate
