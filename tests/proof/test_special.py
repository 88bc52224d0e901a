# ruff: noqa: E501
import random

import pytest

from tests.proof.support import assert_not_proved, assert_proved, lines

TRUE = """
LambertW(w*exp(w)) == w | w: complex | re(w) >= 0; im(w) > -pi/2; im(w) <= pi/2
z^2*Derivative(besselj(nu, z), (z, 2)) + z*Derivative(besselj(nu, z), z) + (z^2 - nu^2)*besselj(nu, z) == 0 | z, nu: complex | z != 0
z^2*Derivative(besselk(nu, z), (z, 2)) + z*Derivative(besselk(nu, z), z) - (z^2 + nu^2)*besselk(nu, z) == 0 | z, nu: complex
besseli(1 - j, z) == besseli(j - 1, z) | z: complex; j: integer
besselj(j, -z) == (-1)^j*besselj(j, z) | z: complex; j: integer
besseli(nu, z) == z^nu/(I*z)^nu*besselj(nu, I*z) | z, nu: complex | z != 0
besselj(3/2, z) == sqrt(2*z/pi)*(sin(z)/z^2 - cos(z)/z) | z: complex
besselk(5/2, t) == sqrt(pi/(2*t))*exp(-t)*(1 + 3/t + 3/t^2) | t: positive
besseli(nu, z)*Derivative(besselk(nu, z), z) - besselk(nu, z)*Derivative(besseli(nu, z), z) == -1/z | z, nu: complex
besselj(nu, z)*Derivative(besselj(-nu, z), z) - besselj(-nu, z)*Derivative(besselj(nu, z), z) == -2*sin(pi*nu)/(pi*z) | z, nu: complex
besseli(p, z) == (z/2)^p*exp(z)/gamma(p + 1)*hyper([p + 1/2], [2*p + 1], -2*z) | z: complex; p: positive
(1 - z^2)*Derivative(legendre(n, z), z) + n*z*legendre(n, z) - n*legendre(n - 1, z) == 0 | z: complex; n: integer [0, oo)
Derivative(legendre(N + 1, z) - legendre(N - 1, z), z) == (2*N + 1)*legendre(N, z) | z: complex; N: integer [1, oo)
legendre(2*n, 0) == (-1)^n/4^n*binomial(2*n, n) | n: integer [0, oo)
legendre(n, z) == ((z + 1)/2)^n*hyper([-n, -n], [1], (z - 1)/(z + 1)) | z: complex; n: integer [0, oo)
z*Derivative(laguerre(n, z), (z, 2)) + (1 - z)*Derivative(laguerre(n, z), z) + n*laguerre(n, z) == 0 | z: complex; n: integer [0, oo)
Derivative(hermite(n, z), (z, 2)) - 2*z*Derivative(hermite(n, z), z) + 2*n*hermite(n, z) == 0 | z: complex; n: integer [0, oo)
chebyshevt(j, z) == cos(j*acos(z)) | z: complex; j: integer
chebyshevt(i, chebyshevt(j, z)) == chebyshevt(i*j, z) | z: complex; j, i: integer
chebyshevt(2*j + 1, sin(z)) == (-1)^j*sin((2*j + 1)*z) | z: complex; j: integer
fibonacci(2*j) == chebyshevu(j - 1, 3/2) | j: integer
hyper([a, b], [c], z) == (1 - z)^(c - a - b)*hyper([c - a, c - b], [c], z) | z, a, b, c: complex | re(c) > 0; Abs(z) < 1
z*(1 - z)*Derivative(hyper([a, b], [c], z), (z, 2)) + (c - (a + b + 1)*z)*Derivative(hyper([a, b], [c], z), z) - a*b*hyper([a, b], [c], z) == 0 | z, a, b, c: complex | re(c) > 0; Abs(z) < 1
(c - a)*hyper([a - 1, b], [c], z) + (2*a - c + (b - a)*z)*hyper([a, b], [c], z) + a*(z - 1)*hyper([a + 1, b], [c], z) == 0 | z, a, b, c: complex | re(c) > 0; re(z) < 1
hyper([1, 2], [4], z) == 3*(z*(2 - z) + 2*(1 - z)*log(1 - z))/z^3 | z: complex
hyper([1/2, 1], [2], 4*z) == (1 - sqrt(1 - 4*z))/(2*z) | z: complex | Abs(z) < 1/4
hyper([1, 1], [3/2], 1/2) == pi/2
hyper([a, b], [a - b + 1], -1) == gamma(a - b + 1)*gamma(a/2 + 1)/(gamma(a + 1)*gamma(a/2 - b + 1)) | a, b: complex | re(a - b) > -1; re(a) > -1
erf(z) == 2*z/sqrt(pi)*exp(-z^2)*hyper([1], [3/2], z^2) | z: complex
uppergamma(3/2, z) == sqrt(pi)*erfc(sqrt(z))/2 + sqrt(z)*exp(-z) | z: complex
uppergamma(3, z) == (z^2 + 2*z + 2)*exp(-z) | z: complex
uppergamma(a + 2, z) == (a + 1)*a*uppergamma(a, z) + (a + 1 + z)*z^a*exp(-z) | z, a: complex | z != 0
gamma(1/2 + z)*gamma(1/2 - z) == pi/cos(pi*z) | z: complex
gamma(1/6) == 2^(-1/3)*sqrt(3/pi)*gamma(1/3)^2
rf(-z, n) == (-1)^n*rf(z - n + 1, n) | z: complex; n: integer [0, oo)
beta(a, b)*beta(a + b, 1 - b) == pi/(a*sin(pi*b)) | a, b: complex
digamma(2*z) == (digamma(z) + digamma(z + 1/2))/2 + log(2) | z: complex
digamma(3/4) == -EulerGamma + pi/2 - 3*log(2)
digamma(1/8) == -EulerGamma - pi/2*(sqrt(2) + 1) - 4*log(2) - (log(2 + sqrt(2)) - log(2 - sqrt(2)))/sqrt(2)
Derivative(digamma(z), z) + Subs(Derivative(digamma(w), w), w, 1 - z) == pi^2/sin(pi*z)^2 | z: complex
zeta(-2*N) == 0 | N: integer [1, oo)
pi^(-s/2)*gamma(s/2)*zeta(s) == pi^((s - 1)/2)*gamma((1 - s)/2)*zeta(1 - s) | s: complex
zeta(s, 1/4) + zeta(s, 3/4) == 2^s*(2^s - 1)*zeta(s) | s: complex
harmonic(n, 2) == pi^2/6 - zeta(2, n + 1) | n: integer [0, oo)
bernoulli(n, 1/2) == (2^(1 - n) - 1)*bernoulli(n, 0) | n: integer [0, oo)
LambertW(z, j)*exp(LambertW(z, j)) == z | z: complex; j: integer
LambertW(-1/E) == -1
LambertW(-pi/2) == I*pi/2
LambertW(-log(2)/2) == -log(2)
atan(x) + atan(y) == atan((x + y)/(1 - x*y)) | x, y: real | x*y < 1
atan(1/z) == pi/2 - atan(z) | z: complex | re(z) > 0
pi == 48*atan(1/49) + 128*atan(1/57) - 20*atan(1/239) + 48*atan(1/110443)
atan(sqrt(2) - 1) == pi/8
tan(atan(z)) == z | z: complex
atan(tan(x)) == x | x: (-pi/2, pi/2)
acos(x) == 2*asin(sqrt((1 - x)/2)) | x: [-1, 1]
log(z*w) == log(z) + log(w) | z, w: complex | re(z) > 0; re(w) > 0
log(-z) == log(z) - I*pi | z: complex | im(z) > 0
sqrt(z^2) == z | z: complex | re(z) > 0
sqrt(I) == (1 + I)/sqrt(2)
Abs(gamma(1 + I*y))^2 == pi*y/sinh(pi*y) | y: real
im(digamma(1/2 + I*y)) == pi/2*tanh(pi*y) | y: real
zeta(conjugate(s)) == conjugate(zeta(s)) | s: complex
log(conjugate(z)) == conjugate(log(z)) | z: complex | re(z) > 0
z*conjugate(z) == Abs(z)^2 | z: complex
re(sqrt(z)) == sqrt((Abs(z) + re(z))/2) | z: complex
hermite(n, z) == (-1)^n*exp(z^2)*Derivative(exp(-z^2), (z, n)) | z: complex; n: integer [0, oo)
Derivative(log(z), (z, N)) == (-1)^(N - 1)*factorial(N - 1)/z^N | z: complex; N: integer [1, oo)
Derivative(atan(z), (z, N)) == (-1)^N*factorial(N - 1)/(2*I)*(1/(z + I)^N - 1/(z - I)^N) | z: complex; N: integer [1, oo)
Derivative(sqrt(z), (z, r)) == (-1)^r*rf(-1/2, r)*z^(1/2 - r) | z: complex; r: integer [0, oo) | z != 0
Derivative(z*exp(2*z), (z, r)) == 2^(r - 1)*(2*z + r)*exp(2*z) | z: complex; r: integer [0, oo)
Derivative(hyper([a, b], [p], z), (z, r)) == rf(a, r)*rf(b, r)/rf(p, r)*hyper([a + r, b + r], [p + r], z) | z, a, b: complex; p: positive; r: integer [0, oo) | Abs(z) < 1
Subs(Derivative(legendre(n, z), z), z, 1) == n*(n + 1)/2 | n: integer [0, oo)
Sum(legendre(k, x)*y^k, (k, 0, oo)) == 1/sqrt(1 - 2*x*y + y^2) | x: [-1, 1]; y: (-1, 1)
Sum(legendre(k, w)*z^k/factorial(k), (k, 0, oo)) == exp(z*w)*besselj(0, z*sqrt(1 - w^2)) | z, w: complex
Sum(hermite(k, w)*z^k/factorial(k), (k, 0, oo)) == exp(2*w*z - z^2) | z, w: complex
Sum(laguerre(k, w)*z^k, (k, 0, oo)) == exp(-w*z/(1 - z))/(1 - z) | z, w: complex | Abs(z) < 1
Sum(z^k/binomial(2*k, k), (k, 0, oo)) == hyper([1, 1], [1/2], z/4) | z: complex | Abs(z) < 4
erf(z) == 2/sqrt(pi)*exp(-z^2)*Sum(2^k*z^(2*k + 1)*2^k*factorial(k)/factorial(2*k + 1), (k, 0, oo)) | z: complex
zeta(s, a) == Sum(1/(k + a)^s, (k, 0, oo)) | a, s: complex | re(s) > 1; re(a) > 0
Sum(1/(k^2 + 1), (k, 0, oo)) == (1 + pi/tanh(pi))/2
Integral(x*legendre(n, x)*legendre(n + 1, x), (x, -1, 1)) == 2*(n + 1)/((2*n + 1)*(2*n + 3)) | n: integer [0, oo)
Integral(x^2*hermite(n, x)^2*exp(-x^2), (x, -oo, oo)) == sqrt(pi)*2^n*factorial(n)*(n + 1/2) | n: integer [0, oo)
besseli(j, z) == Integral(exp(z*cos(t))*cos(j*t), (t, 0, pi))/pi | z: complex; j: integer
besselj(0, z) == 2/pi*Integral(cos(z*cos(t)), (t, 0, pi/2)) | z: complex
besselj(0, z) + 2*Sum(besselj(2*k, z), (k, 1, oo)) == 1 | z: complex
sin(z) == 2*Sum((-1)^k*besselj(2*k + 1, z), (k, 0, oo)) | z: complex
cos(z*sin(y)) == besselj(0, z) + 2*Sum(besselj(2*k, z)*cos(2*k*y), (k, 1, oo)) | z: complex; y: real
Sum((2*k + 1)*besselj(2*k + 1, z), (k, 0, oo)) == z/2 | z: complex
Integral(t*besselj(0, t), (t, 0, x)) == x*besselj(1, x) | x: real
besselj(n, z)^2 == (z/2)^(2*n)/factorial(n)^2*hyper([n + 1/2], [n + 1, 2*n + 1], -z^2) | z: complex; n: integer [0, oo)
hyper([a, p], [2*p], z) == (1 - z/2)^(-a)*hyper([a/2, a/2 + 1/2], [p + 1/2], (z/(2 - z))^2) | a: complex; p: positive; z: (-1, 1)
hyper([a, -a], [1/2], x^2) == cos(2*a*asin(x)) | a: complex; x: (-1, 1)
Laplace(besseli(q, t), t, p) == (p - sqrt(p^2 - 1))^q/sqrt(p^2 - 1) | p, q: positive | p > 1
Laplace(besselj(0, 2*sqrt(q*t)), t, p) == exp(-q/p)/p | p, q: positive
Integral(t*exp(-t^2)*besselj(0, x*t), (t, 0, oo)) == exp(-x^2/4)/2 | x: real
hyper([a, p], [p + q], z) == gamma(p + q)/(gamma(p)*gamma(q))*Integral(t^(p - 1)*(1 - t)^(q - 1)*(1 - z*t)^(-a), (t, 0, 1)) | z, a: complex; p, q: positive | re(z) < 1
besselj(p, t) == (t/2)^p/(sqrt(pi)*gamma(p + 1/2))*Integral(cos(t*cos(x))*sin(x)^(2*p), (x, 0, pi)) | t, p: positive
besselk(nu, t) == Integral(exp(-t*cosh(x))*cosh(nu*x), (x, 0, oo)) | nu: complex; t: positive
chebyshevt(N, z) == 2^(N - 1)*Product(z - cos((2*k - 1)*pi/(2*N)), (k, 1, N)) | z: complex; N: integer [1, oo)
1/gamma(z) == z*exp(EulerGamma*z)*Product((1 + z/k)*exp(-z/k), (k, 1, oo)) | z: complex
digamma(N*z) == log(N) + Sum(digamma(z + k/N), (k, 0, N - 1))/N | z: complex; N: integer [1, oo)
LambertW(z) == Sum((-k)^(k - 1)*z^k/factorial(k), (k, 1, oo)) | z: complex | Abs(z) < 1/E
sqrt(t*exp(I*y)) == sqrt(t)*exp(I*y/2) | y: real; t: positive | y > -pi; y <= pi
sqrt(z/(z + p)) == sqrt(z)/sqrt(z + p) | z: complex; p: positive
2*cos(pi/5) == GoldenRatio
sin(z)^(2*n + 1) == Sum((-1)^(n + k)*binomial(2*n + 1, k)*sin((2*n - 2*k + 1)*z), (k, 0, n))/4^n | z: complex; n: integer [0, oo)
cos(z)^n == Sum(binomial(n, k)*cos((n - 2*k)*z), (k, 0, n))/2^n | z: complex; n: integer [0, oo)
zeta(2, a) == hyper([1, a, a], [a + 1, a + 1], 1)/a^2 | a: complex | re(a) > 0
fibonacci(2*k - 1) < fibonacci(k + 1)^2 | k: integer [2, oo)
hyper([p, q], [(p + q + 1)/2], 1/2) == sqrt(pi)*gamma((p + q + 1)/2)/(gamma((p + 1)/2)*gamma((q + 1)/2)) | p, q: positive
"""

