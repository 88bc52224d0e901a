import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from mm1sym.language.statements import read_statement
from mm1sym.runner.options import Options
from mm1sym.runner.pool import idle_workers
from mm1sym.runner.run import run_files, run_statement
from mm1sym.runner.sources import load

ROOT = Path(__file__).parents[2]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc, or needs Linux's limits")


@pytest.fixture
def run(scripted, write):
    def run(options=None, **claims):
        # A worker that is kept from another test has that test's environment.
        idle_workers.trim()
        return run_files(load([write(scripted.claims(**claims))]), options or Options(jobs=1))

    return run


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return outcome


def is_running(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def hung_workers(cache):
    return [int(path.stem) for path in cache.glob("*.pid")]


@linux_only
def test_the_time_limit_stops_c_code_and_costs_one_claim(run, cold_cache):
    hung, after = run(Options(jobs=1, timeout=1), a="hang == 0", b="provable == 0")
    assert (hung.verdict, hung.reason, after.verdict) == ("undecided", "time limit of 1 s", "proved")
    assert not any(map(is_running, wait_for(lambda: hung_workers(cold_cache))))


def test_a_slow_or_broken_prover_leaves_the_claim_checked(run):
    slow, broken = run(Options(jobs=1, timeout=2), a="slowproof == 0", b="badproof == 0")
    assert (slow.verdict, slow.links[0].obstacles) == ("checked", (("provers", "time limit of 2 s"),))
    assert broken.verdict == "checked"
    assert "KeyError: 'scripted' (scripted_engine.py, line" in str(broken)


@pytest.mark.parametrize("chain", ["wrong == 0 == hang", "hang == 0 == wrong"])
def test_a_slow_link_does_not_hide_a_false_one(run, chain):
    assert run(Options(jobs=1, timeout=1), a=chain)[0].verdict == "refuted"


@linux_only
def test_a_dead_worker_costs_one_claim(run):
    killed, greedy, crashed, after = run(
        Options(jobs=1, memory=500), a="die == 0", b="hog == 0", c="crash == 0", d="noisy + provable == 0"
    )
    assert (killed.verdict, killed.reason) == ("undecided", "the worker process died (Killed)")
    assert (greedy.verdict, greedy.reason) == ("undecided", "memory limit of 500 MB")
    assert crashed.verdict == "undecided" and "ZeroDivisionError" in crashed.reason
    assert after.verdict == "proved"


@linux_only
def test_a_worker_that_grows_is_replaced_before_it_meets_the_limit(run):
    results = run(Options(jobs=1, memory=400), **{f"c{n}": f"leak == {n}" for n in range(5)})
    assert [result.verdict for result in results] == ["checked"] * 5


def test_a_worker_that_cannot_start_is_a_reason(run, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    (result,) = run(a="0 == 0")
    assert result.verdict == "undecided" and "did not start" in result.reason


def test_a_worker_outlives_the_thread_that_asked_for_it(scripted):
    def worker_pid():
        return run_statement(read_statement("pid == 0", {"pid": "real"}), Options(cache=False)).method

    idle_workers.trim()
    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(worker_pid).result()
    assert int(worker_pid()) == int(first) != os.getpid()


def test_an_unguarded_script_runs_once_beside_a_module_that_shadows_the_engine(write, cold_cache, tmp_path):
    write("raise SystemExit('shadowed')", "work/flint.py")
    script = write("import mm1sym\nprint(mm1sym.assert_holds('(x + 1)^2 >= 4*x', {'x': 'real'}).holds)", "script.py")
    done = subprocess.run([sys.executable, script], cwd=tmp_path / "work", capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("True\n", "")


@pytest.fixture
def stuck_run(scripted, write, cold_cache):
    """A command whose first claim is done and whose second hangs, with the id of its worker."""
    path = write(scripted.claims(done="provable == 0", stuck="hang == 0", later="0 == 0"))
    words = [sys.executable, "-m", scripted.__name__, "verify", path, "--jobs", "1", "--format", "json"]
    with subprocess.Popen(
        words,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process, wait_for(lambda: hung_workers(cold_cache))[0]
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@linux_only
def test_ctrl_c_keeps_finished_results_and_leaves_no_process(stuck_run, cold_cache):
    process, worker = stuck_run
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=20)
    document = json.loads(out)
    assert (process.returncode, err, document["interrupted"]) == (130, "", True)
    assert [result["id"] for result in document["results"]] == ["done"]
    assert len(list(cold_cache.glob("*/*.json"))) == 1
    assert not is_running(worker)


@linux_only
def test_a_killed_parent_leaves_no_orphan(stuck_run):
    process, worker = stuck_run
    assert is_running(worker)
    process.kill()
    wait_for(lambda: not is_running(worker), seconds=20)
