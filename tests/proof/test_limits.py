from fractions import Fraction
from math import comb
from random import Random

import pytest

from mm1sym.language.printing import to_text
from mm1sym.proof.prover import prove
from tests.proof.support import assert_not_proved, assert_proved, goals, lines

QUEUE = "lam, mu: positive; i, j: integer [0, oo)"

GENERAL = """
Asymptotic(Sum(exp(log(k)^(a^2+b^2)), (k, 2, n)), n*exp(log(n)^(a^2+b^2)), n, oo) | a, b: positive | a^2 + b^2 < 1
Limit(sin(x)/x, x, 0) == 1
Limit(2^floor(x)/3^x, x, oo) == 0
Limit((Max(sin(x), 0) + floor(cos(x)) + erf(sin(x)))/x, x, oo) == 0
Limit(gamma(z + n)/(gamma(n)*n^z), n, oo) == 1 | z: complex
Limit(legendre(n, x)/x^n, x, oo) == binomial(2*n, n)/2^n | n: integer [0, oo)
Limit(hyper([a, b], [a + b + 1], x), x, 1, "-") == gamma(a + b + 1)/(gamma(a + 1)*gamma(b + 1)) | a, b: positive
Limit(Integral(1/log(u), (u, 2, x))*log(x)/x, x, oo) == 1
Limit(Integral(exp(a*u^3), (u, 0, 1)), a, 0) == 1
Limit(Transition(0, 1, t, c, 2*c), c, oo) == 1/4 | t: positive
Limit((1 - cos(a*x))/x^2, x, 0) == a^2/2 | a: real
Limit((tan(sin(x)) - sin(tan(x)))/x^7, x, 0) == 1/30
Limit((1 + z/n)^n, n, oo) == exp(z) | z: complex; n: integer
Limit(x^x, x, 0) == 1
Limit(x^a*log(x), x, 0) == 0 | a: positive
Limit(x^a*exp(-b*x), x, oo) == 0 | a: real; b: positive
Limit(n^k*r^n, n, oo) == 0 | r: (-1, 1); k: integer [0, oo); n: integer
Limit(z^n, n, oo) == 0 | z: complex; n: integer | Abs(z) < 1
Limit((a^n + b^n)^(1/n), n, oo) == Max(a, b) | a, b: positive
Limit(sqrt(x^2 + a*x) + x, x, -oo) == -a/2 | a: real
Limit(log(log(x))/log(x), x, oo) == 0
Limit(exp(sqrt(log(x)))/x^a, x, oo) == 0 | a: positive
Limit(exp(1/x), x, 0, "-") == 0
Limit(exp(1/x), x, 0) == oo
Limit(1/x, x, 0, "-") == -oo
Limit(x*sin(1/x), x, 0) == 0
Limit((x + sin(x))/(x + cos(x)), x, oo) == 1
Limit(x*(2 + sin(x)), x, oo) == oo
Limit((-1)^n/n, n, oo) == 0 | n: integer
Limit(n*sin(2*pi*n + 1/n), n, oo) == 1 | n: integer
Limit(Abs(x)/x, x, 0, "-") == -1
Limit(floor(x)/x, x, oo) == 1
Limit(ceiling(x), x, k) == k + 1 | k: integer
Limit(n - 2*floor(n/2) + (-1)^n/2, n, oo) == 1/2 | n: integer
Limit(x*(pi/2 - atan(x)), x, oo) == 1
Limit(acos(1 - x)/sqrt(x), x, 0) == sqrt(2)
Limit((asin(x) - asin(1/2))/(x - 1/2), x, 1/2) == 2/sqrt(3)
Limit(tanh(a*x), x, oo) == -1 | a: (-oo, 0)
Limit((x^n - a^n)/(x - a), x, a) == n*a^(n - 1) | a: positive; n: real
Limit(sqrt(-1 - I*x), x, 0) == -I
Limit(log(-1 + I*x), x, 0) == I*pi
Limit(exp(-s*t), t, oo) == 0 | s: complex | re(s) > 0
Asymptotic(factorial(n), sqrt(2*pi*n)*(n/E)^n, n, oo)
Asymptotic(binomial(2*n, n), 4^n/sqrt(pi*n), n, oo)
Asymptotic(catalan(n), 4^n/(sqrt(pi)*n^(3/2)), n, oo)
Asymptotic(gamma(x + a)/gamma(x + b), x^(a - b), x, oo) | a, b: real
Asymptotic(binomial(n, k), n^k/factorial(k), n, oo) | k: integer [0, oo)
Limit(binomial(n, k)*(c/n)^k*(1 - c/n)^(n - k), n, oo) == exp(-c)*c^k/factorial(k) | k: integer [0, oo); c: positive
Limit(factorial(n)^(1/n)/n, n, oo) == 1/E
Limit(n*(factorial(n)*exp(n)/(n^n*sqrt(2*pi*n)) - 1), n, oo) == 1/12
Limit(factorial(n)*n^z/rf(z, n + 1), n, oo) == gamma(z) | z: positive
Limit(z^n/factorial(n), n, oo) == 0 | z: complex; n: integer
Limit(gamma(x) - 1/x, x, 0) == -EulerGamma
Limit((x + n)*gamma(x), x, -n) == (-1)^n/factorial(n) | n: integer [0, oo)
Limit(harmonic(n) - log(n), n, oo) == EulerGamma
Limit(Sum(1/k, (k, 1, n)) - log(n), n, oo) == EulerGamma
Limit(n*(zeta(2) - Sum(1/k^2, (k, 1, n))), n, oo) == 1
Limit(2^s*(zeta(s) - 1), s, oo) == 1
Limit(fibonacci(n + 1)/fibonacci(n), n, oo) == GoldenRatio | n: integer
Limit(x*(1 - besseli(n + 1, x)/besseli(n, x)), x, oo) == n + 1/2 | n: real
Asymptotic(besseli(n, x), (x/2)^n/factorial(n), x, 0) | n: integer [0, oo)
Asymptotic(besseli(n, x), (x/2)^n/factorial(n), n, oo) | x: positive
Asymptotic(besselk(n, x), sqrt(pi/(2*x))*exp(-x), x, oo) | n: real
Asymptotic(besselk(0, x), -log(x), x, 0)
Limit(besselj(n, x), x, oo) == 0 | n: real
Asymptotic(erfc(x), exp(-x^2)/(x*sqrt(pi)), x, oo)
Limit(erf(x)/x, x, 0) == 2/sqrt(pi)
Limit((erf(a + h) - erf(a))/h, h, 0) == 2*exp(-a^2)/sqrt(pi) | a: real
Limit(lowergamma(a, x), x, oo) == gamma(a) | a: positive
Asymptotic(LambertW(x), log(x), x, oo)
Limit(chebyshevu(n + 1, x)/chebyshevu(n, x), n, oo) == x + sqrt(x^2 - 1) | x: [1, oo); n: integer
Limit(chebyshevu(n, x)/n, n, oo) == 0 | x: (-1, 1); n: integer
Limit(chebyshevt(n, cos(y/n)), n, oo) == cos(y) | y: positive; n: integer
Limit(sin((n + 1)*y)/sin(y), y, 0) == n + 1 | n: integer
Limit((hyper([a, b], [c], x) - 1)/x, x, 0) == a*b/c | a, b, c: positive
Limit(Sum(r^k, (k, 0, n)), n, oo) == 1/(1 - r) | r: (-1, 1)
Limit(Sum(x^k/factorial(k), (k, 0, n)), n, oo) == exp(x) | x: real
Limit(Sum(k^p, (k, 1, n))/n^(p + 1), n, oo) == 1/(p + 1) | p: positive
Limit(Sum(1/sqrt(k), (k, 1, n)), n, oo) == oo
Asymptotic(Sum(2^k/k, (k, 1, n)), 2^(n + 1)/n, n, oo)
Asymptotic(Sum(factorial(k), (k, 1, n)), factorial(n), n, oo)
Asymptotic(Sum(catalan(k)/4^k, (k, n, oo)), 2/sqrt(pi*n), n, oo)
Asymptotic(Integral(exp(-u)/sqrt(1 + u^3), (u, x, oo)), exp(-x)/x^(3/2), x, oo)
Limit(Integral(exp(-u^2), (u, 0, x)), x, oo) == sqrt(pi)/2
Limit(Product(1 - 1/k^2, (k, 2, n)), n, oo) == 1/2
Limit(Sum(1/(n + k), (k, 1, n)), n, oo) == log(2)
Limit(Sum(n/(n^2 + k^2), (k, 1, n)), n, oo) == pi/4
Limit(Sum(sin(k*x)/x, (k, 1, n)), x, 0) == n*(n + 1)/2 | n: integer [0, oo)
Limit(Limit(x/(x + y), y, 0), x, 0) == 1
Limit(Piecewise((x, x < 1), (2, True)), x, 1, "-") == 1
Limit(x*(exp(1/x + exp(-x)) - 1), x, oo) == 1
Limit(exp(x)*(exp(1/x + exp(-x)) - exp(1/x)), x, oo) == 1
Sum(1/(k*log(k + 1)^(1/2)), (k, 1, oo)) == oo
Limit(Integral(sin(u)/u, (u, 0, x))/x, x, 0) == 1
Limit(Sum(1/(2*k - 1), (k, 1, n)) - log(n)/2, n, oo) == log(2) + EulerGamma/2
Limit(Sum(1/sqrt(k), (k, 1, n)) - 2*sqrt(n), n, oo) == zeta(1/2)
Limit(Sum(sqrt(k/n), (k, 0, n))/n, n, oo) == 2/3
Limit(Sum((-1)^k/(2*k + 1), (k, 0, n)), n, oo) == pi/4
Sum(1/(k*log(k)), (k, 2, oo)) == oo
Limit(Sum(1/(k^3 + k + 1), (k, 0, n)), n, oo) == Sum(1/(k^3 + k + 1), (k, 0, oo))
Limit(Sum(1/k, (k, n + 1, 2*n)), n, oo) == log(2)
Limit(Integral(exp(-u^2), (u, x, oo))*x*exp(x^2), x, oo) == 1/2
"""

