"""The text output of a run, as it goes."""

from __future__ import annotations

import contextlib
import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from mm1sym.runner.result import Result
from mm1sym.runner.text import describe, indent, surprise, tally

WIDEST_ID = 24
COLOURS = {"proved": 32, "checked": 36, "refuted": 35, "undecided": 33, "UNEXPECTED": 31}


def paint(line: str) -> str:
    """Colour a line's first word, on a terminal."""
    word = line.lstrip().partition(" ")[0].rstrip(":")
    if word not in COLOURS or not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return line
    return line.replace(word, f"\x1b[{COLOURS[word]}m{word}\x1b[0m", 1)


class Listing:
    """Prints results in the order of `places`, which are (file, id), in whatever order they come."""

    def __init__(self, places: Sequence[tuple[str, str]], quiet: bool) -> None:
        self._unprinted = deque(places)
        self._arrived: dict[tuple[str, str], Result] = {}
        self._quiet = quiet
        self._file: str | None = None
        self._width = min(max((len(name) for _, name in places), default=0), WIDEST_ID)

    def add(self, result: Result) -> list[str]:
        """The lines that can be printed now."""
        self._arrived[result.file, result.id] = result
        lines = []
        while self._unprinted and self._unprinted[0] in self._arrived:
            lines += self._lines(self._arrived[self._unprinted.popleft()])
        return lines

    def rest(self) -> list[str]:
        """The lines of results that were waiting for one that never came."""
        waiting = [self._arrived[place] for place in self._unprinted if place in self._arrived]
        return [line for result in waiting for line in self._lines(result)]

    def _lines(self, result: Result) -> list[str]:
        if self._quiet and result.as_expected:
            return []
        heading = [] if result.file == self._file else [result.file] if self._file is None else ["", result.file]
        self._file = result.file
        lines = describe(result, self._width)
        if not result.as_expected:
            lines += indent([f"UNEXPECTED: {surprise(result)}"])
        return heading + [paint(f"  {line}") for line in lines]


def summary(results: Sequence[Result], total: int, seconds: float) -> list[str]:
    unexpected = [result for result in results if not result.as_expected]
    cached = sum(result.cached for result in results)
    lines = [f"{result.file}:{result.line}: {result.id}: {surprise(result)}" for result in unexpected]
    if len(results) < total:
        outcome = f"Interrupted, with {total - len(results)} still to do."
    else:
        outcome = f"{len(unexpected)} not as expected." if unexpected else "All as expected."
    cost = f"{seconds:.1f} s{f', {cached} from the cache' if cached else ''}"
    return [*([""] if lines else []), *lines, "", f"{tally(results)}. {outcome} ({cost})"]


@contextlib.contextmanager
def progress(total: int) -> Iterator[Callable[[Sequence[str]], None]]:
    """Gives a function that counts one claim as done and prints some lines. Only a terminal gets a bar."""
    if not sys.stderr.isatty():
        yield print_lines
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
    from rich.text import Text

    columns = ("verifying", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=total)

        def advance(lines: Sequence[str]) -> None:
            bar.advance(task)
            if lines and sys.stdout.isatty():
                bar.console.print(Text.from_ansi("\n".join(lines)), soft_wrap=True)
            else:
                print_lines(lines)

        yield advance


def print_lines(lines: Sequence[str]) -> None:
    if lines:
        print("\n".join(lines), flush=True)
