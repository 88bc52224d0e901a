import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Rational

from mm1sym import GIM1, MM1, Deterministic, Erlang, Expectation, Exponential, Transition
from tests.model.definitions import RATES, STATES, close_to, defined, generator, steps, transformed, value

QUEUES = [MM1(*rates) for rates in RATES]
STABLE = QUEUES[0]
lam, mu, x = sp.symbols("lambda mu x", positive=True)
k = sp.Symbol("k", integer=True, nonnegative=True)


def of(queue, name, indices, t):
    return defined(name, indices, t, queue.lam, queue.mu)


def test_methods_bind_the_rates():
    for method, name, indices in (
        (STABLE.transition, "Transition", (2, 1)),
        (STABLE.zero_avoiding, "ZeroAvoiding", (2, 1)),
        (STABLE.unrestricted, "Unrestricted", (-1,)),
        (STABLE.passage_density, "PassageDensity", (0, 2)),
        (STABLE.passage_cdf, "PassageCDF", (0, 2)),
        (STABLE.moment, "Moment", (2, 1)),
        (STABLE.factorial_moment, "FactorialMoment", (2, 1)),
        (STABLE.autocorrelation, "Autocorrelation", ()),
    ):
        assert value(method(*indices, 1.5)) == close_to(of(STABLE, name, indices, 1.5))
    assert STABLE.busy_density(x) == STABLE.passage_density(1, 0, x)
    assert STABLE.busy_cdf(x) == STABLE.passage_cdf(1, 0, x)
    assert complex(STABLE.stationary(3)) == close_to(of(STABLE, "Transition", (0, 3), 400), 7)


def test_rates_are_exact_and_positive():
    assert MM1(0.9).transition(0, 0, 0.1) == Transition(0, 0, Rational(1, 10), Rational(9, 10), 1)
    for rate in (0, -1.5, sp.I, math.nan, math.inf):
        with pytest.raises(ValueError, match="lam must be positive"):
            MM1(rate)
    with pytest.raises(TypeError, match="not a str"):
        MM1("1/2")


def test_the_scaled_queue_has_the_papers_rates():
    theta = (1 - STABLE.rho) / 2
    assert STABLE.scaled() == MM1(STABLE.rho / (2 * theta**2), 1 / (2 * theta**2))
    assert value(STABLE.scaled().transition(1, 0, 1)) == close_to(of(STABLE, "Transition", (1, 0), STABLE.time_scale))


@pytest.mark.parametrize("queue", QUEUES)
def test_the_spectrum_is_that_of_the_generator_without_its_boundary(queue):
    inner = generator(queue.lam, queue.mu, states=300)[1:-1, 1:-1]
    rates = np.linalg.eigvalsh(-np.sign(inner) * np.sqrt(inner * inner.T))
    assert [float(end) for end in queue.spectrum] == pytest.approx([rates[0], rates[-1]], abs=1e-3)
    assert float(1 / queue.relaxation_time) == pytest.approx(rates[0], abs=1e-3)


@pytest.mark.parametrize("queue", QUEUES)
def test_the_roots_and_the_busy_period_s_transform(queue):
    s = 2 - sp.I
    assert complex(queue.busy_transform(s)) == close_to(transformed("PassageDensity", (1, 0), s, queue.lam, queue.mu))
    assert queue.z1(s) == queue.busy_transform(s)
    assert complex(queue.lam * queue.z1(s) * queue.z2(s)) == close_to(queue.mu)


def test_the_busy_period_s_moments():
    green = np.linalg.inv(-generator(STABLE.lam, STABLE.mu)[1:, 1:])
    for order in range(5):
        expected = close_to(math.factorial(order) * np.linalg.matrix_power(green, order)[0].sum())
        assert complex(STABLE.busy_moment(order)) == expected
        assert complex(MM1(lam, mu).busy_moment(k).subs({k: order, lam: STABLE.lam, mu: STABLE.mu}).doit()) == expected
    assert [queue.busy_moment(2) for queue in QUEUES[1:]] == [sp.oo, sp.oo]


@pytest.mark.parametrize("queue", QUEUES)
def test_the_busy_period_is_a_mixture_of_exponentials(queue):
    phi, w = (sp.lambdify(x, density(x), "mpmath") for density in (queue.spectral_density, queue.mixing_density))
    low, high = (mpmath.mpf(end.evalf()) for end in queue.spectrum)
    expected = close_to(of(queue, "PassageDensity", (1, 0), 1))
    assert mpmath.quad(lambda rate: rate * mpmath.exp(-rate) * phi(rate), [low, high]) == expected
    assert (
        mpmath.quad(lambda y: mpmath.exp(-1 / y) / y * w(y), [1 / high, 1, 1 / low if low else mpmath.inf]) == expected
    )
    assert queue.spectral_density(100) == queue.mixing_density(Rational(1, 100)) == 0


