"""Double sums whose inner sum is found by partial fractions."""

import pytest

from tests.numeric.cases import assert_decided

PARTIAL_FRACTIONS = [
    "true; Sum(Sum(1/(j*k*(j + k)), (j, 1, oo)), (k, 1, oo)) == 2*zeta(3)",
    "false; Sum(Sum(1/(j*k*(j + k)), (j, 1, oo)), (k, 1, oo)) == 2*zeta(3) + 10^(-15)",
    "true; Sum(Sum((j + k)/(k*(2*j + 2)^2*(j + 1)*(j + k)), (j, 0, oo))/9^k, (k, 1, oo)) == zeta(3)*log(9/8)/4",
    "true; Sum(Sum(1/(j^2 + k^2), (j, 1, oo))/9^k, (k, 1, oo)) == Sum((pi*k/tanh(pi*k) - 1)/(2*k^2*9^k), (k, 1, oo))",
    "true; Sum(Sum((-1)^(j + k)/(j*k), (j, 1, oo))/9^k, (k, 1, oo)) == log(2)*log(10/9)",
    "true; Sum(Sum((-1)^j*j/(j + 1)^2, (j, 2, oo))/9^k, (k, 1, oo)) == (log(2) - pi^2/12 + 1/4)/8",
    "true; Sum(Sum(1/(j + k), (j, 1, oo))/9^k, (k, 1, oo)) == oo",
    "undefined; Sum(Sum(1/(j - k)^2, (j, 1, oo))/9^k, (k, 1, oo)) == 1",
]


@pytest.mark.parametrize("case", PARTIAL_FRACTIONS)
def test_an_inner_sum_of_a_rational_function(case):
    assert_decided(case)
