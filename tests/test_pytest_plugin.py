from xml.etree import ElementTree

import pytest

# pytester forgets the modules that an inner run was the first to import, and they would then exist twice.
import mm1sym.runner.run
import mm1sym.runner.sources
import mm1sym.runner.text  # noqa: F401

CLAIMS = """
[variables]
x = "(0, 1)"

[[claim]]
id = "square"
statement = "(x + 1)^2 == x^2 + 2*x + 1"

[[claim]]
id = "slip"
statement = "(x + 1)^2 == x^2 + 1"
"""
PLAIN = ("-p", "no:hypothesispytest", "-p", "no:cacheprovider")


def test_each_claim_is_a_test_and_a_failure_shows_the_counterexample(pytester, cold_cache):
    pytester.makefile(".claims.toml", paper=CLAIMS)
    result = pytester.runpytest_subprocess(*PLAIN, "-n", "2", "--junitxml", "out.xml")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["*claim slip*", "refuted, but expected to hold", "*at x = *", "paper.claims.toml:*"])
    cases = ElementTree.parse(pytester.path / "out.xml").iter("testcase")
    assert {case.get("name"): case.find("failure") is None for case in cases} == {"square": True, "slip": False}


@pytest.fixture
def run(pytester, scripted):
    return lambda *words: pytester.runpytest_inprocess(*PLAIN, *words)


def test_keywords_and_node_ids_choose_claims(pytester, run):
    pytester.makefile(".claims.toml", paper=CLAIMS)
    run("-k", "square").assert_outcomes(passed=1, deselected=1)
    run("paper.claims.toml::slip").assert_outcomes(passed=1)
    run("-m", "not claim").assert_outcomes(deselected=2)


def test_other_names_need_a_pattern_or_the_command_line(pytester, run):
    pytester.makefile(".toml", notes=CLAIMS, ruff="line-length = 100")
    run().assert_outcomes()
    run("notes.toml").assert_outcomes(passed=2)
    pytester.makeini("[pytest]\nmm1sym_files = *.toml")
    run().assert_outcomes(passed=2)


def test_a_bad_file_is_a_collection_error_without_a_traceback(pytester, run):
    pytester.makefile(".claims.toml", paper=CLAIMS.replace("x^2 + 1", "y"))
    result = run()
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*paper.claims.toml:10*"])
    result.stdout.no_fnmatch_line("*.py*")


def test_the_time_limit_can_be_set(pytester, run, scripted):
    pytester.makefile(".claims.toml", paper=scripted.claims(slow="hang == 0"))
    run("--mm1sym-timeout", "0.2").stdout.fnmatch_lines(["*time limit of 0.2 s*"])
    run("--mm1sym-timeout", "soon").stdout.fnmatch_lines(["*soon*not a positive number*"])


def test_a_project_without_claims_imports_no_engine(pytester):
    pytester.makepyprojecttoml("[project]\nname = 'other'")
    pytester.makepyfile("""
        import sys

        def test_modules():
            assert "mm1sym.pytest_plugin" in sys.modules
            assert not {"sympy", "flint", "mpmath", "mm1sym.language"} & set(sys.modules)
    """)
    pytester.runpytest_subprocess(*PLAIN).assert_outcomes(passed=1)
