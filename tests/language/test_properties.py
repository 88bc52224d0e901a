"""Seeded random tests: printing and reading agree, and any text gives a claim or a clean error."""

import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from mm1sym.language.errors import InputError
from mm1sym.language.files import read_claim_text
from mm1sym.language.printing import to_text
from mm1sym.language.statements import read_expression, read_statement
from mm1sym.language.tree import FROM_LEFT, FROM_RIGHT, OVER_INTEGERS, PI, TRUE, Call, Number, Symbol, call
from mm1sym.language.vocabulary import SIGNATURES

VARIABLES = {"x": "real", "y": "real", "k": "real"}
x, y, k = map(Symbol, VARIABLES)
MANUAL = (Path(__file__).parents[2] / "docs" / "claim-files.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)


def arithmetic(rng, part):
    head = rng.choice(["Add", "Mul", "Neg", "Div"])
    count = {"Neg": 1, "Div": 2}.get(head) or rng.randint(2, 3)
    return Call(head, tuple(part() for _ in range(count)))


def any_tree(rng, depth):
    def part():
        return any_tree(rng, depth - 1)

    if depth == 0 or rng.random() < 0.15:
        return rng.choice([x, y, k, PI, Number(1), Number(12), Number(Fraction(1, 4), "0.25")])
    forms = [
        lambda: call("Pow", x + part(), part()),
        lambda: call("Pow", rng.choice([x, -x, x**y]), part()),
        lambda: call("besseli", part(), part()),
        lambda: call(rng.choice(["Sum", "Integral"]), part(), k, part(), part()),
        lambda: call("Derivative", part(), x, rng.choice([1, 2]), rng.choice([x, part()])),
        lambda: call("Convolution", part(), part(), x, rng.choice([x, part()])),
        lambda: call("Laplace", part(), x, part()),
        lambda: call("Limit", part(), Symbol("m"), part(), rng.choice([FROM_LEFT, FROM_RIGHT, OVER_INTEGERS])),
        lambda: call("hyper", call("List"), call("List", part(), part()), part()),
        lambda: call("Piecewise", part(), call("And", call("Lt", part(), x), call("Ne", y, part())), part(), TRUE),
    ]
    return arithmetic(rng, part) if rng.random() < 0.6 else rng.choice(forms)()


def test_reading_a_printed_tree_gives_it_back():
    rng = random.Random(1)
    for _ in range(600):
        tree = any_tree(rng, 4)
        assert read_expression(to_text(tree), VARIABLES) == tree, to_text(tree)


def value(tree):
    if isinstance(tree, Number):
        return tree.value
    first, *rest = map(value, tree.args)
    for other in rest:
        first = getattr(first, {"Add": "__add__", "Mul": "__mul__", "Div": "__truediv__", "Pow": "__pow__"}[tree.head])(
            other
        )
    return -first if tree.head == "Neg" else first


def rational_tree(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return Number(Fraction(rng.choice([-7, -2, 3, 5]), rng.choice([1, 1, 11])))
    if rng.random() < 0.25:
        return rational_tree(rng, depth - 1) ** rng.choice([-2, 2, 3])
    return arithmetic(rng, lambda: rational_tree(rng, depth - 1))


def test_negative_and_fractional_numbers_keep_their_value_in_print():
    rng, compared = random.Random(2), 0
    for _ in range(600):
        tree = rational_tree(rng, 3)
        try:
            expected = value(tree)
        except ZeroDivisionError:
            continue
        assert value(read_expression(to_text(tree))) == expected, to_text(tree)
        compared += 1
    assert compared > 500


def test_an_order_that_mentions_the_variable_is_not_captured_in_print():
    assert to_text(call("Derivative", x**3, x, x, 0)) == "Subs(Derivative(x_1^3, (x_1, x)), x_1, 0)"


def test_a_long_integer_prints():
    assert to_text(Number(10**5000)) == "1" + "0" * 5000


PIECES = [
    *"()[],+-*/^<>=&|!.'\"\\{}#_ \n\t\0", *"xyk012", *"−×≤ρ²⁻⁽√½∞₁٣\u00a0\u0301\ud800",
    "==", "oo", "True", "1e9", "0,5", "and", "Eq(", "Or(", "And(", "(k, 0, 1)", '"-"', ", x",
    "[[claim]]", "[define]", '"""', *[f"{name}(" for name in SIGNATURES][::3],
]  # fmt: skip


def damaged(rng, text):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice([*PIECES, *[""] * 30]) + text[start + rng.choice([0, 0, 1, 2, 8]) :]
    return text


def test_any_text_gives_a_statement_or_a_clean_error():
    rng, outcomes = random.Random(3), set()
    for _ in range(3000):
        text = damaged(rng, f"{to_text(any_tree(rng, 2))} <= x" if rng.random() < 0.8 else "")
        try:
            outcomes.add(bool(read_statement(text, VARIABLES).goals))
        except InputError as error:
            assert all(p.cause and p.suggestion and 1 <= p.column <= len(text) + 1 for p in error.problems), text
            outcomes.add("error")
    assert outcomes == {True, "error"}


def test_any_damage_to_a_file_gives_claims_or_a_clean_error():
    rng, outcomes = random.Random(4), set()
    for _ in range(600):
        text = damaged(rng, rng.choice(EXAMPLES))
        try:
            outcomes.add(bool(read_claim_text(text).entries))
        except InputError as error:
            assert all(p.cause and p.suggestion and 1 <= p.line <= text.count("\n") + 1 for p in error.problems), text
            outcomes.add("error")
    assert outcomes == {True, "error"}


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_manuals_examples_are_read(example):
    assert len(read_claim_text(example).entries) == example.count("[[claim]]") + example.count("[[table]]")


def test_the_manual_names_every_built_in():
    assert [name for name in SIGNATURES if not re.search(rf"\b{name}\b", MANUAL)] == []
