"""Claims that a plain sampler gets wrong, by the kind of trouble."""

import pytest

from tests.numeric.cases import assert_decided

NARROW_REGIONS = [
    "false; sin(x) + sin(sqrt(2)*x) < 1.999; x: real",
    "false; cos(x) + cos(pi*x) > -1.999; x: positive",
    "true; sin(x) + sin(sqrt(2)*x) < 1.999; x: [0, 25]",
    "false; Abs(sin(n)) > 10^(-7); n: integer [1, oo)",
    "false; (x - 3.7)^2 > 10^(-6); x: real",
    "false; (x - 137.3)^2 >= 10^(-10); x: real",
    "false; x^4 - 2*x^3 + 1.6874 >= 0; x: real",
    "true; x^4 - 2*x^3 + 1.6875 >= 0; x: real",
    "false; x^4 - 2*x^3 + 1.6875 > 0; x: real",
    "false; exp(-10^6*(x - 0.731)^2) < 1/2; x: [0, 1]",
    "false; exp(-10^8*(x - 5.31)^2) + sin(x)/4 < 1/2; x: real",
    "false; 1/(1 + 10^12*(x - pi)^2) + x/100 < 9/10; x: [0, 10]",
    "false; x^x >= 0.69221; x: positive",
    "true; x^x >= 0.6922; x: positive",
    "false; gamma(x) > 0.8857; x: positive",
    "true; gamma(x) > 0.8856; x: positive",
    "false; (x - 1.3)^2 + (y - 2.9)^2 + (x*y - 3.77)^2 > 10^(-8); x: real | y: real",
    "false; 100*(y - x^2)^2 + (1.7 - x)^2 > 10^(-4); x: real | y: real",
    "false; Abs(besselj(nu, x)) <= 0.7857*x^(-1/3); nu: [0, oo) | x: positive",
    "false; Abs(x - 0.123) + Abs(x - 0.124) == Abs(2*x - 0.247); x: real",
    "false; sqrt((x - 7.1)*(x - 7.1001))^2 == Abs((x - 7.1)*(x - 7.1001)); x: real",
    "false; Max(0, 10^(-6) - (x^3 - 5)^2) == 0; x: real",
    "false; Abs(cos(x) + 0.99999) == cos(x) + 0.99999; x: [0, 5]",
    "false; floor(x + 10^(-9)) == floor(x); x: (1/3, 9)",
    "false; ceiling(x) == floor(x) + 1; x: (2.5, 3.7)",
    "false; ceiling(x/7) == floor(x/7) + 1; x: (41, 50)",
    "false; sqrt((x^2 - 200*x + 9999)^2) == x^2 - 200*x + 9999; x: real",
    "false; exp(x) > x^2.72; x: positive",
    "true; exp(x) >= x^E; x: positive",
    "false; exp(x) > x^E; x: positive",
]

TINY_DIFFERENCES = [
    "false; sin(x)^2 + cos(x)^2 == 1 + 10^(-40); x: real",
    "false; sin(x)^2 + cos(x)^2 == 1 + 10^(-80); x: real",
    "false; gamma(x + 1) == x*gamma(x)*(1 + 10^(-200)); x: positive",
    "false; exp(pi*sqrt(163)) == 262537412640768744",
    "false; Sum(x^k, (k, 0, oo)) == (1 + 10^(-80))/(1 - x); x: (-1, 1)",
    "false; Integral(exp(-a*x^2), (x, 0, oo)) == sqrt(pi/a)/2*(1 + 10^(-40)); a: positive",
    "false; Integral(exp(-a*x^2), (x, 0, oo)) == sqrt(pi/a)/2*(1 + 10^(-80)); a: positive",
    "false; Sum(1/k^s, (k, 1, oo)) == zeta(s)*(1 + 10^(-40)); s: (1, oo)",
    "false; Sum(floor(k*tanh(pi))/10^k, (k, 1, oo)) == 1/81",
    "false; Sum(exp(-k^2/100), (k, -oo, oo)) == 10*sqrt(pi)",
    "false; tanh(x) == 1; x: [200, oo)",
    "true; tanh(x) < 1; x: [200, oo)",
    "true; erf(x) < 1; x: real",
    "false; erf(x) == 1; x: [30, 40]",
    "false; sqrt(x^2 + 1) == x; x: [10^60, oo)",
    "false; zeta(n) == 1; n: integer [500, oo)",
    "false; sin(x)^2 + cos(x)^2 <= 1 - 10^(-120); x: real",
    "true; sin(x)^2 + cos(x)^2 <= 1; x: real",
    "true; sin(x)^2 + cos(x)^2 < 1 + 10^(-120); x: real",
    "not true; sin(x)^2 + cos(x)^2 < 1; x: (0, 1)",
    "true; cos(x) < 1; x: (0, 1)",
    "true; sin(x) < x; x: positive",
    "true; cos(x) > 1 - x^2/2; x: positive",
    "true; (x - 1)^2 + sin(x)^2 + cos(x)^2 + exp(-3000) > 1; x: real",
    "true; floor(tanh(x)) == 0; x: positive",
    "not false; (x - 1)^2 + cosh(exp(-3000)) > 1; x: real",
    "not false; floor(1 - exp(-5000)) == 0",
]

