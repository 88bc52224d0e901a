import pickle
from dataclasses import replace

import pytest

from mm1sym.language import limits
from mm1sym.language.errors import InputError
from mm1sym.language.files import is_claim_file, read_claim_file, read_claim_text
from mm1sym.language.printing import domain_text
from mm1sym.language.statements import read_statement
from mm1sym.language.tree import FROM_RIGHT, OVER_INTEGERS, Call, Symbol

SAMPLE = """\
format = 1
title = "Takács’s queue"
year = 1962

[variables]
rho = "(0, 1)"
n = "integer [0, oo)"

[define]
"p(n)" = "(1 - rho)*rho^n"

[notation]
"p(n)" = '\\pi_{#1}'

[[claim]]
id = "ratio"
statement = "p(n + 1) == rho*p(n) > 0"

[[table]]
id = "values"
expression = "p(n)"
rows = { n = ["0", "1"] }
columns = { rho = ["0.5", "9/10"] }
values = [["0.50", "0.10"],
          ["0.25", "-"]]

[[claim]]
id = "slip"
statement = "p(n) > 1"
variables = { rho = "(0, oo)" }
assume = ["n >= 1"]
expect = "refuted"
correction = "p(n) < 1"
correction_assume = ["rho < 1"]
uses = ["ratio"]
"""


def problems_of(text):
    with pytest.raises(InputError) as caught:
        read_claim_text(text, "notes.toml")
    return caught.value.problems


def test_a_whole_file():
    file = read_claim_text(SAMPLE)
    ratio, table, slip = file.entries
    assert [(entry.id, entry.line) for entry in file.entries] == [("ratio", 15), ("values", 19), ("slip", 27)]
    assert (file.title, file.year, file.notation["p"].arity, file.notation["p"].line) == (
        "Takács’s queue",
        "1962",
        1,
        13,
    )
    assert table.printed == (("0.50", "0.10"), ("0.25", None))
    assert table.columns.labels == ("0.5", "9/10")
    assert domain_text(ratio.statement.goals[0].variables["rho"]) == "(0, 1)"
    assert domain_text(slip.statement.goals[0].variables["rho"]) == "(0, oo)"
    assert (len(slip.statement.assumptions), len(slip.correction.assumptions), slip.uses) == (1, 2, ("ratio",))
    assert pickle.loads(pickle.dumps(file)) == file


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_file(tmp_path, encoding, line_end):
    path = tmp_path / "notes.toml"
    path.write_bytes(SAMPLE.replace("\n", line_end).encode(encoding))
    assert read_claim_file(path) == read_claim_text(SAMPLE, str(path))


