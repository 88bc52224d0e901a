"""Bad input, described so that its author can mend it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Problem:
    """One fault. Lines and columns count from 1, and 0 means unknown. `excerpt` is the line that holds the fault."""

    file: str = ""
    line: int = 0
    column: int = 0
    cause: str = ""
    suggestion: str = ""
    excerpt: str = ""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part) if self.file else ""
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text}; {self.suggestion}" if self.suggestion else text

    def pointer(self) -> str:
        """The excerpt, cut to fit a terminal, above a caret at the column."""
        start = max(0, self.column - 70)
        shown = "".join(char if char.isprintable() else " " for char in self.excerpt[start : start + 110])
        return f"    {shown}\n    {'^':>{self.column - start}}"


class InputError(ValueError):
    """Every problem that was found in one reading."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(
            f"{problem}\n{problem.pointer()}" if problem.excerpt and problem.column else str(problem)
            for problem in self.problems
        )


class TextError(ValueError):
    """A fault at an offset in one formula. The caller knows where the formula stands, and makes a `Problem` of it."""

    def __init__(self, cause: str, suggestion: str = "", offset: int = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.suggestion = suggestion
        self.offset = offset
        self.others: list[TextError] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return TextError, (self.cause, self.suggestion, self.offset)

    def all(self) -> list[TextError]:
        """This fault, and the others of the same formula."""
        return [self, *self.others]

    def in_text(self, text: str) -> list[Problem]:
        """The problems of a formula that stands in no file."""
        return [Problem("", 0, fault.offset + 1, fault.cause, fault.suggestion, text) for fault in self.all()]


def quoted(text: str) -> str:
    """A user's text, fit for a message of one line."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    """A question that offers the nearest candidate, or "" when none is near."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in sorted(candidates)}
    nearest = get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=0.65)
    return f"did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""
