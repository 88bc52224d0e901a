import pytest
import sympy as sp
from sympy import Eq, Rational, Sum, Symbol

from mm1sym import ArrivalRoot, InputError, Transition
from mm1sym.language.domains import read_domain
from mm1sym.language.statements import read_expression
from mm1sym.language.tree import Number
from mm1sym.library.reading import read_question
from mm1sym.model.from_tree import from_tree, symbol_for
from mm1sym.model.to_tree import TreeBuilder
from mm1sym.numeric.values import enclose
from tests.model.definitions import close_to, value

x, k = Symbol("x", real=True), Symbol("k", integer=True)
n = Symbol("n", integer=True, nonnegative=True)


def question(relation, assume=(), variables=None):
    return read_question(relation, variables, assume, is_statement=True)


def through_text(expr, **point):
    read = read_question(expr, None, (), is_statement=False)
    tree = read_expression(read.text, read.variables)
    return complex(enclose(tree, {name: Number(number) for name, number in point.items()}, 12).ball)


@pytest.mark.parametrize(
    "expr",
    [
        -x / (3 * sp.sqrt(x - 5)) + x ** Rational(-2, 3) - 2**-x,
        sp.cot(x) + sp.sec(x) + sp.csc(x) + sp.coth(x) + sp.sech(x) + sp.csch(x),
        sp.asinh(x) + sp.acosh(x) + sp.atanh(x) + sp.asinh(sp.I * x),
        sp.sign(x) + sp.Mod(x, 5) + sp.Heaviside(x - 2) + sp.digamma(x + 9),
        sp.hyper([1, x], [3], Rational(1, 4)) + sp.rf(x, 2, evaluate=False) + sp.Max(x, 0),
        sp.Piecewise((1, (x < -2) | (x > 5)), (2, (x > 1) & sp.Ne(x, 3)), (x, True)),
        sp.Subs(sp.Derivative(x * k**3, k, 2), k, x),
        sp.Integral(x * k, (k, 0, x), (x, 1, x)),
        sp.Limit(sp.Abs(Symbol("u", real=True)) / Symbol("u", real=True), Symbol("u", real=True), 0, "-") * x,
    ],
)
def test_sympy_to_text_keeps_the_value(expr):
    for number in (2, -3):
        assert through_text(expr, x=number) == close_to(expr.doit().subs(x, number).evalf())


@pytest.mark.parametrize("operator", [sp.Sum, sp.Product])
@pytest.mark.parametrize("upper", [-3, 0, 1, 4])
def test_a_reversed_range_keeps_each_side_s_own_meaning(operator, upper):
    m = Symbol("m", integer=True)
    ours = read_expression(f"{operator.__name__}(k + 5, (k, 2, m))", {"m": "integer"})
    assert complex(from_tree(ours, {"m": m}).subs(m, upper).doit()) == complex(enclose(ours, {"m": Number(upper)}).ball)
    theirs = operator(k + 5, (k, 2, m))
    assert through_text(theirs, m=upper) == close_to(theirs.subs(m, upper).doit())


def test_a_sum_that_is_known_to_run_forwards_stays_one_sum():
    j = Symbol("j")
    assert question(Eq(Sum(j, (j, 0, k), (k, 0, n)), x)).text == "Sum(Sum(j, (j, 0, k)), (k, 0, n)) == x"
    assert question(Eq(Sum(j, (j, k, n)), x), [k <= n]).text == "Sum(j, (j, k, n)) == x"
    assert question(Eq(Sum(j, (j, k, n)), x)).text.count("Sum") == 2
    # The assumption is about the free k, and not about the one that the outer sum binds.
    assert question(Eq(Sum(j, (j, 0, k), (k, -5, n)), k), [k >= 0]).text.count("Sum") == 3


@pytest.mark.parametrize(
    "text",
    [
        "Laplace(Convolution(exp(-t), t, t), t, 2) + Coefficient(1/(1 - z)^2, z, 3)",
        "Subs(Derivative(Transition(1, 0, t, 1, 2), (t, 2)), t, 1) + Expectation(y, y, Erlang(2, 3))",
        "Integral(sqrt(x^2), (x, -1, 2)) + Limit(Abs(x)/x, x, 0, '-') + Sum(Abs(k), (k, -2, 1))",
        "floor((1 + sqrt(2))^30) - 304278004990 + Piecewise((1, 0 < pi < 3), (2, True)) + hyper([1], [2], 1)",
    ],
)
def test_a_round_trip_keeps_the_value(text):
    tree = read_expression(text)
    assert value(from_tree(tree, {})) == close_to(complex(enclose(tree, {}, 12).ball))


