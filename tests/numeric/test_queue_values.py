"""The queue's quantities against the exponential of a truncated generator, and each route against another."""

from fractions import Fraction
from functools import cache
from math import perm

import mpmath
import pytest
from flint import acb, arb, arb_mat, ctx, fmpq, fmpq_mat

from mm1sym.numeric.errors import Undefined
from mm1sym.numeric.meter import meter
from mm1sym.numeric.queue import closed, early, steps, values
from mm1sym.numeric.queue.chain import Chain
from tests.benchmarks.transition import bessel_series
from tests.numeric.queue_support import assert_agrees, assert_refuted, value_of
from tests.proof.support import lines

RATES = [(fmpq(1, 2), fmpq(5, 4)), (fmpq(3, 4), fmpq(3, 4)), (fmpq(6, 5), fmpq(1, 3))]
SIZE = 50
CASES = [
    ("Transition", (0, 0)), ("Transition", (2, 5)), ("Transition", (4, 1)), ("ZeroAvoiding", (1, 3)),
    ("ZeroAvoiding", (4, 2)), ("Unrestricted", (-3,)), ("Unrestricted", (0,)), ("Unrestricted", (2,)),
    ("PassageDensity", (3, 1)), ("PassageDensity", (1, 4)), ("PassageCDF", (2, 0)), ("PassageCDF", (0, 3)),
    ("FactorialMoment", (1, 0)), ("FactorialMoment", (3, 2)),
]  # fmt: skip


@pytest.fixture(autouse=True)
def fresh_meter():
    meter.reset()
    with ctx.workprec(160):
        yield


@cache
def exponential(lam, mu, t, absorbing=None):
    """The generator on SIZE states, with one that it never leaves, and its exponential."""
    generator = arb_mat(SIZE, SIZE)
    for state in set(range(SIZE)) - {absorbing}:
        for target, rate in ((state + 1, lam), (state - 1, mu)):
            if 0 <= target < SIZE:
                generator[state, target] = rate
                generator[state, state] -= rate
    return generator, (generator * t).exp()