SPECIAL_POINTS = [
    "false; Piecewise((1, x == 17/3), (0, True)) == 0; x: real",
    "false; KroneckerDelta(n, 137) == 0; n: integer",
    "false; KroneckerDelta(n, 2*m + 31) == 0; n: integer | m: integer",
    "false; KroneckerDelta(n^2, 1369) == 0; n: integer",
    "false; x^2 + y^2 > 2*x*y; x: real | y: real",
    "false; x + 2/x > 2*sqrt(2); x: positive",
    "false; sin(x) < 1; x: real",
    "false; sin(x) + cos(x) < sqrt(2); x: real",
    "true; sin(x) + cos(x) <= sqrt(2); x: real",
    "false; log(x) < x/E; x: positive",
    "false; x*log(x) > -1/E; x: positive",
    "false; (a + b + c)/3 > (a*b*c)^(1/3); a: positive | b: positive | c: positive",
    "false; x^2 != 2; x: real",
    "not true; cos(x) != x; x: real",
    "false; z^2 + 2*z + 5 != 0; z: complex",
    "false; exp(z) != -1; z: complex",
    "false; 0^x == 0; x: [0, oo)",
    "false; Integral(cos(n*x)*cos(7*x), (x, 0, pi)) == 0; n: integer [0, oo)",
    "false; Integral(cos(n*x)*cos((2*m + 11)*x), (x, 0, pi)) == 0; n: integer [0, oo) | m: integer [0, oo)",
    "false; Abs(sin(pi*x)) > 0; x: (5.5, 6.7)",
    "not true; (cos(x) - x)^2 > 0; x: real",
    "false; x*(1 - x)^2 < 4/27; x: (0, 1)",
    "false; Abs(z + w) < Abs(z) + Abs(w); z: complex | w: complex",
]

LARGE_VALUES = [
    "false; harmonic(n) < 20; n: integer [1, oo)",
    "false; Sum(1/k, (k, 1, n)) < 12; n: integer [1, oo)",
    "false; Sum(1/k, (k, 1, n)) < 30; n: integer [1, oo)",
    "false; 1.001^n < n^10 + 2; n: integer [1, oo)",
    "false; factorial(n) <= 1000^n; n: integer [0, oo)",
    "false; ceiling(2/(2^(1/n) - 1)) == floor(2*n/log(2)); n: integer [777451915729368, 777451915729369]",
    "false; floor(n*355/113) == floor(n*pi); n: integer [0, oo)",
    "false; sin(n) < 0.9999; n: integer",
    "false; Abs(sin(n)) > 10^(-4); n: integer [1, oo)",
    "false; log(log(x)) < 5; x: (1, oo)",
    "false; log(log(log(x))) < 2; x: (20, oo)",
    "false; x^(1/1000) > 1/2; x: (0, 1)",
    "false; Sum(binomial(n, k), (k, 0, 40)) == 2^n; n: integer [0, oo)",
    "false; Product(n - k, (k, 0, 150)) == 0; n: integer [0, oo)",
    "false; n^2 - 61*m^2 != 3; n: integer | m: integer",
    "true; harmonic(n) - log(n) > EulerGamma; n: integer [1, oo)",
]

