import mpmath
import pytest
from flint import arb, ctx

from mm1sym.numeric.errors import Undefined
from tests.numeric.queue_support import assert_agrees, assert_refuted, value_of
from tests.proof.support import lines

# Each law's density, with the points that cut its range where the bodies below have kinks.
DENSITIES = {
    "Exponential(2)": (lambda y: 2 * mpmath.exp(-2 * y), [0, 1, 2, mpmath.inf]),
    "Erlang(3, 2)": (lambda y: 4 * y**2 * mpmath.exp(-2 * y), [0, 1, 2, mpmath.inf]),
    "Hyperexponential(1/4, 1, 3)": (lambda y: (mpmath.exp(-y) + 9 * mpmath.exp(-3 * y)) / 4, [0, 1, 2, mpmath.inf]),
    "Uniform(1/2, 3)": (lambda y: mpmath.mpf(2) / 5, [0.5, 1, 2, 3]),
}
BODIES = {
    "y^2*exp(-y/2)": lambda y: y**2 * mpmath.exp(-y / 2),
    "Min(y, 2)*Abs(y - 1)": lambda y: min(y, 2) * abs(y - 1),
    "Piecewise((exp(4*y), y < 1), (y, True))": lambda y: mpmath.exp(4 * y) if y < 1 else y,
    "log(1 + y)": lambda y: mpmath.log(1 + y),
}


def assert_near(text, expected):
    with ctx.workprec(128):
        assert abs(value_of(text, 20).ball - arb(str(expected))) < 1e-17


@pytest.mark.parametrize("law", DENSITIES)
@pytest.mark.parametrize("body", BODIES)
def test_an_expectation_is_the_integral_against_the_density(body, law):
    density, cuts = DENSITIES[law]
    with mpmath.workdps(22):
        assert_near(f"Expectation({body}, y, {law})", mpmath.quad(lambda y: BODIES[body](y) * density(y), cuts))


@pytest.mark.parametrize("law", DENSITIES)
def test_the_arrival_chain_is_a_power_of_its_matrix(law):
    density, cuts = DENSITIES[law]
    with mpmath.workdps(22):
        served = [
            mpmath.quad(lambda y, k=k: mpmath.exp(-2 * y) * (2 * y) ** k / mpmath.factorial(k) * density(y), cuts)
            for k in range(6)
        ]
        matrix = mpmath.zeros(7)
        for state in range(6):
            matrix[state, 0] = 1 - sum(served[: state + 1])
            for k in range(state + 1):
                matrix[state, state + 1 - k] = served[k]
        for j in (0, 1, 5, 6):
            assert_near(f"ArrivalTransition(3, 2, {j}, {law}, 2)", (matrix**3)[2, j])


@pytest.mark.parametrize(
    "line",
    lines("""
    Expectation(y^2, y, F) >= Expectation(y, y, F)^2
    Expectation(Min(y, s), y, F) + Expectation(Max(y - s, 0), y, F) == Expectation(y, y, F)
    Integral(Expectation(Piecewise((1, y > u), (0, True)), y, F), (u, 0, oo)) == Expectation(y, y, F)
    Expectation(Piecewise((1, y <= s), (0, True)), y, Deterministic(s)) == 1
    Expectation(exp(s*y), y, Exponential(1)) == oo | | s >= 1
    ArrivalRoot(Deterministic(s), 1) == -LambertW(-s*exp(-s))/s | | s != 1
    ArrivalRoot(F, mu) >= ArrivalRoot(Deterministic(Expectation(y, y, F)), mu)
    Sum(ArrivalTransition(n, i, k, F, mu), (k, 0, oo)) == 1
    Limit(ArrivalTransition(n, i, j, Exponential(lam), mu), n, oo) == Max(1 - lam/mu, 0)*(lam/mu)^j
    """),
)
def test_true_claims_agree(line):
    assert_agrees(line)


@pytest.mark.parametrize(
    "line, family",
    [
        ("Expectation(y^2, y, F) > Expectation(y, y, F)^2", "Deterministic"),
        ("Expectation(y^2, y, F) <= 2*Expectation(y, y, F)^2", "Hyperexponential"),
        ("ArrivalRoot(F, mu) <= 1/(mu*Expectation(y, y, F))", "Hyperexponential"),
        ("Expectation(y^2, y, F) != 4/3*Expectation(y, y, F)^2 | | Expectation(y, y, F) < 1", "Uniform"),
    ],
)
def test_a_counterexample_names_its_law(line, family):
    assert assert_refuted(line).point["F"].startswith(family + "(")


@pytest.mark.parametrize("law", ["Exponential(0)", "Erlang(3/2, 1)", "Uniform(2, 1)", "Hyperexponential(2, 1, 1)"])
def test_a_law_with_bad_parameters_is_undefined(law):
    with pytest.raises(Undefined):
        value_of(f"Expectation(y, y, {law})")
