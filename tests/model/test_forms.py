import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Rational, exp, sqrt

import mm1sym
from mm1sym import (
    ArrivalRoot,
    Coefficient,
    Convolution,
    Deterministic,
    Erlang,
    Expectation,
    Exponential,
    Hyperexponential,
    Laplace,
    Moment,
    PassageCDF,
    PassageDensity,
    StepTransition,
    Transition,
    Uniform,
    Unrestricted,
    ZeroAvoiding,
)
from mm1sym.model.quantities import Quantity
from tests.model.definitions import INDICES, RATES, cases, close_to, defined, steps, transformed, value

lam, mu, s = sp.symbols("lambda mu s", positive=True)
t = sp.Symbol("t", nonnegative=True)
i, j, n = sp.symbols("i j n", integer=True, nonnegative=True)
k, z = sp.Symbol("k", integer=True), sp.Symbol("z")
TIME = Rational(3, 4)


def general(name, indices):
    """The quantity with symbols for its states, and their values. A moment keeps its order."""
    symbols = (
        {0: (), 1: (k,), 2: (indices[0], j) if name.endswith("Moment") else (i, j)}[len(indices)] if indices else ()
    )
    return getattr(mm1sym, name)(*symbols, t, lam, mu), dict(zip(symbols, indices, strict=True))


def has_form(name, target, indices, arrival, service):
    if name.startswith("Passage"):
        return indices[0] >= indices[1]
    return target is not sp.Integral or not name.endswith("Moment") or arrival < service or not indices[0]


@pytest.mark.parametrize("target", [sp.besseli, sp.Integral, sp.Sum])
@pytest.mark.parametrize("name", INDICES)
def test_a_rewritten_form_is_the_quantity_wherever_it_is_given(name, target):
    forms = {}
    for indices, arrival, service in cases(name):
        quantity, point = general(name, indices)
        if quantity not in forms:
            forms[quantity] = quantity.rewrite(target)
        symbols = {symbol: sp.S(number) for symbol, number in point.items() if isinstance(symbol, sp.Symbol)}
        form = forms[quantity].xreplace({**symbols, t: TIME, lam: arrival, mu: service})
        assert form.has(Quantity) != has_form(name, target, indices, arrival, service)
        assert complex(form.evalf(10)) == close_to(defined(name, indices, TIME, arrival, service))


def test_the_density_at_a_positive_time_is_the_familiar_form():
    assert PassageDensity(2, 0, s, 1, 1).rewrite(sp.besseli) == 2 / s * exp(-2 * s) * sp.besseli(2, 2 * s)


@pytest.mark.parametrize("p", [Rational(1, 3), Rational(1, 2), Rational(4, 5)])
@pytest.mark.parametrize("target", [sp.Integral, sp.Sum])
def test_the_forms_of_steps(p, target):
    for indices in ((5, 1, 2), (6, 0, 0), (7, 2, 1)):
        form = StepTransition(*indices, p).rewrite(target)
        assert not form.has(StepTransition)
        assert value(form) == close_to(steps(*indices, p))


def test_a_series_whose_first_terms_vanish_has_its_value():
    series = Transition(0, 4, t, 1, 2).rewrite(sp.Sum)
    expected = close_to(defined("Transition", (0, 4), 3, 1, 2))
    assert complex(series.subs(t, 3).evalf()) == expected
    assert sp.lambdify(t, series)(3) == expected


@pytest.mark.parametrize("name", INDICES)
def test_a_transform_is_an_entry_of_the_resolvent(name):
    for indices in INDICES[name]:
        quantity, point = general(name, indices)
        forms = [Laplace(quantity, t, z).doit().subs(point), Laplace(quantity.subs(point), t, z).doit()]
        for _, arrival, service in [case for case in cases(name) if case[0] == indices]:
            for form, at in zip(forms, (sp.S(3), 2 + 3 * sp.I), strict=True):
                closed = form.xreplace({z: at, lam: arrival, mu: service})
                assert not closed.has(Laplace)
                assert complex(closed) == close_to(transformed(name, indices, at, arrival, service))


def test_a_transform_keeps_its_half_plane():
    assert Laplace(exp(2 * t), t, 3).doit() == 1
    assert Laplace(exp(2 * t), t, s).doit().subs(s, 1) == Laplace(exp(2 * t), t, 1)
    assert Laplace(Transition(0, 0, t, 1, 2), t, -1).doit().has(Laplace)
    assert Laplace(sp.log(1 + t), t, s).doit() == Laplace(sp.log(1 + t), t, s)


EMPTY = Transition(1, 0, t, 1, 2)


@pytest.mark.parametrize(
    "f",
    [
        t**2 * exp(t / 2) * EMPTY,
        (1 + t) ** 2 * 2**t,
        sqrt(t) + t * sp.sin(2 * t) - sp.cos(t) + sp.sinh(t) * exp(-t) + sp.cosh(t / 3),
        sp.besseli(2, t),
        PassageDensity(2, 0, 3 * t, 1, 2),
        Convolution(EMPTY, t, t),
        sp.Derivative(EMPTY, t, 2),
        sp.Integral(EMPTY.subs(t, s), (s, 0, t)),
        sp.Sum(Transition(0, j, t, 1, 2) / 3**j, (j, 1, sp.oo)),
    ],
)
def test_the_operational_rules_agree_with_the_evaluator(f):
    closed = Laplace(f, t, 2).doit()
    assert not closed.has(Laplace, Quantity)
    assert value(closed) == close_to(value(Laplace(f, t, 2)))