def by_definition(name, indices, t, lam, mu):
    i, j = indices[0], indices[-1]
    if name.startswith("Passage"):
        generator, chances = exponential(lam, mu, t, j)
        return chances[i, j] if name == "PassageCDF" else sum(chances[i, k] * generator[k, j] for k in range(SIZE))
    chances = exponential(lam, mu, t, 0 if name == "ZeroAvoiding" else None)[1]
    if name == "Unrestricted":
        return chances[SIZE // 2, SIZE // 2 + i]
    if name.endswith("Moment"):
        return sum((k**i if name == "Moment" else perm(k, i)) * chances[j, k] for k in range(SIZE))
    return chances[i, j]


def assert_close(found, expected, digits=30):
    assert abs(acb(found) - expected) < abs(expected) * arb(10) ** -digits, (found, expected)


@pytest.mark.parametrize("lam, mu", RATES)
@pytest.mark.parametrize("name, indices", [*CASES, ("Moment", (3, 1))])
def test_a_quantity_is_that_of_the_generator(name, indices, lam, mu):
    found = value_of(f"{name}({', '.join(map(str, indices))}, 3/2, {lam}, {mu})")
    assert found.rigorous
    assert_close(found.ball, by_definition(name, indices, fmpq(3, 2), lam, mu))


def test_a_moment_may_have_a_fractional_order():
    expected = sum(arb(k).sqrt() * by_definition("Transition", (2, k), fmpq(3, 2), *RATES[0]) for k in range(SIZE))
    assert_close(value_of("Moment(1/2, 2, 3/2, 1/2, 5/4)").ball, expected)


def test_the_autocorrelation_is_that_of_the_generator():
    rho = fmpq(1, 20)
    product = sum(k * (1 - rho) * rho**k * by_definition("Moment", (1, k), fmpq(2), rho, fmpq(1)) for k in range(32))
    mean, variance = rho / (1 - rho), rho / (1 - rho) ** 2
    assert_close(value_of("Autocorrelation(2, 1/20, 1)").ball, (product - mean**2) / variance)


@pytest.mark.parametrize("lam, mu", RATES)
@pytest.mark.parametrize("t", [fmpq(1, 10), fmpq(30)])
@pytest.mark.parametrize("few_services", [0, 100])
def test_closed_forms_and_their_derivatives_are_those_of_the_chain(few_services, t, lam, mu, monkeypatch):
    monkeypatch.setattr(closed, "_FEW_SERVICES", few_services)
    with ctx.workprec(320):
        chain, walk = Chain(arb(lam), arb(mu)), closed.Walk(arb(lam), arb(mu), arb(t), 240)
        for name, indices in CASES + [("Autocorrelation", ())] * (lam < mu):
            expected = chain.mixture(name, indices).taylor(chain.rate * t, 2, 280)
            for order, term in enumerate(closed.taylor(name, indices, walk, 2, "whole")):
                assert term.overlaps(expected[order] * chain.rate**order), (name, indices, order)
                assert_close(term, expected[order] * chain.rate**order, 25)


@pytest.mark.parametrize("lam, mu", [*RATES, (fmpq(3), fmpq(1, 10**9)), (fmpq(1, 10**400), fmpq(3))])
@pytest.mark.parametrize("t", [fmpq(1, 10**200), fmpq(1, 10), fmpq(12)])
@pytest.mark.parametrize("bits", [10, 160])
def test_an_early_transition_is_that_of_the_chain(bits, t, lam, mu):
    for states in ((0, 0), (2, 5), (7, 1), (24, 24)):
        with ctx.workprec(320):
            chain = Chain(arb(lam), arb(mu))
            (expected,) = chain.mixture("Transition", states).taylor(chain.rate * t, 0, 280)
        with ctx.workprec(bits):
            found = early.transition(*states, arb(lam * t), arb(mu * t))
        assert found.overlaps(expected), states
        assert bits == 10 or found.rel_accuracy_bits() >= bits - 20, states


def test_heavy_traffic_at_a_large_time_is_the_bessel_series():
    with mpmath.workdps(40):
        expected = bessel_series(2, 3, mpmath.mpf(200), mpmath.mpf(9) / 10, mpmath.mpf(1))
        assert_close(values.value("Transition", (2, 3), fmpq(200), fmpq(9, 10), fmpq(1)), arb(str(expected)))


@pytest.mark.parametrize("p", [fmpq(1, 3), fmpq(1, 2), fmpq(4, 5)])
def test_steps_are_powers_of_the_matrix(p):
    matrix = fmpq_mat(16, 16)
    for state in range(15):
        matrix[state, state + 1] = p
        matrix[state, max(state - 1, 0)] = 1 - p
    power = matrix**9
    for i, j in ((0, 0), (3, 1), (2, 7), (1, 12)):
        assert value_of(f"StepTransition(9, {i}, {j}, {p})").exact == power[i, j]


@pytest.mark.parametrize("p", [fmpq(1, 3), fmpq(1, 2), fmpq(4, 5)])
def test_many_steps_by_reflection_are_those_taken_one_by_one(p, monkeypatch):
    expected = steps.step_transition(101, 3, 2, p)
    monkeypatch.setattr(steps, "STEP_REACH", 0)
    assert_close(steps.step_transition(101, 3, 2, p), acb(expected))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Transition(2, 2, 0, 1, 3)", 1),
        ("PassageDensity(2, 1, 0, 1, 3)", 3),
        ("PassageDensity(2, 2, 5, 1, 3)", 0),
        ("PassageCDF(2, 2, 0, 1, 3)", 1),
        ("ZeroAvoiding(0, 0, 0, 1, 3)", 0),
        ("FactorialMoment(2, 5, 0, 1, 3)", 20),
        ("Transition(4, 1, oo, 1, 3)", Fraction(2, 9)),
    ],
)
def test_edge_cases_are_exact(text, expected):
    assert value_of(text).exact == fmpq(expected.numerator, expected.denominator)


