"""Products, sums and integrals that define a function or list its zeros, recognised up to a shift and a factor."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from mm1sym.language.claims import Domain, Goal
from mm1sym.language.tree import ONE, ZERO, Call, Expr, Symbol, heads, substitute, walk
from mm1sym.proof.kernel.case import POSITIVE_REAL, Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Trusted, formula
from mm1sym.proof.special.rewriting import DLMF, atoms_of, identity, rewritten

MOST_GUESSES = 6


def _form(name: str, text: str, place: str, free: str = "z", *assume: str, least: int = 1) -> Trusted:
    count = {"n": f"integer [{least}, oo)"} if "oo" not in text else {}
    return formula(name, text, {**count, **dict.fromkeys(free, "complex")}, assume, source=DLMF + place)


# By the operator, and a function that the body must hold. In a finite form, n is the number of terms.
_FORMS = {
    ("Product", "gamma"): [
        _form(
            "product of gamma over a period",
            "Product(gamma(z + k/n), (k, 0, n - 1)) == (2*pi)^((n - 1)/2)*n^(1/2 - n*z)*gamma(n*z)",
            "5.5.6",
        )
    ],
    ("Product", "sin"): [
        _form(
            "product of sin over a period", "Product(sin(z + pi*k/n), (k, 0, n - 1)) == 2^(1 - n)*sin(n*z)", "4.21.35"
        ),
        _form(
            "product of sines of multiples of pi/n",
            "Product(sin(pi*k/(n + 1)), (k, 1, n)) == (n + 1)/2^n",
            "4.21.35, at 0",
            "",
            least=0,
        ),
    ],
    ("Product", "cos"): [
        _form(
            "zeros of chebyshevt",
            "Product(z - cos(pi*(k - 1/2)/n), (k, 1, n)) == 2^(1 - n)*chebyshevt(n, z)",
            "18.5.1",
        ),
        _form(
            "zeros of chebyshevu",
            "Product(z - cos(pi*k/(n + 1)), (k, 1, n)) == 2^(-n)*chebyshevu(n, z)",
            "18.5.2",
            least=0,
        ),
    ],
    ("Product", "exp"): [
        _form(
            "Weierstrass's product",
            "Product((1 + z/k)*exp(-z/k), (k, 1, oo)) == exp(-EulerGamma*z)/gamma(z + 1)",
            "5.8.2",
        )
    ],
    ("Sum", "digamma"): [
        _form(
            "sum of digamma over a period",
            "Sum(digamma(z + k/n), (k, 0, n - 1)) == n*digamma(n*z) - n*log(n)",
            "5.5.9",
        )
    ],
    ("Sum", "zeta"): [
        _form(
            "sum of zeta over a period",
            "Sum(zeta(s, z + k/n), (k, 0, n - 1)) == n^s*zeta(s, n*z)",
            "25.11.15",
            "sz",
            "re(z) > 0",
        )
    ],
    ("Sum", "bernoulli"): [
        _form(
            "generating function of bernoulli",
            "Sum(bernoulli(k, s)*z^k/factorial(k), (k, 0, oo)) == z*exp(s*z)/(exp(z) - 1)",
            "24.2.3",
            "sz",
            "Abs(z) < 2*pi",
            "z != 0",
        ),
        _form(
            "addition formula of bernoulli",
            "Sum(binomial(n - 1, k)*bernoulli(k, s)*z^(n - 1 - k), (k, 0, n - 1)) == bernoulli(n - 1, s + z)",
            "24.4.12",
            "sz",
        ),
    ],
    ("Sum", "factorial"): [
        _form(
            "power series of LambertW",
            "Sum((-k)^(k - 1)*z^k/factorial(k), (k, 1, oo)) == LambertW(z)",
            "4.13.5",
            "z",
            "Abs(z) <= 1/E",
        )
    ],
    ("Integral", "cosh"): [
        _form(
            "integral of besselk",
            "Integral(exp(-z*cosh(k))*cosh(s*k), (k, 0, oo)) == besselk(s, z)",
            "10.32.9",
            "sz",
            "re(z) > 0",
        )
    ],
}


@identity("Product", "Sum", "Integral", order=8)
def _recognised(case: Case, term: Term) -> Term | None:
    present = heads(term.expr())
    for atom in atoms_of(term, "Product", "Sum", "Integral"):
        node = atom.expr
        assert isinstance(node, Call)
        for (operator, function), lemmas in _FORMS.items():
            wanted = function != "factorial" or "LambertW" in present
            for lemma in lemmas if operator == node.head and function in heads(node.args[0]) and wanted else ():
                if (value := _instance(case, node, lemma)) is not None:
                    return rewritten(term, atom, value, f"By the {lemma.lemma.name},")
    return None


def _instance(case: Case, node: Call, lemma: Trusted) -> Term | None:
    goal = lemma.formulas[0].goals[0]
    model = goal.statement.args[0]
    assert isinstance(model, Call)
    low, high = node.args[2:]
    if (
        is_infinite(low)
        or is_infinite(high) != is_infinite(model.args[3])
        or (is_infinite(high) and high != model.args[3])
    ):
        return None
    count = {} if is_infinite(high) else {"n": case.normal(high - low + 1).expr()}
    if not node.args[1].free.isdisjoint(low.free | high.free):
        return None
    # A finite range may run either way.
    places = [node.args[1] - low] + ([high - node.args[1]] if count else [])
    for guess, place in product(_guesses(case, node, goal), places if node.head != "Integral" or low == ZERO else ()):
        point = {**count, **guess}
        wanted = substitute(model.args[0], {**point, "k": place + model.args[2]})
        if (scale := _ratio(case, node, wanted)) is not None and (count or node.head != "Product" or scale.equals(1)):
            value = case.apply(lemma, **point)
            # The right side of each form is defined where its left side is.
            if case.trusts(node) and not is_infinite(high):
                case.trust(value)
            return case.normal(value) * (
                case.normal(scale.expr() ** count["n"]) if node.head == "Product" and count else scale
            )
    return None


def _guesses(case: Case, node: Call, goal: Goal) -> Iterator[dict[str, Expr]]:
    """The parts of the body that are free of the index, the first values of its arguments, and 0 and 1."""
    body, index, low, _ = node.args
    (k,) = index.free
    calls = [part for part in walk(body) if isinstance(part, Call) and k in part.free]
    firsts = [substitute(part.args[-1], {k: low}) for part in calls if part.head in ("gamma", "sin", "digamma", "zeta")]
    fixed = [argument for part in calls for argument in part.args if argument.free and k not in argument.free]
    fixed = [
        part for part in fixed if all(case.variables.get(name, POSITIVE_REAL).kind != "integer" for name in part.free)
    ]
    values = list(dict.fromkeys([*firsts, *fixed, *[-part for part in fixed]]))[:MOST_GUESSES] + [ZERO, ONE]
    names = [name for name in goal.variables if name != "n"]
    usable = [value for value in values if value.free <= case.variables.keys() - index.free]
    return (dict(zip(names, choice, strict=True)) for choice in product(usable, repeat=len(names)))


def _ratio(case: Case, node: Call, wanted: Expr) -> Term | None:
    """The constant by which the body differs from `wanted`, which is in the same variable."""
    stem = node.args[1]
    assert isinstance(stem, Symbol)
    with suppress(Stuck, Split), case.attempt():
        low, high = node.args[2], None if is_infinite(node.args[3]) else node.args[3]
        with case.bind(
            stem, POSITIVE_REAL if node.head == "Integral" else Domain("integer", low, high, True, True)
        ) as index:
            body, wanted = case.normal(case.body(node, index)), substitute(wanted, {stem.name: index})
            if isinstance(wanted, Call) and wanted.head in ("digamma", "zeta"):
                case.trust(wanted)  # it can only match a body that holds the same function
            model = case.normal(wanted)
            scale = case.number(1) if body.equals(model) else body.over(model)
        if index.name not in scale.free and not scale.is_zero:
            case.require_defined(scale)
            return scale
    return None
