"""Integrals: true claims of each kind, near misses that must stay unproved, and random ones against the evaluator."""

import random
from dataclasses import replace

import pytest

from mm1sym.language.tree import call
from mm1sym.numeric.checking import check
from mm1sym.proof.prover import prove
from tests.proof.support import assert_not_proved, assert_proved, goals, lines

N, T = "integer [0, oo)", "t: [0, oo)"
RATE = "(lam + mu - 2*sqrt(lam*mu)*cos(y))"
QUEUE = f"{T}; lam, mu: positive"
POISSON = "Integral(cos(n*y)/(1 - 2*r*cos(y) + r^2), (y, 0, pi)) == pi*r^n/(1 - r^2)"
EMPTY = f"Transition(0, 0, t, lam, mu) == 1 - lam/mu + 2*lam/pi*Integral(sin(y)^2*exp(-{RATE}*t)/{RATE}, (y, 0, pi))"
SLOPES = (
    "Derivative(PassageCDF(1, 0, t, 1, 4), (t, k))"
    " == Integral((-x)^(k - 1)*sqrt((x - 1)*(9 - x))*exp(-x*t), (x, 1, 9))/(2*pi)"
)
SCALED = "Integral(exp(-a*x)/(1 + a^2*x^2), (x, 0, oo)) == Integral(exp(-x)/(1 + x^2), (x, 0, oo))/a"

