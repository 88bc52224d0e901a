from fractions import Fraction

import pytest

from mm1sym.language.errors import InputError
from mm1sym.language.statements import read_expression, read_statement
from mm1sym.language.tree import INFINITY, ONE, TRUE, Number, Symbol, call
from mm1sym.report.latex_math import to_latex

VARIABLES = {
    **dict.fromkeys(["x", "y", "t", "rho", "lam", "mu", "x_1"], "real"),
    **{"n": "integer", "z": "complex", "F": "law", "A": "matrix", "B": "matrix"},
}
x, y, n, k = map(Symbol, "xynk")


def read(text):
    return read_expression(text, VARIABLES)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("-x^2", -(x**2)),
        ("x^y^n", x ** (y**n)),
        ("x**-y*n", x ** (-y) * n),
        ("2^-x^2", 2 ** -(x**2)),
        ("x/y/n", (x / y) / n),
        ("x/y*n", (x / y) * n),
        ("x*y/n", (x * y) / n),
        ("x - y - n", call("Add", x, -y, -n)),
        ("x - (y - n)", x - (y - n)),
        ("x*-y", x * -y),
        ("1e-3", Number(Fraction(1, 1000))),
        ("0.1", Number(Fraction(1, 10))),
        ("-oo", -INFINITY),
        ("0/0", Number(0) / 0),
        ("Sum(k, (k, 5, 1))", call("Sum", k, k, 5, 1)),
        ("Derivative(x, x)", call("Derivative", x, x, ONE, x)),
        ("Piecewise((1, 0 < x <= y), (0, True))",
         call("Piecewise", 1, call("And", call("Lt", 0, x), call("Le", x, y)), 0, TRUE)),
        ("hyper([], [n], x)", call("hyper", call("List"), call("List", n), x)),
    ],
)  # fmt: skip
def test_trees(text, tree):
    assert read(text) == tree


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("Derivative(x^3, x, 2)", "Derivative(x^3, (x, 2))"),
        ("Derivative(x^n, x, n)", "Derivative(x^n, (x, n))"),
        ("Derivative(x*y, x, y)", "Derivative(Derivative(x*y, x), y)"),
        ("Derivative(x*y, x, 2, y)", "Derivative(Derivative(x*y, (x, 2)), y)"),
        ("Sum(Derivative(x, x, k), (k, 0, 2))", "Sum(Derivative(x, (x, k)), (k, 0, 2))"),
        ("Sum(j, (j, 0, k), (k, 0, n))", "Sum(Sum(j, (j, 0, k)), (k, 0, n))"),
        ("Limit(x, x, 0, dir='-')", 'Limit(x, x, 0, "-")'),
        ("log(x, 2)", "log(x)/log(2)"),
        ("Rational(1, 3)", "1/3"),
        ("Piecewise((1, Eq(x, 0) | (x > 1)))", "Piecewise((1, x == 0), (1, x > 1))"),
        ("Piecewise((1, x > 0 and x < 1))", "Piecewise((1, (x > 0) & (x < 1)))"),
        ("1\u00a0−\u2009ρ²", "1 - rho^2"),
        ("λ×t·µ÷𝜌", "lam*t*mu/rho"),
        ("√x*y + √(1 – x)/2", "sqrt(x)*y + sqrt(1 - x)/2"),
        ("x⁻¹ + x¹⁰ + xⁿ⁺¹ - x₁", "x^(-1) + x^10 + x^(n + 1) - x_1"),
        ("½*π + 1e−3", "(1/2)*pi + 0.001"),
        ("Limit(ﬂoor(x), x, −∞) + Limit(x, x, 0, “−”)", 'Limit(floor(x), x, -oo) + Limit(x, x, 0, "-")'),
    ],
)
def test_other_spellings(text, plain):
    assert read(text) == read(plain)


def test_a_chain_has_a_goal_for_each_link_with_only_its_variables():
    statement = read_statement("y = x ≤ 1 ≠ 2", VARIABLES, ["0 < n < 5"])
    assert [goal.statement.head for goal in statement.goals] == ["Eq", "Le", "Ne"]
    assert [list(goal.variables) for goal in statement.goals] == [["x", "y", "n"], ["x", "n"], ["n"]]
    assert statement.goals[0].assumptions == (call("Lt", 0, n), call("Lt", n, 5))


@pytest.mark.parametrize("name", ["gamma", "beta", "lambda", "I", "E", "N", "S", "Q", "pi", "Größe"])
def test_a_declared_name_wins(name):
    assert read_expression(name, {name: "real"}) == Symbol(name)
    assert read_expression(name, define={name: "7"}) == Number(7)
    assert read_expression(f"{name}(3)", define={f"{name}(x)": "x"}) == Number(3)
    assert read_expression(f"Sum({name}, ({name}, 0, 1))").args[0] == Symbol(name)


def test_a_variable_hides_the_function_of_its_name():
    with pytest.raises(InputError, match="ambiguous"):
        read_expression("gamma(1 - gamma)", {"gamma": "real"})


