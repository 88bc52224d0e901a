from random import Random

import pytest

from tests.proof.support import assert_not_proved, assert_proved, lines

TRUE = """
(A + B)^2 == A^2 + A*B + B*A + B^2 | A, B: matrix
(A*B)^(-1) == B^(-1)*A^(-1) | A, B: matrix
A^(-1) - B^(-1) == A^(-1)*(B - A)*B^(-1) | A, B: matrix
(1 + A*B)^(-1)*A == A*(1 + B*A)^(-1) | A, B: matrix
(1 + A*B)^(-1) == 1 - A*(1 + B*A)^(-1)*B | A, B: matrix
(A + B)^(-1) == A^(-1) - A^(-1)*(B^(-1) + A^(-1))^(-1)*A^(-1) | A, B: matrix
(s - A)^(-1) - (w - A)^(-1) == (w - s)*(s - A)^(-1)*(w - A)^(-1) | A: matrix; s, w: complex
(A + B)*(A - B) == A^2 - B^2 | A, B: matrix | A*B == B*A
A^(n + m) == A^n*A^m | A: matrix; n, m: integer [0, oo)
(1 - A)*Sum(A^k, (k, 0, n)) == 1 - A^(n + 1) | A: matrix; n: integer [0, oo)
A^n - B^n == Sum(A^k*(A - B)*B^(n - 1 - k), (k, 0, n - 1)) | A, B: matrix; n: integer [0, oo)
(1 - z*A)*Sum(z^k*A^k, (k, 0, oo)) == 1 | A: matrix; z: complex | Abs(z)*Norm(A) < 1
Sum((z*A)^k, (k, 1, oo)) == z*A*(1 - z*A)^(-1) | A: matrix; z: complex | Norm(z*A) < 1
Sum((A*B)^k, (k, 0, oo)) == (1 - A*B)^(-1) | A, B: matrix | Norm(A) < 1; Norm(B) < 1
exp(s*A)*exp(t*A) == exp((s + t)*A) | A: matrix; s, t: real
exp(A)*exp(-A) == 1 | A: matrix
Norm(A*B - B*A) <= 2*Norm(A)*Norm(B) | A, B: matrix
"""

FALSE = """
A*B == B*A | A, B: matrix
(A + B)^2 == A^2 + 2*A*B + B^2 | A, B: matrix
(A*B)^(-1) == A^(-1)*B^(-1) | A, B: matrix
(A*B)^n == A^n*B^n | A, B: matrix; n: integer [0, oo)
A^n*B == B*A^n | A, B: matrix; n: integer [0, oo)
exp(A + B) == exp(A)*exp(B) | A, B: matrix
exp(A)*exp(B) == exp(B)*exp(A) | A, B: matrix
A == 0 | A: matrix | A^2 == 0
A^n - B^n == Sum(A^k*B^(n - 1 - k)*(A - B), (k, 0, n - 1)) | A, B: matrix; n: integer [0, oo)
(1 - A)*Sum(A^k, (k, 0, n)) == 1 - A^(n + 1) | A: matrix; n: integer
Sum(A^k, (k, 0, oo)) == (1 - A)^(-1) | A: matrix
Sum(A^k, (k, 0, oo)) == (1 - A)^(-1) | A: matrix | Norm(A) < 2
Sum(A^k, (k, 0, n))*Sum(B^k, (k, 0, n)) == Sum(B^k, (k, 0, n))*Sum(A^k, (k, 0, n)) | A, B: matrix; n: integer [0, oo)
Integral(t*A, (t, 0, 1))*Integral(t*B, (t, 0, 1)) == Integral(t*B, (t, 0, 1))*Integral(t*A, (t, 0, 1)) | A, B: matrix
Norm(A*B) == Norm(B*A) | A, B: matrix
Norm(A*B) >= Norm(A)*Norm(B) | A, B: matrix
Norm(A) > 0 | A: matrix
"""


@pytest.mark.parametrize("line", lines(TRUE))
def test_true(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_false(line):
    assert_not_proved(line)


@pytest.mark.parametrize("seed", range(8))
def test_the_inverse_of_a_product_reverses_it(seed):
    random = Random(seed)
    factors = [f"({name} + {random.randint(0, 4)})" for name in random.sample("ABC", random.randint(2, 3))]
    inverses = [f"{factor}^(-1)" for factor in factors]
    assert_proved(f"({'*'.join(factors)})^(-1) == {'*'.join(inverses[::-1])} | A, B, C: matrix")
    assert_not_proved(f"({'*'.join(factors)})^(-1) == {'*'.join(inverses)} | A, B, C: matrix")