ANTIDERIVATIVES = f"""
Integral(x*exp(-a*x), (x, 0, b)) == (1 - exp(-a*b)*(1 + a*b))/a^2 | a, b: real
Integral(x^n, (x, a, b)) == (b^(n + 1) - a^(n + 1))/(n + 1) | n: {N}; a, b: real
Integral(exp(-u^2), (u, -z, z)) == sqrt(pi)*erf(z) | z: complex
Integral(sqrt(x), (x, 0, 1)) + Integral(x*sqrt(x), (x, 0, 2)) == 2/3 + 8*sqrt(2)/5
Integral(x^4*(1 - x)^4/(1 + x^2), (x, 0, 1)) == 22/7 - pi
Integral(1/(1 + x^3), (x, 0, 1)) == log(2)/3 + pi/(3*sqrt(3))
Integral(1/(x^4 - x^2 + 1), (x, 0, oo)) == pi/2
Integral(1/((x^2 + a^2)*(x^2 + b^2)), (x, -oo, oo)) == pi/(a*b*(a + b)) | a, b: positive
Integral(1/x, (x, 1, a)) == log(a) | a: positive
Integral(log(1 - x)^2, (x, 0, 1)) == 2
Integral(atan(x), (x, 0, 1)) == pi/4 - log(2)/2
Integral(sqrt(1 + x^2), (x, 0, 1)) == (sqrt(2) + log(1 + sqrt(2)))/2
Integral(1/(1 + sqrt(x)), (x, 0, 1)) == 2 - 2*log(2)
Integral(1/cosh(x), (x, -oo, oo)) == pi
Integral(1/(x*log(x)^2), (x, 2, oo)) == 1/log(2)
Integral(tan(x), (x, 0, pi/4)) == log(2)/2
Integral(x*erfc(x), (x, 0, oo)) == 1/4
Integral(chebyshevu(n, x), (x, -1, 1)) == (1 + (-1)^n)/(n + 1) | n: {N}
Integral(Abs(x - a), (x, 0, 1)) == a^2 - a + 1/2 | a: [0, 1]
Integral(Abs(cos(x)), (x, 0, 3*pi)) == 6
Integral(Min(x, a)*exp(-x), (x, 0, oo)) == 1 - exp(-a) | a: [0, oo)
Integral(Integral(x*y, (y, 0, x)), (x, 0, 1)) == 1/8
Derivative(Integral(exp(u^3), (u, 0, x^2)), x) == 2*x*exp(x^6) | x: real
Integral(x^a, (x, 0, 1)) == oo | a: (-oo, -1]
Integral(log(x)/x, (x, 0, 1)) == -oo
"""
CLASSICAL = f"""
Laplace(t^(z - 1), t, s) == gamma(z)/s^z | z: complex; s: positive | re(z) > 0
Laplace(log(t), t, s) == -(EulerGamma + log(s))/s | s: positive
Laplace(erfc(sqrt(t)), t, s) == (1 - 1/sqrt(s + 1))/s | s: positive
Laplace(erfc(a/(2*sqrt(t))), t, s) == exp(-a*sqrt(s))/s | a, s: positive
Laplace(sin(t)/t, t, s) == atan(1/s) | s: positive
Laplace(1/(sqrt(t)*(1 + t)^2), t, s) == sqrt(pi*s) + pi*(1/2 - s)*exp(s)*erfc(sqrt(s)) | s: positive
Laplace(t*(1 + t)^a, t, 1) == E*(uppergamma(a + 2, 1) - uppergamma(a + 1, 1)) | a: real
Convolution(t^(a - 1), t^(b - 1), t) == beta(a, b)*t^(a + b - 1) | a, b, t: positive
Integral(exp(-u)*u^n, (u, 0, x)) == lowergamma(n + 1, x) | n: {N}; x: positive
Integral(exp(-t/y)/(y*sqrt(y*(1 - y))), (y, 0, 1)) == sqrt(pi/t)*exp(-t) | t: positive
Integral(exp(-x^a), (x, 0, oo)) == gamma(1 + 1/a) | a: positive
Integral(x^(a - 1)/(1 + x), (x, 0, oo)) == gamma(a)*gamma(1 - a) | a: (0, 1)
Integral(log(x)^n, (x, 0, 1)) == (-1)^n*factorial(n) | n: {N}
Integral(cos(x)^(2*n), (x, 0, 2*pi)) == 2*pi*binomial(2*n, n)/4^n | n: {N}
Integral(x^n*sqrt((4 - x)/x), (x, 0, 4)) == 2*pi*catalan(n) | n: {N}
Integral(x^(2*n)*sqrt(4 - x^2), (x, -2, 2)) == 2*pi*catalan(n) | n: {N}
Integral(x^2*exp(-(x - m)^2/(2*v)), (x, -oo, oo)) == sqrt(2*pi*v)*(m^2 + v) | m: real; v: positive
Integral(exp(-x^2)*cos(2*b*x), (x, 0, oo)) == sqrt(pi)/2*exp(-b^2) | b: real
Integral(cos(a*x)/(1 + x^2)^2, (x, -oo, oo)) == pi/2*(1 + Abs(a))*exp(-Abs(a)) | a: real
Integral((1 - cos(a*x))/x^2, (x, 0, oo)) == pi*Abs(a)/2 | a: real
Integral((exp(-a*x) - exp(-b*x))/x, (x, 0, oo)) == log(b/a) | a, b: positive
Integral((exp(-x) - (1 + x)*exp(-2*x))/x^2, (x, 0, oo)) == 1 - log(2)
"""
PERIODS = f"""
{POISSON} | n: {N}; r: (-1, 1)
Integral(cos(n*y)/(a - cos(y)), (y, 0, pi)) == pi*(a - sqrt(a^2 - 1))^n/sqrt(a^2 - 1) | n: {N}; a: (1, oo)
Integral(1/(a + b*sin(x))^2, (x, 1, 1 + 2*pi)) == 2*pi*a/(a^2 - b^2)^(3/2) | a, b: positive | a > b
Integral(1/(a^2*cos(x)^2 + b^2*sin(x)^2), (x, 0, pi/2)) == pi/(2*a*b) | a, b: positive
Integral(1/(z - cos(y)), (y, 0, pi)) == pi/(sqrt(z - 1)*sqrt(z + 1)) | z: complex | im(z) != 0
Integral((1 + cos(y))/(5 - 4*cos(2*y)), (y, 0, pi)) == pi/3
Integral((1 - cos(n*y))/(1 - cos(y)), (y, 0, pi)) == pi*Abs(n) | n: integer
Integral(sin((n + 1/2)*y)/sin(y/2), (y, -pi, pi)) == 2*pi | n: {N}
Integral(sin(n*y)*sin(m*y), (y, 0, pi)) == pi/2*KroneckerDelta(n, m) | n, m: integer [1, oo)
Integral(chebyshevu(n, x)*sqrt(1 - x^2)/(5 - 4*x), (x, -1, 1)) == pi/2^(n + 3) | n: {N}
Integral(sqrt((x - a)*(b - x))/x, (x, a, b)) == pi*(sqrt(b) - sqrt(a))^2/2 | a, b: positive | a < b
"""
COMPARED = f"""
Integral(Integral(exp(x*y^3), (y, 0, 1)), (x, 0, 1)) + Integral(exp(x^3), (x, 0, 1)) \
    == Integral(exp((1 - x)^3), (x, 0, 1)) + Integral(Integral(exp(x*y^3), (y, 0, 1)), (x, 0, 1))
{SCALED} | a: positive
Integral(exp(x^3), (x, 0, a)) + Integral(exp(x^3), (x, a, 2)) == Integral(exp(u^3), (u, 0, 2)) | a: real
Integral(exp(x^4), (x, -a, a)) == 2*Integral(exp(x^4), (x, 0, a)) | a: positive
Integral(x*exp(sin(x)), (x, 0, pi)) == pi/2*Integral(exp(sin(x)), (x, 0, pi))
Integral(log(x)/(1 + x^2), (x, 0, oo)) == 0
Integral(exp(cos(x)^3), (x, 0, pi)) == Integral(exp(u^3)/sqrt(1 - u^2), (u, -1, 1))
Integral(exp(a/x), (x, 1, 2)) == Integral(exp(a*x)/x^2, (x, 1/2, 1)) | a: real
Convolution(sqrt(t), exp(t^3), t) == Convolution(exp(t^3), sqrt(t), t) | t: positive
"""
SPECTRAL = f"""
{EMPTY} | {QUEUE} | lam <= mu
{SLOPES} | k: integer [1, oo); {T}
Unrestricted(k, t, lam, mu) == (lam/mu)^(k/2)/pi*Integral(cos(k*y)*exp(-{RATE}*t), (y, 0, pi)) | k: integer; {QUEUE}
Unrestricted(k, t, 1, 2) == Integral(exp(t*(exp(I*y) + 2*exp(-I*y) - 3) - I*k*y), (y, 0, 2*pi))/(2*pi) | k: {N}; {T}
ZeroAvoiding(i, j, t, 1, 1) == 2/pi*Integral(sin(i*y)*sin(j*y)*exp(-4*t*sin(y/2)^2), (y, 0, pi)) | i, j: {N}; {T}
Moment(1, 0, t, 1, 1) == 2/pi*Integral(sin(y)^2*(1 - exp(-2*(1 - cos(y))*t))/(2 - 2*cos(y))^2, (y, 0, pi)) | {T}
Transition(0, 0, t, 1, 1) == Integral(sqrt((4 - x)/x)*exp(-x*t), (x, 0, 4))/(2*pi) | {T}
PassageDensity(1, 0, t, 4, 1) == Integral(sqrt((1 - y)*(9*y - 1))*exp(-t/y)/y^3, (y, 1/9, 1))/(8*pi) | {T}
"""
FALSE = f"""
Integral(1/x^2, (x, -1, 1)) == -2
Integral(1/x, (x, -1, 2)) == log(2)
Integral(1/(x - a)^2, (x, 0, 1)) == 1/(a*(a - 1)) | a: real
Integral(1/(x^2 - 2), (x, 0, 2)) == log((2 - sqrt(2))/(2 + sqrt(2)))/(2*sqrt(2))
Integral(1/cos(x)^2, (x, 0, pi)) == 0
Integral(tan(x), (x, 0, pi)) == 0
Integral(x/(1 + x^2), (x, -oo, oo)) == 0
Integral(1/(3 + cos(x)), (x, 0, 2*pi)) == 0
Integral(Derivative(atan(1/x), x), (x, -1, 1)) == pi/2
Integral(sqrt(x^2), (x, -1, 2)) == 3/2
Integral(sqrt(1 + cos(x)), (x, 0, 2*pi)) == 0
Integral(Abs(x - a), (x, 0, 1)) == a^2 - a + 1/2 | a: [0, 2]
Integral(1/(1 + x^2), (x, 1, 0)) == pi/4
Integral(exp(a*x), (x, 0, 1)) == Piecewise(((exp(a) - 1)/a, a != 0), (0, True)) | a: real
Integral(x^n, (x, -1, 1)) == (1 + (-1)^n)/(n + 1) | n: integer
Integral(x^a, (x, 1, oo)) == -1/(a + 1) | a: (-oo, 0)
Integral(x^(a - 1)*exp(-x), (x, 0, oo)) == gamma(a) | a: (-1, oo)
Integral(x^(a - 1)/(1 + x), (x, 0, oo)) == gamma(a)*gamma(1 - a) | a: (0, 2)
Integral(x^(a - 1)*(1 - x)^(b - 1), (x, 0, 1)) == beta(a, b) | a: positive; b: (-1, oo)
Laplace(sqrt(t)*exp(t), t, s) == sqrt(pi)/(2*(s - 1)^(3/2)) | s: positive
Integral(exp(-a*x^2), (x, -oo, oo)) == sqrt(pi/a) | a: real
Integral(sin(x), (x, 0, oo)) == 1
Integral(sin(a*x)/x, (x, 0, oo)) == pi/2 | a: [0, oo)
Integral(cos(x)/x^2, (x, -oo, oo)) == -pi
Integral(cos(x)/(a^2 + x^2), (x, -oo, oo)) == pi*exp(-a)/a | a: real
Integral(x^2*cos(x)/(1 + x^2), (x, -oo, oo)) == -pi/E
Integral((exp(-x) - 2*exp(-2*x))/x, (x, 0, oo)) == 2*log(2)
Integral((1 - exp(-2*x))/x, (x, 0, oo)) == log(2)
{POISSON} | n: {N}; r: positive
{POISSON} | n: integer [-1, oo); r: (0, 1)
{POISSON} | n: positive; r: (0, 1)
Integral(cos(n*x)/(1 - cos(x)), (x, 0, pi)) == -pi*n | n: {N}
Integral(1/(a + cos(x)), (x, 0, pi)) == pi/sqrt(a^2 - 1) | a: real | a^2 > 1
Integral(1/(a + cos(x))^2, (x, 0, pi)) == pi*a/(a^2 - 1)^(3/2) | a: positive
Integral(1/(z - cos(y)), (y, 0, pi)) == pi/sqrt(z^2 - 1) | z: complex | im(z) != 0
Integral(sin(y)/(2 + cos(y)), (y, 0, pi)) == 0
Integral(1/(2 + cos(y)), (y, pi/2, 3*pi/2)) == pi/sqrt(3)
Integral(cos(n*y)*cos(m*y), (y, 0, pi)) == pi/2*KroneckerDelta(n, m) | n, m: {N}
Integral(cos(n*y/2), (y, 0, pi)) == 0 | n: integer [1, oo)
Integral(1/x, (x, 0, 1)) == -oo
Integral(x, (x, -oo, oo)) == oo
Integral(x^a, (x, 0, 1)) == oo | a: (-oo, 0)
{SCALED} | a: real
Integral(gamma(1 + I*x), (x, 0, oo)) == -Integral(gamma(1 - I*x), (x, 0, oo))
Integral(Piecewise((1, Sum(x^k/(k^3 + 1), (k, 0, n)) > 2), (0, True)), (x, 0, 1)) == 0 | n: {N}
Integral(exp(x^3), (x, -1, 1)) == 2*Integral(exp(x^3), (x, 0, 1))
Integral(exp(x^3), (x, 0, 1)) == Integral(exp((1 - x)^3), (x, 1, 0))
Integral(exp(x^3), (x, 0, 1)) + 1 == Integral(exp((1 - x)^3), (x, 0, 1))
Integral(exp(x^3), (x, 0, 1))^2 == Integral(exp((1 - x)^3), (x, 0, 1))
Derivative(Integral(exp(u^3), (u, x, 1)), x) == exp(x^3) | x: real
{EMPTY} | {QUEUE}
{SLOPES} | k: {N}; {T}
PassageDensity(n, 0, t, 1, 1) == 2/pi*Integral(sin(n*y)*sin(y)*exp(-2*(1 + cos(y))*t), (y, 0, pi)) | n: {N}; {T}
Moment(1, 0, t, 1, 1) == -1/2 - 2/pi*Integral(sin(y)^2*exp(-2*(1 - cos(y))*t)/(2 - 2*cos(y))^2, (y, 0, pi)) | {T}
"""


