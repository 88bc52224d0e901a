"""Sums, products and coefficients. Each true line has a false neighbour that differs in one detail."""

import random

import pytest

from mm1sym.proof.sums.classical import CATALAN_POWER
from mm1sym.proof.sums.step_formula import REFLECTION
from mm1sym.proof.sums.step_series import RESOLVENT
from tests.proof.support import assert_not_proved, assert_proved, lines

N = "n: integer [0, oo)"
CHAIN = "n, i, j: integer [0, oo); p: (0, 1)"
BY_PARTS = "Sum(ff(k, n)*(y^k*chebyshevu(k, x) - y^(k - 1)*chebyshevu(k - 1, x)), (k, n, oo))"

TRUE = lines(f"""
    Sum(k*factorial(k), (k, 0, n)) == factorial(n + 1) - 1 | {N}
    Sum((-1)^k*binomial(n, k), (k, 0, m)) == (-1)^m*binomial(n - 1, m) | n, m: integer [0, oo)
    Sum(binomial(k, m), (k, 0, n)) == binomial(n + 1, m + 1) | n, m: integer [0, oo)
    Sum(k^2*binomial(n, k), (k, 0, n)) == n*(n + 1)*2^(n - 2) | {N}
    Sum((-1)^k*binomial(n, k), (k, 0, n)) == KroneckerDelta(n, 0) | {N}
    Sum(binomial(n, k)*fibonacci(k + 1), (k, 0, n)) == fibonacci(2*n + 1) | {N}
    Sum(binomial(a, k)*binomial(b, n - k), (k, 0, n)) == binomial(a + b, n) | n, a, b: integer [0, oo)
    Sum((-1)^k*binomial(2*n, k)^3, (k, 0, 2*n)) == (-1)^n*factorial(3*n)/factorial(n)^3 | {N}
    Sum(catalan(k)*catalan(n - k), (k, 0, n)) == catalan(n + 1) | {N}
    Sum((-1)^k*binomial(n, k)/(x + k), (k, 0, n)) == factorial(n)/rf(x, n + 1) | {N}; x: positive
    Sum(binomial(n, 2*k), (k, 0, floor(n/2))) == 2^(n - 1) | n: integer [1, oo)
    Abs(2/(1 + sqrt(1 - z))) < 2 | z: complex | Abs(z) < 1
    Sum((-1)^(k + 1)/k, (k, 1, 2*n)) == harmonic(2*n) - harmonic(n) | {N}
    Sum(log(1 + 1/k), (k, 1, n)) == log(n + 1) | {N}
    Sum(sin(k^2), (k, 0, n)) == Sum(sin((n - k)^2), (k, 0, n)) | {N}
    Sum(sin(k^2), (k, 0, n)) + Sum(sin(k^2), (k, n + 1, m)) == Sum(sin(k^2), (k, 0, m)) | n, m: integer [0, oo) | m >= n
    Sum(Sum(log(j^2 + k^2 + 1), (j, 0, k)), (k, 0, n)) == Sum(Sum(log(j^2 + k^2 + 1), (k, j, n)), (j, 0, n)) | {N}
    Sum(k^2*z^k/factorial(k), (k, 0, oo)) == z*(z + 1)*exp(z) | z: complex
    Sum(x^k/factorial(k - n), (k, n, oo)) == x^n*exp(x) | {N}; x: positive
    Sum(x^k/factorial(k), (k, n + 1, oo)) == exp(x) - Sum(x^k/factorial(k), (k, 0, n)) | {N}; x: positive
    Sum(x^k/factorial(2*k), (k, 0, oo)) == cosh(sqrt(x)) | x: positive
    Sum(binomial(a, k)*x^k, (k, 0, oo)) == (1 + x)^a | x: (-1, 1); a: real
    Sum(catalan(k)/4^k, (k, 0, oo)) == 2
    Sum(binomial(2*k + n, k)*x^k, (k, 0, oo)) == (2/(1 + sqrt(1 - 4*x)))^n/sqrt(1 - 4*x) | {N}; x: (0, 1/4)
    Sum(x^k/(k*(k + 1)), (k, 1, oo)) == 1 + (1 - x)*log(1 - x)/x | x: (-1, 1)
    Sum((-1)^k/(2*k + 1), (k, 0, oo)) == pi/4
    Sum(1/(k*(k + 1)^2), (k, 1, oo)) == 2 - zeta(2)
    Sum(1/(k*(2*k - 1)), (k, 1, oo)) == 2*log(2)
    Sum(1/sqrt(k) - 1/sqrt(k + 1), (k, 1, oo)) == 1
    Sum(harmonic(k)*x^k, (k, 1, oo)) == -log(1 - x)/(1 - x) | x: (0, 1)
    Sum((-1)^k*binomial(n, k)*binomial(k, m), (k, 0, n)) == (-1)^n*KroneckerDelta(n, m) | n, m: integer [0, oo)
    Sum(Sum(binomial(j + n, n)/3^j, (j, k + 1, oo)), (k, 0, oo)) == Sum(k*binomial(k + n, n)/3^k, (k, 0, oo)) | {N}
    {BY_PARTS} == -n*Sum(ff(k, n - 1)*y^k*chebyshevu(k, x), (k, n - 1, oo)) | n: integer [1, oo); x, y: (0, 1)
    Product(2*k - 1, (k, 1, n)) == factorial(2*n)/(2^n*factorial(n)) | {N}
    Product((k^3 - 1)/(k^3 + 1), (k, 2, n)) == 2*(n^2 + n + 1)/(3*n*(n + 1)) | n: integer [1, oo)
    Product(x^k, (k, 1, n)) == x^(n*(n + 1)/2) | {N}; x: positive
    Product(4*k^2/(4*k^2 - 1), (k, 1, oo)) == pi/2
    Coefficient(z/(1 - z - z^2), z, n) == fibonacci(n) | {N}
    Coefficient((2/(1 + sqrt(1 - 4*z)))^m, z, n) == m/(2*n + m)*binomial(2*n + m, n) | {N}; m: integer [1, oo)
    Coefficient(exp(x*z)/(1 - z), z, n) == Sum(x^k/factorial(k), (k, 0, n)) | {N}; x: real
    Coefficient(z*(1 + z)/(1 - z)^3, z, n) == n^2 | {N}
    Coefficient(sin(z), z, 2*n + 1) == (-1)^n/factorial(2*n + 1) | {N}
    Coefficient(Sum(z^k/(k^2 + 1), (k, 0, oo)), z, n) == 1/(n^2 + 1) | {N}
    Sum(Coefficient(chebyshevu(n, z), z, k)*x^k, (k, 0, n)) == chebyshevu(n, x) | {N}; x: real
    StepTransition(2, 0, 0, p) == 1 - p | p: (0, 1)
    StepTransition(n, i, i + n, p) == p^n | {CHAIN}
    StepTransition(n + 1, i, 0, p) == (1 - p)*(StepTransition(n, i, 0, p) + StepTransition(n, i, 1, p)) | {CHAIN}
    Sum(StepTransition(k, 0, 0, 1/2)/2^k, (k, 0, oo)) == 2*sqrt(3) - 2
""")