OF_THE_QUEUE = f"""
Limit(Transition(i, j, t, lam, mu), t, oo) == (1 - lam/mu)*(lam/mu)^j | {QUEUE} | lam < mu
Limit(Transition(i, j, t, lam, mu), t, oo) == 0 | {QUEUE} | lam >= mu
Asymptotic(Transition(i, j, t, mu, mu), 1/sqrt(pi*mu*t), t, oo) | {QUEUE}
Asymptotic(Moment(1, i, t, mu, mu), 2*sqrt(mu*t/pi), t, oo) | {QUEUE}
Limit(Moment(1, i, t, lam, mu)/t, t, oo) == Max(lam - mu, 0) | {QUEUE}
Limit(Moment(1, i, t, lam, mu) - (lam - mu)*t, t, oo) == i + (mu/lam)^i*mu/(lam - mu) | {QUEUE} | lam > mu
Limit((Moment(2, 0, t, lam, mu) - Moment(1, 0, t, lam, mu)^2)/t, t, oo) == lam + mu | {QUEUE} | lam > mu
Limit(Moment(2, i, t, lam, mu), t, oo) == oo | {QUEUE} | lam >= mu
Limit(FactorialMoment(3, i, t, lam, mu), t, oo) == 6*(lam/(mu - lam))^3 | {QUEUE} | lam < mu
Limit(PassageCDF(i, j, t, lam, mu), t, oo) == Min(1, mu/lam)^Max(i - j, 0) | {QUEUE}
Asymptotic(1 - PassageCDF(i + 1, 0, t, mu, mu), (i + 1)/sqrt(pi*mu*t), t, oo) | {QUEUE}
Asymptotic(PassageDensity(1, 0, t, lam, mu)\
, (mu/lam)^(1/2)*exp(-(sqrt(mu) - sqrt(lam))^2*t)/(2*sqrt(pi)*(lam*mu)^(1/4)*t^(3/2)), t, oo) | {QUEUE}
Limit(PassageDensity(1, 0, t, lam, mu)/(1 - PassageCDF(1, 0, t, lam, mu)), t, oo) == (sqrt(mu) - sqrt(lam))^2\
 | {QUEUE} | lam <= mu
Limit(Unrestricted(k + 1, t, lam, mu)/Unrestricted(k, t, lam, mu), t, oo) == sqrt(lam/mu) | {QUEUE}; k: integer
Limit(log(Autocorrelation(t, lam, mu))/t, t, oo) == -(sqrt(mu) - sqrt(lam))^2 | {QUEUE} | lam < mu
Limit(ZeroAvoiding(i + 1, j, t, lam, mu)/(1 - PassageCDF(i + 1, 0, t, lam, mu)), t, oo)\
 == j*(1 - sqrt(lam/mu))^2*sqrt(lam/mu)^(j - 1) | {QUEUE} | lam < mu
Limit(Integral(Transition(i, 0, u, lam, mu), (u, 0, t))/t, t, oo) == 1 - lam/mu | {QUEUE} | lam < mu
Limit(Integral(Transition(0, 0, u, lam, mu), (u, 0, t)), t, oo) == 1/(lam - mu) | {QUEUE} | lam > mu
Limit(Derivative(Moment(1, i, t, lam, mu), t), t, oo) == 0 | {QUEUE} | lam <= mu
Limit(Sum(z^j*Transition(0, j, t, lam, mu), (j, 0, oo)), t, oo) == (mu - lam)/(mu - lam*z) | {QUEUE}; z: (0, 1)\
 | lam < mu
Limit(Sum(Transition(i, k, t, lam, mu), (k, 0, j)), t, oo) == 1 - (lam/mu)^(j + 1) | {QUEUE} | lam < mu
Asymptotic(Transition(i, i + j, t, lam, mu), (lam*t)^j/factorial(j), t, 0) | {QUEUE}
Asymptotic(PassageDensity(i + 1, 0, t, lam, mu), mu^(i + 1)*t^i/factorial(i), t, 0) | {QUEUE}
Asymptotic(PassageCDF(0, j, t, lam, mu), (lam*t)^j/factorial(j), t, 0) | {QUEUE}
Limit(Transition(i, j, t, lam, mu), t, 0) == KroneckerDelta(i, j) | {QUEUE}
Limit((1 - Transition(i + 1, i + 1, t, lam, mu))/t, t, 0) == lam + mu | {QUEUE}
Limit((1 - Autocorrelation(t, lam, mu))/t, t, 0) == (mu - lam)^2/mu | {QUEUE} | lam < mu
Limit((Moment(1, i + 1, t, lam, mu) - i - 1)/t, t, 0) == lam - mu | {QUEUE}
Limit((Moment(1, 0, t + h, lam, mu) - Moment(1, 0, t, lam, mu))/h, h, 0)\
 == lam - mu + mu*Transition(0, 0, t, lam, mu) | {QUEUE}; t: positive
Limit(s*Laplace(Transition(i, j, t, lam, mu), t, s), s, 0) == (1 - lam/mu)*(lam/mu)^j | {QUEUE} | lam < mu
Limit(s*Laplace(Transition(i, j, t, lam, mu), t, s), s, oo) == KroneckerDelta(i, j) | {QUEUE}
Limit(Laplace(PassageDensity(1, 0, t, lam, mu), t, s), s, 0) == Min(1, mu/lam) | {QUEUE}
Asymptotic(Laplace(Transition(0, 0, t, mu, mu), t, s), 1/sqrt(mu*s), s, 0) | {QUEUE}
Limit(Transition(n, j, t, lam, mu), n, oo) == 0 | {QUEUE}; t: [0, oo)
Limit(n^2*Transition(i, n, t, lam, mu), n, oo) == 0 | {QUEUE}; t: [0, oo)
Limit(Moment(1, n, t, lam, mu) - n, n, oo) == (lam - mu)*t | {QUEUE}; t: [0, oo)
Asymptotic(Unrestricted(n, t, lam, mu), exp(-(lam + mu)*t)*(lam*t)^n/factorial(n), n, oo) | {QUEUE}; t: positive
Limit(Transition(i + j + 1, j + 1, t, lam, mu), lam, 0) == exp(-mu*t)*(mu*t)^i/factorial(i) | {QUEUE}; t: [0, oo)
Limit(Transition(i, i + j, t, lam, mu), mu, 0) == exp(-lam*t)*(lam*t)^j/factorial(j) | {QUEUE}; t: positive
Limit(PassageDensity(1, 0, t, lam, mu), lam, 0) == mu*exp(-mu*t) | {QUEUE}; t: [0, oo)
Limit(Autocorrelation(t, lam, mu), lam, 0) == exp(-mu*t) | {QUEUE}; t: [0, oo)
Limit(Transition(i, j, t, lam, mu), lam, mu) == Transition(i, j, t, mu, mu) | {QUEUE}; t: [0, oo)
Limit(Transition(0, 0, t, lam, mu), mu, oo) == 1 | {QUEUE}; t: [0, oo)
Limit(Moment(1, 0, n*t, lam, mu)/n, n, oo) == (lam - mu)*t | {QUEUE}; t: positive | lam > mu
Limit((1 - r)*Moment(1, 0, 2*t/(1 - r)^2, r, 1), r, 1, "-")\
 == 1 - (1 + t)*erfc(sqrt(t/2)) + sqrt(2*t/pi)*exp(-t/2) | t: [0, oo)
Limit(PassageCDF(n, 0, n^2*t, mu, mu), n, oo) == erfc(1/(2*sqrt(mu*t))) | {QUEUE}; t: positive
Limit(PassageCDF(n, 0, n^2*t, 1 - 1/n, 1), n, oo) == (erfc((1 - t)/(2*sqrt(t))) + E*erfc((1 + t)/(2*sqrt(t))))/2\
 | t: positive
Limit(StepTransition(n, i, j, p), n, oo) == (1 - 2*p)/(1 - p)*(p/(1 - p))^j | {QUEUE}; p: (0, 1/2)
Limit(Moment(r, i, t, lam, mu), t, oo) == Sum(j^r*(1 - lam/mu)*(lam/mu)^j, (j, 0, oo))\
 | {QUEUE}; r: integer [0, oo) | lam < mu
Limit(Sum(Transition(i, k, t, lam, mu), (k, 0, n)), n, oo) == 1 | {QUEUE}; t: positive
"""