BRANCH_CUTS = [
    "false; sqrt(z^2) == z; z: complex",
    "false; log(1/z) == -log(z); z: complex",
    "false; sqrt(1/z) == 1/sqrt(z); z: complex",
    "false; conjugate(sqrt(z)) == sqrt(conjugate(z)); z: complex",
    "false; log(exp(z)) == z; z: complex",
    "false; log(exp(z/100)) == z/100; z: complex",
    "false; conjugate(log(z + 50)) == log(conjugate(z) + 50); z: complex",
    "false; conjugate(atan(z)) == atan(conjugate(z)); z: complex",
    "false; log(1/(z - 3*I - 1/3)) == -log(z - 3*I - 1/3); z: complex",
    "false; sqrt(z - 1)*sqrt(z + 1) == sqrt(z^2 - 1); z: complex",
    "true; sqrt(1 - z)*sqrt(1 + z) == sqrt(1 - z^2); z: complex",
    "false; asin(sin(x)) == x; x: [-1.6, 1.5]",
    "true; asin(z) + acos(z) == pi/2; z: complex",
    "true; sqrt(z)^2 == z; z: complex",
    "true; log(exp(I*x)) == I*x; x: (-pi, pi]",
    "false; log(exp(I*x)) == I*x; x: [-pi, pi]",
    "true; LambertW(x*exp(x)) == x; x: [-1, oo)",
    "true; LambertW(x*exp(x), -1) == x; x: (-oo, -1]",
    "true; log(x^3, x) == 3; x: (1, oo)",
    "true; log(8, 2) == 3",
    "false; log(8, 2) == 4",
    "true; floor(log(2^n, 2)) == n; n: integer [0, oo)",
    "true; floor(log(10^n)/log(10)) == n; n: integer [0, oo)",
    "true; harmonic(n, 2) == zeta(2) - zeta(2, n + 1); n: integer [0, oo)",
    "true; sqrt(sqrt(2)^2 - 2 - x) == I*sqrt(x); x: positive",
    "true; acos(cos(x)) == x; x: [0, pi]",
    "true; gamma(z)*gamma(1 - z) == pi/sin(pi*z); z: complex",
    "true; (-1)^n == cos(pi*n); n: integer",
]

CANCELLATION = [
    "true; (exp(x) + 10^200) - 10^200 == exp(x); x: real",
    "true; cosh(x)^2 - sinh(x)^2 == 1; x: real",
    "false; cosh(x)^2 - sinh(x)^2 == 0; x: [500, 600]",
    "false; cosh(x)^2 - sinh(x)^2 == 1 + 10^(-20); x: [500, 600]",
    "false; (cosh(x)^2 - sinh(x)^2)*exp(x) == 0; x: [500, 600]",
    "false; exp(-x)*(cosh(x)^2 - sinh(x)^2) == 0; x: [500, 600]",
    "true; Sum((-1)^k*binomial(n, k)/(k + x), (k, 0, n)) == beta(x, n + 1); n: integer [0, oo) | x: positive",
    "true; sin(x + y) - sin(x)*cos(y) - cos(x)*sin(y) == 0; x: real | y: real",
]

