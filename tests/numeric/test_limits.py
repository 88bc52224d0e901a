import pytest

from tests.numeric.queue_support import assert_agrees, assert_refuted, evidence
from tests.proof.support import lines

# Each is a body with its approach, its limit, and a value that a short look would suggest.
LIMITS = [
    ("1/log(log(log(x))), x, oo", "0", "1/2"),
    ("log(log(x))/log(x) + 1, x, oo", "1", "1.001"),
    ("log(x)^50/x^(1/100), x, oo", "0", "oo"),
    ("x^(1/1000)/log(x)^10, x, oo", "oo", "0"),
    ("x^1000/exp(x^(1/100)), x, oo", "0", "oo"),
    ("1/(1 + x^(-1/500)), x, oo", "1", "1/2"),
    ("x^100*exp(-x/10^30), x, oo", "0", "oo"),
    ("atan(x - 10^80), x, oo", "pi/2", "-pi/2"),
    ("tanh(log(x) - 1000), x, oo", "1", "-1"),
    ("Max(1, log(log(x))/100), x, oo", "oo", "1"),
    ("(1 + 2/x)^(x^2)/exp(2*x), x, oo", "exp(-2)", "1"),
    ("exp(x + exp(-x)) - exp(x), x, oo", "1", "0"),
    ("floor(cos(x)), x, 0", "0", "1"),
    ("floor(1 - exp(-x)), x, oo", "0", "1"),
    ('Abs(x)/x, x, 0, "-"', "-1", "1"),
    ("im(log(-1 - I*x)), x, 0", "-pi", "pi"),
    ("x + x*sin(x)/2, x, oo", "oo", "0"),
    ("sin(pi*sqrt(n^2 + n))^2, n, oo", "1", "0"),
    ("sqrt(x^2 + x) + x, x, -oo", "-1/2", "1/2"),
    ("Sum(1/k, (k, 1, n)) - log(n), n, oo", "EulerGamma", "0.5772"),
    ("Sum(log(k/n), (k, 1, n))/n, n, oo", "-1", "-0.999999"),
    ("Integral(n*u^n/(1 + u), (u, 0, 1)), n, oo", "1/2", "0"),
    ("Sum(1/binomial(n, k), (k, 0, n)), n, oo", "2", "1"),
    ("Sum(1/(n + k), (k, 1, n)), n, oo", "log(2)", "0"),
    ("Sum(1/k, (k, 1, n))/(1000 + log(n)), n, oo", "1", "0"),
    ("3 - Sum(1/2^k, (k, 0, floor(n/2))), n, oo", "1", "2"),
    ("Sum(binomial(n, k)/2^k, (k, 0, n))/(3/2)^n + (9/10)^n, n, oo", "1", "2"),
    ("Integral(n*x^n, (x, 0, 1)), n, oo", "1", "0"),
    ('(1 - x)*Sum(x^k, (k, 0, oo)), x, 1, "-"', "1", "0"),
    ("Moment(1, 2, t, 3, 1) - 2*t, t, oo", "37/18", "2"),
    ("log(Autocorrelation(t, 1, 4))/t, t, oo", "-1", "-9/5"),
    ("Integral(Transition(0, 0, u, 1, 4), (u, 0, t))/t, t, oo", "3/4", "1"),
    ("Integral(exp(-u^2), (u, x, oo))*x*exp(x^2), x, oo", "1/2", "1"),
    ("n*Sum(1/k^2, (k, n + 1, oo)), n, oo", "1", "-1"),
    ("PassageCDF(n, 0, n^2, 1, 1), n, oo", "erfc(1/2)", "1"),
]


@pytest.mark.parametrize("limit, right, wrong", LIMITS)
def test_the_limit_is_found(limit, right, wrong):
    assert_agrees(f"Limit({limit}) == {right}")
    assert evidence(f"Limit({limit}) == {wrong}").finding != "agrees"