FALSE = f"""
Asymptotic(Sum(exp(log(k)^(a^2+b^2)), (k, 2, n)), n*exp(log(n)^(a^2+b^2)), n, oo) | a, b: positive | a^2 + b^2 <= 1
Limit(sin(x), x, oo) == 0
Limit(2^floor(x)/2^x, x, oo) == 1
Limit(Max(sin(x), 0), x, oo) == 0
Limit(x^z, x, oo) == 1 | z: complex | re(z) == 0
Limit(chebyshevt(n, x)/x^n, x, oo) == 2^(n - 1) | n: integer [0, oo)
Limit((1 - x)*hyper([1, 1/3], [1/3], x), x, 1, "-") == 0
Limit(Integral(1/log(u), (u, 1, x))*log(x)/x, x, oo) == 1
Limit(Integral(a*exp(u^3)/(a^2 + u^2), (u, 0, 1)), a, 0) == 0
Limit(Integral(a*u^(a - 1)*exp(u^3), (u, 0, 1)), a, 0) == 0
Limit(Integral(u^a*0^a*exp(u^3), (u, 0, 1)), a, 0) == Integral(exp(u^3), (u, 0, 1))
Limit(Transition(0, 1, t, c, 2*c), c, oo) == 1/4 | t: [0, oo)
Limit(sin(x), x, oo) <= 1
Limit(x*sin(x), x, oo) == oo
Limit(x*(1 + sin(x)), x, oo) == oo
Limit(1/(x*(1 + sin(x))), x, oo) == 0
Limit(sin(pi*x), x, oo) == 0 | x: real
Limit((-1)^n*n, n, oo) == oo | n: integer
Limit(tan(x)/x, x, oo) == 0
Limit(x - floor(x), x, oo) == 0
Limit(n - 2*floor(n/2), n, oo) == 0 | n: integer
Limit(floor(cos(x)), x, 0) == 1
Limit(r^n, n, oo) == 0 | r: (0, 1]; n: integer
Limit(r^n, n, oo) == 0 | r: [-1, 1); n: integer
Limit(z^n, n, oo) == 0 | z: complex; n: integer | Abs(z) <= 1
Limit(x^a, x, 0) == 0 | a: [0, oo)
Limit(exp(-s*t), t, oo) == 0 | s: complex | re(s) >= 0
Limit((a*x + 1)/(a*x + 2), x, oo) == 1 | a: real
Limit(a*x, x, oo) == oo | a: [0, oo)
Limit(I*x, x, oo) == oo
Limit(x + I, x, oo) == oo
Limit(1/x, x, 0, "-") == oo
Limit(1/x, x, 0) < oo
Limit(exp(1/x), x, 0) == 0
Limit(sqrt(x^2)/x, x, -oo) == 1
Limit(sqrt(-1 - I*x), x, 0) == I
Limit(log(-1 - I*x^9), x, 0) == I*pi
Limit(sqrt(-1 - I*exp(-1/x) + x/(1 - x)), x, 0) == I
Limit(atan(1/x), x, 0, "-") == pi/2
Limit(x^(1/log(x)), x, oo) == 1
Limit(exp(x + sin(x))/exp(x), x, oo) == 1
Limit(exp(floor(x))/exp(x), x, oo) == 1
Limit(exp(x)*(1/(x + 1) - 1/(x + 1 + exp(-x)))*x^2, x, oo) == 0
Asymptotic(exp(x + sqrt(x)), exp(x), x, oo)
Asymptotic(factorial(n), sqrt(pi*n)*(n/E)^n, n, oo)
Asymptotic(catalan(n), 4^n/(sqrt(pi)*n^(1/2)), n, oo)
Asymptotic(a*x + 1, a*x + 2, x, oo) | a: real
Asymptotic(0*x, 0*x, x, oo)
Asymptotic(besselj(0, x), sqrt(2/(pi*x))*cos(x - pi/4), x, oo)
Asymptotic(besseli(n, x), (x/2)^n/gamma(n + 1) + x^9, x, 0) | n: integer [-3, 3]
Limit(besseli(n, x), x, 0) == 0 | n: integer
Limit(erf(x), x, -oo) == 1
Limit(x*gamma(x - 1), x, 0) == 1
Limit(1/gamma(x), x, -oo) == 0 | x: real
Limit(chebyshevu(n, x)/n, n, oo) == 0 | x: (-1, 1]; n: integer
Limit(Sum(r^k, (k, 0, n)), n, oo) == 1/(1 - r) | r: [-1, 1)
Limit(Sum(1/k^p, (k, 1, n)), n, oo) == oo | p: (0, 2)
Limit(Sum(1/k^p, (k, 1, n)), n, oo) == zeta(p) | p: (0, 1)
Limit(Sum(Max(1/k, 1/k^2*3), (k, 1, n)) - log(n), n, oo) == EulerGamma
Limit(Sum(1/k, (k, n, oo)), n, oo) == 0
Limit(Sum(n/(n + k)^2, (k, 0, oo)), n, oo) == 0
Limit(Sum(1/k^2, (k, 1, n))*n/n, n, oo) == 0
Limit(Sum((-1)^k, (k, 0, n))/n, n, oo) == 1
Limit(Sum(sin(pi*k)^2 + cos(2*pi*k), (k, 1, n))/n, n, oo) == 1/2
Limit(Integral(1/u, (u, 0, x)), x, 0) == 0
Limit(Integral(1/(u*log(u)), (u, 0, x)), x, 0) == 0
Limit(Integral(1/u^2, (u, 0, x))/x, x, oo) == 0
Limit(Integral(1/u, (u, x, oo)), x, oo) == 0
Limit(Integral(1/u, (u, 0, 1))/x, x, oo) == 0
Limit(Integral(x*exp(-x*u), (u, 0, oo)), x, 0) == 0
Sum(1/(k*log(k)^2), (k, 2, oo)) == oo
Sum((-1)^k*k, (k, 0, oo)) == oo
Limit(Transition(i, j, t, lam, mu), t, oo) == (1 - lam/mu)*(lam/mu)^j | {QUEUE}
Limit(Transition(i, j, t, lam, mu), t, oo) > 0 | {QUEUE} | lam <= mu
Limit(PassageCDF(i, j, t, lam, mu), t, oo) == 1 | {QUEUE}
Limit(PassageCDF(i, 0, t, lam, mu), t, oo) < 1 | {QUEUE} | lam > mu
Limit(Moment(1, 0, t, lam, mu), t, oo) == lam/(mu - lam) | {QUEUE} | lam != mu
Limit(Moment(1, 0, t, lam, mu) - (lam - mu)*t, t, oo) < oo | {QUEUE} | lam >= mu
Asymptotic(Transition(0, 0, t, mu, mu), 1/sqrt(2*pi*mu*t), t, oo) | {QUEUE}
Asymptotic(Transition(0, 0, t, mu, mu), 1/(sqrt(pi*mu)*t), t, oo) | {QUEUE}
Asymptotic(PassageDensity(1, 0, t, 1, 4), exp(-t)/(sqrt(pi)*t^(3/2)), t, oo)
Limit(exp(t)*(Transition(0, 0, t, 1, 4) - 3/4)*t^2, t, oo) == 0
Limit(exp(2*t)*Unrestricted(0, t, 1, 4), t, oo) == 0
Limit(exp(5*t)*PassageDensity(0, 1, t, 1, 4), t, oo) == 0
Limit(Convolution(sin(t), Transition(0, 0, t, 1, 4), t), t, oo) == 3/4
Limit(Convolution(exp(c*t), Transition(0, 0, t, 1, 4), t), t, oo) == -3/(4*c) | c: real
Limit(cos(t)*Transition(0, 0, t, 1, 4), t, oo) == 0
Limit(Sum(z^j*Transition(0, j, t, 1, 4), (j, 0, oo)), t, oo) == 3/(4 - z) | z: (0, 9)
Limit(Sum(Transition(0, j, t, 4, 1), (j, 0, oo)), t, oo) == 0
Limit(Sum(StepTransition(n, 0, j, 3/4), (j, 0, oo)), n, oo) == 0
Limit(Transition(i, j, t, lam, mu), t, 0) == 0 | {QUEUE}
Limit((1 - Transition(i, i, t, lam, mu))/t, t, 0) == lam + mu | {QUEUE}
Limit((Moment(1, i, t, lam, mu) - i)/t, t, 0) == lam - mu | {QUEUE}
Limit(Transition(n, n, t, lam, mu), n, oo) == 0 | {QUEUE}; t: positive
Limit(Transition(n, n + 1, t, lam, mu), n, oo) == Unrestricted(-1, t, lam, mu) | {QUEUE}; t: positive
Limit(Transition(1, 0, t, lam, mu), mu, oo) == 1 | {QUEUE}; t: [0, oo)
Limit(PassageCDF(1, 0, t, lam, mu), mu, oo) == 1 | {QUEUE}; t: [0, oo)
Limit(PassageCDF(n, 0, n*t, 1, 2), n, oo) == 1 | t: [1, oo)
Limit(PassageCDF(n, 0, t, 1/n, 2), n, oo) == 1 | t: positive
Limit(Transition(0, 0, t, lam, mu), lam, 0) == exp(-mu*t) | {QUEUE}; t: positive
Limit(Transition(0, 0, t, lam, mu), t, -oo) == 0 | {QUEUE}
Limit(Transition(0, 0, t, lam, mu), t, 0, "-") == 1 | {QUEUE}
Limit(Autocorrelation(t, lam, mu), lam, mu) == 1 | {QUEUE}; t: positive
Limit(StepTransition(n, i, j, p), n, oo) == (1 - 2*p)/(1 - p)*(p/(1 - p))^j | {QUEUE}; p: (0, 1)
Limit(s*Laplace(Transition(0, 0, t, lam, mu), t, s), s, 0) == 1 - lam/mu | {QUEUE}
Limit(Laplace(Transition(0, 0, t, 1, 2), t, s), s, -oo) == 0
"""


