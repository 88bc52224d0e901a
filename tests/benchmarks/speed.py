"""Cold and warm runs, and how a run grows with the number of claims. Each figure is a ratio to a baseline."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time

from mm1sym.language.claims import Claim
from mm1sym.runner.sources import load
from mm1sym.runner.verdict import decide
from tests.benchmarks import by_hand

SAMPLE_STEP = 20
REPEATS = 7

# Runs the command line, and prints the peak memory of its workers after they have ended.
WITH_PEAK = """
import resource, sys
from mm1sym.cli import main
from mm1sym.runner.pool import idle_workers
status = main(sys.argv[1:])
idle_workers.trim(keep=0)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
sys.exit(status)
"""


@dataclass
class Cost:
    seconds: float
    last_line: str


def python(*arguments, cache=""):
    environment = {**os.environ, "MM1SYM_CACHE_DIR": cache}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    start = perf_counter()
    done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, check=True)
    return Cost(perf_counter() - start, done.stdout.strip().rpartition("\n")[2])


def against_by_hand():
    claims = [entry for file in load() for entry in file.entries if isinstance(entry, Claim)]
    sample = [claim for claim in claims if all(map(by_hand.can_evaluate, claim.statement.goals))][::SAMPLE_STEP]
    goals = [goal for claim in sample for goal in claim.statement.goals]
    start = process_time()
    for goal in goals:
        decide(goal)
    ours = process_time() - start
    points = list(map(by_hand.sample_points, goals))
    start = process_time()
    for goal, some in zip(goals, points, strict=True):
        if not by_hand.simplify_proves(goal):
            by_hand.spot_check(goal, some)
    baseline = process_time() - start
    yield f"{len(sample)} claims: {ours:.1f} s of CPU, {baseline:.0f} s by hand: {baseline / ours:.0f} times less"


def cold_and_warm():
    with TemporaryDirectory() as cache:
        cold = python("-c", WITH_PEAK, "verify", "--jobs", "2", cache=cache)
        yield f"cold, five papers, two workers: {cold.seconds:.0f} s, and at most {cold.last_line} MB a worker"
        pairs = [
            (python("-m", "mm1sym", "verify", cache=cache).seconds, python("-c", "import sympy").seconds)
            for _ in range(REPEATS)
        ]
    warm, baseline = map(median, zip(*pairs, strict=True))
    yield f"warm: {warm:.2f} s, against {baseline:.2f} s to import SymPy: {warm / baseline:.1f} times as long"


def distinct_claims(count):
    statements = [
        "Sum(k*(k + {0}), (k, 1, n)) == n*(n + 1)*(2*n + 1 + 3*{0})/6",
        "PassageDensity(n, 0, t, 1/{0}, 1) == n/t*Unrestricted(-n, t, 1/{0}, 1)",
        "Integral(exp(-{0}*x), (x, 0, t)) == (1 - exp(-{0}*t))/{0}",
        "besseli(n, t/{0})^2 >= besseli(n - 1, t/{0})*besseli(n + 1, t/{0})",
    ]
    head = '[variables]\nn = "integer [1, oo)"\nt = "positive"\n'
    return head + "".join(
        f'[[claim]]\nid = "c{index}"\nstatement = "{statements[index % 4].format(index + 2)}"\n'
        for index in range(count)
    )


def scaling():
    costs = []
    with TemporaryDirectory() as folder:
        for count in (100, 1000):
            path = Path(folder, "many.toml")
            path.write_text(distinct_claims(count))
            costs.append(python("-c", WITH_PEAK, "verify", str(path), "--no-cache", "--jobs", "2"))
            yield f"{count} claims: {costs[-1].seconds:.1f} s, and at most {costs[-1].last_line} MB a worker"
    yield f"ten times the claims take {costs[1].seconds / costs[0].seconds:.1f} times as long"