@pytest.mark.parametrize(
    ("plain", "pasted"), [("rho", "ρ"), (" = ", "\u00a0=\u00a0"), ('"slip"', "“slip”"), ("-", "−")]
)
def test_pasted_signs_give_the_same_goals(plain, pasted):
    def meaning(text):
        ratio, table, slip = read_claim_text(text).entries
        return ratio.statement.goals, table, slip.id, slip.correction.goals

    assert meaning(SAMPLE.replace(plain, pasted)) == meaning(SAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        ("format = 1", "format = 2\nnovelty = 1", (1, 10), "upgrade mm1sym"),
        ("format = 1", "format = true", (1, 10), "whole number"),
        ("format = 1", "```toml", (1, 1), "code fences"),
        ("title =", "titel =", (2, 1), "did you mean 'title'"),
        ('rho = "(0, 1)"', 'rho = "(1, 0)"', (6, 8), "is empty"),
        ('rho = "(0, 1)"', "rho = [0, 1]", (6, 7), "must be a string"),
        ('"integer [0, oo)"', '"integer [0, rho)"', (7, 17), "must be a constant"),
        ("rho^n", "rho^^n", (10, 25), "value is missing"),
        ("{#1}", "{#2}", (13, 16), "#2 is not one"),
        ("rho*p(n) >", "rho*q(n) >", (17, 30), "unknown function 'q'"),
        ('"p(n + 1) == rho*p(n) > 0"', '"""\np(n) \\\n  >= \\u03c1*\n   w"""', (20, 4), "'w' is not declared"),
        ('"p(n + 1) == rho*p(n) > 0"', '"\\sqrt{n} > 0"', (17, 16), "not LaTeX"),
        ('"p(n + 1) == rho*p(n) > 0"', "p(n) > 0", (17, 13), "straight quotes"),
        ('statement = "p(n) > 1"', 'statment = "p(n) > 1"', (29, 1), "did you mean 'statement'"),
        ('statement = "p(n) > 1"', "", (27, 3), "has no statement"),
        ('"0.25"', "0.250", (25, 12), 'as "0.250"'),
        ('"0.25"', '"0,25"', (25, 12), "decimal comma"),
        ('"0.25", "-"', '"0.25"', (25, 11), "1 cells"),
        ('{ rho = ["0.5"', '{ r = ["0.5"', (21, 15), "no value to rho"),
        ('id = "slip"', 'id = "values"', (28, 6), "first used at line 19"),
        ('id = "slip"', "id = 3.1", (28, 6), "must be a string"),
        ('["n >= 1"]', '"n >= 1"', (31, 10), "list of strings"),
        ('["n >= 1"]', '["n >= 1", "m > 0"]', (31, 22), "'m' is not declared"),
        ('"refuted"', '"refute"', (32, 10), "did you mean 'refuted'"),
        ('correction = "p(n) < 1"', "", (34, 1), "needs a correction"),
        ('["ratio"]', '["ration"]', (35, 9), "did you mean 'ratio'"),
        ('["ratio"]', '["values"]', (35, 9), "is a table"),
        ('["ratio"]', '["slip"]', (35, 8), "cycle: slip -> slip"),
        ('id = "ratio"', 'id = "ratio"\nuses = ["slip"]', (17, 8), "cycle: ratio -> slip -> ratio"),
        ('id = "ratio"', 'id = "ratio"\nexpect = "refuted"', (36, 9), "no correction to use"),
    ],
)
def test_one_fault_gives_one_problem(old, new, place, words):
    assert old in SAMPLE
    (problem,) = problems_of(SAMPLE.replace(old, new, 1))
    assert (problem.line, problem.column) == place, problem
    assert words in str(problem)
    assert str(problem).startswith(f"notes.toml:{place[0]}:{place[1]}: ")


def test_one_run_lists_every_problem():
    text = SAMPLE.replace("1962", "19 62").replace("p(n + 1) == rho", "q(n) == r").replace('"0.25"', "0.25")
    assert [problem.line for problem in problems_of(text + "notes = 1")] == [3, 17, 17, 25, 36]


@pytest.mark.parametrize("text", ["", "# nothing yet", '[variables]\nx = "real"', "claim = []"])
def test_a_file_without_claims_is_an_error(text):
    assert "no claims" in problems_of(text)[0].cause


def test_limits_of_a_file(tmp_path):
    assert "nests too deeply" in problems_of("a = " + "[" * 5000)[0].cause
    assert len(problems_of("".join(f"key{i} = 1\n" for i in range(500)))) == limits.PROBLEMS + 1
    for data, words in [(b"#" * (limits.FILE_BYTES + 1), "larger than"), (b"\n\x81\x8d", ":2: this is not text")]:
        (tmp_path / "notes.toml").write_bytes(data)
        with pytest.raises(InputError, match=words):
            read_claim_file(tmp_path / "notes.toml")
    with pytest.raises(InputError, match="cannot read"):
        read_claim_file(tmp_path / "absent.toml")


def test_lines_of_entries_in_unusual_toml():
    hidden = (
        "[[claim]]\nid = 'a'\nstatement = '1 > 0'\nnote = '''\n[[claim]]\n'''\n[[claim]]\nid = 'b'\nstatement = '1 > 0'"
    )
    inline = "claim = [\n{id = 'a', statement = '1 > 0'},\n\n{id = 'b', statement = '1 > 0'}]"
    assert [entry.line for entry in read_claim_text(hidden).entries] == [1, 7]
    assert [entry.line for entry in read_claim_text(inline).entries] == [2, 4]


