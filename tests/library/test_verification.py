import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp
from sympy import Eq

from mm1sym import MM1, InputError, assert_holds, verify

pytestmark = pytest.mark.usefixtures("cold_cache")

x = sp.Symbol("x", real=True)
n, k = sp.symbols("n k", integer=True, nonnegative=True)


def test_a_relation_is_proved_on_the_domain_of_its_symbols():
    lam, mu, t = sp.symbols("lambda mu t", positive=True)
    result = verify(MM1(lam, mu).decompositions(n, k, t)[1])
    assert result.verdict == "proved" and result.proof.steps and result.counterexample is None
    assert r"P_{k+n,n}(t;\lambda,\mu)" in result._repr_latex_()


def test_assumptions_decide_the_verdict():
    relation = Eq(sp.sqrt(x**2), x)
    refuted = verify(relation)
    assert not refuted and sp.Rational(refuted.counterexample.point["x"]) < 0
    assert refuted.suggestion == "Abs(x) == x, assuming x >= 0"
    assert verify(relation, assume=x > 0) and verify(relation, ["x > 1", x < 2])


def test_text_with_definitions():
    assert verify("f(n) >= n", variables={"n": "integer"}, define={"f(u)": "u^2"})
    assert verify("x^2 >= x", assume=x >= 1)
    with pytest.raises(InputError, match="'y' is not declared"):
        verify("y > 0")
    with pytest.raises(InputError, match="variables must map"):
        verify("y > 0", variables=["y"])


def test_assert_holds_takes_a_relation():
    assert_holds(Eq(sp.Sum(k, (k, 1, n)), n * (n + 1) / 2))
    with pytest.raises(AssertionError, match=r"did you mean: .* n\*\(n \+ 1\)/2"):
        assert_holds(Eq(sp.Sum(k, (k, 1, n)), n * (n - 1) / 2))


def test_from_threads():
    queue = MM1(1, 2)

    def work(time):
        return verify(Eq((x + time) ** 2, x**2 + 2 * time * x + 1)).holds, queue.transition(0, 0, time).evalf(20 * time)

    with ThreadPoolExecutor(2) as threads:
        found = list(threads.map(work, (1, 2)))
    assert found == [(True, work(1)[1]), (False, work(2)[1])]


def test_from_a_script_with_no_guard(write):
    script = write("import mm1sym\nprint(mm1sym.verify('1 + 1 == 2').verdict)\n", "script.py")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "proved\n"
