from pathlib import Path

import pytest

from mm1sym.language.errors import InputError
from mm1sym.runner.selection import select
from mm1sym.runner.sources import bundled_folder, load


def claims(*ids):
    return "".join(f'[[claim]]\nid = "{name}"\nstatement = "1 == 1"\n' for name in ids)


def test_a_folder_gives_its_claim_files_once_and_passes_over_other_toml(write, tmp_path):
    write(claims("a"), "b.toml")
    write(claims("a"), "sub/a.claims.toml")
    write('[[table]]\nid = "t"\nexpression = "x"\nrows = { x = ["1"] }\nvalues = [["1.0"]]', "c.toml")
    (tmp_path / "d.toml").write_text(claims("a"), encoding="utf-16")
    write('[project]\nname = "paper"', "pyproject.toml")
    write("line-length = 100\nnot even TOML", "ruff.toml")
    write('[[table]]\nname = "users"', "schema.toml")
    write(claims("a"), ".git/x.toml")
    write(claims("a"), "env/lib/x.toml")
    write("", "env/pyvenv.cfg")
    found = [Path(file.path).name for file in load([tmp_path, tmp_path / "sub/../b.toml"])]
    assert found == ["b.toml", "c.toml", "d.toml", "a.claims.toml"]


def test_broken_claim_files_are_all_reported_and_not_passed_over(write, tmp_path):
    write('[[claim]]\nid = "unclosed', "a.toml")
    write(claims("a").replace("claim", "claims"), "b.toml")
    write("", "c.claims.toml")
    with pytest.raises(InputError) as caught:
        load([tmp_path, tmp_path / "missing.toml"])
    named = {Path(problem.file).name for problem in caught.value.problems}
    assert named == {"a.toml", "b.toml", "c.claims.toml", "missing.toml"}


def test_a_folder_without_claims_is_not_a_success(tmp_path):
    with pytest.raises(InputError, match="no claim files"):
        load([tmp_path])


def test_no_path_means_the_bundled_papers():
    found = [Path(file.path).resolve() for file in load([])]
    assert found and found == sorted(bundled_folder().glob("*.toml"))


@pytest.fixture
def files(write):
    return load([write(claims("thm1", "thm10", "cor1"), "one.toml"), write(claims("thm1", "Eq2"), "two.toml")])


@pytest.mark.parametrize(
    ("keywords", "ids"),
    [
        (["thm1"], "thm1 thm10 thm1"),
        (["thm?"], "thm1 thm1"),
        (["eq"], "Eq2"),
        (["two"], "thm1 Eq2"),
        (["cor", "eq"], "cor1 Eq2"),
        (["cor or thm and two"], "cor1 thm1"),
        (["not (thm or cor)"], "Eq2"),
    ],
)
def test_keywords(files, keywords, ids):
    assert [name for _, name in select(files, keywords, (1, 1))] == ids.split()


@pytest.mark.parametrize("keyword", ["absent", "", "thm and", "(thm", "thm cor", "thm)", "(" * 5000])
def test_a_keyword_that_is_malformed_or_matches_nothing_is_an_error(files, keyword):
    with pytest.raises(InputError, match="-k"):
        select(files, [keyword], (1, 1))


@pytest.mark.parametrize("total", [1, 2, 3, 7])
def test_shards_divide_the_claims_evenly(files, total):
    shards = [select(files, [], (number, total)) for number in range(1, total + 1)]
    assert sorted(sum(shards, [])) == sorted(select(files, [], (1, 1)))
    assert max(map(len, shards)) - min(map(len, shards)) <= 1
