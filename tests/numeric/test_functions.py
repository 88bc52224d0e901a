"""Each function against mpmath or SymPy, on and off its cuts, and each series rule against differences."""

from fractions import Fraction
from random import Random

import mpmath
import pytest
import sympy
from flint import acb

from mm1sym.language.statements import read_expression
from mm1sym.numeric.errors import OverBudget, Undefined
from mm1sym.numeric.points import gaussian
from mm1sym.numeric.scalars import ZERO, fraction, is_zero
from mm1sym.numeric.values import enclose

mp = mpmath.mp.clone()
mp.dps = 50
THIRD = mp.mpf(1) / 3

OF_Z = {
    **{f"{name}(z)": getattr(mp, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"{name}(z)": getattr(mp, name) for name in ("asin", "acos", "atan", "erf", "erfc", "gamma", "digamma")},
    **{f"{name}(z)": getattr(mp, name) for name in ("zeta", "factorial", "harmonic", "fibonacci")},
    "z^(1/3)": lambda z: mp.power(z, THIRD),
    "(-2)^z": lambda z: mp.power(-2, z),
    "log(z, 3)": lambda z: mp.log(z, 3),
    "LambertW(z)": mp.lambertw,
    "LambertW(z, -1)": lambda z: mp.lambertw(z, -1),
    "zeta(3, z)": lambda z: mp.zeta(3, z),
    "harmonic(z, 2)": lambda z: mp.zeta(2) - mp.zeta(2, z + 1),
    "bernoulli(5, z)": lambda z: mp.bernpoly(5, z),
    "binomial(z, 1/3)": lambda z: mp.binomial(z, THIRD),
    "rf(z, 4)": lambda z: mp.rf(z, 4),
    "ff(z, 1/3)": lambda z: mp.ff(z, THIRD),
    "beta(z, 1/3)": lambda z: mp.beta(z, THIRD),
    "uppergamma(1/3, z)": lambda z: mp.gammainc(THIRD, z),
    "lowergamma(3, z)": lambda z: 2 - mp.gammainc(3, z),
    "besseli(1/3, z)": lambda z: mp.besseli(THIRD, z),
    "besselj(-3, z)": lambda z: mp.besselj(-3, z),
    "besselk(1/3, z)": lambda z: mp.besselk(THIRD, z),
    "chebyshevt(30, z)": lambda z: mp.chebyt(30, z),
    "chebyshevu(5, z)": lambda z: mp.chebyu(5, z),
    "legendre(27, z)": lambda z: mp.legendre(27, z),
    "laguerre(6, z)": lambda z: mp.laguerre(6, 0, z),
    "hermite(7, z)": lambda z: mp.hermite(7, z),
    "hyper([1/3], [2], z)": lambda z: mp.hyp1f1(THIRD, 2, z),
    "hyper([1/3, 1/2], [2], z)": lambda z: mp.hyp2f1(THIRD, 0.5, 2, z),
}
ON_AXES = [(-2.25, 0), (2.25, 0), (-0.125, 0), (0, 1.5), (0, -1.5)]


def as_mpmath(ball):
    parts = fraction(ball), fraction(acb(ball.imag))
    return mp.mpc(*[mp.mpf(part.numerator) / part.denominator for part in parts])


def value_at(text, real, imaginary):
    point = {"z": gaussian(Fraction(real), Fraction(imaginary))}
    return enclose(read_expression(text, {"z": "complex"}), point, digits=40)


@pytest.mark.parametrize("text", OF_Z)
def test_a_function_agrees_with_mpmath_on_its_cuts_and_off_them(text):
    random = Random(text)
    for real, imaginary in ON_AXES + [(random.randint(-99, 99) / 32, random.randint(1, 99) / 32) for _ in range(2)]:
        value, expected = value_at(text, real, imaginary), OF_Z[text](mp.mpc(real, imaginary))
        assert value.rigorous
        assert abs(as_mpmath(value.ball) - expected) <= 1e-38 * abs(expected)


@pytest.mark.parametrize("text", OF_Z)
def test_a_second_derivative_agrees_with_differences(text):
    z, step = mp.mpc(0.375, 0.625), mp.mpf(2) ** -40
    expected = (OF_Z[text](z + step) - 2 * OF_Z[text](z) + OF_Z[text](z - step)) / step**2
    found = as_mpmath(value_at(f"Derivative({text}, (z, 2))", 0.375, 0.625).ball)
    assert abs(found - expected) <= 1e-18 * abs(expected)


@pytest.mark.parametrize("name", ["binomial", "rf", "ff"])
def test_integer_arguments_follow_sympy(name):
    for n in range(-4, 5):
        for k in range(-4, 5):
            expected, expr = getattr(sympy, name)(n, k), read_expression(f"{name}({n}, {k})")
            if expected.is_finite:
                assert str(enclose(expr, {}).exact) == str(expected)
            else:
                with pytest.raises(Undefined):
                    enclose(expr, {})


@pytest.mark.parametrize("name", ["bernoulli", "catalan", "fibonacci", "harmonic"])
def test_sequences_follow_sympy(name):
    for n in range(-3 if name in ("catalan", "fibonacci") else 0, 12):
        assert str(enclose(read_expression(f"{name}({n})"), {}).exact) == str(getattr(sympy, name)(n))


@pytest.mark.parametrize("text", ["1/0", "log(0)", "gamma(-2)", "zeta(1)", "tan(pi/2)", "0^(-1)", "1/(sqrt(2)^2 - 2)"])
def test_a_pole_has_no_value(text):
    with pytest.raises(Undefined):
        enclose(read_expression(text), {})


def test_a_rational_zero_is_seen_although_flint_denies_it():
    assert is_zero(ZERO)
    assert not is_zero(ZERO + 1)


def test_work_that_cannot_be_done_is_refused_at_once():
    with pytest.raises(OverBudget):
        enclose(read_expression("Sum(floor(sqrt(k)), (k, 1, 10^12))"), {})