# Most of these fail only on a branch cut, at one index, or where a series or an integral diverges.
FALSE = """
LambertW(w*exp(w)) == w | w: complex | re(w) >= 0; im(w) >= -pi/2; im(w) <= pi/2
Derivative(hermite(a, x), (x, r)) == 0 | a: (0, 1); x: real; r: integer [1, oo)
besselj(nu, -z) == (-1)^nu*besselj(nu, z) | z, nu: complex
besseli(-x, t) == besseli(x, t) | x: real; t: positive
besseli(nu, z) == I^(-nu)*besselj(nu, I*z) | z, nu: complex
besselj(1/2, z) == sqrt(2/(pi*z))*sin(z) | z: complex
besselj(n, 0) == 0 | n: integer [0, oo)
besseli(x, t) > 0 | x: real; t: positive
besselk(n, t)*besseli(n + 1, t) + besselk(n + 1, t)*besseli(n, t) == -1/t | t: positive; n: integer [0, oo)
legendre(j, -z) == (-1)^j*legendre(j, z) | z: complex; j: integer
Abs(legendre(n, x)) <= 1 | x: real; n: integer [0, oo)
laguerre(j, 0) == 1 + KroneckerDelta(j, -1) | j: integer
hyper([a], [b], z) == exp(z)*hyper([b - a], [b], -z) | z, a, b: complex
hyper([-1], [-3], z) == exp(z)*hyper([-2], [-3], -z) | z: complex
hyper([a, b], [p], z) == (1 - z)^(-a)*hyper([a, p - b], [p], z/(z - 1)) | z, a, b: complex; p: positive
hyper([a, b], [b], z) == (1 - z)^(-a) | z, a, b: complex
hyper([2*p, 2*q], [p + q + 1/2], x) == hyper([p, q], [p + q + 1/2], 4*x*(1 - x)) | p, q: positive; x: (0, 1)
hyper([a, -a], [1/2], sin(x)^2) == cos(2*a*x) | a: complex; x: real
erf(z) == lowergamma(1/2, z^2)/sqrt(pi) | z: complex
uppergamma(x, t) + lowergamma(x, t) == gamma(x + 1) | x: real; t: positive
LambertW(x*exp(x)) == x | x: real
LambertW(x*exp(x), -1) == x | x: real | x < 0
LambertW(log(1/4)/4) == log(1/4)
conjugate(LambertW(z)) == LambertW(conjugate(z)) | z: complex
conjugate(sqrt(z)) == sqrt(conjugate(z)) | z: complex
conjugate(atan(z)) == atan(conjugate(z)) | z: complex
atan(x) + atan(y) == atan((x + y)/(1 - x*y)) | x, y: real
atan(2) + atan(3) == atan(-1)
atan(1/z) == pi/2 - atan(z) | z: complex | re(z) >= 0
atan(z) == I/2*log((1 - I*z)/(1 + I*z)) | z: complex
asin(sin(x)) == x | x: [0, 2]
log(exp(z)) == z | z: complex | im(z) >= -pi; im(z) <= pi
log(z*w) == log(z) + log(w) | z, w: complex | re(z) >= 0; re(w) >= 0
log(1/z) == -log(z) | z: complex
sqrt(z^2) == z | z: complex | re(z) >= 0
sqrt(-z) == -I*sqrt(z) | z: complex | im(z) >= 0
sqrt(z^2 - 1) == sqrt(z - 1)*sqrt(z + 1) | z: complex
sqrt(exp(I*y)) == exp(I*y/2) | y: real | y >= -pi; y <= pi
bernoulli(2*n + 1) == 0 | n: integer [0, oo)
bernoulli(n, 0) == bernoulli(n) | n: integer [0, oo)
zeta(-2*n) == 0 | n: integer [0, oo)
digamma(1 - z) == digamma(z) - pi/tan(pi*z) | z: complex
gamma(1/3)*gamma(2/3) == pi/sqrt(3)
Derivative(z^3 + exp(z), (z, r)) == exp(z) | z: complex; r: integer [0, oo)
Derivative(log(t), (t, r)) == (-1)^r*factorial(r)/t^r | t: positive; r: integer [0, oo)
Sum(legendre(k, x)*y^k, (k, 0, oo)) == 1/sqrt(1 - 2*x*y + y^2) | x: [0, 2]; y: (0, 1)
Sum(laguerre(k, -1)*t^k, (k, 0, oo)) == exp(t/(1 - t))/(1 - t) | t: positive
Sum(hermite(k, w)*z^k/factorial(k), (k, 1, oo)) == exp(2*w*z - z^2) | z, w: complex
Sum(1/(k + 1/3)^p, (k, 0, oo)) == zeta(p, 1/3) | p: positive
besselj(x, t) == Integral(cos(x*y - t*sin(y)), (y, 0, pi))/pi | x: real; t: positive
besseli(0, t) == 2/pi*Integral(exp(t*cos(y)), (y, 0, pi/2)) | t: positive
besselj(0, z) + 2*Sum(besselj(k, z), (k, 1, oo)) == 1 | z: complex
Laplace(besseli(0, 2*sqrt(t))*exp(t), t, p) == exp(1/(p - 1))/(p - 1) | p: positive
Laplace(sqrt(t)*besseli(1/2, t), t, p) == sqrt(2/pi)/(p^2 - 1) | p: positive
Integral(legendre(n, x)*legendre(m, x), (x, 0, 1)) == KroneckerDelta(n, m)/(2*n + 1) | n, m: integer [0, oo)
Integral(legendre(n, x), (x, -1, 1)) == 0 | n: integer [0, oo)
Product(sin(k*pi/N), (k, 0, N - 1)) == 2*N/2^N | N: integer [1, oo)
cos(z)^n == Sum(binomial(n, k)*sin((n - 2*k)*z), (k, 0, n))/2^n | z: complex; n: integer [0, 3]
fibonacci(n) < fibonacci(n + 1) | n: integer [0, oo)
"""


