"""Transforms and closed forms of integrals and sums, against quadrature in mpmath and known values."""

import mpmath
import pytest
from flint import arb, ctx

from tests.numeric.queue_support import assert_agrees, assert_refuted, evidence, value_of
from tests.proof.support import lines


def assert_near(text, expected, digits=25):
    with ctx.workprec(128):
        found = value_of(text)
        assert abs(found.ball / expected - 1) < arb(10) ** -digits, (found.text, expected)
    return found


@pytest.mark.parametrize(
    "body",
    lines("""
    Transition(3, 1, t, 2, 1)
    ZeroAvoiding(1, 3, t, 1, 1)
    t^2*Unrestricted(-2, 3*t, 1, 2)
    PassageDensity(1, 3, t/2, 1, 2)
    exp(-t)*PassageCDF(2, 0, t, 3, 1)
    Derivative(Moment(2, 1, t, 1, 2), t)
    (1 + t)^2*Autocorrelation(t, 1, 2)
    """),
)
def test_the_resolvent_is_the_integral(body):
    # The rest of the range adds less than exp(-60).
    expected = value_of(f"Integral(exp(-40*t)*{body}, (t, 0, 7/4))", 20).ball
    assert assert_near(f"Laplace({body}, t, 40)", expected, 18).rigorous


@pytest.mark.parametrize(
    "text, function, span",
    [
        ("(2*x + 1)^3*exp(-x/3)", lambda x: (2 * x + 1) ** 3 * mpmath.exp(-x / 3), (-1, 2)),
        ("x^2*2^(-x)", lambda x: x**2 * 2**-x, (3, mpmath.inf)),
        ("x*exp(x)/exp(x)", lambda x: x, (4, 1)),
        ("Derivative(x^3*exp(2*x), (x, 2))", lambda x: (6 * x + 12 * x**2 + 4 * x**3) * mpmath.exp(2 * x), (0, 1)),
        ("Integral(x*u*exp(u), (u, 1, 2*x))", lambda x: x * (2 * x - 1) * mpmath.exp(2 * x), (0, 1)),
    ],
)
def test_an_exponential_polynomial_is_integrated_exactly(text, function, span):
    with mpmath.workdps(32), ctx.workprec(128):
        expected = arb(str(mpmath.quad(function, span)))
    assert assert_near(f"Integral({text}, (x, {span[0]}, {span[1]}))".replace("+inf", "oo"), expected).rigorous


@pytest.mark.parametrize(
    "term",
    lines("""
    k^3*(-1/3)^k + 4^(-k)
    binomial(k + 4, k + 1)/2^(2*k + 1)
    factorial(k + 2)/factorial(k)*ff(k, 2)/5^k
    k*chebyshevu(2*k - 1, 1/3)/3^k
    chebyshevt(k, 5/4)*sin(k + 1)^2/7^k
    fibonacci(2*k + 1)*cosh(k/5)/11^k
    k*Sum(j/4^j, (j, k + 1, oo))
    Integral(t^2*PassageDensity(k, 1, t, 3, 2), (t, 0, oo))/3^k
    """),
)
def test_a_recurrent_sum_is_the_sum_of_its_terms(term):
    found = assert_near(f"Sum({term}, (k, 2, oo))", value_of(f"Sum({term}, (k, 2, 90))").ball)
    assert found.rigorous and found.ball.imag.is_zero()


def test_a_recurrent_sum_may_converge_very_slowly():
    assert value_of("Sum(k*(1 - 1/10^9)^k, (k, 0, oo))").exact == 10**18 - 10**9


@pytest.mark.parametrize(
    "line",
    lines("""
    Integral(PassageDensity(i, 0, t, lam, mu), (t, 0, oo)) == Min(1, mu/lam)^i | | i >= 1
    Integral(t*PassageDensity(1, 0, t, mu, mu), (t, 0, oo)) == oo
    Integral(t*PassageDensity(0, n, t, mu, mu), (t, 0, oo)) == n*(n + 1)/(2*mu)
    Integral(Transition(0, 0, t, lam, mu), (t, 0, oo)) == 1/(lam - mu) | | lam > mu
    Integral(Transition(0, 0, t, lam, mu) - 1 + lam/mu, (t, 0, oo)) == lam/(mu*(mu - lam)) | | lam < mu
    Laplace(Unrestricted(0, t, lam, mu), t, s) == 1/sqrt((s + lam + mu)^2 - 4*lam*mu)
    Laplace(PassageDensity(1, 0, t, 1, 4), t, -1) == 2
    Laplace(Unrestricted(0, t, 1, 4), t, -1/2) == 2/sqrt(17)
    Laplace(Integral(x*Unrestricted(0, t, 1, 1), (x, 0, 2)), t, s) == 2/sqrt(s*(s + 4))
    Integral((-x)^(1/2)*x^(1/2), (x, -1, 0)) == I/2
    Integral(PassageDensity(1, 0, u, 2, 1), (u, t, oo)) == 1/2 - PassageCDF(1, 0, t, 2, 1)
    Convolution(exp(-pi*t), exp(-pi*t), t) == t*exp(-pi*t)
    Sum(k*2^k, (k, 0, oo)) == oo
    Integral(x*exp(x), (x, 0, oo)) == oo
    """),
)
def test_true_claims_agree(line):
    assert_agrees(line)


@pytest.mark.parametrize(
    "line",
    lines("""
    Integral(PassageDensity(i, 0, t, lam, mu), (t, 0, oo)) == 1 | | i >= 1
    Integral(Transition(0, 0, t, lam, mu), (t, 0, oo)) == 1/Abs(lam - mu)
    Laplace(Derivative(PassageDensity(n, 0, t, 1, 2), t), t, s) == s*Laplace(PassageDensity(n, 0, t, 1, 2), t, s)
    Convolution(exp(-pi*t), exp(-(pi + 10^(-20))*t), t) == t*exp(-pi*t)
    Sum(r^k, (k, 0, oo)) == 1/(1 - r) | r: positive
    Integral(exp(-a*x), (x, 0, oo)) == 1/a | a: real
    """),
)
def test_false_claims_are_refuted(line):
    assert_refuted(line)


def test_a_formula_gives_no_value_to_a_sum_that_oscillates():
    assert evidence("Sum((-1)^k*k, (k, 0, oo)) == -1/4").finding == "unknown"
