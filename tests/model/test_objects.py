import math
import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Rational

import mm1sym
from mm1sym import (
    ArrivalRoot,
    ArrivalTransition,
    Autocorrelation,
    Coefficient,
    Convolution,
    Erlang,
    Expectation,
    Exponential,
    Laplace,
    Moment,
    PassageCDF,
    StepTransition,
    Transition,
    Uniform,
    Unrestricted,
    ZeroAvoiding,
)
from mm1sym.language.vocabulary import LAWS, QUEUE
from tests.model.definitions import INDICES, cases, close_to, defined, steps

lam, mu, t, s = sp.symbols("lambda mu t s", positive=True)
i, j = sp.symbols("i j", integer=True, nonnegative=True)
x, law = sp.symbols("x F")


def test_every_name_of_the_contract_is_exported():
    assert {*QUEUE, *LAWS, "Laplace", "Convolution", "Coefficient", "Expectation"} <= set(mm1sym.__all__)
    assert all(getattr(mm1sym, name).__name__ == name for name in mm1sym.__all__)
    assert set(mm1sym.__all__) <= set(dir(mm1sym))
    with pytest.raises(AttributeError, match="Transitoin"):
        _ = mm1sym.Transitoin


def test_only_the_objects_load_sympy():
    program = (
        "import sys, mm1sym, mm1sym.cli, mm1sym.repair.search, mm1sym.commands.derive, mm1sym.commands.eval\n"
        "mm1sym.verify, mm1sym.derive, mm1sym.assert_holds\n"
        "print('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize("name", INDICES)
def test_values_slopes_and_ends_agree_with_the_generator(name):
    general = sp.symbols(f"a:{len(INDICES[name][0])}", integer=True, nonnegative=name != "Unrestricted" or None)
    quantity = getattr(mm1sym, name)
    for indices, arrival, service in cases(name):
        point = {**dict(zip(general, indices, strict=True)), lam: arrival, mu: service}
        # Symbolic indices take other branches of the rules than given ones do.
        for expr in (quantity(*general, t, lam, mu), quantity(*indices, t, lam, mu)):
            for order, time in ((0, 0), (1, 0), (0, 2), (1, 2)):
                found = expr.diff(t, order).subs(t, time).subs(point).evalf()
                assert complex(found) == close_to(defined(name, indices, time, arrival, service, order))
        if arrival < service and name != "Unrestricted":
            limit = quantity(*indices, sp.oo, arrival, service)
            assert complex(limit) == close_to(defined(name, indices, 2000, arrival, service), 6)


def test_limits_of_an_overloaded_queue():
    assert [quantity(2, 0, sp.oo, 3, 1) for quantity in (Transition, PassageCDF, Moment)] == [0, Rational(1, 9), sp.oo]
    assert PassageCDF(0, 2, sp.oo, 3, 1) == 1
    assert sp.limit(Transition(0, 1, t, 1, 2), t, sp.oo) == Rational(1, 4)


def test_sympy_is_not_left_to_guess_a_rate_of_decay():
    with pytest.raises(NotImplementedError, match="derive"):
        sp.limit(Transition(0, 1, t, 2, 1) ** (1 / t), t, sp.oo)


def test_evalf_is_right_to_the_last_digit():
    with mpmath.workdps(90):
        exact = mpmath.exp(-15) * mpmath.besseli(3, 10 * mpmath.sqrt(2)) / mpmath.sqrt(8)
        assert str(Unrestricted(3, 5, 1, 2).evalf(60)) == mpmath.nstr(exact, 60, strip_zeros=False)


def test_evalf_survives_cancellation():
    gap = Transition(0, 0, 600, 1, 4) - Rational(3, 4)
    leading_term = sp.exp(-600) / (2 * sp.sqrt(sp.pi) * 1200 ** Rational(3, 2))
    assert 0.98 < (gap / leading_term).evalf(20, maxn=400) < 1.02


def test_evalf_leaves_symbols_and_knows_infinity_and_complex_values():
    assert Transition(0, 0, t, 1, 2).evalf() == Transition(0, 0, t, 1, 2)
    assert Laplace(sp.exp(t), t, Rational(1, 2)).evalf() == sp.oo
    assert complex(Laplace(t, t, 2 + sp.I).evalf()) == close_to(1 / (2 + 1j) ** 2)
    assert complex(Transition(i, 1, t, 1, 2).evalf(subs={i: 2, t: 0.5})) == close_to(
        defined("Transition", (2, 1), 0.5, 1, 2)
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda: Transition(-1, 0, t, 1, 1),
        lambda: Transition(Rational(1, 2), 0, t, 1, 1),
        lambda: Transition(0, 0, -1, 1, 1),
        lambda: Unrestricted(0, t, 0, 1),
        lambda: Autocorrelation(t, 2, 1),
        lambda: StepTransition(1, 0, 0, 2),
        lambda: ArrivalRoot(Uniform(2, 1), 1),
    ],
)
def test_outside_its_range_a_quantity_is_nan(build):
    assert build() is sp.nan


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Transition("print(1)", 0, t, 1, 1), "not a str"),
        (lambda: Laplace("t", t, s), "not a str"),
        (lambda: Transition(0, t), r"Transition\(i, j, t, lam, mu\)"),
        (lambda: Laplace(t, 2, s), "needs a symbol"),
        (lambda: ArrivalRoot(2, mu), "a law"),
    ],
)
def test_bad_arguments_are_refused(build, words):
    with pytest.raises(TypeError, match=words):
        build()


