"""Running claims: in the order that `uses` asks for, through the cache, on several workers."""

from __future__ import annotations

import graphlib
import queue
import threading
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from mm1sym.language.claims import Claim, ClaimFile, Expectation, Statement, Table
from mm1sym.runner.cache import Cache, key_for
from mm1sym.runner.options import Options
from mm1sym.runner.pool import POLL_SECONDS, LimitedEngine, idle_workers
from mm1sym.runner.result import HOLDING, Link, Result, weakest
from mm1sym.runner.steps import Failure
from mm1sym.runner.verdict import Premise, decide_chain, decide_table

Selection = Collection[str] | Callable[[ClaimFile, Claim | Table], bool]
Place = tuple[int, str]  # the position of a file, and an id in it


def run_statement(statement: Statement, options: Options | None = None) -> Result:
    """The result for a statement that stands alone. Its worker is kept for the next call."""
    return _Run(options or Options()).settle(statement, (), "holds")


def run_files(
    files: Sequence[ClaimFile],
    options: Options | None = None,
    only: Selection | None = None,
    on_result: Callable[[Result], None] | None = None,
) -> list[Result]:
    """The results in the order of the source. `on_result` gets each, in the calling thread, as soon as it is known.

    `only` is some ids, or a test of a file and an entry. The claims that those use are run too, but not reported.
    """
    entries = {(position, entry.id): entry for position, file in enumerate(files) for entry in file.entries}
    wanted = dict.fromkeys(place for place, entry in entries.items() if _is_selected(only, files[place[0]], entry))
    order = _order_of_use(entries, wanted)
    run = _Run(options or Options())
    results: dict[Place, Result] = {}
    finished: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
    running: dict[Future[Result], Place] = {}
    threads = ThreadPoolExecutor(run.options.jobs, thread_name_prefix="mm1sym claim")
    try:
        while order.is_active():
            for place in order.get_ready():
                used = [results[other] for other in _used_by(place, entries[place])]
                future = threads.submit(run.entry, files[place[0]].path, entries[place], used)
                running[future] = place
                future.add_done_callback(finished.put)
            try:
                # Without a timeout, Windows would not deliver Ctrl-C.
                future = finished.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            place = running.pop(future)
            results[place] = future.result()
            order.done(place)
            if on_result and place in wanted:
                on_result(results[place])
    finally:
        run.cancel.set()
        threads.shutdown(cancel_futures=True)
        idle_workers.trim(keep=1)
    return [results[place] for place in wanted]


def _is_selected(only: Selection | None, file: ClaimFile, entry: Claim | Table) -> bool:
    return only is None or (only(file, entry) if callable(only) else entry.id in only)


def _used_by(place: Place, entry: Claim | Table) -> list[Place]:
    return [(place[0], name) for name in entry.uses] if isinstance(entry, Claim) else []


def _order_of_use(entries: dict[Place, Claim | Table], wanted: Collection[Place]) -> graphlib.TopologicalSorter[Place]:
    order: graphlib.TopologicalSorter[Place] = graphlib.TopologicalSorter()
    needed, seen = list(wanted), set(wanted)
    for place in needed:
        used = _used_by(place, entries[place])
        order.add(place, *used)
        needed += [other for other in used if other not in seen]
        seen.update(used)
    order.prepare()
    return order


def _premises(used: Sequence[Result]) -> list[Premise]:
    """The links that hold, of each used claim or, where that does not hold, of its correction."""
    premises = []
    for result in used:
        if not result.holds and result.correction is not None:
            result = result.correction
        if isinstance(result.subject, Statement):
            premises += [
                Premise(result.id, goal, link.verdict == "proved")
                for goal, link in zip(result.subject.goals, result.links, strict=True)
                if link.verdict in HOLDING
            ]
    return premises


class _Run:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.cache = Cache() if options.cache else None
        self.cancel = threading.Event()

    def entry(self, path: str, entry: Claim | Table, used: Sequence[Result]) -> Result:
        def placed(result: Result) -> Result:
            return replace(result, file=path, id=entry.id, line=entry.line)

        if isinstance(entry, Table):
            return placed(self.settle(entry, (), entry.expect))
        premises = _premises(used)
        result = placed(self.settle(entry.statement, premises, entry.expect))
        if entry.correction is None:
            return result
        return replace(result, correction=placed(self.settle(entry.correction, premises, entry.correction_expect)))

    def settle(self, subject: Statement | Table, premises: Sequence[Premise], expect: Expectation) -> Result:
        key = self._key(subject, premises) if self.cache else ""
        links = self.cache.get_links(key, self.options.steps) if self.cache else None
        cached = links is not None
        engine = LimitedEngine(self.options, self.cancel)
        if links is None:
            if isinstance(subject, Table):
                links = (decide_table(subject, engine),)
            else:
                links = decide_chain(subject.goals, premises, engine)
            # What met a limit or crashed may go better next time.
            if self.cache and not any(link.cut_short for link in links):
                self.cache.put_links(key, links)
        verdict = weakest(link.verdict for link in links)
        result = Result("", "", verdict, links, expect, cached=cached, subject=subject)
        if self.options.repair and verdict == "refuted" != expect and isinstance(subject, Statement):
            result = replace(result, suggestion=self._repair(subject, links, engine))
        return replace(result, seconds=engine.seconds)

    def _repair(self, statement: Statement, links: Sequence[Link], engine: LimitedEngine) -> str:
        """The search gets the time that the verdict left. A chain with an undecided link cannot be made to hold."""
        if any(link.verdict == "undecided" for link in links):
            return ""
        question = (statement, [link.counterexample and link.counterexample.point for link in links])
        key = key_for(question) if self.cache else ""
        suggestion = self.cache.get(key) if self.cache else None
        if suggestion is None:
            suggestion = engine("repair", *question)
            if isinstance(suggestion, Failure):
                return ""
            if self.cache:
                self.cache.put(key, suggestion)
        return suggestion

    def _key(self, subject: Statement | Table, premises: Sequence[Premise]) -> str:
        """Expanded trees hold the definitions, so an edit to one reaches just the claims that it changes."""
        question = (
            (subject.expression, subject.rows, subject.columns, subject.printed)
            if isinstance(subject, Table)
            else subject.goals
        )
        given = [(premise.claim, premise.goal, premise.proved) for premise in premises]
        return key_for((question, given, float(self.options.timeout), self.options.memory))