def test_a_claims_own_variables_reach_into_definitions():
    claim = '[[claim]]\nid = "{}"\nstatement = "far == base"\nvariables = {{ {} }}\n'
    text = '[define]\nend = "Limit(sin(pi*m), m, oo)"\nfar = "end"\nbase = "E"\n'
    text += claim.format("a", "") + claim.format("b", 'm = "integer", E = "real"') + claim.format("c", "")
    sides = [entry.statement.goals[0].statement.args for entry in read_claim_text(text).entries]
    plain = (FROM_RIGHT, Call("E"))
    assert [(limit.args[-1], base) for limit, base in sides] == [plain, (OVER_INTEGERS, Symbol("E")), plain]


def test_the_digest_follows_the_text():
    first, second = read_claim_text(SAMPLE), read_claim_text(SAMPLE + "# a remark")
    assert first.digest != second.digest
    assert replace(first, digest="") == replace(second, digest="")


@pytest.mark.parametrize(
    ("text", "printed"),
    [("positive", "(0, oo)"), ("(-oo, +oo)", "real"), ("integer[−1,∞)", "integer [-1, oo)"), ("[1, 1]", "[1, 1]"),
     ("(0,5)", "(0, 5)"), ("[Min(1, 2), pi/2)", "[Min(1, 2), pi/2)"), ("(1, 1 + 10^-60)", "(1, 1 + 10^(-60))"),
     ("integer (1/2, 3/2)", "integer (1/2, 3/2)"), ("integer (-2, 0)", "integer (-2, 0)"), ("law", "law")],
)  # fmt: skip
def test_domains(text, printed):
    (goal,) = read_statement("x == x" if text != "law" else "ArrivalRoot(x, 1) > 0", {"x": text}).goals
    assert domain_text(goal.variables["x"]) == printed


@pytest.mark.parametrize(
    ("text", "words"),
    [("[1, 1)", "empty"), ("(pi, 3)", "empty"), ("integer (0, 1)", "empty"), ("integer [1/3, 2/3]", "empty"),
     ("(oo, 0)", "empty"), ("[0, oo]", "cannot equal oo"), ("(0, 0,5)", "decimal comma"), ("(0, 2*I)", "real number"),
     ("postive", "did you mean 'positive'"), ("(0, inf)", "write oo"), ("x > 0", "not a domain")],
)  # fmt: skip
def test_bad_domains(text, words):
    with pytest.raises(InputError, match=words):
        read_statement("x == x", {"x": text})


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("notes.toml", SAMPLE, True),
        ("empty.claims.toml", "", True),
        ("broken.toml", '[[claim]\nid = "a', True),
        ("typo.toml", '[[cliam]]\nid = "a"\nstatement = "1 > 0"', True),
        ("single.toml", '[claim]\nid = "a"', True),
        ("headless.toml", 'id = "a"\nstatement = "1 > 0"', True),
        ("table.toml", '[[table]]\nexpression = "x"\nrows = { x = ["1"] }', True),
        ("begun.toml", '[variables]\nx = "real"', True),
        ("pyproject.toml", '[project]\nname = "x"', False),
        ("ruff.toml", "line-length = 100", False),
        ("site.toml", 'title = "Blog"\n[variables]\na = "b"\n[build]\nc = 1', False),
        ("queries.toml", '[[query]]\nname = "a"\nstatement = "SELECT 1 WHERE a = b"', False),
        ("other-broken.toml", "[tool\nx = ", False),
        ("notes.txt", SAMPLE, False),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_which_files_of_a_folder_are_claim_files(tmp_path, name, text, expected, encoding):
    (tmp_path / name).write_text(text, encoding=encoding)
    assert is_claim_file(tmp_path / name) is expected