def test_steps_of_the_uniformized_chain():
    for n, start, end in ((0, 1, 1), (5, 0, 0), (6, 2, 4), (2, 0, 5)):
        expected = close_to(steps(n, start, end, 0.7))
        assert complex(StepTransition(n, start, end, x).doit().subs(x, Rational(7, 10))) == expected
        assert complex(StepTransition(n, start, end, Rational(7, 10)).evalf()) == expected


def test_lambdify_takes_numbers_and_arrays():
    function = sp.lambdify((i, t, lam), 2 * Transition(i, 1, t, lam, 1))
    assert function(2, 1.5, 0.25) == close_to(2 * defined("Transition", (2, 1), 1.5, 0.25, 1))
    table = function(np.arange(-1, 2), np.array([[0.0], [3.0]]), 0.25)
    assert table.dtype == float and table.shape == (2, 3) and np.isnan(table[:, 0]).all()
    assert table[1, 2] == close_to(2 * defined("Transition", (1, 1), 3, 0.25, 1))
    assert math.isnan(function(0, math.nan, 1))


def test_lambdify_of_operators_and_laws():
    assert sp.lambdify(s, Laplace(sp.sin(t), t, s), "math")(2) == close_to(1 / 5)
    assert sp.lambdify(s, Laplace(t, t, s))(np.array([1 + 1j]))[0] == close_to(-0.5j)
    assert sp.lambdify(t, Convolution(t, t, t))(3) == close_to(4.5)
    assert sp.lambdify((law, mu), ArrivalRoot(law, mu))(Exponential(1), 4) == close_to(0.25)
    with mpmath.workdps(40):
        assert abs(sp.lambdify(i, Coefficient(sp.exp(x), x, i), "mpmath")(3) * 6 - 1) < 1e-39


def test_a_derivative_in_a_rate_has_a_value():
    slope = (defined("Transition", (1, 0), 2, 1.0001, 2) - defined("Transition", (1, 0), 2, 0.9999, 2)) / 0.0002
    derivative = Transition(1, 0, t, lam, 2).diff(lam)
    assert complex(derivative.subs({lam: 1, t: 2}).evalf()) == close_to(slope, 6)
    assert sp.lambdify((t, lam), derivative)(2, 1) == close_to(slope, 6)


def test_derivatives_of_operators():
    assert Laplace(sp.sin(t), t, s).diff(t) == 0
    assert complex(Laplace(sp.sin(t), t, 2 * s).diff(s).subs(s, 1).evalf()) == close_to(-8 / 25)
    assert complex(Convolution(sp.exp(t), t, t).diff(t).subs(t, 1).evalf()) == close_to(math.e - 1)
    # The rule f(0) g + f' * g would be wrong across a jump.
    assert not isinstance(Convolution(sp.floor(t), t, t).diff(t), sp.Add | Convolution)


def test_series_at_the_origin():
    series = Transition(1, 0, t, Rational(1, 2), 2).series(t, 0, 6).removeO()
    for order in range(6):
        expected = defined("Transition", (1, 0), 0, 0.5, 2, order) / math.factorial(order)
        assert complex(series.coeff(t, order)) == close_to(expected)
    assert sp.limit(Transition(0, 3, t, lam, mu) / t**3, t, 0) == lam**3 / 6
    assert Convolution(sp.exp(t), t, t).series(t, 0, 4) == t**2 / 2 + t**3 / 6 + sp.O(t**4)


def test_subs_respects_bound_variables():
    transform = Laplace(sp.exp(-x * t), t, s)
    assert transform.free_symbols == {x, s} and transform.subs(t, 1) == transform
    assert transform.subs(x, t).doit() == 1 / (s + t)
    assert Convolution(t, 1, t).subs(t, 2 * s).doit() == 2 * s**2
    assert Convolution(x * t, 1, t).subs(x, t).doit() == t**3 / 2


def test_latex_has_the_papers_notation():
    assert sp.latex(Transition(i, j, t, lam, mu)) == r"P_{i,j}(t;\lambda,\mu)"
    assert sp.latex(ZeroAvoiding(i, j, t, lam, 1) ** 2) == r"{{}^0P_{i,j}(t;\lambda,1)}^{2}"
    assert sp.latex(Laplace(t, t, s)) == r"\mathcal{L}_{t}\left\{t\right\}\left(s\right)"


@pytest.mark.parametrize(
    "expr",
    [
        Transition(i, j, t, lam, mu).diff(mu),
        Laplace(Convolution(t, Moment(2, i, t, lam, mu), t), t, s),
        ArrivalTransition(2, i, j, Erlang(2, lam), mu),
        Expectation(x, x, law) + Coefficient(sp.exp(x), x, i),
    ],
)
def test_objects_are_rebuilt_pickled_and_printed(expr):
    assert pickle.loads(pickle.dumps(expr)) == expr == expr.func(*expr.args)
    assert sp.latex(expr).count("{") == sp.latex(expr).count("}") > 0