@pytest.mark.parametrize("line", lines(TRUE))
def test_true_formula_is_proved(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_near_miss_is_not_proved(line):
    assert_not_proved(line)


@pytest.mark.parametrize("seed", range(6))
def test_repeated_derivative_of_a_bessel_function_raises_its_order(seed):
    generator = random.Random(seed)
    head, sign = generator.choice([("besseli", 1), ("besselj", -1), ("besselk", -1)])
    shift, count = generator.randint(-3, 3), generator.randint(1, 3)
    left = f"{head}(nu + {shift}, t)/t^(nu + {shift})"
    for _ in range(count):
        left = f"Derivative({left}, t)/t"
    order = f"nu + {shift + count}"
    domain = "nu: complex; t: positive"
    assert_proved(f"{left} == {sign**count}*{head}({order}, t)/t^({order}) | {domain}")
    assert_not_proved(f"{left} == {sign**count}*{head}({order} - 2, t)/t^({order}) | {domain}")


@pytest.mark.parametrize("seed", range(12))
def test_arctangents_add_up_on_just_one_branch(seed):
    generator = random.Random(seed)
    a, b = (generator.choice([-1, 1]) * generator.randint(2, 30) for _ in range(2))
    turns = 0 if a * b < 1 else 1 if a > 0 else -1
    for wrong in (0, 1, -1, 2):
        line = f"atan({a}) + atan({b}) == atan({a + b}/({1 - a * b})) + {turns + wrong}*pi"
        (assert_not_proved if wrong else assert_proved)(line)