@pytest.mark.parametrize(
    ("facts", "domain", "assume"),
    [
        ({}, "complex", ()),
        ({"real": True}, "real", ()),
        ({"positive": True}, "(0, oo)", ()),
        ({"nonpositive": True}, "(-oo, 0]", ()),
        ({"integer": True, "positive": True}, "integer [1, oo)", ()),
        ({"nonzero": True}, "real", ("a != 0",)),
        ({"even": True, "nonnegative": True}, "integer [0, oo)", ("(-1)^a == 1",)),
        ({"odd": True}, "integer", ("a != 0", "(-1)^a == -1")),
    ],
)
def test_assumptions_become_domains(facts, domain, assume):
    read = question(Eq(sp.exp(Symbol("a", **facts)), 2, evaluate=False))
    assert (read.variables, read.assume) == ({"a": domain}, assume)


@pytest.mark.parametrize(
    ("domain", "facts"),
    [("(0, 1)", "positive"), ("[0, 1]", "nonnegative"), ("[-1, 1]", "real"), ("[-2, -1]", "negative")],
)
def test_a_domain_gives_no_more_assumptions_than_it_has(domain, facts):
    assert symbol_for("a", read_domain(domain, read_expression)) == Symbol("a", **{facts: True})


def test_a_plain_symbol_takes_the_range_of_its_place():
    i, d, t, lam, law, w = sp.symbols("i d t lam F w")
    read = question(Eq(Transition(i + d, i, t, lam, 1), w * ArrivalRoot(law, lam)))
    expected = {"i": "integer [0, oo)", "d": "integer", "t": "[0, oo)", "lam": "(0, oo)", "F": "law", "w": "complex"}
    assert read.variables == expected
    branching = sp.Piecewise((Transition(k, 0, 1, lam, 1), k >= 0), (lam, True))
    assert question(Eq(branching, 1, evaluate=False)).variables["lam"] == "complex"


def test_a_declared_domain_only_narrows_a_symbol():
    rho = Symbol("rho", positive=True)
    read = question(rho < 1, variables={rho: "(-1, 1)"})
    assert (read.variables, read.assume) == ({"rho": "(-1, 1)"}, ("rho > 0",))
    with pytest.raises(InputError, match="wider"):
        question(n < 1, variables={"n": "real"})


def test_names_stay_apart():
    awkward = [
        sp.Dummy("x"),
        sp.Dummy("x"),
        x,
        Symbol("pi"),
        Symbol("sin"),
        Symbol(r"\rho_{1}"),
        Symbol("1); import os"),
    ]
    expr = sp.Add(*[2**power * symbol for power, symbol in enumerate(awkward)], sp.sin(sp.pi * x))
    read = read_question(expr, None, (), is_statement=False)
    assert set(read.symbols.values()) == set(awkward) and read.symbols["x"] == x and "rho_1" in read.symbols
    assert from_tree(read_expression(read.text, read.variables), read.symbols) == expr


def test_an_exact_short_float_is_accepted():
    assert TreeBuilder([]).build(sp.Float(0.5)) == Number(0.5)


@pytest.mark.parametrize(
    ("relation", "assume", "words"),
    [
        (Eq(0.1 * x, x**2), (), r'Rational\("0.1"\)'),
        (Eq(sp.Function("f")(x), x), (), "f is an undefined function"),
        (Eq(sp.airyai(x), x), (), "no airyai"),
        (Eq(sp.Integral(x, x), x), (), "indefinite"),
        (Eq(sp.IndexedBase("a")[n], x), (), "cannot be a variable"),
        (Eq(sp.MatrixSymbol("A", 2, 2), sp.MatrixSymbol("B", 2, 2)), (), "cannot be a variable"),
        (Eq(sp.Subs(x * k, (k, x), (x, 7)), x, evaluate=False), (), "nest one Subs"),
        (Eq(sp.Limit(1 / x, x, 0, "+-"), k), (), "both sides"),
        (Eq(Symbol("x") ** 2, x), (), "both named x"),
        (Eq(Symbol("p", prime=True), k), (), "assumption prime"),
        (Eq(Symbol("A", commutative=False), x), (), "commut"),
        (Eq(x, sp.zoo * k, evaluate=False), (), "zoo"),
        (x + 1 == 1 + x, (), "Python's True"),
        (x > 0, [n != 1], "Python's True"),
        (Eq(x + 1, 1 + x), (), "evaluate=False"),
        (x > 0, [n < 0], "False of an assumption"),
        (x > 0, [(x > 1) | (x < -1)], "not a relation"),
        (x + 1, (), "not one relation"),
    ],
)
def test_what_has_no_exact_counterpart_is_refused(relation, assume, words):
    with pytest.raises(InputError, match=words):
        question(relation, assume)
