import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

from mm1sym.language.tree import Number, Symbol, Use, call
from mm1sym.proof.record import Proof, Step
from mm1sym.runner import cache, codec
from mm1sym.runner.options import Options
from mm1sym.runner.run import run_files
from mm1sym.runner.sources import load

CLAIMS = """
[variables]
provable = "real"
derived = "(0, 1)"
x = "real"

[define]
c = "2"

[[claim]]
id = "base"
statement = "provable == c"

[[claim]]
id = "user"
statement = "derived == 0"
uses = ["base"]

[[claim]]
id = "apart"
statement = "x == x"
assume = ["x > 1"]
"""


@pytest.fixture
def run(scripted, write):
    return lambda text=CLAIMS, **options: run_files(load([write(text)]), Options(jobs=1, **options))


def rerun(results):
    return [result.id for result in results if not result.cached]


def test_a_warm_run_gives_the_same_results(run, cold_cache):
    cold, warm = run(), run()
    assert (rerun(cold), rerun(warm)) == (["base", "user", "apart"], [])
    assert [result.links for result in cold] == [result.links for result in warm]
    assert [sorted(json.loads(path.read_text())) for path in cold_cache.glob("*/*")] == [["checksum", "value"]] * 3


def test_a_run_that_needs_no_steps_leaves_them_for_one_that_does(run):
    cold, brief, full = run(steps=False)[0], run(steps=False)[0], run()[0]
    assert brief.cached and (brief.verdict, brief.proof.steps, brief.proof.lemmas) == ("proved", (), cold.proof.lemmas)
    assert full.cached and full.proof.steps == cold.proof.steps != ()


@pytest.mark.parametrize(
    ("old", "new", "again"),
    [
        ('c = "2"', 'c = "3"', ["base", "user"]),
        ("provable == c", "provable <= c", ["base", "user"]),
        ('"(0, 1)"', '"[0, 1)"', ["user"]),
        ('uses = ["base"]', "", ["user"]),
        ("x > 1", "x >= 1", ["apart"]),
        ('id = "apart"', '# moved\nid = "renamed"\nnote = "A note."', []),
    ],
)
def test_an_edit_reruns_only_what_it_touches(run, old, new, again):
    run()
    assert rerun(run(CLAIMS.replace(old, new))) == again


def test_an_expectation_is_not_cached(run):
    run()
    result = run(CLAIMS + 'expect = "proved"')[-1]
    assert result.cached and not result.as_expected


def test_options_and_engine_are_in_the_key(run, monkeypatch):
    run()
    assert len(rerun(run(timeout=50))) == 3
    monkeypatch.setattr(cache, "engine_digest", lambda: "0" * 32)
    assert len(rerun(run())) == 3


def test_the_engine_digest_follows_the_code_and_the_libraries(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    digests = []
    for name in ("proof/deep/method.py", "report/page.py", "numeric/rule.py"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("pass")
        digests.append(cache.engine_digest.__wrapped__())
    monkeypatch.setattr("importlib.metadata.version", lambda name: "99")
    assert digests[0] == digests[1] != digests[2] != cache.engine_digest.__wrapped__()


def test_no_cache_neither_reads_nor_writes(run, cold_cache):
    run(cache=False)
    assert not cold_cache.exists()
    run()
    assert len(rerun(run(cache=False))) == 3


def test_what_crashed_or_met_a_limit_is_not_stored(run, scripted, cold_cache):
    results = run(scripted.claims(a="crash == 0", b="badproof == 0", c="slowproof == 0"), timeout=1)
    assert results[0].verdict == "undecided"
    assert all(result.cut_short for result in results)
    assert not list(cold_cache.glob("*/*"))


def test_a_counterexample_is_stored_though_the_provers_ran_out_of_time(run, scripted):
    cold, warm = (run(scripted.claims(a="wrong == slowproof"), timeout=2)[0] for _ in range(2))
    assert (cold.verdict, cold.cut_short, warm.cached) == ("refuted", "", True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"\xff\x00" * 50,
        lambda data: data.replace(b'"checked"', b'"refuted"').replace(b'"proved"', b'"refuted"'),
    ],
)
def test_a_damaged_entry_is_worked_out_again(run, cold_cache, damage):
    run()
    for path in cold_cache.glob("*/*"):
        path.write_bytes(damage(path.read_bytes()))
    results = run()
    assert [(result.verdict, result.cached) for result in results] == [("proved", False)] * 2 + [("checked", False)]
    assert rerun(run()) == []


def test_an_entry_under_the_wrong_name_is_a_miss(cold_cache):
    store = cache.Cache()
    store.put("a", "value")
    shutil.copy(store.folder / "a.json", store.folder / "b.json")
    assert (store.get("a"), store.get("b")) == ("value", None)


def test_a_cache_that_cannot_be_made_costs_nothing(run, cold_cache):
    cold_cache.write_text("a file, where a folder should be")
    assert [result.verdict for result in run()] == ["proved", "proved", "checked"]


def test_a_read_only_cache_is_still_read(run, cold_cache, monkeypatch):
    def refuse(*arguments):
        raise PermissionError(13, "Permission denied")

    run()
    # Permissions would not stop the superuser.
    monkeypatch.setattr(Path, "write_bytes", refuse)
    for _ in range(2):
        assert rerun(run(CLAIMS.replace("x > 1", "x > 2"))) == ["apart"]


def test_readers_never_see_half_an_entry(cold_cache):
    value = "x" * 200_000

    def write_then_read(_):
        store = cache.Cache()
        store.put("key", value)
        return store.get("key")

    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(write_then_read, range(40))) == {value}
    assert len(list(cold_cache.glob("*/*"))) == 1


def test_only_long_unused_engines_are_dropped(cold_cache):
    stale, recent, foreign = (cold_cache / name for name in ("engine-" + "0" * 32, "engine-" + "1" * 32, "mine"))
    for folder in (stale, recent, foreign):
        folder.mkdir(parents=True)
    for folder in (stale, foreign):
        os.utime(folder, (0, 0))
    cache.Cache().put("key", 1)
    assert [folder.exists() for folder in (stale, recent, foreign)] == [False, True, True]


def test_the_codec_keeps_huge_numbers_and_typed_decimals():
    formula = call("Eq", Use("f", (Number(Fraction(1, 2), "0.50"),)), Number(Fraction(-(7**9000), 3)))
    proof = Proof("ρ", (Step("two\nlines", formula, 1),), premises=(0, 2))
    text = codec.encode(proof)
    assert text.isascii() and "\n" not in text
    assert codec.decode(text) == proof
    assert codec.decode(text).steps[0].formula.args[0].args[0].text == "0.50"


def test_the_codec_shares_subexpressions_at_any_depth():
    tower = Symbol("x")
    for _ in range(3000):
        tower = tower + tower
    assert hash(codec.decode(codec.encode(tower))) == hash(tower)
    x = Symbol("x")
    assert codec.encode(x + x) == codec.encode(Symbol("x") + Symbol("x"))
