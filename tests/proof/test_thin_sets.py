"""False claims that hold nearly everywhere, which sample points are unlikely to catch, beside their true neighbours."""

import pytest

from mm1sym.proof.prover import prove
from mm1sym.proof.record import NoProof
from tests.proof.support import assert_proved, goals, lines

DIVERGENT = "Sum(1/log(k), (k, 2, oo))"
HALF = "Sum(Abs(Transition(0, 0, x, 1, 2) - 1/2), (k, 1, n))"
HITS = "Sum(KroneckerDelta(digamma(x), 2), (k, 1, n))"
REAL_ONLY = "Integral(sqrt((1 + x^2)^2)*u, (u, 0, 1))"
SIZES = "Sum(Abs(log(x)), (k, 1, n))"

FALSE = f"""
Sum(KroneckerDelta(n, 1), (k, 1, n)) + Abs(n - 1) == KroneckerDelta(n, 1) + n - 1 | n: integer [0, oo)
Sum(KroneckerDelta(n, 40), (k, 40, n)) == KroneckerDelta(n, 40) + Min(n - 40, 0) | n: integer [0, oo)
{SIZES} + KroneckerDelta(x, 0) == {SIZES} | n: integer [0, oo); x: [0, oo)
Abs(log(x^n)) + KroneckerDelta(x, 0) == Abs(log(x^n)) | n: integer [0, oo); x: [0, oo)
Subs(Derivative(1/gamma(x), x), x, n) == 1/gamma(n) | n: integer [-3, 0]
Subs(Derivative(Integral(sqrt((1 + x^2)^2)*u, (u, 0, 1)), x), x, 2*I) + x == 2*I + x | x: real
{DIVERGENT} + exp(x) > {DIVERGENT} + x | x: positive
{DIVERGENT} + Transition(0, 0, t, 1, 2) > {DIVERGENT} | t: positive
Piecewise((1, {DIVERGENT} + 1 > {DIVERGENT}), (0, True)) == 1
KroneckerDelta(1/{DIVERGENT}, 0) == 0
x == 1 | x: positive | 1/Sum(x/log(k), (k, 2, oo)) == 0
Integral(x^2, (x, I - 1, I + 1)) >= 0
Abs(1 + d*sqrt(2 + z)) > 1 | d: [0, oo); z: complex | Abs(z) < 1
im(1/(I + sqrt(I*x - 1))) == 0 | x: positive
Increasing(-exp(-t) - t/10^30, t) | t: positive
CompletelyMonotone(exp(-t) + t, t) | t: positive
CompletelyMonotone(exp(-t) - 1/10^9, t) | t: positive
Concave(-exp(-t) + t^3/10^30, t) | t: positive
{HALF} + KroneckerDelta(x, -1) == {HALF} | n: integer [0, oo); x: real
{HITS} + KroneckerDelta(x, 0) == {HITS} | n: integer [0, oo); x: real
Subs(Derivative(Derivative({REAL_ONLY}, x), x), x, 2*I) + x == 1 + x | x: real
Subs(Derivative(Subs(Derivative({REAL_ONLY}, x), x, y), y), y, 2*I) + x == 1 + x | x: real
Limit(Subs(Derivative({REAL_ONLY}, x), x, 2*I + y), y, 0) + x == 2*I + x | x: real
Transition(0, 0, t, 1, 2)/(1 + Abs({DIVERGENT})) > 0 | t: positive
Decreasing(j + n/2, n) | j, n: integer | floor((j + n)/2) >= 0
ceiling(1/(2 + Norm({DIVERGENT}*M + M^2))) == 1 | M: matrix
0^exp(-Abs({DIVERGENT})) == 0
ceiling(1/(2 + re({DIVERGENT})^2)) == 1
Integral(exp(-x/(1 + Abs({DIVERGENT})))/(1 + Abs({DIVERGENT})), (x, 0, oo)) == 1
Subs(Derivative(x*sqrt(-1 - I*x^2), x), x, 0) == I
Subs(Derivative(x*atan(2*I - x^2), x), x, 0) == atan(2*I)
Derivative(x*log(-1 - I*x^2), x) == log(-1 - I*x^2) + 2*I*x^2/(1 + I*x^2) | x: real
"""

TRUE = f"""
Sum(KroneckerDelta(n, 1), (k, 1, n)) == KroneckerDelta(n, 1) | n: integer [0, oo)
{SIZES} == n*Abs(log(x)) | n: integer [0, oo); x: positive
log(x^n) == n*log(x) | n: integer [0, oo); x: positive
Derivative(1/gamma(x), x) == -digamma(x)/gamma(x) | x: real
CompletelyMonotone(exp(-t) + 1, t) | t: positive
Increasing(t - exp(-t), t) | t: positive
Concave(-exp(-t) - t^3, t) | t: positive
{HITS} == n*KroneckerDelta(digamma(x), 2) | n: integer [0, oo); x: real
Derivative(Derivative({REAL_ONLY}, x), x) == 1 | x: real
Derivative(x*log(-1 - I*x^2), x) == log(-1 - I*x^2) + 2*I*x^2/(1 + I*x^2) | x: positive
Derivative(log(I*x + sqrt(1 - x^2)), x) == I/sqrt(1 - x^2) | x: (-1, 1)
Derivative(log(1 + exp(I*x)), x) == I*exp(I*x)/(1 + exp(I*x)) | x: real
"""


@pytest.mark.parametrize("line", lines(FALSE))
def test_a_claim_that_fails_on_a_thin_or_remote_set_is_not_proved(line):
    (goal,) = goals(line)
    assert isinstance(prove(goal, effort=0.1), NoProof)


@pytest.mark.parametrize("line", lines(TRUE))
def test_its_true_neighbour_is_proved(line):
    assert_proved(line)
