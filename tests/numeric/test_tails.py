"""Envelopes and the bounds on tails, held against values at points and against closed forms."""

from random import Random

import pytest
from flint import acb, arb, ctx, fmpq

from mm1sym.language.statements import read_expression
from mm1sym.language.tree import Symbol
from mm1sym.numeric.compiler import Program
from mm1sym.numeric.envelope_rules import on_envelopes
from mm1sym.numeric.envelopes import Envelope, Ray, far_tail, tail_enclosure
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.growth import X
from mm1sym.numeric.meter import meter
from mm1sym.numeric.scalars import NEGATIVE_OO, ONE, OO, ZERO, ball

PARTS = [
    "k", "k - 7/2", "1/(k + 3)", "sqrt(k^2 - 5)", "log(k + 2)", "log(1 + 1/k)", "(2/3)^k", "(-3/2)^k", "pi^(-k)",
    "(1 + I)^k", "k^(1/3 + I)", "(1 + 2/k)^k", "exp(-k^2/50 + k)", "exp(-exp(k/9))", "exp(I*k)", "k^(-k)", "sin(k)",
    "cos(1/k)", "sin(I*k/9)", "sinh(k/4)", "cosh(3/k)", "tanh(k/30)", "atan(5 - k)", "erf(k/20)", "erfc(k/20)",
    "asin(3/k)", "Abs(9 - k)", "floor(k/3)", "ceiling(1/k)", "Max(k, 20)", "Min(1/k, 2)", "KroneckerDelta(k, 4)",
    "Piecewise((1, k < 5), (1/k, True))", "factorial(k)", "1/gamma(k/2 + 1/3 + I)", "binomial(2*k, k)",
    "binomial(1/2, k)", "binomial(k, 3)", "binomial(5, k)", "rf(-3/2, k)", "ff(k, 2)", "beta(k, 3/2)", "catalan(k)",
    "fibonacci(k)", "harmonic(k)", "zeta(k/8)", "besseli(k, 3)", "besselj(k, 2*I)", "besseli(1, k)", "besselj(2, k)",
    "legendre(k, 1/3)", "chebyshevu(k, -1)", "hermite(3, k)", "besselk(7/2, k/3)", "uppergamma(5/2, k)", "digamma(k/9)",
]  # fmt: skip


@pytest.fixture(autouse=True)
def fresh_meter():
    meter.reset()
    with ctx.workprec(128):
        yield


def compiled(text):
    body, scope = read_expression(text, {"k": "real"}), Program([]).scope
    return scope.function(body, Symbol("k")), on_envelopes(body, "k", scope)


def assert_encloses(text, sharp):
    function, enveloped = compiled(text)
    envelope = enveloped(Envelope(Ray(arb(40), True, sharp), [(ONE, X)]))
    for index in (40, 41, 57, 200, 3001):
        bound = sum((ball(factor) * growth.at(arb(index)) for factor, growth in envelope.terms), acb(0))
        assert bound.is_finite()
        assert bound.overlaps(ball(function(fmpq(index)))), (text, index)


@pytest.mark.parametrize("text", PARTS)
@pytest.mark.parametrize("sharp", [False, True])
def test_each_rule_encloses_its_function(text, sharp):
    assert_encloses(text, sharp)


def test_random_combinations_are_enclosed():
    random, enclosed = Random(5), 0
    for _ in range(250):
        a, b, c = (f"({part})" for part in random.sample(PARTS, 3))
        text = random.choice([f"{a}*{b} - {c}", f"{a}/({b} + {c})", f"sqrt({a} + {b})*{c}", f"log({a}*{b} + 2) + {c}"])
        try:
            assert_encloses(text, random.random() < 0.5)
        except (Undefined, Unevaluated):
            continue
        enclosed += 1
    assert enclosed > 120


@pytest.mark.parametrize(
    ("term", "tail", "discrete"),
    [
        ("1/(k*(k + 1))", "1/(k + 1)", True),
        ("(2/3)^k", "2*(2/3)^k", True),
        ("k/factorial(k + 1)", "1/factorial(k + 1)", True),
        ("catalan(k)/4^k", "binomial(2*k + 1, k)/4^k", True),
        ("1/k^(3/2 + I)", "zeta(3/2 + I, k + 1)", True),
        ("1/(k*log(k)^2)", "1/log(k)", False),
        ("log(k)/k^2", "(1 + log(k))/k", False),
        ("k*exp(-k^2)", "exp(-k^2)/2", False),
        ("1/(1 + k^2)", "atan(1/k)", False),
    ],
)
def test_a_tail_lies_in_its_enclosure_which_is_not_much_wider(term, tail, discrete):
    exact = ball(compiled(tail)[0](fmpq(100)))
    enclosure = tail_enclosure(compiled(term)[1], 100, discrete)
    assert enclosure.overlaps(exact)
    assert enclosure.rad() < 20 * abs(exact)


@pytest.mark.parametrize(
    ("term", "limit"),
    [
        ("1/k^(1 + 10^(-60))", ZERO),
        ("1/(k*log(k)^1.01)", ZERO),
        ("1/(k^2 + 10^500)", ZERO),
        ("1/k - log(1 + 1/k)", ZERO),
        ("1/(k*log(k))", OO),
        ("binomial(2*k, k)/4^k", OO),
        ("1/k^2 - 10^(-90)/k", NEGATIVE_OO),
        ("factorial(k)/10^(50*k)", OO),
        ("(-1)^k/k", None),
        ("sin(k)^2/k", None),
        ("I/k", None),
    ],
)
def test_convergence_is_decided_or_left_open(term, limit):
    assert far_tail(compiled(term)[1], True) is limit


def test_a_function_without_a_rule_has_no_envelope():
    assert compiled("LambertW(k)")[1] is None
