"""Plots of claims: both sides of a refuted one, and the ratio of an asymptotic one."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

from mm1sym.language.claims import Goal, Statement
from mm1sym.language.tree import ZERO, Call, Expr, Symbol
from mm1sym.report.boxes import Box
from mm1sym.report.chart import Chart, Series, Style, chart
from mm1sym.report.formulas import Formulas
from mm1sym.runner.cache import Cache, key_for
from mm1sym.runner.options import Options
from mm1sym.runner.pool import LimitedEngine
from mm1sym.runner.result import Result
from mm1sym.runner.steps import Failure

# What is drawn, against which variable, with the others at which values; the x to mark; and rows of x and the values.
Trace = tuple[str, str, Mapping[str, str], str, tuple[tuple[str, ...], ...]]
Question = tuple[Goal, Mapping[str, str] | None]


def questions(result: Result) -> list[tuple[Call, Question]]:
    """The written links of a claim that get a plot."""
    if not isinstance(result.subject, Statement):
        return []
    asked: list[tuple[Call, Question]] = []
    for written, goal, link in zip(result.subject.links, result.subject.goals, result.links, strict=True):
        example = link.counterexample
        if goal.statement.head == "Asymptotic" or (example and not asked):
            asked.append((written, (goal, example.point if example else None)))
    return asked


def trace_all(results: Sequence[Result], options: Options) -> tuple[dict[str, Trace], list[str]]:
    """The traces by the key of their question, and a line on each that met a limit or crashed."""
    cache = Cache() if options.cache else None
    # The cache's own key covers the engine, but not the reports' code.
    code = hashlib.sha256(Path(__file__).with_name("tracing.py").read_bytes()).hexdigest()
    cancel = threading.Event()

    def answer(question: Question) -> tuple[Trace, ...] | Failure:
        key = key_for((code, question))
        found = cache.get(key) if cache else None
        if found is None:
            found = LimitedEngine(options, cancel)("mm1sym.report.tracing:trace", *question)
            if cache and not isinstance(found, Failure):
                cache.put(key, found)
        return found

    corrections = [result.correction for result in results if result.correction is not None]
    asked = [(result, question) for result in [*results, *corrections] for _, question in questions(result)]
    threads = ThreadPoolExecutor(options.jobs)
    try:
        answers = list(threads.map(answer, [question for _, question in asked]))
    finally:
        cancel.set()
        threads.shutdown(cancel_futures=True)
    traces, failures = {}, []
    for (result, question), found in zip(asked, answers, strict=True):
        if isinstance(found, Failure):
            failures.append(f"{result.file}: {result.id}: its plot is left out: {found.reason}")
        elif found:
            traces[key_for(question)] = found[0]
    return traces, failures


def charts(result: Result, traces: Mapping[str, Trace], formulas: Formulas) -> list[Chart]:
    asked = [(written, key_for(question)) for written, question in questions(result)]
    links = result.subject.links if isinstance(result.subject, Statement) else ()
    drawn = [
        _draw(written, traces[key], formulas, links.index(written) + 1 if len(links) > 1 else None)
        for written, key in asked
        if key in traces
    ]
    return [one for one in drawn if one]


def _draw(written: Call, trace: Trace, formulas: Formulas, link: int | None) -> Chart | None:
    kind, name, fixed, marker, rows = trace
    variable: Expr = Symbol(name)
    columns = [
        [(Decimal(row[0]), Decimal(row[at]) if row[at] else None) for row in rows] for at in range(1, len(rows[0]))
    ]
    is_discrete = len(rows) < 14 and all(x == x.to_integral() for x, _ in columns[0])
    style: Style = "marks" if is_discrete and marker else "line"
    if kind.startswith("ratio"):
        target = written.args[3] if written.head == "Asymptotic" else ZERO
        variable = {
            "ratio-negated": -variable, "ratio-left": target - variable,
            "ratio-right": variable if target == ZERO else variable - target,
        }.get(kind, variable)  # fmt: skip
        one = [(x, Decimal(1)) for x, y in columns[0] if y is not None]
        series = [Series(columns[0], "left / right"), Series(one[:1] + one[-1:], "claimed limit", "guide")]
        subject = "The ratio of the two sides"
    elif kind != "sides":
        series, subject = [Series(columns[0], "", style)], "Its logarithm" if kind == "logarithm" else "The function"
    elif _look_alike(*columns):
        series = [Series(columns[2], "left − right", style)]
        subject = "The difference of the two sides, which are too close to tell apart"
    else:
        series = [Series(columns[0], "left", style), Series(columns[1], "right", style, shade=1)]
        subject = "The two sides"
    caption: list[Box | str] = [f"Link {link}. {subject}" if link else subject]
    for position, parts in enumerate(formulas.point(fixed)):
        caption += [", " if position else ", at ", *parts]
    caption.append(". The dotted line marks the counterexample." if marker else ".")
    return chart(series, formulas.inline(variable), caption, Decimal(marker) if marker else None)


def _look_alike(*columns: list[tuple[Decimal, Decimal | None]]) -> bool:
    left, right, gaps = ([y for _, y in column if y is not None] for column in columns)
    return any(gaps) and max(map(abs, gaps)) < (max(left + right) - min(left + right)) / 50