@pytest.mark.parametrize("line", lines(ANTIDERIVATIVES + CLASSICAL + PERIODS + COMPARED + SPECTRAL))
def test_true_claims_are_proved(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_false_or_undefined_claims_are_not_proved(line):
    assert_not_proved(line)


@pytest.mark.parametrize("seed", range(12))
def test_the_integral_of_a_random_derivative_is_proved_and_a_near_miss_is_not(seed):
    chance = random.Random(seed)
    a, b, c = (chance.randint(1, 4) for _ in range(3))
    first = chance.choice([f"x^{a}", f"(x - {b})/(x + {a})", f"x/(x^2 + {a})"])
    second = chance.choice([f"exp(-{c}*x)", f"sin({c}*x)", f"log(x + {c})", f"sqrt(x + {c})", f"atan({c}*x)"])
    primitive = f"{first}*{second}"
    claim = f"Integral(Derivative({primitive}, x), (x, 0, {b})) == Subs({primitive}, x, {b}) - Subs({primitive}, x, 0)"
    assert_proved(claim)
    assert_not_proved(f"{claim} + 1/1000")


@pytest.mark.parametrize("seed", range(8))
def test_the_value_found_for_a_random_period_agrees_with_quadrature(seed):
    chance = random.Random(seed)
    wave, other = (chance.choice(["cos", "sin"]) for _ in range(2))
    above = f"({chance.randint(1, 3)} + {wave}({chance.randint(1, 4)}*y))"
    below = f"({chance.randint(3, 5)} - {chance.randint(1, 2)}*{other}(y))"
    integral = f"Integral({above}/{below}^{chance.randint(1, 3)}, (y, 0, 2*pi))"
    (goal,) = goals(f"{integral} > 0")
    (value,) = [step.formula.args[1] for step in prove(goal).steps if step.text.startswith("By residues")]
    assert check(replace(goal, statement=call("Eq", goal.statement.args[0], value))).finding == "agrees"
