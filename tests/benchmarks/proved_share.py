"""The share of each paper's true statements and corrections that mm1sym proves, and that sympy.simplify proves."""

from concurrent.futures import ProcessPoolExecutor

from mm1sym.language.claims import Statement
from mm1sym.runner.run import run_files
from mm1sym.runner.sources import load, short_name
from tests.benchmarks.by_hand import simplify_proves


def true_results(results):
    both = [part for result in results for part in (result, result.correction) if part is not None]
    return [part for part in both if isinstance(part.subject, Statement) and part.verdict != "refuted"]


def simplify_proves_all(goals):
    return all(map(simplify_proves, goals))


def lines():
    yield "| paper | true statements | proved by mm1sym | proved by `sympy.simplify` |"
    yield "| --- | --- | --- | --- |"
    rows = []
    for file in load():
        results = true_results(run_files([file]))
        with ProcessPoolExecutor() as pool:
            simplified = sum(pool.map(simplify_proves_all, [result.subject.goals for result in results]))
        rows.append((len(results), sum(result.verdict == "proved" for result in results), simplified))
        yield row(short_name(file.path), *rows[-1])
    yield row("all", *map(sum, zip(*rows, strict=True)))


def row(name, total, *counts):
    return f"| {name} | {total} | " + " | ".join(f"{count} ({count / total:.0%})" for count in counts) + " |"