FALSE = lines(f"""
Sum(Sum(StepTransition(m, l, 0, p)*StepTransition(n - m, 0, l, p), (m, 0, n)), (l, 0, j)) == 1 | {CHAIN}
Sum(Sum(StepTransition(m - l, 0, 0, p), (l, 0, m))*StepTransition(n - m, 0, 0, p), (m, 0, n)) == 1 | {CHAIN}
    Sum(k*factorial(k), (k, 0, n)) == factorial(n + 1) | {N}
    Sum(1/(k*(k + 1)), (k, 1, n)) == n/(n + 1) | n: integer
    Sum((-1)^k*binomial(n, k), (k, 0, n)) == 0 | {N}
    Sum((-1)^k*k^2*binomial(n, k), (k, 0, n)) == 0 | n: integer [2, oo)
    Sum(binomial(n, k), (k, 0, n - 1)) == 2^n | {N}
    Sum(binomial(n, k), (k, 0, n)) == 2^n | n: integer [-1, oo)
    Sum(binomial(n, 2*k), (k, 0, floor(n/2))) == 2^(n - 1) | {N}
    Sum(binomial(n, k)^2, (k, 0, n)) == binomial(2*n, n) + n*(n - 1)*(n - 2)*(n - 3)*(n - 4) | {N}
    Sum(binomial(n, k)^2, (k, 0, n)) == binomial(2*n, n) + KroneckerDelta(n, 9) | {N}
    Sum(binomial(n, k)^2, (k, 0, n)) == binomial(2*n, n)*(1 + binomial(n, 6)) | {N}
    Sum(sin(k^2), (k, 0, n)) == Sum(sin((n - k)^2), (k, 0, n - 2)) | {N}
    Sum(sin(k^2), (k, 0, n)) + Sum(sin(k^2), (k, n + 1, m)) == Sum(sin(k^2), (k, 0, m)) | n, m: integer [0, oo)
    Sum(x^k/factorial(k), (k, 1, oo)) == exp(x) | x: real
    Sum(binomial(2*k, k)*x^k, (k, 0, oo)) == 1/sqrt(1 - 4*x) | x: (-1/2, 1/4)
    Sum(catalan(k)*x^k, (k, 0, oo)) == 2/(1 + sqrt(1 - 4*x)) | x: (0, 1/3)
    Sum(binomial(a, k)*x^k, (k, 0, oo)) == (1 + x)^a | x: (0, 2); a: real
    Sum(x^k/k, (k, 1, oo)) == -log(1 - x) | x: (0, 2)
    Sum(k*factorial(k), (k, 0, oo)) == -1
    Sum(binomial(2*k, k)/4^k, (k, 0, oo)) == 0
    Sum((-1)^k*(2*k + 1)/(k*(k + 1)), (k, 1, oo)) == 1
    Sum(k/(k + 1) - (k - 1)/k, (k, 1, oo)) == 0
    Sum(sqrt(k) - sqrt(k + 1), (k, 1, oo)) == 1
    Sum(Sum(KroneckerDelta(j, k) - KroneckerDelta(j, k + 1), (j, 0, oo)), (k, 0, oo)) == 1
    Sum(harmonic(k)*x^k, (k, 1, oo)) == -log(1 - x)/(1 - x) | x: (0, 2)
    {BY_PARTS} == -n*Sum(ff(k, n - 1)*y^k*chebyshevu(k, x), (k, n, oo)) | n: integer [1, oo); x, y: (0, 1)
    Abs(2/(1 + sqrt(1 - z))) < 2 | z: complex | Abs(z) <= 1
    Product(1 - 1/k^2, (k, 1, n)) == (n + 1)/(2*n) | n: integer [1, oo)
    Product(k/(k + 1), (k, 1, oo)) == 1
    Product(k, (k, 1, n)) == factorial(n + 1) | {N}
    Coefficient(z/(1 - z), z, n) == 1 | {N}
    Coefficient(sqrt(1 - 4*z), z, n) == -2*catalan(n - 1)/2 | n: integer [1, oo)
    Coefficient(1/(1 - z), z, n) == 1 | n: integer
    Coefficient(sqrt((z - 1)^2), z, n) == Coefficient(z - 1, z, n) | {N}
    Sum(Coefficient(chebyshevu(n, z), z, k)*x^k, (k, 0, n - 1)) == chebyshevu(n, x) | {N}; x: real
    StepTransition(n, i, i + n, p) == (1 - p)^n | {CHAIN}
    StepTransition(n, n, 0, p) == StepTransition(n, n + 1, 0, p) | {CHAIN}
    Sum(StepTransition(k, 0, 0, 1/2)*z^k, (k, 0, oo)) == 2/(1 - z + sqrt(1 - z^2)) | z: (0, 2)
""")


