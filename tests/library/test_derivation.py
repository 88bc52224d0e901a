import numpy as np
import pytest
import sympy as sp

from mm1sym import InputError, Laplace, PassageDensity, Transition, derive
from mm1sym.language.statements import read_expression, read_statement
from mm1sym.language.tree import Number
from mm1sym.library import derivation
from mm1sym.library.defaults import default_domains
from mm1sym.library.proposals import propose
from mm1sym.numeric.values import enclose
from tests.model.definitions import close_to, defined, generator, transformed

pytestmark = pytest.mark.usefixtures("cold_cache")


def proposed(text, strategy="rules", assume=(), **point):
    """The form's value at a point, and its conditions. For an asymptotic form, the value of the term."""
    variables = {name: "integer [0, oo)" if name in "ijkn" else "positive" for name in point}
    proposal = propose(strategy, read_statement(f"{text} == 0", variables, assume).goals[0], list(point))
    if not proposal:
        return None
    form, conditions, shorthand = proposal
    assert not shorthand
    values = {name: Number(number) for name, number in point.items()}
    return complex(enclose(form.args[1] if strategy == "asymptotic" else form, values, 12).ball), len(conditions)


@pytest.mark.parametrize(("lam", "mu", "assume"), [(1, 3, ()), (3, 1, ("lam > mu",))])
def test_the_moments_of_a_passage_time(lam, mu, assume):
    green = np.linalg.inv(-generator(lam, mu)[1:, 1:] + np.diag([0] * 68 + [lam]))
    expected = close_to(6 * np.linalg.matrix_power(green, 4)[1, 0] * mu)
    for order, added in (("3", 0), ("k", 2)):
        text = f"Integral(t^{order}*PassageDensity(n, 0, t, lam, mu), (t, 0, oo))"
        assert proposed(text, assume=assume, k=3, n=2, lam=lam, mu=mu) == (expected, added + (not assume))


def test_the_mean_of_an_upward_passage_time():
    expected = np.linalg.inv(-generator(2, 3)[:4, :4])[1].sum()
    text = "Integral(1 - PassageCDF(i, j, t, lam, mu), (t, 0, oo))"
    assert proposed(text, assume=["i < j"], i=1, j=4, lam=2, mu=3)[0] == close_to(expected)


@pytest.mark.parametrize(
    ("text", "lam", "exact"),
    [
        ("Transition(2, 1, t, lam, 1)", 3, "Transition(2, 1, t, 3, 1)"),
        ("Transition(2, 1, t, lam, 1)", 1, "Transition(2, 1, t, 1, 1)"),
        ("PassageCDF(2, 0, t, lam, 1)", 3, "PassageCDF(2, 0, t, 3, 1) - 1/9"),
        ("Unrestricted(0, t, 1, 1) - Unrestricted(2, t, 1, 1)", 1, None),
    ],
)
def test_the_large_time_term(text, lam, exact):
    term, _ = proposed(text, "asymptotic", ["lam == 1" if lam == 1 else "lam > 1"], lam=lam, t=900)
    expected = enclose(read_expression(exact or text, {"t": "real"}), {"t": Number(900)}, 12).ball
    assert term.real == pytest.approx(float(expected.real), rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("text", "strategy", "assume"),
    [
        ("Moment(1, 0, t, lam, 1)", "spectral", ["lam > 1"]),
        ("PassageDensity(0, 3, t, lam, 1)", "bessel", []),
        ("Transition(0, 0, t, lam, 1)", "rules", []),
        ("Integral(Transition(0, 0, u, 1, 2), (u, 0, oo))", "rules", []),
        ("Transition(0, 0, t, lam, 1)^2", "asymptotic", []),
        ("(t + 1)^2", "sympy", []),
    ],
)
def test_there_may_be_no_form(text, strategy, assume):
    assert proposed(text, strategy, assume, t=1, lam=2) is None


def test_undeclared_names_get_the_ranges_of_their_places():
    domains = default_domains(
        "Laplace(P(n + k, t), t, s) + x", {"k": "integer"}, {"P(i, t)": "Transition(i, 0, t, rho, 1)"}
    )
    assert domains == {"s": "(0, oo)", "rho": "(0, oo)", "n": "integer [0, oo)"}


def test_a_derivation_is_in_the_caller_s_symbols():
    t, s, lam = sp.symbols("t s lambda", positive=True)
    i = sp.Symbol("i", integer=True, nonnegative=True)
    found = derive(Laplace(Transition(i, 0, t, lam, 1), t, s))
    assert found and found.verdict in ("proved", "checked") and found.conditions == []
    assert complex(found.form.subs({i: 2, s: 3, lam: 2})) == close_to(transformed("Transition", (2, 0), 3, 2, 1))
    assert r"\text{where } z =" in found._repr_latex_()

    found = derive(PassageDensity(i, 0, t, lam, 1), "bessel")
    assert found.conditions == [i > 0] and "provided i > 0" in repr(found)
    assert complex(found.form.subs({i: 2, t: 3, lam: 2})) == close_to(defined("PassageDensity", (2, 0), 3, 2, 1))


def test_a_wrong_proposal_is_never_shown(monkeypatch):
    monkeypatch.setattr(derivation, "LimitedEngine", lambda *_: lambda *_, share: (Number(2), (), {}))
    found = derive("Laplace(1, t, 1)")
    assert not found and (found.form, found.verdict) == (None, None) and "no closed" in repr(found)


def test_an_unknown_form():
    with pytest.raises(InputError, match="did you mean 'bessel'"):
        derive("1", "besel")


def test_the_command(command):
    run = command("derive", "Laplace(f(t), t, s)", "--define", "f(t) = t*exp(-t)", "--latex")
    assert run.status == 0 and r"\frac{1}{(s+1)^{2}}" in run.out and run.out.splitlines()[-1].startswith("proved")
    run = command("derive", "Transition(0, 0, t, 1, 2)", "--as", "closed")
    assert (run.status, run.out) == (1, "no closed form was found\n")
    for words in (["x^2"], ["1 == 2"], ["1", "--as", "pretty"], ["Norm(M) +", "--var", "M: matrix"]):
        run = command("derive", *words)
        assert run.status == 2 and "Traceback" not in run.err
