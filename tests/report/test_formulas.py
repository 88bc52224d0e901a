"""The printers show the formula that was verified."""

import xml.etree.ElementTree as ElementTree
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mm1sym.language.claims import Notation
from mm1sym.language.statements import read_statement
from mm1sym.language.tree import Call, Number, Symbol, Use, call
from mm1sym.report.boxes import Fenced, Glyph, Joint, Scripts, Stack, items_of, role_of
from mm1sym.report.breaking import opened
from mm1sym.report.formulas import with_variables
from mm1sym.report.latex_math import latex, to_latex
from mm1sym.report.layout import Layout
from mm1sym.report.mathml import math, mathml
from mm1sym.report.notation import NotationError, parse_notation

VARIABLES = dict.fromkeys(["a", "b", "x", "t", "s", "rho", "lam", "tau1", "x_max", "fhat"], "real") | {"n": "integer"}


def printed(text):
    return to_latex(read_statement(f"{text} == 0", VARIABLES).links[0].args[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("b + a - (x - 1)", "b+a-(x-1)"),
        ("(-a)^2 - a^2", "(-a)^{2}-a^{2}"),
        ("(a^b)^x", "(a^{b})^{x}"),
        ("a*(-b)", "a(-b)"),
        ("2*3^n", r"2\cdot3^{n}"),
        ("2*(1/3)", r"2\cdot\frac{1}{3}"),
        ("a/b*x*t/s", r"\frac{a}{b}\,\frac{xt}{s}"),
        ("x^n*ZeroAvoiding(1, 2, t, rho, 1)", r"x^{n}\cdot{}^{0}P_{1,2}(t;\rho,1)"),
        ("0.50*x", "0.50x"),
        ("rho^(-(n + 1)/2)", r"\rho^{-(n+1)/2}"),
        ("x^(1/(2*a))", "x^{1/(2a)}"),
        ("lam*tau1^2*x_max*fhat", r"\lambda\tau_{1}^{2}x_{\mathrm{max}}\hat{f}"),
        ("factorial(2*n)*factorial(n)^2", r"(2n)!\,(n!)^{2}"),
        ("exp(x)^2", r"(\mathrm{e}^{x})^{2}"),
        ("Sum(k + 1, (k, 0, n))", r"\sum_{k=0}^{n}(k+1)"),
        ("Sum(k, (k, 0, n))*x", r"\biggl(\sum_{k=0}^{n}k\biggr)\,x"),
        ('Limit(1/x, x, 0, "-")', r"\lim_{x\to0^{-}}\frac{1}{x}"),
        ("ZeroAvoiding(n + 1, 2, t, rho, 1)", r"{}^{0}P_{n+1,2}(t;\rho,1)"),
        ("Coefficient(1/(1 - x), x, n)", r"[x^{n}]\,\frac{1}{1-x}"),
    ],
)
def test_prints_as_a_mathematician_would(text, expected):
    assert printed(text) == expected


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("P_{#1,#2}", "P_{n+1,2}"),
        ("P_{#1#2}", "P_{n+1,2}"),
        ("#1^{#2}", "(n+1)^{2}"),
        ("#2 - #1", "2-(n+1)"),
        ("#2#1", "2(n+1)"),
        ("3#2", "3(2)"),
        (r"\hat f'(#1 \mid #2)", r"\hat{f}^{\prime}(n+1 \mid 2)"),
        (r"{\cal L}_{\text{50% ρ}}", r"\mathcal{L}_{\text{50\% \ensuremath{{\rho}}}}"),
    ],
)
def test_notation_gets_the_parentheses_that_it_needs(template, expected):
    assert to_latex(Use("f", (Symbol("n") + 1, Number(2))), {"f": Notation(2, template)}) == expected


@pytest.mark.parametrize(
    ("template", "expected"),
    [(r"1-\rho", r"(1-\rho)^{2}"), (r"\sigma^2", r"(\sigma^{2})^{2}"), ("m_1", "m_{1}^{2}"), ("ab", "(ab)^{2}")],
)
def test_a_power_of_a_notation_covers_all_of_it(template, expected):
    assert to_latex(Use("v") ** 2, {"v": Notation(0, template)}) == expected


@pytest.mark.parametrize(
    "template",
    [
        r"\input{notes}", r"\write18{x}", r"\def\a{b}", "^^5cinput", r"\csname x\endcsname", r"\end{document}", "$x$",
        "x}", "{x", "x^a^b", "#2", "x % y", "a & b", r"\text{\input x}", r"\left( x", r"\frac{a}", "", "{" * 50, "中",
        "x^", "\\", r"\sqrt[3", r"\left x\right)",
    ],
)  # fmt: skip
def test_notation_that_is_not_plain_mathematics_is_refused(template):
    with pytest.raises(NotationError):
        parse_notation(template, 1)


