from random import Random

import pytest

from tests.proof.support import assert_not_proved, assert_proved, lines

QUEUE = "F: law; mu, s: positive; i, j, n: integer [0, oo)"
STABLE = f"{QUEUE} | mu*Expectation(y, y, F) > 1"

TRUE = f"""
Expectation(2 + 3*y, y, F) == 2 + 3*Expectation(x, x, F) | {QUEUE}
Expectation((1 - exp(-s*y))^2, y, F) == 1 - 2*Expectation(exp(-s*y), y, F) + Expectation(exp(-2*s*y), y, F) | {QUEUE}
0 < Expectation(exp(-s*y), y, F) < 1 | {QUEUE}
Expectation(y^2, y, Deterministic(s)) == s^2 | {QUEUE}
Expectation(exp(-mu*(1 - ArrivalRoot(F, mu))*y), y, F) == ArrivalRoot(F, mu) | {QUEUE}
ArrivalTransition(1, i, i + 1, F, mu) == Expectation(exp(-mu*y), y, F) | {QUEUE}
ArrivalTransition(1, i, i + 2, F, mu) == 0 | {QUEUE}
ArrivalRoot(F, mu) < 1 | {STABLE}
Sum(ArrivalTransition(1, i, 0, F, 2)/2^i, (i, 0, oo)) == 2 - 2*Expectation(exp(-y), y, F) | F: law
Limit(ArrivalTransition(n, i, 1, Exponential(1), 3), n, oo) == 2/9 | {QUEUE}
"""

FALSE = f"""
Expectation(y^2, y, F) == Expectation(y, y, F)^2 | {QUEUE}
Expectation(y^2, y, F) + 1 > Expectation(y^2, y, F) | {QUEUE}
Expectation(exp(s*y), y, F) + 1 > Expectation(exp(s*y), y, F) | {QUEUE}
Expectation(exp(-s*y), y, F) < 1 | F: law; s: [0, oo)
Expectation(Piecewise((1, y == 1), (0, True)), y, F) == 0 | {QUEUE}
Expectation(exp(-mu*(1 - ArrivalRoot(F, mu))*y), y, G) == ArrivalRoot(F, mu) | G: law; {QUEUE}
ArrivalRoot(F, mu) < 1 | {QUEUE}
ArrivalRoot(F, mu) < 1 | {QUEUE} | mu*Expectation(y, y, F) >= 1
ArrivalRoot(Exponential(s), mu) == s/mu | {QUEUE}
ArrivalTransition(1, i, 0, F, mu) == Expectation(exp(-mu*y)*(mu*y)^(i + 1)/factorial(i + 1), y, F) | {QUEUE}
Limit(ArrivalTransition(n, i, 0, F, mu), n, oo) > 0 | {QUEUE}
Limit(ArrivalTransition(n, i, j, F, mu), n, oo) == ArrivalRoot(F, mu)^j | {STABLE}
"""


@pytest.mark.parametrize("line", lines(TRUE))
def test_true(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_false(line):
    assert_not_proved(line)


@pytest.mark.parametrize("seed", range(6))
def test_a_product_of_exponentials_is_one_moment(seed):
    random = Random(seed)
    a, b, k = (random.randint(1, 5) for _ in range(3))
    left = f"Expectation(y^{k}*exp(-{a}*y)*(exp(-{b}*y) + s), y, F)"
    rest = f"s*Expectation(y^{k}*exp(-{a}*y), y, F) | {QUEUE}"
    assert_proved(f"{left} == Expectation(y^{k}*exp(-{a + b}*y), y, F) + {rest}")
    assert_not_proved(f"{left} == Expectation(y^{k}*exp(-{a + b + 1}*y), y, F) + {rest}")
