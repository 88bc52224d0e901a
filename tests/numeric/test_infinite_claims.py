"""Sums, products and integrals that converge slowly, conditionally or not at all, or that hide their mass."""

import pytest

from tests.numeric.cases import assert_decided

SUMS = [
    "not false; Sum(LambertW(k)/(k^2 + 10^60), (k, 1, oo)) < 1",
    "not false; Sum(digamma(k)/k^(1 + 10^(-14)), (k, 2, oo)) < 10^40",
    "true; Sum(1/(k^2 - 4000*k + 4000001), (k, 0, oo)) > 3",
    "not false; Sum(cos(log(k))/k^2, (k, 1, oo)) == re(zeta(2 + I))",
    "not false; Sum((-1)^k/(k + (-1)^k), (k, 2, oo)) == log(2) - 1",
    "true; Sum(1/k^1.001, (k, 1, oo)) == zeta(1.001)",
    "true; Sum(log(k)/k^2, (k, 1, oo)) == -Subs(Derivative(zeta(s), s), s, 2)",
    "true; Sum(catalan(k)/4^k, (k, 0, oo)) == 2",
    "true; Sum(binomial(2*k, k)/4^k/(2*k + 1), (k, 0, oo)) == pi/2",
    "true; Sum((-1)^k/k, (k, 1, oo)) == -log(2)",
    "true; Sum((-1)^k*log(k)/k, (k, 1, oo)) == EulerGamma*log(2) - log(2)^2/2",
    "false; Sum(sin(k*x)/k, (k, 1, oo)) == (pi - x)/2; x: [0, 2*pi)",
    "false; Sum(x^k, (k, 0, oo)) == 1/(1 - x); x: positive",
    "undefined; Sum((-1)^k, (k, 0, oo)) == 1/2",
    "undefined; Sum((-1)^k*k, (k, 0, oo)) == -1/4",
    "undefined; Sum((-1)^k*(1 + 1/k), (k, 1, oo)) < 5",
    "undefined; Sum(sin(k), (k, 1, oo)) < 5",
    "true; Sum(1/k, (k, 1, oo)) == oo",
    "false; Sum(1/k, (k, 1, oo)) < 10^9",
    "false; Sum(1/(k*log(k)), (k, 2, oo)) < 10^9",
    "false; Sum(k, (k, 1, oo)) == -1/12",
    "false; Sum(1/k^0.999999, (k, 1, oo)) == zeta(0.999999)",
    "true; Sum(1/k^(1 + 10^(-15)), (k, 1, oo)) < 10^16",
    "false; Sum(1/k^2 + 10^(-50)/k, (k, 1, oo)) == pi^2/6",
    "false; Sum(1/2^k + 10^(-60), (k, 1, oo)) == 1",
    "false; Sum(factorial(k)/1000^k, (k, 0, oo)) < 2",
    "false; Sum(factorial(k)*x^k, (k, 0, oo)) < 2; x: (0, 10^(-6))",
    "true; Sum(exp(-k/10^40), (k, 0, oo)) < 10^41",
    "true; Sum(1/(k^2 + 10^60), (k, 0, oo)) < 1",
    "true; Sum(1/(k^2 + a^2), (k, -oo, oo)) == pi/(a*tanh(pi*a)); a: positive",
    "true; Sum(2^(-k) + exp(-(k^2 - 10^6)^2), (k, 0, oo)) > 2.5",
    "true; Sum(2^(-k) + exp(-3000)*3000^k/factorial(k), (k, 0, oo)) == 3",
    "not false; Sum(2^(-k) + exp(-10^6)*10^(6*k)/factorial(k), (k, 0, oo)) == 3",
    "true; Sum(KroneckerDelta(k, 1000), (k, 0, oo)) == 1",
    "not false; Sum(KroneckerDelta(k^2, 10^8), (k, 0, oo)) == 1",
    "not false; Sum(KroneckerDelta(k, 10^9) + 2^(-k), (k, 0, oo)) == 3",
    "true; Sum(binomial(n, k), (k, 0, oo)) == 2^n; n: integer [0, oo)",
    "true; Sum(binomial(a, k), (k, 0, oo)) == 2^a; a: positive",
    "true; Sum(Piecewise((1/k^2, k < 3000), (0, True)), (k, 1, oo)) == harmonic(2999, 2)",
    "true; Sum(Sum(1/(2^j*3^k), (j, 0, oo)), (k, 0, oo)) == 3",
    "true; Sum(besseli(k, x), (k, -oo, oo)) == exp(x); x: real",
    "true; Sum((1 + (-1)^k)/k^2, (k, 1, oo)) == pi^2/12",
    "true; Sum((-1)^floor(k/2)/(2*k + 1), (k, 0, oo)) == pi/sqrt(8)",
    "true; Sum(1/k^2 + sin(pi*k)^2/k^2, (k, 1, oo)) == pi^2/6",
    "true; Sum(1/factorial(k - 3), (k, 0, oo)) == E",
]

