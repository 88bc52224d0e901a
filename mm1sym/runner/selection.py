"""Choosing claims by keyword and by shard."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from mm1sym.language.claims import ClaimFile
from mm1sym.language.errors import InputError, Problem
from mm1sym.runner.sources import short_name

Test = Callable[[Sequence[str]], bool]
MOST_BRACKETS = 50


def select(files: Sequence[ClaimFile], keywords: Sequence[str], shard: tuple[int, int]) -> list[tuple[str, str]]:
    """(file, id) of the claims that match any of `keywords`, dealt out in turn to the shards."""
    places = [(file.path, entry.id) for file in files for entry in file.entries]
    if keywords:
        tests = [_KeywordParser(text).whole() for text in keywords]
        places = [
            (path, name)
            for path, name in places
            if any(test((name.lower(), short_name(path).lower())) for test in tests)
        ]
        if not places:
            cause = f"no claim matches -k {' or '.join(map(repr, keywords))}"
            raise InputError([Problem(cause=cause, suggestion="a word matches part of an id or of a file's name")])
    number, total = shard
    return places[number - 1 :: total]


class _KeywordParser:
    """Words joined by `and`, `or` and `not`, as in pytest. A word with * or ? must match a whole name."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.words = re.findall(r"[()]|[^\s()]+", text.lower())[::-1]

    def whole(self) -> Test:
        if self.words.count("(") > MOST_BRACKETS:
            self._refuse()
        test = self._any_of()
        return self._refuse() if self.words else test

    def _any_of(self) -> Test:
        tests = [self._all_of()]
        while self._accept("or"):
            tests.append(self._all_of())
        return lambda names: any(test(names) for test in tests)

    def _all_of(self) -> Test:
        tests = [self._signed()]
        while self._accept("and"):
            tests.append(self._signed())
        return lambda names: all(test(names) for test in tests)

    def _signed(self) -> Test:
        wanted = True
        while self._accept("not"):
            wanted = not wanted
        test = self._atom()
        return lambda names: test(names) == wanted

    def _atom(self) -> Test:
        if self._accept("("):
            test = self._any_of()
            return test if self._accept(")") else self._refuse()
        if not self.words or self.words[-1] in (")", "and", "or"):
            self._refuse()
        word = self.words.pop()
        if "*" in word or "?" in word:
            return lambda names: any(fnmatch.fnmatchcase(name, word) for name in names)
        return lambda names: any(word in name for name in names)

    def _accept(self, word: str) -> bool:
        return self.words[-1:] == [word] and bool(self.words.pop())

    def _refuse(self) -> NoReturn:
        advice = 'join words with and, or and not, as in -k "thm1 or (cor and not cor4)"'
        raise InputError([Problem(cause=f"cannot read -k {self.text!r}", suggestion=advice)])
