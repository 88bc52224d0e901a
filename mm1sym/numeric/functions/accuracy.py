"""Calls into Arb's special functions, which may lose most of their digits or take very long."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, acb_series, ctx, fmpq

from mm1sym.numeric.errors import Imprecise
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.scalars import Value, log2, magnitude


def size(*values: Value) -> float:
    """The largest absolute value, roughly, and at most 1e100."""
    return 2.0 ** min(333.0, max(log2(magnitude(value)) for value in values))


def charge_terms(terms: float) -> None:
    """Charge for a series of that many terms, which cancel to about as many bits."""
    if terms > 30:
        meter.spend(terms * (0.5 + terms / 2000) * precision_cost())


def _is_point(value: Value) -> bool:
    return type(value) is fmpq or value.rel_accuracy_bits() > ctx.prec - 40


def accurately(method: Callable[..., acb], *args: Value, cost: float = 20) -> acb:
    """`method` of the arguments as balls, at a precision raised for as long as that helps."""
    result = method(*map(acb, args))
    goal = ctx.prec - 20
    if result.rel_accuracy_bits() < goal and all(map(_is_point, args)):
        for factor in (2, 4, 12):
            reached = result.rel_accuracy_bits()
            with ctx.workprec((goal + 20) * factor):
                meter.spend(cost * precision_cost())
                result = method(*map(acb, args))
            if result.rel_accuracy_bits() >= goal or 0 < reached >= result.rel_accuracy_bits() - 8:
                break
    if not result.is_finite():
        raise Imprecise("no finite enclosure of a special function was found")
    return result


def flint_expansion(method: Callable[[acb_series], acb_series], at: Value, length: int) -> list[Value]:
    """The Taylor coefficients that one of Arb's series methods gives."""
    meter.spend((20 + 3 * length + 0.1 * length * length) * precision_cost())
    cap, ctx.cap = ctx.cap, length + 1
    try:
        terms = method(acb_series([acb(at), 1], prec=length + 1)).coeffs()[:length]
    except (ValueError, ZeroDivisionError) as error:
        raise Imprecise("no series of a special function was found") from error
    finally:
        ctx.cap = cap
    if not all(term.is_finite() for term in terms):
        raise Imprecise("no series of a special function was found")
    return terms + [fmpq(0)] * (length - len(terms))
