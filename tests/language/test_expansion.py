import pytest

from mm1sym.language.errors import InputError
from mm1sym.language.statements import read_expression, read_statement
from mm1sym.language.tree import FROM_LEFT, FROM_RIGHT, OVER_INTEGERS, Symbol, Use, call

VARIABLES = {"rho": "(0, 1)", "t": "positive", "x": "real", "n": "integer", "k": "integer"}
DEFINE = {
    "theta": "(1 - rho)/2",
    "H(t)": "exp(-theta*t)",
    "h(t)": "Derivative(H(t), t)",
    "total(m)": "Sum(m*k, (k, 0, 3))",
    "pair(x, t)": "x - t",
    "term": "x^j",
    "P(i)": "Transition(i, 0, 1, 1, 1)",
}


def read(text):
    return read_expression(text, VARIABLES, DEFINE)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ('Limit(theta, rho, 1, "-")', 'Limit((1 - rho)/2, rho, 1, "-")'),
        ("Subs(H(rho), rho, 3)", "exp(-((1 - 3)/2)*3)"),
        ("Sum(term, (j, 0, n))", "Sum(x^j, (j, 0, n))"),
        ("total(k)", "Sum(k*k_1, (k_1, 0, 3))"),
        ("pair(t, x)", "t - x"),
        ("Subs(Subs(x + t, x, t), t, 2)", "2 + 2"),
        ("Subs(Sum(x*k, (k, 0, k)), k, 2)", "Sum(x*k, (k, 0, 2))"),
        ("Integral(theta, (theta, 0, theta))", "Integral(theta, (theta, 0, (1 - rho)/2))"),
    ],
)
def test_meaning(text, meaning):
    assert read(text) == read_expression(meaning, VARIABLES)


def test_a_derivative_is_taken_before_its_point_is_put_in():
    assert read("h(0)") == call("Derivative", read("H(t)"), Symbol("t"), 1, 0)
    assert read("h(2*t)") == call("Derivative", read("H(t)"), Symbol("t"), 1, read("2*t"))


def test_a_bound_variable_does_not_capture_what_an_argument_hides():
    tree = read_expression("mean(theta)", VARIABLES, DEFINE | {"mean(f)": "Integral(f, (rho, 0, 1))"})
    assert tree.free == {"rho"}


def test_the_written_tree_keeps_the_authors_notation():
    statement = read_statement("H(t) > 0", VARIABLES, define=DEFINE)
    assert statement.links[0].args[0] == Use("H", (Symbol("t"),))
    assert list(statement.goals[0].variables) == ["rho", "t"]


@pytest.mark.parametrize(
    ("text", "approach"),
    [
        ("Limit(sin(pi*x), x, oo)", FROM_RIGHT),
        ('Limit(1/x, x, 0, "-")', FROM_LEFT),
        ("Limit(sin(pi*n), n, oo)", OVER_INTEGERS),
        ("Limit(P(m + 1), m, oo)", OVER_INTEGERS),
        ("Limit(StepTransition(2*m, 0, 0, rho), m, oo)", OVER_INTEGERS),
        ("Limit(Sum(1/k, (k, 1, m)), m, oo)", OVER_INTEGERS),
        ("Limit(Sum(1/m, (m, 1, m)), m, oo)", OVER_INTEGERS),
        ("Limit(Sum(1/k, (k, 1, floor(x))), x, oo)", FROM_RIGHT),
        ("Limit(m*Sum(P(m), (m, 0, 3)), m, oo)", FROM_RIGHT),
        ("Limit(Transition(0, 0, t, 1, 1), t, oo)", FROM_RIGHT),
    ],
)
def test_approach(text, approach):
    assert read(text).args[-1] == approach


def test_an_asymptotic_statement_has_an_approach_too():
    (goal,) = read_statement("Asymptotic(1/m, P(m), m, oo)", VARIABLES, define=DEFINE).goals
    assert goal.statement.args[-1] == OVER_INTEGERS
    assert not goal.variables


@pytest.mark.parametrize(
    ("text", "define", "cause"),
    [
        ("term", {"term": "x^j"}, "'j' is not declared, and the definition of term needs it"),
        ("a", {"a": "1 - rhoo"}, "did you mean 'rho'"),
        ("a", {"a": "a + 1"}, "refers to itself"),
        ("f(1)", {"f(n)": "f(n - 1)"}, "refers to itself"),
        ("a", {"a": "b", "b": "a"}, "before its definition"),
        ("f(1, 2)", {"f(x)": "x"}, "cannot take 2 arguments"),
        ("f", {"f(x)": "x"}, "cannot take 0 arguments"),
        ("1", {"f(x, x)": "x"}, "repeats a parameter"),
        ("1", {"rho": "1"}, "both a variable and a definition"),
        ("1", {"ω": "1", "omega": "2"}, "defined twice"),
        ("Limit(H(t), theta, 0)", DEFINE, "theta is a definition"),
        ("Derivative(rho, theta)", DEFINE, "theta is a definition"),
        ("1", {"D(m)": "Derivative(x^3, x, m)"}, "an order or a variable"),
        ("a60", {"a0": "x"} | {f"a{i + 1}": f"a{i}*a{i}" for i in range(60)}, "50,000 terms"),
        ("f9(x)", {"f0(x)": "sin(x)"} | {f"f{i + 1}(x)": f"f{i}(f{i}(x))" for i in range(9)}, "nested deeper"),
        ("f(f(f(9)))", {"f(x)": "9^x"}, "too large"),
    ],
)
def test_faults(text, define, cause):
    with pytest.raises(InputError, match=cause):
        read_expression(text, VARIABLES, define)


def test_a_long_row_of_definitions_needs_no_deep_stack():
    define = {"a0": "x"} | {f"a{i + 1}": f"a{i}" for i in range(2000)}
    assert read_expression("a2000", VARIABLES, define) == Symbol("x")