@pytest.mark.parametrize(
    ("assume", "expected"),
    [
        (["a < x <= b", "b > t"], [r"a<x\le b", "b>t"]),
        (["a != x", "x != b"], [r"a\ne x", r"x\ne b"]),
        (["a < x", "t < b"], ["a<x", "t<b"]),
    ],
)
def test_only_inequalities_that_run_on_are_chained(assume, expected):
    boxes = Layout().conditions(read_statement("x == 0", VARIABLES, assume).assumptions)
    assert [latex(box).replace(" ", "") for box in boxes] == [text.replace(" ", "") for text in expected]


def test_only_variables_are_set_in_italics_in_a_step():
    parts = with_variables("Take a transform in t, e.g. of Euler's M/M/1 term, for n >= rho.")
    assert [latex(part) for part in parts if not isinstance(part, str)] == ["t", "n"]
    assert parts[-1] == " ≥ ρ."


def test_a_misspelt_command_gets_a_suggestion():
    with pytest.raises(NotationError, match=r"did you mean \\lambda"):
        parse_notation(r"\lamda", 0)


VALUES = {"a": Fraction(3, 7), "b": Fraction(-5, 2), "c": Fraction(11, 3)}
TREES = st.recursive(
    st.sampled_from([*map(Symbol, VALUES), Number(2), Number(13), Number(-3), Number(Fraction(1, 5))]),
    lambda parts: st.one_of(
        st.builds(
            lambda head, args: Call(head, tuple(args)),
            st.sampled_from(["Add", "Mul"]),
            st.lists(parts, min_size=2, max_size=3),
        ),
        st.builds(lambda top, bottom: top / bottom, parts, parts),
        st.builds(lambda operand: -operand, parts),
        st.builds(lambda base, power: base**power, parts, st.sampled_from([Number(2), -Number(3), call("Add", 1, 1)])),
    ),
    max_leaves=12,
)


def value(tree):
    if not isinstance(tree, Call):
        return tree.value if isinstance(tree, Number) else VALUES[tree.name]
    first, *rest = map(value, tree.args)
    for other in rest:
        first = {"Add": first.__add__, "Mul": first.__mul__, "Div": first.__truediv__, "Pow": first.__pow__}[tree.head](
            other
        )
    return -first if tree.head == "Neg" else first


def reading(box):
    """What a reader takes the boxes to mean. To a reader, a/bc is a/(bc), and 2 3 is 23."""
    total, term, dividing, previous = 0, None, False, None
    for item in items_of(box):
        if isinstance(item, Joint) or role_of(item) == "space":
            continue
        sign = item.latex if isinstance(item, Glyph) else ""
        if sign in ("+", "-"):
            assert role_of(previous) not in ("binary", "sign"), "two signs in a row"
            total, term, dividing = total + (term or 0), Fraction(-1 if sign == "-" else 1), False
        elif sign == "/":
            assert not dividing
            dividing = True
        elif sign != r"\cdot":
            assert not (role_of(previous) == role_of(item.base if isinstance(item, Scripts) else item) == "number")
            term = Fraction(1) if term is None else term
            term = term / factor(item) if dividing else term * factor(item)
        previous = item
    return total + term


def factor(box):
    match box:
        case Fenced(_, body, _):
            return reading(body)
        case Stack(top, bottom, _):
            return reading(top) / reading(bottom)
        case Scripts(base, _, power):
            assert isinstance(base, Glyph | Fenced)
            return factor(base) ** reading(power)
    return VALUES.get(box.text) or Fraction(box.text)


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(TREES, st.booleans(), st.sampled_from([3, 24]))
def test_the_printed_formula_has_the_value_of_the_tree(tree, small, widest):
    try:
        expected = value(tree)
    except ZeroDivisionError:
        return
    box = Layout(widest=widest).box(tree, small)
    assert reading(box) == expected
    assert ElementTree.fromstring(mathml(box)) is not None


LONG = Call("Add", tuple(Number(index) * Symbol("x") ** index for index in range(2, 60)))


@pytest.mark.parametrize(
    "tree",
    [
        LONG / (LONG + 1), call("sqrt", LONG), Symbol("x") ** LONG, call("exp", LONG), call("binomial", LONG, 2),
        call("besseli", LONG, 1), call("Sum", 1, Symbol("k"), 0, LONG), call("conjugate", LONG), Number(7**900),
        call("Piecewise", LONG, call("Lt", LONG, 0), 1, call("True")), Symbol("w" * 300),
        call("Subs", Symbol("x"), Symbol("x"), LONG),
    ],
)  # fmt: skip
def test_nothing_wide_is_left_unbreakable(tree):
    box = Layout(widest=20).box(tree)
    assert box.width > 100
    assert max(part.width for part in opened(box)) <= 22
    assert math(box).count("<wbr>") > 5


def test_mathml_has_the_structure_of_the_formula():
    tree = call("Sum", Symbol("rho") ** Symbol("k") / call("sqrt", 2), Symbol("k"), 0, call("oo"))
    root = ElementTree.fromstring(math(Layout().box(call("Lt", tree, 1))))
    assert "".join(root.itertext()) == "∑k=0∞ρk2<1"
    assert all(root.find(path) is not None for path in (".//munderover", ".//mfrac/msup", ".//mfrac/msqrt"))