ASSUMPTIONS = [
    "true; x^2 + y^2 >= 1/2; x: real | y: real; x + y == 1",
    "false; x^2 + y^2 > 1/2; x: real | y: real; x + y == 1",
    "true; x^4 + y^4 == 1 - 2*x^2*y^2; x: real | y: real; x^2 + y^2 == 1",
    "false; y == sqrt(1 - x^2); x: real | y: real; x^2 + y^2 == 1",
    "true; x == LambertW(y); x: positive | y: positive; x*exp(x) == y",
    "true; x^3 == x + 1; x: real; x^3 - x - 1 == 0",
    "true; x > 0.7; x: real; cos(x) == x",
    "false; x > 0.8; x: real; cos(x) == x",
    "true; conjugate(z) == 1/z; z: complex; Abs(z) == 1",
    "true; z^3 == 1; z: complex; z^2 + z + 1 == 0",
    "true; a*b <= c^2/2; a: integer [1, oo) | b: integer [1, oo) | c: integer [1, oo); a^2 + b^2 == c^2",
    "true; (-1)^n == 1; n: integer | m: integer; n == 2*m",
    "true; (-1)^n == 1; n: integer; floor(n/2) == n/2",
    "true; x > y; x: real | y: real; x > y + 1000 | x < y + 1000.001",
    "false; x < y + 1000.0009; x: real | y: real; x > y + 1000 | x < y + 1000.001",
    "true; (x - (1 - sqrt(r))^2)*((1 + sqrt(r))^2 - x) >= 0; x: real | r: (0, 10^(-6)); (1 - sqrt(r))^2 <= x "
    "| x <= (1 + sqrt(r))^2",
    "true; re(z) > 0; z: complex; Abs(z - 50 - 20*I) < 1/1000",
    "true; x > 4; x: real | y: real; (x - 5)^2 + (y - 70)^2 < 1/100",
    "true; p*q*r <= 1/27; p: positive | q: positive | r: positive; p + q + r == 1",
    "false; p*q*r < 1/27; p: positive | q: positive | r: positive; p + q + r == 1",
    "undefined; x == 1; x: real; x > 2 | x < 1",
    "undefined; 1/(x - x) == 0; x: real",
    "undefined; 1/(sin(x)^2 + cos(x)^2 - 1) == 0; x: real",
    "true; x^2 > 2; x: real; x > sqrt(2)",
    "true; sin(x) > 0; x: (0, pi)",
    "false; sin(x) > 0; x: (0, pi]",
    "false; x < 1/3; x: real; 3*x <= 1",
    "false; x^2 < 2; x: real; x^2 <= 2",
    "true; exp(x) <= 2; x: real; x <= log(2)",
    "true; sin(x) > 0; x: (0, pi)",
    "true; x < E; x: (1, E)",
    "true; n > 3; n: integer (log(8)/log(2), 9)",
]

DERIVATIVES_AND_COEFFICIENTS = [
    "true; Derivative(1/(1 - x), (x, n)) == factorial(n)/(1 - x)^(n + 1); n: integer [0, oo) | x: complex",
    "false; Derivative(x^7*exp(0*x), (x, n)) != 0; n: integer [0, oo) | x: positive",
    "true; Derivative(x^a, (x, n)) == ff(a, n)*x^(a - n); n: integer [0, oo) | x: positive | a: real",
    "true; Derivative((x^2 - 1)^n, (x, n)) == 2^n*factorial(n)*legendre(n, x); n: integer [0, oo) | x: real",
    "true; Derivative(Abs(x), x) == x/Abs(x); x: real",
    "true; Derivative(Abs(x)^3, x) == 3*x*Abs(x); x: real",
    "true; Subs(Derivative(Sum(sin(k*x)/k, (k, 1, oo)), x), x, 3) == -1/2",
    "false; Subs(Derivative(Sum(sin(k*x)/k, (k, 1, oo)), x), x, 3) == -0.499999",
    "true; Derivative(Integral(exp(-t^2), (t, 0, x)), x) == exp(-x^2); x: real",
    "true; Derivative(Integral(exp(-x*t)/(1 + t), (t, 0, oo)), x) == exp(x)*uppergamma(0, x) - 1/x; x: positive",
    "true; Derivative(Derivative(exp(x*y), x), y) == (1 + x*y)*exp(x*y); x: real | y: real",
    "true; Derivative(gamma(x), x) == gamma(x)*digamma(x); x: real",
    "true; Derivative(asin(x), x) == 1/sqrt(1 - x^2); x: real",
    "true; Coefficient(1/(1 - z - z^2), z, n) == fibonacci(n + 1); n: integer [0, oo)",
    "true; Coefficient((1 - sqrt(1 - 4*z))/(2*z), z, n) == catalan(n); n: integer [0, oo)",
    "false; Coefficient((1 - sqrt(1 - 4*z))/(2*z), z, n) == catalan(n + 1); n: integer [0, oo)",
    "true; Coefficient(z/(1 - exp(-z)), z, n) == bernoulli(n)/factorial(n); n: integer [0, oo)",
    "true; Coefficient(cos(sqrt(z)), z, n) == (-1)^n/factorial(2*n); n: integer [0, oo)",
    "true; Coefficient((1 + z)^a, z, n) == binomial(a, n); n: integer | a: complex",
    "true; Coefficient(exp(2*x*z - z^2), z, n) == hermite(n, x)/factorial(n); n: integer [0, oo) | x: real",
    "true; Coefficient((z + 1/z)^(2*n), z, 0) == binomial(2*n, n); n: integer [0, oo)",
    "true; Coefficient(Sum(z^k*k^2, (k, 0, oo)), z, n) == n^2; n: integer [0, oo)",
    "false; Coefficient((1 - z^60)/(1 - z), z, n) == 1; n: integer [0, oo)",
]