def by_quadrature(first, second, time):
    nodes, weights = (part.tolist() for part in np.polynomial.legendre.leggauss(8))
    times = [time * (1 + node) / 2 for node in nodes]
    return sum(w * first(time - u) * second(u) for u, w in zip(times, weights, strict=True)) * time / 2


@pytest.mark.parametrize(
    ("passage", "other", "indices"),
    [
        *[((3, 1), other, pair) for other in (Transition, ZeroAvoiding) for pair in ((1, 3), (4, 1), (2, 2))],
        *[((1, 0), Unrestricted, (step,)) for step in (-1, 2)],
        *[((2, 0), other, (4, 1)) for other in (PassageDensity, PassageCDF)],
        *[((0, 1), other, (1, 3)) for other in (PassageDensity, PassageCDF, Transition)],
    ],
)
def test_a_convolution_with_a_passage_time(passage, other, indices):
    rates = RATES[2]
    closed = Convolution(other(*indices, t, *rates), 2 * PassageDensity(*passage, t, *rates), t).doit()
    expected = by_quadrature(
        lambda u: defined("PassageDensity", passage, u, *rates),
        lambda u: defined(other.__name__, indices, u, *rates),
        0.5,
    )
    assert not closed.has(Convolution)
    assert value(closed.subs(t, Rational(1, 2))) == close_to(2 * expected)


def test_a_convolution_keeps_its_conditions():
    assert Convolution(PassageDensity(n, 0, t, 1, 2), EMPTY, t).doit().subs(n, 0) == 0
    assert Convolution(PassageDensity(n, 0, t, 1, 2), 1, t).doit().subs(n, 0) == 0
    assert Convolution(PassageDensity(1, 0, t, 1, 3), EMPTY, t).doit().has(Convolution)
    assert Convolution(PassageDensity(0, 2, t, 1, 2), Transition(2, 1, t, 1, 2), t).doit().has(Convolution)
    assert Convolution(PassageDensity(1, 0, t, 1, 2), Moment(1, 0, t, 1, 2), t).doit().has(Convolution)
    assert Convolution(exp(-lam * t), exp(-mu * t), t).doit().subs({lam: 1, mu: 1}) == t * exp(-t)
    assert Convolution(sqrt(t), sqrt(t), t).doit() == sp.pi * t**2 / 8


@pytest.mark.parametrize(
    "f",
    [
        z / (1 - z - z**2),
        (z**3 + 2) / ((1 - z) ** 2 * (2 + z)),
        (1 - sqrt(1 - 4 * z)) / (2 * z),
        (1 - sqrt(1 - 3 * z)) ** 3,
        z**2 * exp(1 + 2 * z) + sp.log(1 - z / 2),
        (2 - z) ** Rational(-3, 2) + (3 + z) ** Rational(1, 3),
        (1 + z**2) * (1 - z) ** 2,
    ],
)
def test_coefficients_agree_with_cauchys_integral(f):
    function, closed = sp.lambdify(z, f, "mpmath"), Coefficient(f, z, n).doit()
    circle = [mpmath.expjpi(mpmath.mpf(step) / 20) / 6 for step in range(40)]
    assert not closed.has(Coefficient)
    for order in range(5):
        expected = close_to(sum(function(point) / point**order for point in circle) / 40, 8)
        assert complex(closed.subs(n, order)) == expected
    assert complex(Coefficient(f, z, 4).doit()) == expected


def test_a_coefficient_is_left_where_no_formula_covers_every_case():
    for f in (1 / ((1 - lam * z) * (1 - mu * z)), sqrt(z), sp.Abs(z)):
        assert Coefficient(f, z, n).doit().has(Coefficient)
    assert Coefficient(sqrt(z**2), z, 1).doit().has(Coefficient)
    assert Coefficient(sp.Sum(z**j / (j + 1), (j, 2, sp.oo)), z, n).doit().subs(n, 1) == 0


LAWS = {
    Exponential(2): lambda y: 2 * mpmath.exp(-2 * y),
    Erlang(2, 3): lambda y: 9 * y * mpmath.exp(-3 * y),
    Hyperexponential(Rational(1, 4), 1, 5): lambda y: (mpmath.exp(-y) + 15 * mpmath.exp(-5 * y)) / 4,
    Uniform(0, 2): lambda y: 0.5 * (y < 2),
}


@pytest.mark.parametrize("law", LAWS)
def test_a_law_has_its_density(law):
    def mean_of(function):
        return close_to(mpmath.quad(lambda y: function(y) * LAWS[law](y), [0, 1, 2, mpmath.inf]))

    expectation = Expectation(s * exp(-s), s, law)
    assert complex(expectation.doit()) == mean_of(lambda y: y * mpmath.exp(-y)) == value(expectation)
    assert value(expectation.rewrite(sp.Integral)) == close_to(value(expectation))
    assert complex(law.mean) == mean_of(lambda y: y)
    assert complex(law.cdf(1)) == mean_of(lambda y: y < 1)


@pytest.mark.parametrize("law", [*list(LAWS)[:3], Deterministic(Rational(1, 2))])
def test_the_arrival_root_in_closed_form_is_the_least_fixed_point(law):
    for service in (1, 6):
        closed = ArrivalRoot(law, mu).doit().subs(mu, service)
        transform, root = sp.lambdify(s, Expectation(exp(-s * t), t, law).doit()), 0.0
        for _ in range(400):
            root = transform(service * (1 - root))
        assert not closed.has(ArrivalRoot)
        assert complex(closed) == close_to(root)


def test_operators_are_rewritten_as_their_integrals():
    assert Laplace(t, t, 2).rewrite(sp.Integral).doit() == Rational(1, 4)
    assert Convolution(t, t**2, t).rewrite(sp.Integral).doit() == t**4 / 12