@pytest.mark.parametrize(
    "text",
    [
        "Transition(-1, 0, 1, 1, 2)",
        "Transition(0, 0, -1, 1, 2)",
        "Transition(0, 0, 1, 0, 2)",
        "Autocorrelation(1, 2, 2)",
    ],
)
def test_outside_the_domain_there_is_no_value(text):
    with pytest.raises(Undefined):
        value_of(text)


@pytest.mark.parametrize(
    "term", ["Transition(k, 2, 150, 4/5, 1)", "ZeroAvoiding(3, k, 150, 1, 1)", "PassageCDF(k, 1, 150, 5/4, 1)"]
)
def test_a_geometric_mixture_at_a_large_time_is_the_sum_of_its_terms(term):
    assert_close(value_of(f"Sum({term}/3^k, (k, 0, oo))").ball, value_of(f"Sum({term}/3^k, (k, 0, 90))").ball)


@pytest.mark.parametrize(
    "first, second",
    [
        ("3*PassageDensity(1, 3, u, 1, 2)", "1 - PassageCDF(1, 0, u, 1, 2)"),
        ("FactorialMoment(2, 1, u, 3, 2)", "Sum(Unrestricted(k, u, 3, 2)/2^k, (k, -1, 1))"),
    ],
)
def test_a_convolution_by_uniformization_is_that_by_quadrature(first, second):
    expected = value_of(f"Integral(Subs({first}, u, 1 - u)*({second}), (u, 0, 1))").ball
    assert_close(value_of(f"Subs(Convolution({first}, {second}, u), u, 1)").ball, expected)


@pytest.mark.parametrize("name", ["PassageDensity", "PassageCDF", "Transition"])
def test_a_convolution_at_a_large_time_is_that_by_uniformization(name, monkeypatch):
    text = f"Subs(Convolution(3*PassageDensity(2, 0, u, 1, 2), {name}(1, 0, u, 1, 2), u), u, 1)"
    expected = value_of(text).ball
    monkeypatch.setattr("mm1sym.numeric.queue.convolutions._MODERATE_TIME", 0)
    monkeypatch.setattr("mm1sym.numeric.queue.convolutions._LARGE_TIME", 0)
    assert_close(value_of(text).ball, expected)
    assert value_of(text.replace("Density(2", "Density(0")).ball.contains(0)


@pytest.mark.parametrize(
    "line",
    lines("""
    Sum(Transition(i, k, t, lam, mu), (k, 0, oo)) == 1
    Sum(ZeroAvoiding(i, k, t, lam, mu), (k, 1, oo)) + PassageCDF(i, 0, t, lam, mu) == 1
    Sum(k^2*Unrestricted(k, t, lam, mu), (k, -oo, oo)) == (lam + mu)*t + (lam - mu)^2*t^2
    Derivative(Moment(1, i, t, lam, mu), t) == lam - mu + mu*Transition(i, 0, t, lam, mu)
    lam*Derivative(Moment(2, i, t, lam, lam), lam) == t*Derivative(Moment(2, i, t, lam, lam), t)
    Sum(StepTransition(n, i, k, p), (k, 0, oo)) == 1 | p: [0, 1]
    Sum(StepTransition(n, k, j, p)*(p/(1 - p))^k, (k, 0, oo)) == (p/(1 - p))^j | p: (0, 1)
    """),
)
def test_true_identities_agree(line):
    assert_agrees(line)


@pytest.mark.parametrize(
    "line",
    lines("""
    Sum(Transition(k, j, t, lam, mu), (k, 0, oo)) == 1
    Derivative(Moment(1, i, t, lam, mu), t) == lam - mu + lam*Transition(i, 0, t, lam, mu)
    PassageCDF(i, 0, t, lam, mu) == 1 - ZeroAvoiding(i, 1, t, lam, mu)
    Transition(0, 0, t, lam, mu) >= 1/1000
    """),
)
def test_false_identities_are_refuted(line):
    assert_refuted(line)
