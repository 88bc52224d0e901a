from random import Random

import pytest

from tests.proof.support import assert_not_proved, assert_proved, lines

QUEUE = "lam, mu: positive; t: [0, oo); n: integer [0, oo)"

TRUE = f"""
exp(x) >= 1 + x | x: real
log(1 + x) < x | x: positive
log(1 + x) >= x/(1 + x) | x: (-1, oo)
sin(x) <= x | x: [0, oo)
cos(x) >= 1 - x^2/2 | x: real
sin(x)/x < 1 | x: (0, 1)
atan(x) > x/(1 + x^2) | x: positive
exp(x) > 1 + x + x^2/2 | x: positive
x*log(x) >= x - 1 | x: positive
(1 + x)^n >= 1 + n*x | x: (-1, oo); n: integer [0, oo)
2^n > n | n: integer [0, oo)
Sum(1/k^2, (k, 1, n)) <= n | n: integer [1, oo)
Integral(exp(-x^4), (x, 0, a)) <= Integral(exp(-x^4/2), (x, 0, a)) | a: positive
Increasing(x/(1 + x), x) | x: [0, oo)
Increasing(sqrt(x), x) | x: [0, oo)
Decreasing(x*exp(-x), x) | x: real | x >= 1
Concave(log(x), x) | x: positive
LogConvex(cosh(x), x) | x: real
Increasing(n/(n + 1), n) | n: integer [0, oo)
CompletelyMonotone(exp(-a*x)/(1 + x)^2, x) | a, x: positive
CompletelyMonotone(x^(-a), x) | a, x: positive
CompletelyMonotone(exp(-sqrt(x)), x) | x: positive
CompletelyMonotone(erfc(sqrt(x)), x) | x: positive
CompletelyMonotone(2*exp(-x) + exp(-3*x), x) | x: [0, oo)
CompletelyMonotone(Transition(0, 0, t, lam, mu), t) | {QUEUE}
CompletelyMonotone(1 - PassageCDF(1, 0, t, lam, mu), t) | {QUEUE}
CompletelyMonotone(Unrestricted(0, t, lam, mu), t) | {QUEUE}
Increasing(PassageCDF(n, 0, t, lam, mu), t) | {QUEUE}
Concave(Moment(1, 0, t, lam, mu), t) | {QUEUE}
Moment(1, n, t, lam, mu) >= n + (lam - mu)*t | {QUEUE}
Transition(n, 0, t, lam, mu) >= Transition(n + 1, 0, t, lam, mu) | {QUEUE}
Transition(0, 0, t, lam, mu) >= Unrestricted(0, t, lam, mu) | {QUEUE} | lam <= mu
"""

FALSE = f"""
exp(x) > 1 + x | x: real
exp(x) >= 1 + x + x^2/2 | x: real
sin(x) <= x | x: real
log(1 + x) < x | x: [0, oo)
tan(x) >= x | x: [0, oo)
atan(1/x) + atan(x) >= pi/2 | x: real
log(x^2) <= 2*(x - 1) | x: real
(1 + x)^n >= 1 + n*x | x: real; n: integer [0, oo)
Sum(1/k^2, (k, 1, n)) < 2 - 1/n | n: integer [1, oo)
2^n >= n^2 | n: integer [0, oo)
2^n > n + 1 | n: integer [1, oo)
Integral(x^2*exp(x^4), (x, 1, a)) >= 0 | a: positive
Increasing(-1/x, x) | x: real
Increasing(-1/x, x) | x: real | x^2 > 1
Increasing(tan(x), x) | x: [0, 3]
Decreasing(I*log(exp(I*x)), x) | x: [0, 5]
Increasing(x - floor(x), x) | x: [0, 2]
Increasing(x^2, x) | x, a: real | a*x >= 0; a >= 0
Decreasing(x*exp(-x), x) | x: real | x >= 99/100
Increasing(0^x, x) | x: [0, 1]
Concave(-1/x^2, x) | x: real
LogConvex(1 + x, x) | x: positive
Increasing(-1/(2*n - 1), n) | n: integer [0, oo)
CompletelyMonotone(exp(-x^2), x) | x: positive
CompletelyMonotone(1/(1 + x^2), x) | x: positive
CompletelyMonotone(2*exp(-x) - exp(-2*x), x) | x: positive
CompletelyMonotone(exp(-x) - exp(-2*x)/1000, x) | x: positive
CompletelyMonotone((1 + x)*exp(-2*x), x) | x: positive
CompletelyMonotone(exp(a*x), x) | a: real; x: positive
CompletelyMonotone(PassageDensity(2, 0, t, lam, mu), t) | {QUEUE}
CompletelyMonotone(exp(t/100)*PassageDensity(1, 0, t, lam, mu), t) | {QUEUE}
CompletelyMonotone(Transition(0, 0, t, lam, mu) - 1/100, t) | {QUEUE}
Increasing(Moment(1, n, t, lam, mu), t) | {QUEUE}
Transition(0, 0, t, lam, mu) >= Unrestricted(0, t, lam, mu) | {QUEUE}
Increasing(Transition(0, 1, t, lam, mu), t) | {QUEUE}
Transition(n, 0, t, lam, mu) > Transition(n + 1, 0, t, lam, mu) | {QUEUE}
Transition(0, n, t, lam, mu) >= Transition(0, n + 1, t, lam, mu) | {QUEUE}
Transition(n, n, t, lam, mu) >= Transition(n + 1, n + 1, t, lam, mu) | {QUEUE}
"""


@pytest.mark.parametrize("line", lines(TRUE))
def test_true(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_false(line):
    assert_not_proved(line)


@pytest.mark.parametrize("seed", range(6))
def test_a_mixture_is_completely_monotone_only_without_negative_weights(seed):
    random = Random(seed)
    first, second = (f"{random.randint(1, 9)}*exp(-{rate}*t)" for rate in sorted(random.sample(range(1, 9), 2)))
    busy = f"PassageDensity(1, 0, t, {random.randint(1, 5)}, {random.randint(1, 5)})"
    assert_proved(f"CompletelyMonotone({first} + {second}, t) | t: positive")
    assert_not_proved(f"CompletelyMonotone({first} - {second}/1000, t) | t: positive")
    assert_proved(f"CompletelyMonotone({busy} + 1/{seed + 1}, t) | t: positive")
    assert_not_proved(f"CompletelyMonotone({busy} - 1/{seed + 1000}, t) | t: positive")