@pytest.mark.parametrize("line", lines(GENERAL) + lines(OF_THE_QUEUE))
def test_true(line):
    assert_proved(line)


@pytest.mark.parametrize("line", lines(FALSE))
def test_false(line):
    assert_not_proved(line)


@pytest.mark.parametrize("seed", range(12))
def test_second_term_of_a_power(seed):
    """log(1 + a/x + b/x^2) is a/x + (b - a^2/2)/x^2 + ..."""
    random = Random(seed)
    a, b, c = (random.choice([-3, -2, -1, 1, 2, 3]) for _ in range(3))
    limit = f"Limit(x*((1 + ({a})/x + ({b})/x^2)^({c}*x) - exp({a * c})), x, oo)"
    slope = c * (b - Fraction(a * a, 2))
    assert_proved(f"{limit} == ({slope})*exp({a * c})")
    assert_not_proved(f"{limit} == ({slope + Fraction(1, 2)})*exp({a * c})")


@pytest.mark.parametrize("seed", range(6))
def test_passage_density_at_both_ends(seed):
    """The density is k/t times that of the walk, whose leading terms at 0 and at oo are those of a Bessel function."""
    random = Random(seed)
    k, (up, down) = random.randint(1, 4), (random.randint(1, 3) for _ in range(2))
    density = f"PassageDensity({k + seed}, {seed}, t, {up**2}, {down**2})"
    late = f"{k}*({down}/{up})^{k}*exp(-{(up - down) ** 2}*t)/sqrt(4*pi*{up * down}*t^3)"
    assert_proved(f"Asymptotic({density}, {late}, t, oo)")
    assert_not_proved(f"Asymptotic({density}, {random.choice(['2', 't', '1/sqrt(t)', 'log(t)'])}*{late}, t, oo)")
    assert_proved(f"Asymptotic({density}, {down ** (2 * k)}*t^{k - 1}/factorial({k - 1}), t, 0)")


