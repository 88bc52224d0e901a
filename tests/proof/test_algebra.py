import pytest

from tests.proof.support import assert_not_proved, assert_proved, lines

TRUE = """
(x^2 - 1)/(x - 1) == x + 1 | x: complex
(1 - sqrt(rho))*(1 + sqrt(rho)) == 1 - rho | rho: positive
sqrt((1 + rho)^2 - 4*rho) == 1 - rho | rho: (0, 1]
sqrt((1 + rho)^2 - 4*rho) == Abs(1 - rho) | rho: positive
sqrt(x^2) == Abs(x) | x: real
sqrt(z)^2 == z | z: complex
sqrt(8) + sqrt(2) == sqrt(18)
x^(1/2)*x^(1/3) == x^(5/6) | x: [0, oo)
(x*y)^n == x^n*y^n | x, y: complex; n: integer [0, oo)
(x*y)^a == x^a*y^a | x: positive; y, a: complex
4^n == (2^n)^2 | n: integer
(-1)^(n^2) == (-1)^n | n: integer
(-1)^(n*(n + 1)) == 1 | n: integer
I^(2*n) == (-1)^n | n: integer
x^a/(-y)^a == exp(-I*pi*a)*(x/y)^a | x, y, a: positive
exp(a + b) == exp(a)*exp(b) | a, b: complex
exp(t/(1 - r))*exp(t/(1 + r)) == exp(2*t/(1 - r^2)) | t, r: real
exp(a*log(x)) == x^a | a: complex; x: positive
log(x*y^2) == log(x) + 2*log(y) | x, y: positive
log(exp(x)) == x | x: real
cosh(z)^2 - sinh(z)^2 == 1 | z: complex
sin(3*z) == 3*sin(z) - 4*sin(z)^3 | z: complex
tan(x/2) == sin(x)/(1 + cos(x)) | x: real
exp(I*pi) == -1
cos(pi/12) == (sqrt(6) + sqrt(2))/4
sin(x + n*pi) == (-1)^n*sin(x) | x: real; n: integer
cos(n*pi/2)^2 == (1 + (-1)^n)/2 | n: integer
sqrt(1 - cos(x)^2) == sin(x) | x: [0, pi]
sin(acos(x)) == sqrt(1 - x^2) | x: [-1, 1]
atan(1) == pi/4
chebyshevu(n + 1, x) == 2*x*chebyshevu(n, x) - chebyshevu(n - 1, x) | n: integer; x: complex
chebyshevt(2*n, x) == 2*chebyshevt(n, x)^2 - 1 | n: integer; x: complex
chebyshevu(n, cos(y)) == sin((n + 1)*y)/sin(y) | n: integer; y: real
chebyshevu(n, -1) == (-1)^n*(n + 1) | n: integer
chebyshevt(n, x) == ((x + sqrt(x^2 - 1))^n + (x - sqrt(x^2 - 1))^n)/2 | n: integer; x: [1, oo)
fibonacci(n + 1)*fibonacci(n - 1) - fibonacci(n)^2 == (-1)^n | n: integer
floor(n/2) + ceiling(n/2) == n | n: integer
Min(a, b) + Max(a, b) == a + b | a, b: real
KroneckerDelta(i, j)*(i - j) == 0 | i, j: integer
Abs(z*w) == Abs(z)*Abs(w) | z, w: complex
gamma(z + 1) == z*gamma(z) | z: complex
binomial(n + 1, k) == binomial(n, k) + binomial(n, k - 1) | n: integer [0, oo); k: integer
catalan(n + 1) == 2*(2*n + 1)/(n + 2)*catalan(n) | n: integer [0, oo)
binomial(2*n, n) == 4^n*gamma(n + 1/2)/(sqrt(pi)*factorial(n)) | n: integer [0, oo)
Derivative(x^n*exp(-x), x) == (n*x^(n - 1) - x^n)*exp(-x) | x: positive; n: real
Derivative(atan(x), (x, 2)) == -2*x/(1 + x^2)^2 | x: real
Derivative(Sum(x^k, (k, 0, oo)), x) == 1/(1 - x)^2 | x: (-1, 1)
Sum(k^2, (k, 1, n)) == n*(n + 1)*(2*n + 1)/6 | n: integer [0, oo)
Sum(k, (k, 1, n)) == Max(n, 0)*(n + 1)/2 | n: integer
Sum(r^k, (k, 0, n - 1)) == (1 - r^n)/(1 - r) | r: complex; n: integer [0, oo)
Sum(k*r^k, (k, 0, oo)) == r/(1 - r)^2 | r: complex | Abs(r) < 1
Sum(r^Abs(k - j), (k, 0, oo)) == (1 + r - r^(j + 1))/(1 - r) | r: (0, 1); j: integer [0, oo)
Sum(KroneckerDelta(k, j)*k, (k, 0, n)) == j | j, n: integer [0, oo) | j <= n
Sum(Sum(i*j, (i, 1, j)), (j, 1, n)) == n*(n + 1)*(n + 2)*(3*n + 1)/24 | n: integer [0, oo)
Sum(sin((2*k - 1)*x), (k, 1, n)) == sin(n*x)^2/sin(x) | x: real; n: integer [0, oo)
Sum(chebyshevu(k, x)*z^k, (k, 0, oo)) == 1/(1 - 2*x*z + z^2) | x: [-1, 1]; z: (-1, 1)
Sum(fibonacci(k), (k, 1, n)) == fibonacci(n + 2) - 1 | n: integer [0, oo)
x^2 + y^2 >= 2*x*y | x, y: real
x^2 - x*y + y^2 + 1 > 0 | x, y: real
x^3 + y^3 + z^3 >= 3*x*y*z | x, y, z: positive
sqrt(1 + x) < 1 + x/2 | x: positive
rho^n <= 1 | rho: (0, 1]; n: integer [0, oo)
rho*z^2 < 1 | rho, z: positive | z < 1; rho*z < 1
p*(1 - p) <= 1/4 | p: [0, 1]
n^2 >= n | n: integer [0, oo)
pi^2 < 10
y == 2 | x, y: real | x == 1; y == 2*x
"""

