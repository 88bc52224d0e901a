from fractions import Fraction

import pytest

from tests.numeric.queue_support import assert_agrees, assert_refuted
from tests.proof.support import lines


@pytest.mark.parametrize(
    "line",
    lines("""
    Increasing((1 + 1/x)^x, x) | x: positive
    Increasing(x + sin(x), x) | x: real
    Increasing(floor(x), x) | x: real
    Decreasing(cos(2*pi*n) - n/100, n)
    Concave(-Abs(x), x) | x: real
    Concave(x^a, x) | x: [0, oo); a: (0, 1]
    Concave(x^3, x) | x: real | x <= 0
    LogConvex(gamma(x), x) | x: positive
    LogConvex(catalan(n), n)
    CompletelyMonotone(exp(-sqrt(x)), x) | x: positive
    CompletelyMonotone(1/(n + 1), n)
    CompletelyMonotone(Transition(i, i, t, lam, mu), t)
    Concave(Moment(1, 0, t, lam, mu), t)
    Increasing(Moment(1, i, t, lam, mu), lam)
    """),
)
def test_true_shapes_agree(line):
    assert_agrees(line)


@pytest.mark.parametrize(
    "line",
    lines("""
    Increasing(gamma(x), x) | x: (1, oo)
    Increasing(x + 1.001*sin(x), x) | x: real
    Increasing(x - floor(x), x) | x: real
    Increasing(x*exp(-x/10^9), x) | x: positive
    Increasing(x^3 - x/10^8, x) | x: real
    Decreasing(1/x, x) | x: real | x != 0
    Concave(Abs(x - 3), x) | x: real
    Concave(x^a, x) | x: positive; a: [0, 1.01]
    LogConvex(binomial(10, n), n) | n: integer [0, 10]
    CompletelyMonotone(exp(-x) - exp(-2*x)/10^6, x) | x: positive
    CompletelyMonotone(exp(-2*x) - exp(-x)/10^9, x) | x: positive
    CompletelyMonotone(1/(1 + x^2), x) | x: (5, oo)
    CompletelyMonotone(PassageDensity(2, 0, t, lam, mu), t)
    Concave(Moment(1, i, t, lam, mu), t)
    Increasing(Transition(0, 1, t, lam, mu), t)
    """),
)
def test_false_shapes_are_refuted(line):
    assert_refuted(line)


def test_a_fault_at_a_high_order_is_named_with_its_place():
    example = assert_refuted("CompletelyMonotone(exp(-x) + exp(-2*x) - exp(-2.2*x)/100, x) | x: [0, 1]")
    order = int(example.detail.split("order ")[1].split()[0])
    assert order >= 49 and (-1) ** order * float(example.left) < 0
    assert 0 <= Fraction(example.point["x"]) < 1