PRODUCTS = [
    "true; Product(1 - 1/k^2, (k, 2, oo)) == 1/2",
    "false; Product(1 + x^2/k^2, (k, 1, oo)) == sin(pi*x)/(pi*x); x: real",
    "true; Product(4*k^2/(4*k^2 - 1), (k, 1, oo)) == pi/2",
    "true; Product(1 + 1/k, (k, 1, oo)) == oo",
    "true; Product(1 - 1/k, (k, 2, oo)) == 0",
    "true; Product(1 + (-1)^k/k, (k, 2, oo)) == 1",
    "undefined; Product(-1, (k, 1, oo)) == 1",
    "true; Product(k, (k, 3, n)) == 1; n: integer (-oo, 2]",
    "true; Product(x, (k, 1, oo)) == 0; x: (-1, 1)",
]

INTEGRALS = [
    "not false; Integral(LambertW(x)/x^(1 + 10^(-14)), (x, 1, oo)) < 10^40",
    "not false; Integral(besselk(0, x) + exp(-x^2 + 2000*x - 10^6), (x, 0, oo)) > 2",
    "true; Integral(im(log(x^2 - 1/2)), (x, 0, 1)) == pi/sqrt(2)",
    "not false; Integral(im(log(cos(x) + 0.99999)), (x, 0, 5)) > 0",
    "true; Integral(1/z, (z, 1, I)) == I*pi/2",
    "true; Integral(sqrt(z), (z, -1 - I, -1 + I)) == 2/3*((-1 + I)^(3/2) - (-1 - I)^(3/2) + 2*I)",
    "not false; Derivative(Integral(im(log(t - x)), (t, 0, 1)), x) == pi; x: (0, 1)",
    "not false; Derivative(Integral(x^3*exp(-t*x^2), (t, 0, oo)), x) == 1; x: real",
    "true; Integral(sin(x)/x, (x, 0, oo)) == pi/2",
    "false; Integral(sin(a*x)/x, (x, 0, oo)) == pi/2; a: real",
    "true; Integral(sin(x^2), (x, 0, oo)) == sqrt(pi/8)",
    "true; Integral(sin(x)/sqrt(x), (x, 0, oo)) == sqrt(pi/2)",
    "undefined; Integral(sin(x), (x, 0, oo)) == 1",
    "undefined; Integral(x*cos(x), (x, 0, oo)) == -1",
    "false; Laplace(exp(2*t), t, s) == 1/(s - 2); s: positive",
    "true; Convolution(1/sqrt(t), 1/sqrt(t), t) == pi; t: positive",
    "false; Integral(1/x^2, (x, -1, 1)) == -2",
    "undefined; Integral(1/x, (x, -1, 1)) == 0",
    "undefined; Integral(1/x, (x, -1, 2)) == log(2)",
    "undefined; Integral(x/(1 + x^2), (x, -oo, oo)) == 0",
    "false; Integral(1/cos(x)^2, (x, 0, pi)) == 0",
    "false; Integral(1/(x^2 - 2)^2, (x, 0, 2)) < 100",
    "false; Integral(x^(-a), (x, 0, 1)) == 1/(1 - a); a: (0, 1.01)",
    "true; Integral(1/x, (x, 1, oo)) == oo",
    "false; Integral(1/(x*log(x)), (x, 2, oo)) < 1000",
    "true; Integral(1/(x*log(x)^2), (x, E, oo)) == 1",
    "true; Integral(1/(x*log(x)^2), (x, 0, 1/E)) == 1",
    "not false; Integral(1/(x + 10^(-400)), (x, 0, 1)) < 1000",
    "not false; Integral(exp(-x/10^400), (x, 0, oo)) == 10^400",
    "not false; Integral(x^(-1 + 10^(-20)), (x, 0, 1)) == 10^20",
    "false; Integral(exp(-x) + 10^(-50)/(1 + x), (x, 0, oo)) == 1",
    "true; Integral(exp(-(x - 1000)^2), (x, -oo, oo)) == sqrt(pi)",
    "true; Integral(exp(-x) + exp(-10^6*(x - 37)^2), (x, 0, oo)) > 1.001",
    "true; Integral(exp(-x) + exp(-10^6*(x^2 - 300)^2), (x, 0, oo)) > 1.00001",
    "false; Integral(exp(-x) + exp(-10^6*(x^2 - 300)^2), (x, 0, oo)) == 1",
    "true; Integral(1/sqrt(x) + exp(-10^12*(cos(x) - 0.7)^2), (x, 0, 1)) > 2 + 10^(-7)",
    "false; Integral(1/sqrt(x) + exp(-10^12*(cos(x) - 0.7)^2), (x, 0, 1)) == 2",
    "true; Integral(x^n*exp(-x), (x, 0, oo)) == factorial(n); n: integer [1000, 2000]",
    "true; Integral(log(x)*log(1 - x), (x, 0, 1)) == 2 - pi^2/6",
    "true; Integral(log(sin(x)), (x, 0, pi)) == -pi*log(2)",
    "true; Integral(sqrt(tan(x)), (x, 0, pi/2)) == pi/sqrt(2)",
    "true; Integral(sqrt(x), (x, -1, 4)) == 16/3 + 2*I/3",
    "true; Integral(sqrt(x), (x, 1, 4)) == 14/3",
    "true; Integral(sqrt(1 - cos(x)), (x, 0, 4*pi)) == 8*sqrt(2)",
    "true; Integral(sqrt(x^2), (x, -1, 2)) == 5/2",
    "true; Integral(acos(cos(x)), (x, 0, 2*pi)) == pi^2",
    "true; Integral(atan(tan(x)), (x, 0, 3)) == 9/2 - pi*(3 - pi/2)",
    "true; Integral(log(exp(I*x)), (x, 0, 4)) == I*(8 - 2*pi*(4 - pi))",
    "true; Integral(Abs(exp(I*x) - 1), (x, 0, 2*pi)) == 8",
    "true; Integral(floor(x^2), (x, 0, 2)) == 5 - sqrt(2) - sqrt(3)",
    "not false; Integral(1/x - floor(1/x), (x, 0, 1)) == 1 - EulerGamma",
    "true; Integral(Max(0, 10^(-8) - (x - 0.37)^2), (x, 0, 1)) == 4/3*10^(-12)",
    "true; Integral(exp(t), (t, a, b)) == exp(b) - exp(a); a: complex | b: complex",
    "true; Integral(sin(x), (x, 0, 2*pi)) >= 0",
    "not true; Integral(sin(x), (x, 0, 2*pi)) > 0",
    "not false; Integral(exp(-x) + exp(-x^2 + 2000*x - 10^6), (x, 0, oo)) > 2",
    "not false; Integral(Sum(x^k/factorial(k)^2, (k, 0, oo)) + 10^(-20)*x^(1/3), (x, 0, 1)) == besseli(1, 2) "
    "+ 3/4*10^(-20)",
    "false; Integral(1/(x - a)^2, (x, 0, 1)) == 1/(a*(a - 1)); a: real",
]


@pytest.mark.parametrize("case", SUMS)
def test_sums(case):
    assert_decided(case)


@pytest.mark.parametrize("case", PRODUCTS)
def test_products(case):
    assert_decided(case)


@pytest.mark.parametrize("case", INTEGRALS)
def test_integrals(case):
    assert_decided(case)