HUGE_NUMBERS = [
    "true; (1 + 10^(-9))^(10^9) < E",
    "true; fibonacci(10^12) > 10^100",
    "true; Sum(k, (k, 1, 10^12)) == 10^12*(10^12 + 1)/2",
    "not false; Product(1 + 1/k, (k, 1, 10^12)) == 10^12 + 1",
    "not false; binomial(10^18, 10^17) > 1",
    "not false; bernoulli(10^12) < 0",
    "not false; bernoulli(10^6, 1/3) != 0",
    "not false; harmonic(10^30, 3) < 2",
    "not false; hermite(10^9, 1/3) != 0",
    "not false; legendre(10^12, 1/3) < 1",
    "not false; laguerre(10^10, 3) < 100",
    "not false; Abs(chebyshevt(10^40, 1/3)) <= 1",
    "not false; besselj(10^9, 10^9) < 1",
    "not false; besselk(10^9, 1) > 1",
    "not false; Abs(zeta(1/2 + 10^20*I)) > 0",
    "not false; zeta(-10^15 - 1/2, 1/3) != 0",
    "not false; zeta(3, -10^15 - 1/2) != 0",
    "not false; hyper([-10^12, 1], [2], 1/2) < 1",
    "not false; hyper([10^9, 10^9], [1/2], 1/2) > 1",
    "not false; Derivative(exp(x), (x, 10^9)) == exp(x); x: real",
    "not false; Coefficient(exp(z), z, 10^9) > 0",
    "not false; floor(exp(10^9)) > 0",
    "not false; gamma(exp(exp(20))) > 1",
    "not false; uppergamma(10^12, 10^12) > 0",
    "not false; rf(1/3, 10^12) > 0",
    "not false; catalan(10^12) > 0",
]


@pytest.mark.parametrize("case", NARROW_REGIONS)
def test_narrow_regions(case):
    assert_decided(case)


@pytest.mark.parametrize("case", TINY_DIFFERENCES)
def test_tiny_differences(case):
    assert_decided(case)


@pytest.mark.parametrize("case", SPECIAL_POINTS)
def test_special_points(case):
    assert_decided(case)


@pytest.mark.parametrize("case", LARGE_VALUES)
def test_large_values(case):
    assert_decided(case)


@pytest.mark.parametrize("case", BRANCH_CUTS)
def test_branch_cuts(case):
    assert_decided(case)


@pytest.mark.parametrize("case", CANCELLATION)
def test_cancellation(case):
    assert_decided(case)


@pytest.mark.parametrize("case", ASSUMPTIONS)
def test_assumptions(case):
    assert_decided(case)


@pytest.mark.parametrize("case", DERIVATIVES_AND_COEFFICIENTS)
def test_derivatives_and_coefficients(case):
    assert_decided(case)


@pytest.mark.parametrize("case", HUGE_NUMBERS)
def test_huge_numbers(case):
    assert_decided(case)