FALSE = """
sqrt(x^2) == x | x: real
sqrt(z^2) == z | z: complex
sqrt((1 + rho)^2 - 4*rho) == 1 - rho | rho: positive
sqrt(x*y) == sqrt(x)*sqrt(y) | x, y: real
sqrt(1/z) == 1/sqrt(z) | z: complex
(x^2)^(1/3) == x^(2/3) | x: real
(x^a)^b == x^(a*b) | x: positive; a, b: complex
x^a/(-y)^a == (-x/y)^a | x, y, a: positive
0^n == 0 | n: integer [0, oo)
x^n*x == x^(n + 1) + KroneckerDelta(x, 0) | x: real; n: integer [0, oo)
(-1)^(2*x) == 1 | x: real
log(exp(z)) == z | z: complex
log(x^2) == 2*log(x) | x: real
log(x*y) == log(x) + log(y) | x, y: real
sqrt(exp(2*z)) == exp(z) | z: complex
sqrt(1 - cos(x)^2) == sin(x) | x: [0, 4]
acos(cos(x)) == x | x: real
cos(n*pi) == 1 | n: integer
floor(n/2) == n/2 | n: integer
Abs(z)^2 == z^2 | z: complex
binomial(n, k) == binomial(n, n - k) | n, k: integer
Derivative(Abs(x), x) == 1 | x: real
Sum(k, (k, 1, n)) == n*(n + 1)/2 | n: integer
Sum(r^k, (k, 0, oo)) == 1/(1 - r) | r: positive
Sum(r^k*(1 - r), (k, 0, oo)) == 1 | r: (0, 1]
Sum(chebyshevu(k, x)*z^k, (k, 0, oo)) == 1/(1 - 2*x*z + z^2) | x: [1, oo); z: (0, 1)
Sum(KroneckerDelta(k, j), (k, 0, n)) == 1 | j, n: integer [0, oo)
Sum(1/k, (k, 1, oo)) + 1 > Sum(1/k, (k, 1, oo))
x^2 + y^2 > 2*x*y | x, y: real
x^2 + y^2 > 0 | x, y: real
(x^2 - 2)^2 + (y - x)^2 > 0 | x, y: real
sqrt(1 + x) < 1 + x/2 | x: [0, oo)
sqrt(1 + x^2) > 1 | x: real
p*(1 - p) < 1/4 | p: [0, 1]
p*(1 - p) > 0 | p: (0, 1]
rho^n < 1 | rho: (0, 1); n: integer [0, oo)
re(z^2) >= 0 | z: complex
x^2 != 2 | x: real
n^2 > n | n: integer [1, oo)
"""


@pytest.mark.parametrize("line", lines(TRUE))
def test_proved(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_not_proved(line):
    assert_not_proved(line)