@pytest.mark.parametrize(
    "text",
    [
        "Abs(z) >= re(z) - im(z^2)",
        "z*conjugate(z) >= 0",
        "Integral(z, (z, 0, 1)) > 0",
        "Norm(A*B - 1) <= Norm(exp(A))*Norm(B^2/2)",
        "Sum(A^k/factorial(k), (k, 0, oo)) == exp(A)",
        "Expectation(y, y, F) > ArrivalRoot(Erlang(2, x), mu)",
        "(1 + 10^-9)^(10^9) > exp(-10^9)",
    ],
)
def test_kinds_that_fit(text):
    assert len(read_statement(text, VARIABLES).goals) == 1


@pytest.mark.parametrize(
    ("text", "column", "cause", "suggestion"),
    [
        ("2n == 1", 2, "operator is missing", "2*n"),
        ("n(n + 1) == 1", 1, "ambiguous", "n*("),
        ("(x + 1)(x - 1) == 1", 8, "operator is missing", "*"),
        ("x == 0,5", 7, "decimal comma", "0.5"),
        ("x == 2*(0,5 + x)", 10, "decimal comma", "0.5"),
        ("x == exp(0,5)", 6, "2 arguments", "decimal comma"),
        ("x == Max(x, 0,5)", 14, "decimal comma", "space"),
        ("x == log(2,5)", 11, "decimal comma", "space"),
        (r"x == \frac{1}{2}", 6, "LaTeX", "(1 - rho)/2"),
        ("x == \frac{1}{2}", 6, "LaTeX", "(1 - rho)/2"),
        ("x == 2*\theta", 8, "LaTeX", "(1 - rho)/2"),
        ("n! > 0", 2, "'!'", "factorial"),
        ("|x| >= 0", 1, "bars", "Abs"),
        ("√x^2 == x", 1, "ambiguous", "sqrt(x)^2"),
        ("rhoo > 0", 1, "not declared", "'rho'"),
        ("mut > 0", 1, "not declared", "mu*t"),
        ("e^x > 0", 1, "not declared", "write E"),
        ("ln(x) > 0", 1, "unknown function", "log"),
        ("Transitoin(0, 0, t, 1, 1) > 0", 1, "unknown function", "Transition"),
        ("Transition(0, 0, t) > 0", 1, "3 arguments", "i, j, t, lam, mu"),
        ("Sum(k, k) > 0", 8, "two limits", "(k, a, b)"),
        ("Sum(1, (k, 0, k)) > 0", 15, "not declared", "declare"),
        ("Derivative(u, u) > 0", 12, "not declared", "declare"),
        ('Limit(x, x, 0, "left") > 0', 16, "direction", '"-"'),
        ("(x + 1 > 0", 1, "never closed", "')'"),
        ("x + ", 4, "ends after", "add"),
        ("x + 1", 1, "relation is needed", "=="),
        ("(x > 0) + 1 > 0", 4, "relation stands", "Piecewise"),
        ("x > 0 and y > 0", 3, "one relation", "each part"),
        ("Increasing(x, x) == 1", 1, "whole statement", "alone"),
        ("Increasing(z, z)", 1, "real or integer", "interval"),
        ("__import__('os').getcwd() == 1", 17, "'.'", "attributes"),
        ("F + 1 > 0", 1, "a law stands", "Expectation"),
        ("F == Exponential(1)", 1, "a law stands", "Expectation"),
        ("Expectation(y, y, x) > 0", 1, "must be a law", "Exponential"),
        ("A <= B", 1, "only ==", "Norm"),
        ("A != B", 1, "only ==", "Norm"),
        ("A/B == 1", 1, "division by a matrix", "B^(-1)"),
        ("gamma(A) == 1", 1, "a matrix stands", "Norm"),
        ("z^2 >= 0", 1, "complex", "Abs"),
        ("9^9^9^9 > 0", 1, "too large", "logarithms"),
        ("x < factorial(10^12)", 1, "too large", "logarithms"),
        ("x < 1e999999999", 5, "digits", "power"),
    ],
)
def test_a_fault_has_its_place_cause_and_fix(text, column, cause, suggestion):
    with pytest.raises(InputError) as caught:
        read_statement(text, VARIABLES)
    (problem,) = caught.value.problems
    assert (problem.column, cause in problem.cause, suggestion in problem.suggestion) == (column, True, True), problem


@pytest.mark.parametrize(
    ("opening", "closing"),
    [("(", ")"), ("-", ""), ("x^", ""), ("x/", ""), ("sin(", ")"), ("Sum(", ", (k, 0, 1))"), ("Limit(", ", x, 0)"),
     ("Piecewise((1, 0 < ", "))"), ("hyper([", "], [], 1)"), ("And(", ")")],
)  # fmt: skip
@pytest.mark.parametrize("depth", [101, 2000])
def test_deep_nesting_is_refused(opening, closing, depth):
    with pytest.raises(InputError, match="nested deeper"):
        read(opening * depth + "x" + closing * depth)


@pytest.mark.parametrize(("opening", "closing"), [("sin(", ")"), ("Limit(", ", x, 0)"), ("Sum(", ", (k, 0, 1))")])
def test_nesting_within_the_limit_is_read(opening, closing):
    tree = read(opening * 49 + "x" + closing * 49)
    assert tree.depth == 50
    assert to_latex(tree).count(opening[:3].lower()) == 49


def test_a_long_sum_is_not_deep():
    assert len(read(" + ".join(["x"] * 5000)).args) == 5000
