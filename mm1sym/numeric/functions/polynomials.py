"""The classical orthogonal polynomials, continued to negative and fractional degrees as SymPy continues them."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from mm1sym.numeric.errors import Undefined
from mm1sym.numeric.functions.accuracy import accurately, charge_terms, size
from mm1sym.numeric.functions.elementary import exp
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.registry import apply, function
from mm1sym.numeric.scalars import (
    HALF,
    ONE,
    ZERO,
    Extended,
    Value,
    ball,
    exact_bits,
    finite,
    integer_or_none,
    is_real,
    tamed,
)
from mm1sym.numeric.series import Series, compose

# Up to this degree a ball is put into the coefficients, which loses less than a bit and a half a degree.
HORNER_DEGREE = 24


def _laguerre_polynomial(n: int) -> fmpq_poly:
    terms = [ONE]
    for k in range(n):
        terms.append(terms[-1] * (k - n) / (k + 1) ** 2)
    return fmpq_poly(terms)


def _hermite_polynomial(n: int) -> fmpq_poly:
    terms = [ZERO] * n + [fmpq(2**n)]
    for k in range(n, 1, -2):
        terms[k - 2] = terms[k] * k * (k - 1) / (2 * (k - n - 2))
    return fmpq_poly(terms)


FAMILIES: dict[str, tuple[Callable[[int], fmpq_poly], Callable[[acb, acb], acb]]] = {
    "chebyshevt": (lambda n: fmpq_poly(fmpz_poly.chebyshev_t(n)), acb.chebyshev_t),
    "chebyshevu": (lambda n: fmpq_poly(fmpz_poly.chebyshev_u(n)), acb.chebyshev_u),
    "legendre": (fmpq_poly.legendre_p, acb.legendre_p),
    "laguerre": (_laguerre_polynomial, acb.laguerre_l),
    "hermite": (_hermite_polynomial, acb.hermite_h),
}


def _polynomial(head: str, degree: int) -> tuple[fmpq_poly, acb_poly]:
    key = (head, degree, ctx.prec)
    if key not in meter.memory:
        meter.spend(degree * (2 + degree / 20))
        exact = FAMILIES[head][0](degree)
        meter.memory[key] = exact, acb_poly(exact.coeffs())
    return meter.memory[key]


def coefficients(head: str, degree: int) -> list[fmpq]:
    return _polynomial(head, degree)[0].coeffs()


def _of_degree(head: str, degree: int, x: Value) -> Value:
    if degree == 0:
        return ONE
    if type(x) is Series:
        return compose(lambda at, length: _expansion(head, degree, at, length), x)
    if isinstance(x, Extended):
        return x.apply(head, (fmpq(degree), x))
    if type(x) is fmpq:
        if abs(x) == 1 and head in ("chebyshevt", "chebyshevu", "legendre"):
            return x ** (degree % 2) * (degree + 1 if head == "chebyshevu" else 1)
        if degree * (x.height_bits() + 8) <= exact_bits():
            return _polynomial(head, degree)[0](x)
    elif degree <= HORNER_DEGREE:
        return finite(FAMILIES[head][1](x, degree) if head.startswith("chebyshev") else _polynomial(head, degree)[1](x))
    if head.startswith("chebyshev"):
        return _chebyshev(head, degree, x)
    if head == "legendre" and is_real(x) and abs(ball(x).real) < 1:
        meter.spend((10 + min(degree, 1000) / 10) * precision_cost())
        return accurately(lambda z: acb(z.real.legendre_p(degree)), x)
    charge_terms(degree)
    return accurately(lambda z: FAMILIES[head][1](z, degree), x, cost=degree)


def _chebyshev(head: str, degree: int, x: Value) -> Value:
    meter.spend(degree.bit_length() * precision_cost())
    if degree < 2**30:
        return accurately(lambda z: FAMILIES[head][1](z, degree), x)
    angle = ball(x).acos()
    return finite((degree * angle).cos() if head == "chebyshevt" else ((degree + 1) * angle).sin() / angle.sin())


def _expansion(head: str, degree: int, at: Value, length: int) -> list[Value]:
    meter.spend(length * degree * (0.3 + degree / 500) * precision_cost())
    polynomial, terms = _polynomial(head, degree)[0], []
    for index in range(length):
        terms.append(tamed(polynomial(at)) if type(at) is fmpq else acb_poly(polynomial.coeffs())(at))
        polynomial = polynomial.derivative() / (index + 1)
    return terms


def _of_fractional_degree(head: str, n: Value, x: Value) -> Value:
    if not isinstance(n, Extended) and not isinstance(x, Extended):
        charge_terms(size(n))
        return accurately(FAMILIES[head][1], x, n)
    if head == "laguerre":
        return apply("hyper", (-n,), (ONE,), x)
    if head == "hermite":
        raise Undefined("hermite needs a whole degree")
    upper, lower = {"chebyshevt": (n, HALF), "chebyshevu": (n + 2, 3 * HALF), "legendre": (n + 1, ONE)}[head]
    return apply("hyper", (-n, upper), (lower,), (1 - x) * HALF) * (n + 1 if head == "chebyshevu" else ONE)


def _register(head: str, of_negative_degree: Callable[[int, Value], Value]) -> None:
    @function(head, cost=5, extended=True, wide=True)
    def evaluate(n: Value, x: Value) -> Value:
        degree = integer_or_none(n)
        if degree is None:
            return _of_fractional_degree(head, n, x)
        return _of_degree(head, degree, x) if degree >= 0 else of_negative_degree(degree, x)


def _no_negative_degree(degree: int, x: Value) -> Value:
    raise Undefined("hermite has a negative degree")


_register("chebyshevt", lambda n, x: _of_degree("chebyshevt", -n, x))
_register("chebyshevu", lambda n, x: ZERO if n == -1 else -_of_degree("chebyshevu", -n - 2, x))
_register("legendre", lambda n, x: _of_degree("legendre", -n - 1, x))
_register("laguerre", lambda n, x: exp(x) * _of_degree("laguerre", -n - 1, -x))
_register("hermite", _no_negative_degree)
