"""What the evidence says, which points are tried, and random identities with their near misses."""

from fractions import Fraction
from itertools import islice
from random import Random

import pytest
from flint import ctx

from mm1sym.language.tree import Number
from mm1sym.numeric.checking import check
from mm1sym.numeric.meter import meter
from mm1sym.numeric.points import parts_of, simplest_between
from mm1sym.numeric.sampling import Sampler
from tests.numeric.cases import goal_of


def first_points(text, count):
    meter.reset()
    with ctx.workprec(128):
        return [sample.point for sample in islice(Sampler(goal_of(text)).samples(), count)]


def test_a_cheap_claim_gets_many_points_and_a_hundred_digits():
    evidence = check(goal_of("sin(2*x) == 2*sin(x)*cos(x); x: real"))
    assert (evidence.finding, evidence.rigorous, evidence.digits) == ("agrees", True, 100)
    assert evidence.points >= 100


def test_an_estimate_says_so_and_still_gets_25_points_and_30_digits():
    evidence = check(goal_of("Integral(x^(a - 1)/(1 + x), (x, 0, oo)) == pi/sin(pi*a); a: (0, 1)"))
    assert (evidence.finding, evidence.rigorous) == ("agrees", False)
    assert evidence.points >= 25
    assert evidence.digits >= 30


def test_a_sum_with_a_bounded_tail_is_an_enclosure():
    evidence = check(goal_of("Sum(x^k/factorial(k)^2, (k, 0, oo)) == besseli(0, 2*sqrt(x)); x: [0, 9]"))
    assert (evidence.finding, evidence.rigorous) == ("agrees", True)


@pytest.mark.parametrize(
    "text",
    [
        "Sum(1/k^3, (k, 1, oo)) == 6/5",
        "Integral(exp(-x)/sqrt(1 + x), (x, 0, oo)) == 3/4",
        "Integral(log(x)^2/sqrt(x), (x, 0, 1)) == 15",
        "Sum(1/(k*log(k)), (k, 2, oo)) < 100",
    ],
)
def test_a_gross_error_in_an_infinite_process_is_refuted_by_enclosures(text):
    evidence = check(goal_of(text))
    assert (evidence.finding, evidence.rigorous) == ("refuted", True)


def test_a_touch_at_an_irrational_point_is_not_called_rigorous():
    evidence = check(goal_of("x + 3/x > 2*sqrt(3); x: positive"))
    assert (evidence.finding, evidence.rigorous, evidence.counterexample.point) == ("refuted", False, {"x": "sqrt(3)"})


def test_a_counterexample_is_simple_and_shows_both_sides():
    example = check(goal_of("(x + y)^2 == x^2 + y^2; x: real | y: real")).counterexample
    assert (example.point, example.left, example.right) == ({"x": "1", "y": "1"}, "4", "2")


def test_a_root_without_a_closed_form_is_printed_rounded():
    example = check(goal_of("x > 1; x: real; cos(x) == x")).counterexample
    assert example.point["x"].startswith("0.73908513321516064165531208767387340401")
    assert "rounded" in example.detail


@pytest.mark.parametrize(
    ("text", "reason"),
    [("x == 1; x: real; x > 2 | x < 1", "no point was found"), ("1/(x - x) == 0; x: real", "undefined at every point")],
)
def test_a_claim_with_no_usable_point_gets_a_reason(text, reason):
    evidence = check(goal_of(text))
    assert evidence.finding == "unknown"
    assert reason in evidence.reason


def test_the_evidence_does_not_depend_on_what_was_checked_before():
    goal = goal_of("Sum(x^k/k, (k, 1, oo)) == -log(1 - x); x: (0, 1/2]")
    first = check(goal)
    check(goal_of("Integral(exp(-x^3), (x, 0, oo)) == gamma(4/3)"), thorough=False)
    assert check(goal) == first


def test_closed_ends_and_the_least_integers_come_early():
    points = first_points("x + n == 0; x: [-1/3, 7] | n: integer [2, oo)", 12)
    assert {Number(Fraction(-1, 3)), Number(7)} <= {point["x"] for point in points}
    assert {Number(2), Number(3)} <= {point["n"] for point in points}


def test_every_point_meets_a_narrow_assumption():
    points = first_points("x == y; x: real | y: (0, 1); y^2 + 500 < x | x < y^2 + 500.001", 60)
    assert len(points) == 60
    for point in points:
        x, y = (parts_of(point[name])[0] for name in "xy")
        assert 0 < y < 1
        assert 0 < x - y**2 - 500 < Fraction(1, 1000)


@pytest.mark.parametrize("end", [2, 3])
def test_no_point_slips_past_an_irrational_end(end):
    for point in first_points(f"x == 0; x: (-sqrt({end}), sqrt({end}))", 400):
        assert parts_of(point["x"])[0] ** 2 < end


def test_the_simplest_fraction_of_an_interval():
    assert simplest_between(Fraction(314, 100), Fraction(315, 100)) == Fraction(22, 7)
    assert simplest_between(Fraction(-3, 4), Fraction(-3, 5)) == Fraction(-2, 3)


def random_function(random):
    a, b = random.randint(1, 5), random.randint(2, 6)
    return random.choice(
        [
            f"sqrt({a} + V)/(V^2 + {b})",
            f"log(V + {b})/(V + {a})^2",
            f"exp(-V/{b})*atan({a}*V)",
            f"erfc(V/{a})*cos({b}*V)",
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_telescoping_sums_and_exact_integrals_hold_and_near_misses_do_not(seed):
    f = random_function(Random(seed))
    at = {place: f.replace("V", f"({place})") for place in ("k", "k + 1", "1")}
    for left in (f"Sum({at['k']} - {at['k + 1']}, (k, 1, oo))", f"-Integral(Derivative({at['k']}, k), (k, 1, oo))"):
        assert check(goal_of(f"{left} == {at['1']}"), thorough=False).finding == "agrees"
        assert check(goal_of(f"{left} == {at['1']}*(1 + 10^(-20))"), thorough=False).finding == "refuted"