@pytest.mark.parametrize("queue", QUEUES)
def test_the_polynomials_are_eigenvectors(queue):
    point = Rational(7, 5)
    given = [float(queue.polynomial(n, point)) for n in range(6)]
    assert given == pytest.approx([float(queue.polynomial(k, point).subs(k, n)) for n in range(6)])
    assert given[0] == 1
    assert (generator(queue.lam, queue.mu, states=6) @ given)[:5] == pytest.approx([-1.4 * q for q in given[:5]])


def test_the_moment_cdfs():
    for r in (1, 2, 3):
        expected = of(STABLE, "FactorialMoment", (r, 0), 3) / of(STABLE, "FactorialMoment", (r, 0), 600)
        assert value(STABLE.moment_cdf(r, 3)) == close_to(expected, 7)


@pytest.mark.parametrize("queue", QUEUES)
def test_the_decompositions(queue):
    for n, step in ((0, 0), (2, 0), (1, 3)):
        first, second = queue.decompositions(n, step, 2)
        assert first != second
        for side in (*first.args, *second.args):
            assert value(side) == close_to(of(queue, "Transition", (n + step, n), 2))


@pytest.mark.parametrize("queue", QUEUES)
def test_the_potential_kernel(queue):
    p = queue.lam / (queue.lam + queue.mu)
    for i, j, z in ((0, 0, 0), (3, 1, Rational(-1, 2)), (1, 4, sp.I / 2), (2, 2, Rational(1, 3))):
        expected = sum(complex(z) ** n * steps(n, i, j, p) for n in range(40))
        assert complex(queue.potential_kernel(i, j, z)) == close_to(expected)


def test_the_fit_has_the_first_three_moments_of_the_mean_s_cdf():
    law = (1 - float(STABLE.rho)) * float(STABLE.rho) ** np.arange(STATES)
    deviation = np.linalg.inv(law - generator(STABLE.lam, STABLE.mu))
    gap = 1 - np.arange(STATES) / (law @ np.arange(STATES))
    for order in (1, 2, 3):
        expected = math.factorial(order) * (np.linalg.matrix_power(deviation, order) @ gap)[0]
        assert value(Expectation(x**order, x, STABLE.hyperexponential_fit())) == close_to(expected)


def test_the_brownian_limits_are_approached_in_heavy_traffic():
    heavy = MM1(1 - Rational(1, 10**6)).scaled()
    for r in (1, 2):
        assert value(heavy.moment_cdf(r, 0.7)) == close_to(MM1.brownian_moment_cdf(r, 0.7), 5)
    assert value(heavy.autocorrelation(0.7)) == close_to(MM1.brownian_autocorrelation(0.7), 5)


def test_a_formula_is_not_given_outside_its_conditions():
    for ask in (
        lambda: MM1(2).moment_cdf(1, x),
        lambda: MM1(1).hyperexponential_fit(),
        lambda: MM1(1).scaled(),
        lambda: STABLE.potential_kernel(0, 0, 2),
        lambda: STABLE.busy_transform(-5),
        lambda: STABLE.busy_moment(-1),
        lambda: MM1.brownian_moment_cdf(3, x),
    ):
        with pytest.raises(ValueError, match="only for|whole number|r = 2"):
            ask()
    assert MM1(lam).moment_cdf(1, x).subs(lam, 2) is sp.nan
    assert MM1(lam).hyperexponential_fit().subs(lam, 2) is sp.nan


def test_the_queue_seen_by_regular_arrivals():
    queue = GIM1(Deterministic(1), 2)
    served = [math.exp(-2) * 2**count / math.factorial(count) for count in range(STATES + 1)]
    chain = np.array([[served[i + 1 - j] if 0 < j <= i + 1 else 0 for j in range(STATES)] for i in range(STATES)])
    chain[:, 0] = 1 - chain.sum(axis=1)
    assert queue.rho == Rational(1, 2)
    assert value(queue.transition(3, 1, 2)) == close_to(np.linalg.matrix_power(chain, 3)[1, 2])
    for j in (0, 3):
        assert value(queue.stationary(j)) == close_to(np.linalg.matrix_power(chain, 500)[0, j])


def test_an_overloaded_or_general_gim1():
    assert GIM1(Erlang(2, 5), 1).stationary(2).doit() == 0
    assert GIM1(sp.Symbol("F"), 4).rho.subs(sp.Symbol("F"), Exponential(1)).doit() == Rational(1, 4)
    with pytest.raises(TypeError, match="a law"):
        GIM1(2, 1)
