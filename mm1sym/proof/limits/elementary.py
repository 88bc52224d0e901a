"""Series of exponentials, logarithms, powers, circular functions, and functions that are defined by cases."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import comb, factorial

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Call, Expr, Number, call
from mm1sym.proof.forms.complex_parts import real_and_imaginary
from mm1sym.proof.forms.exponential import exponential, logarithm
from mm1sym.proof.forms.gamma import rising
from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.limits.expansion import Expansion, expands, polynomial
from mm1sym.proof.limits.scales import UNIT, as_scale, exponential_of, sign
from mm1sym.proof.limits.series import Imprecise, Series

HALF = Fraction(1, 2)


def exp(u: Series) -> Series:
    setting, case = u.setting, u.setting.case
    if u.error is not None and u.error.trend >= 0:
        return _exp_roughly(u)
    growing, constant, small = u.parts()
    scale, first = UNIT, exponential(case, constant)
    for size, coefficient in growing:
        if setting.oscillates(coefficient):
            raise Stuck("an exponent oscillates without bound")
        real, imaginary = real_and_imaginary(case, coefficient)
        scale *= exponential_of(size, real)
        if not imaginary.is_zero:
            angle = imaginary.expr() * size.tree(setting.large)
            first *= case.normal(call("cos", angle) + IMAGINARY_UNIT * call("sin", angle))
    series = setting.monomial(first, scale) * small.into(lambda k: Fraction(1, factorial(k)))
    return replace(series, real=u.real)


def _exp_roughly(u: Series) -> Series:
    """A bound, where the exponent is known only up to O(1), or only to tend to -oo."""
    if u.real and u.error is not None and u.error.trend == 0:
        return u.setting.order(exp(replace(u, error=None)).bound, real=True)
    if u.real and u.terms and u.sign() < 0:
        size, coefficient = u.led().terms[0]
        if not u.setting.oscillates(coefficient):
            return u.setting.order(exponential_of(size, coefficient * HALF), real=True)
    raise Imprecise


def _below_the_cut(u: Series, first: Term) -> bool:
    """Whether u, with this first coefficient, runs along the negative axis and below it."""
    case = first.case
    if case.knows(first, ">") or u.real:
        return False
    real, imaginary = real_and_imaginary(case, first)
    if u.setting.oscillates(first):
        raise Stuck("an oscillating function may cross a branch cut")
    if case.knows(real, ">") or not case.decide(imaginary, "==") or case.decide(real, ">"):
        return False
    return u.mapped(lambda value: real_and_imaginary(case, value)[1], real=True).sign() < 0


def log(u: Series) -> Series:
    setting, case = u.setting, u.setting.case
    scale, first, small = u.factored()
    positive = u.real and sign(first) > 0
    total = small.into(lambda k: Fraction((-1) ** (k + 1), k) if k else 0, setting.size + 1)
    turn = case.normal(2 * PI * IMAGINARY_UNIT) if _below_the_cut(u, first) else 0
    total += logarithm(case, first) - turn
    for generator, weight in scale.parts:
        total += setting.monomial(weight, as_scale(generator))
    return replace(total, real=positive)


def raised(u: Series, exponent: Term) -> Series:
    setting, case = u.setting, u.setting.case
    if not case.is_real(exponent):
        return exp(log(u) * exponent)
    if not u.terms and u.error is not None and case.knows(exponent, ">"):
        return setting.order(u.error**exponent, real=False)
    if u.led().is_zero:
        return setting.monomial(power(case, case.number(0), exponent))
    scale, first, small = u.factored()
    whole = case.is_integer(exponent)
    real = u.real and (whole or sign(first) > 0)
    value = power(case, first, exponent)
    if not whole and _below_the_cut(u, first):
        value *= case.normal(call("exp", -2 * PI * IMAGINARY_UNIT * exponent.expr()))
    binomial = small.into(lambda k: rising(exponent - k + 1, k) * Fraction(1, factorial(k)))
    return replace(setting.monomial(value, scale**exponent) * binomial, real=real)


@expands("exp")
def _exp(expansion: Expansion, node: Call) -> Series:
    return exp(expansion(node.args[0]))


@expands("log")
def _log(expansion: Expansion, node: Call) -> Series:
    if len(node.args) == 2:
        return expansion(call("log", node.args[0]) / call("log", node.args[1]))
    return log(expansion(node.args[0]))


@expands("sqrt")
def _sqrt(expansion: Expansion, node: Call) -> Series:
    return raised(expansion(node.args[0]), expansion.case.number(HALF))


@expands("Pow")
def _power(expansion: Expansion, node: Call) -> Series:
    case, (base, exponent) = expansion.case, node.args
    if not expansion.moves(exponent):
        return raised(expansion(base), expansion.finite(case.normal(exponent)))
    with expansion.finer(2):
        u, e = expansion(base).led(), expansion(exponent)
        if u.is_zero:
            if e.sign() < 0:
                raise Stuck("0 is raised to a negative power")
            return expansion.monomial(int(e.sign() == 0))
        if u.real and u.sign() < 0 and case.is_integer(count := expansion.normal(exponent)):
            return exp(log(-u) * e) * power(case, case.number(-1), count)
        if not u.real and e.real and not expansion.moves(base) and e.settled() is None:
            return expansion.order(expansion(call("Abs", base) ** exponent).bound, real=False)
        return exp(log(u) * e)


@expands("sinh", "cosh", "tanh", "tan")
def _by_definition(expansion: Expansion, node: Call) -> Series:
    (u,) = node.args
    if node.head.startswith("tan"):
        return expansion(call("sin" + node.head[3:], u) / call("cos" + node.head[3:], u))
    up, down = call("exp", u), call("exp", -u)
    with expansion.finer(1):
        return expansion((up + down if node.head == "cosh" else up - down) / 2)


@expands("sin", "cos")
def _circular(expansion: Expansion, node: Call) -> Series:
    case, u = expansion.case, expansion(node.args[0])
    if u.real and u.error is not None and u.error.trend >= 0:
        return expansion.order(UNIT, real=True)
    growing, constant, small = u.parts()
    if not all(case.is_real(value) for _, value in growing):
        up, down = call("exp", IMAGINARY_UNIT * node.args[0]), call("exp", -IMAGINARY_UNIT * node.args[0])
        return expansion((up + down) / 2 if node.head == "cos" else (up - down) / (2 * IMAGINARY_UNIT))
    angle = sum((value.expr() * scale.tree(expansion.large) for scale, value in growing), constant.expr())
    sine, cosine = expansion.normal(call("sin", angle)), expansion.normal(call("cos", angle))
    cycle, start = (sine, cosine, -sine, -cosine), int(node.head == "cos")
    series = small.into(lambda k: cycle[(k + start) % 4] * Fraction(1, factorial(k)), expansion.size + 1)
    return replace(series, real=u.real)


def _odd_series(expansion: Expansion, head: str, u: Expr) -> Expr:
    """atan or asin of a small u."""
    tops = [(-1) ** k if head == "atan" else Fraction(comb(2 * k, k), 4**k) for k in range(expansion.size)]
    return u * polynomial([Number(Fraction(top, 2 * k + 1)) for k, top in enumerate(tops)], u**2)


@expands("atan")
def _atan(expansion: Expansion, node: Call) -> Series | None:
    (u,), series = node.args, expansion(node.args[0])
    if not series.real:
        return None
    if series.wavers:
        return expansion.order(UNIT, real=True)
    if (found := series.settled()) is None:
        return expansion(series.sign() * PI / 2 - _odd_series(expansion, "atan", 1 / u))
    a = found[0].expr()
    return expansion(call("atan", a) + _odd_series(expansion, "atan", (u - a) / (1 + a * u)))


@expands("asin", "acos")
def _asin(expansion: Expansion, node: Call) -> Series | None:
    (u,), series = node.args, expansion(node.args[0])
    if node.head == "acos":
        return expansion(PI / 2 - call("asin", u))
    if not series.real or (found := series.settled()) is None or not expansion.holds(call("Le", u**2, 1)):
        return None
    a = found[0].expr()
    # The sine of asin(u) - asin(a), which is small.
    gap = u * call("sqrt", 1 - a**2) - a * call("sqrt", 1 - u**2) if not found[0].is_zero else u
    return expansion(call("asin", a) + _odd_series(expansion, "asin", gap))


@expands("re", "im", "conjugate")
def _complex_part(expansion: Expansion, node: Call) -> Series:
    u = expansion(node.args[0])
    if u.real:
        return u * int(node.head != "im")
    return u.mapped(lambda value: expansion.case.normal(call(node.head, value.expr())), real=node.head != "conjugate")


@expands("Abs")
def _modulus(expansion: Expansion, node: Call) -> Series:
    (inner,), u = node.args, expansion(node.args[0])
    if not u.terms:
        return replace(u, real=True)
    first = u.terms[0][1]
    if expansion.oscillates(first) and expansion.oscillates(first * first):
        return expansion.order(u.bound, real=True)
    if u.real and not expansion.oscillates(first):
        return u * u.sign()
    return replace(expansion(call("sqrt", call("re", inner) ** 2 + call("im", inner) ** 2)), real=True)


@expands("floor", "ceiling")
def _rounded(expansion: Expansion, node: Call) -> Series | None:
    case, (inner,) = expansion.case, node.args
    if node.head == "ceiling":
        return -expansion(call("floor", -inner))
    if not (u := expansion(inner)).real:
        return None
    if u.wavers:
        return u + expansion.order(UNIT, real=True)
    if (found := u.settled()) is None:
        if u.error is None and len(u.terms) <= 2:
            constant = u.parts()[1]
            if case.is_integer(whole := expansion.normal(inner) - constant):
                return expansion(whole.expr() + call("floor", constant.expr()))
        return u + expansion.order(UNIT, real=True)
    a, small = found
    below = case.normal(call("floor", a.expr()))
    return expansion.monomial(below - int(case.decide(a - below, "==") and small.sign() < 0))


@expands("Piecewise")
def _branch(expansion: Expansion, node: Call) -> Series | None:
    for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
        if expansion.holds(condition):
            if node in expansion.defined:
                expansion.trust(value)
            return expansion(value)
    return None


@expands("Min", "Max")
def _extreme(expansion: Expansion, node: Call) -> Series:
    best, *others = node.args
    every = [expansion(argument) for argument in node.args]
    if all(u.real for u in every) and any((expansion(other) - every[0]).wavers for other in others):
        return sum((expansion.order(u.bound, real=True) for u in every), expansion.monomial(0))
    for other in others:
        if expansion.holds(call("Gt" if node.head == "Max" else "Lt", other, best)):
            best = other
    return expansion(best)


@expands("KroneckerDelta")
def _delta(expansion: Expansion, node: Call) -> Series:
    return expansion.monomial(int(expansion.holds(Call("Eq", node.args))))
