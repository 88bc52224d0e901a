"""Trees as claim-language text. Reading the text gives the tree again, with -1 and 1/2 as Neg and Div."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal

from mm1sym.language.claims import Domain
from mm1sym.language.expansion import must_be_integer
from mm1sym.language.tree import (
    BINDERS,
    FROM_LEFT,
    ONE,
    OVER_INTEGERS,
    RELATIONS,
    Call,
    Expr,
    Number,
    Symbol,
    Use,
    fresh_symbol,
    substitute,
)
from mm1sym.language.vocabulary import CONSTANTS

_RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(5)


def to_text(expr: Expr) -> str:
    return _text(expr)[0]


def domain_text(domain: Domain) -> str:
    if domain.lower is None and domain.upper is None:
        return domain.kind
    lower = "(-oo" if domain.lower is None else "(["[domain.lower_closed] + to_text(domain.lower)
    upper = "oo)" if domain.upper is None else to_text(domain.upper) + ")]"[domain.upper_closed]
    return f"{'integer ' if domain.kind == 'integer' else ''}{lower}, {upper}"


def _at(expr: Expr, level: int) -> str:
    text, own_level = _text(expr)
    return text if own_level >= level else f"({text})"


def _listed(parts: Iterable[Expr]) -> str:
    return ", ".join(map(to_text, parts))


def _text(expr: Expr) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    if isinstance(expr, Symbol):
        return expr.name, _ATOM
    if isinstance(expr, Number):
        return _number(expr)
    if isinstance(expr, Use):
        return (f"{expr.name}({_listed(expr.args)})" if expr.args else expr.name), _ATOM
    assert isinstance(expr, Call)
    match expr.head, expr.args:
        case "Add" | "Mul", ():
            return ("0" if expr.head == "Add" else "1"), _ATOM
        case "Add" | "Mul" | "And", (only,):
            return _text(only)
        case "Add", (first, *rest):
            return _at(first, _PRODUCT if _is(first, "Add") else _SUM) + "".join(map(_later_term, rest)), _SUM
        case "Neg", (operand,):
            return "-" + _at(operand, _PRODUCT), _SUM
        case "Mul", (first, *rest):
            factors = [_at(factor, _POWER) for factor in rest]
            return "*".join([_at(first, _POWER if _is(first, "Mul") else _PRODUCT), *factors]), _PRODUCT
        case "Div", (top, bottom):
            return f"{_at(top, _PRODUCT)}/{_at(bottom, _POWER)}", _PRODUCT
        case "Pow", (base, exponent):
            return f"{_at(base, _ATOM)}^{_at(exponent, _ATOM)}", _POWER
        case head, (left, right) if head in RELATIONS:
            return f"{_at(left, _SUM)} {RELATIONS[head]} {_at(right, _SUM)}", _RELATION
        case "And", conditions:
            return " & ".join(f"({to_text(condition)})" for condition in conditions), _RELATION
    return _form(expr), _ATOM


def _is(expr: Expr, head: str) -> bool:
    return isinstance(expr, Call) and expr.head == head


def _number(number: Number) -> tuple[str, int]:
    if number.text:
        return number.text, _SUM if number.value < 0 else _ATOM
    # Decimal prints an integer of any length, where str refuses a long one.
    top, bottom = (f"{Decimal(part):f}" for part in number.value.as_integer_ratio())
    level = _SUM if number.value < 0 else _ATOM if bottom == "1" else _PRODUCT
    return (top if bottom == "1" else f"{top}/{bottom}"), level


def _later_term(term: Expr) -> str:
    if isinstance(term, Call) and term.head == "Neg":
        return " - " + _at(term.args[0], _PRODUCT)
    if isinstance(term, Number) and term.value < 0:
        return " - " + _at(Number(-term.value), _PRODUCT)
    return " + " + _at(term, _PRODUCT)


def _form(expr: Call) -> str:
    head, args = expr.head, expr.args
    match head, args:
        case _, () if head in CONSTANTS or head == "True":
            return head
        case "List", _:
            return f"[{_listed(args)}]"
        case "Piecewise", _:
            return f"Piecewise({', '.join(f'({_listed(args[i : i + 2])})' for i in range(0, len(args), 2))})"
        case "Sum" | "Product" | "Integral", (body, *span):
            return f"{head}({to_text(body)}, ({_listed(span)}))"
        case "Derivative", (body, Symbol(name) as variable, order, point):
            if point != variable and name in order.free:
                variable = fresh_symbol(name, body.free | order.free)
                body = substitute(body, {name: variable})
            by = variable.name if order == ONE else f"({variable.name}, {to_text(order)})"
            return _evaluated(f"Derivative({to_text(body)}, {by})", variable, point)
        case "Convolution", (first, second, variable, point):
            return _evaluated(f"Convolution({_listed((first, second, variable))})", variable, point)
        case "Limit" | "Asymptotic", (*shown, approach):
            bodies, (name,) = args[: BINDERS[head]], args[BINDERS[head]].free
            is_unsaid = approach == OVER_INTEGERS and not any(must_be_integer(name, body) for body in bodies)
            direction = ', "-"' if approach == FROM_LEFT else ', "integers"' if is_unsaid else ""
            return f"{head}({_listed(shown)}{direction})"
    return f"{head}({_listed(args)})"


def _evaluated(text: str, variable: Expr, point: Expr) -> str:
    return text if point == variable else f"Subs({text}, {_listed((variable, point))})"