@pytest.mark.parametrize("line", TRUE)
def test_true_statement_is_proved(line):
    assert_proved(line)


@pytest.mark.parametrize("line", FALSE)
def test_false_statement_is_not_proved(line):
    assert_not_proved(line)


@pytest.mark.parametrize("derived", [CATALAN_POWER, REFLECTION, RESOLVENT], ids=["catalan", "reflection", "resolvent"])
def test_derived_formula_is_proved(derived):
    assert derived.lemmas is not None


@pytest.mark.parametrize("seed", range(6))
def test_random_difference_telescopes_to_its_ends_and_to_nothing_else(seed):
    pick = random.Random(seed)
    kernel = pick.choice(["factorial(k)", "binomial(2*k, k)", "1/factorial(k + 2)", "catalan(k)"])
    a, b, c = (pick.randint(1, 5) for _ in range(3))
    primitive = f"({a}*k + {b})/(k + {c})*{pick.choice('23')}^k*{kernel}"

    def at(point):
        return primitive.replace("k", f"({point})")

    total = f"Sum({at('k + 1')} - {at('k')}, (k, 0, n))"
    assert_proved(f"{total} == {at('n + 1')} - {at(0)} | {N}")
    assert_not_proved(f"{total} == {at('n + 1')} - {at(1)} + 1/7 | {N}")