@pytest.mark.parametrize("r", [1, 2, 3])
def test_stationary_moments_meet_the_balance_equation(r):
    """E f(Q + 1) - E f(Q) times lam is balanced by the services, for f = x^(r + 1), with lam = 1 and mu = 3."""
    moments = ["1", *(f"Limit(Moment({k}, 2, t, 1, 3), t, oo)" for k in range(1, r + 1))]
    flow = " + ".join(f"({comb(r + 1, k) * (1 + 3 * (-1) ** (r + 1 - k))})*{m}" for k, m in enumerate(moments))
    assert_proved(f"{flow} == {2 * (-1) ** (r + 1)}")


@pytest.mark.parametrize(
    ("line", "passed_over"),
    [
        ("Asymptotic(a*x + 1, a*x, x, oo) | a: real", ["a == 0"]),
        ("Asymptotic(a*x + 1, a*x, x, oo) | a: positive", []),
        ("Asymptotic(Transition(0, 0, t, r, 1), 1 - r, t, oo) | r: (0, 1]", ["r - 1 == 0"]),
    ],
)
def test_proof_names_the_parameters_at_which_the_model_is_zero(line, passed_over):
    (goal,) = goals(line)
    assert [to_text(step.formula) for step in prove(goal).steps if "nothing is claimed" in step.text] == passed_over