@pytest.mark.parametrize(
    "line",
    lines("""
    Limit((1 + a/n)^n, n, oo) == exp(a) | a: real
    Limit(log(x)^b/x^a, x, oo) == 0 | a, b: positive
    Limit((a^x + b^x)^(1/x), x, oo) == Max(a, b) | a, b: positive
    Limit(Transition(i, j, t, lam, mu), t, oo) == Max(1 - lam/mu, 0)*(lam/mu)^j
    Limit(Moment(1, i, t, lam, mu)/t, t, oo) == Max(lam - mu, 0)
    Limit(StepTransition(n, i, j, p), n, oo) == Max(1 - p/(1 - p), 0)*(p/(1 - p))^j | p: (0, 1)
    Asymptotic(factorial(n), sqrt(2*pi*n)*(n/E)^n, n, oo)
    Asymptotic(log(x) + 1000*log(log(x)), log(x), x, oo)
    Asymptotic(x + x^0.999, x, x, oo)
    Asymptotic(x + sin(x), x, x, oo)
    Asymptotic(Sum(log(k), (k, 1, n)), n*log(n), n, oo)
    Asymptotic(erfc(x), exp(-x^2)/(x*sqrt(pi)), x, oo)
    Asymptotic(Transition(i, j, t, mu, mu), 1/sqrt(pi*mu*t), t, oo)
    Asymptotic(Transition(i, i + j, t, lam, mu), (lam*t)^j/factorial(j), t, 0)
    Asymptotic(Transition(0, 0, t, 1/4, 1) - 3/4, exp(-t/4)*sqrt(2/(pi*t^3)), t, oo)
    """),
)
def test_true_claims_agree(line):
    assert_agrees(line)


@pytest.mark.parametrize(
    "line",
    lines("""
    Limit((1 + a/n)^n, n, oo) == exp(a)*(1 + 10^(-12)) | a: real
    Limit(floor(cos(x)), x, 0) == 1
    Limit(log(x)^50/x^(1/100), x, oo) == oo
    Limit(Sum(1/k, (k, 1, n)) - log(n), n, oo) == 0.5772
    Limit(Transition(i, j, t, lam, mu), t, oo) == (1 - lam/mu)*(lam/mu)^j
    Asymptotic(factorial(n), sqrt(pi*n)*(n/E)^n, n, oo)
    Asymptotic(harmonic(n), 1.001*log(n), n, oo)
    Asymptotic(x*log(log(x)), x, x, oo)
    Asymptotic(x^1.001, x, x, oo)
    Asymptotic(x*(2 + sin(x)), 2*x, x, oo)
    Asymptotic(Transition(0, 0, t, 1/4, 1) - 3/4, exp(-t/4)*sqrt(1/(pi*t^3)), t, oo)
    Asymptotic(Transition(0, 0, t, 1/4, 1) - 3/4, exp(-t/4)*sqrt(2/(pi*t^2)), t, oo)
    Asymptotic(Transition(0, 0, t, 1/4, 1) - 3/4, exp(-t/3.999)*sqrt(2/(pi*t^3)), t, oo)
    """),
)
def test_false_claims_are_refuted(line):
    assert_refuted(line)


@pytest.mark.parametrize(
    "line",
    lines("""
    Limit(sin(x), x, oo) == 0
    Limit(sin(pi*x), x, oo) == 0
    Limit(sin(log(log(x))), x, oo) == 0
    Limit((-1)^n, n, oo) == 1
    Limit((-1)^n*log(n)/log(n + 1), n, oo) == 1
    Limit(1/n, n, 2) == 1/2
    """),
)
def test_a_limit_that_does_not_exist_decides_nothing(line):
    assert evidence(line).finding == "unknown"


@pytest.mark.parametrize(
    "line",
    lines("""
    Limit(log(log(x))^40/log(x + 1)^(1/300), x, oo) == 0
    Limit(x^1000/exp(x^(1/10000)), x, oo) == 0
    Limit(Sum(1/k^1.0001, (k, 1, n))*(1 + (1/2)^n), n, oo) == zeta(1.0001)
    Limit(exp(-x/a^200), x, oo) == 0 | a: [5, 9]
    """),
)
def test_a_turn_beyond_reach_refutes_nothing(line):
    assert evidence(line).finding != "refuted"
