"""A claim file's TOML: its values, and where each of them stands. `tomllib` gives no positions."""

from __future__ import annotations

import re
import tomllib
from bisect import bisect_right
from collections import Counter
from decimal import Decimal
from functools import cached_property
from typing import Any

from mm1sym.language import limits
from mm1sym.language.declarations import Path
from mm1sym.language.errors import InputError, Problem, TextError
from mm1sym.language.tokens import INVISIBLE

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*\''''
_TOKEN = rf"""#[^\n]*|{_STRING}|[\[\]{{}}=,.\n]|[^\s\[\]{{}}=,.#"']+"""
_PASTED = rf"#[^\n]*|{_STRING}|[“”„][^“”\n]*[“”]|‘[^’\n]*’|[^\x00-\x7f]"
_HEADER = re.compile(r"^[ \t]*\[\[[ \t]*(claim|table)[ \t]*\]\]", re.MULTILINE)
_ESCAPE = r"\\(?:u.{4}|U.{8}|[ \t]*\n\s*|.)"


class Source:
    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.text = text
        self.problems: list[Problem] = []
        self.skipped_lines = False
        self._lines = text.split("\n")

    def load(self) -> dict[str, Any]:
        """The values. A line that is not TOML is reported and blanked, so that the rest can still be checked."""
        is_mended = False
        while True:
            try:
                return tomllib.loads(self.text, parse_float=Decimal)
            except tomllib.TOMLDecodeError as error:
                if is_mended:
                    self._skip_line(str(error))
                else:
                    self.text, is_mended = _mended(self.text), True
                    self._lines = self.text.split("\n")
            except (RecursionError, ValueError, ArithmeticError):
                cause = "the TOML nests too deeply, or has a number that is too long"
                raise InputError([Problem(self.file, 1, 0, cause, "keep formulas and numbers in strings")]) from None

    def _skip_line(self, message: str) -> None:
        lines = self.text.split("\n")
        place = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)", message)
        assert place
        line, column = (int(place[1]), int(place[2])) if place[1] else (self.text.rstrip().count("\n") + 1, 0)
        cause, excerpt = message[: place.start()], lines[line - 1]
        cause = f"this is not valid TOML: {cause[0].lower()}{cause[1:100]}"
        self.problems.append(Problem(self.file, line, column, cause, _toml_advice(message, excerpt), excerpt))
        is_whole_entry = re.match(r"\s*[^\s\[=][^=]*=", excerpt) and not re.search(r"\"\"\"|'''|[\[,]\s*$", excerpt)
        if not is_whole_entry or len(self.problems) >= 20:
            raise InputError(self.problems)
        lines[line - 1] = ""
        self.text, self.skipped_lines = "\n".join(lines), True

    def report(self, error: TextError, path: Path, text: str, in_key: bool) -> None:
        while path and path not in self._places:
            path, text, in_key = path[:-1], "", True
        key, value = self._places.get(path, (0, 0))
        for fault in error.all():
            start = key if in_key else value
            offset = self._inside_string(start, fault.offset) if text else start
            line = self._line_at(offset)
            column = offset - self._line_starts[line - 1] + 1
            problem = Problem(self.file, line, column, fault.cause, fault.suggestion, self._lines[line - 1])
            if problem not in self.problems:
                self.problems.append(problem)
        if len(self.problems) >= limits.PROBLEMS:
            last = Problem(
                self.file, cause=f"reading stopped after {limits.PROBLEMS} problems", suggestion="mend these"
            )
            raise InputError([*self.problems, last])

    def entry_lines(self, counts: dict[str, int]) -> dict[Path, int]:
        """The line on which each claim and table begins."""
        lines: dict[Path, int] = {}
        seen: Counter[str] = Counter()
        for header in _HEADER.finditer(self.text):
            lines[header[1], seen[header[1]]] = self._line_at(header.start())
            seen[header[1]] += 1
        if seen == Counter(counts):
            return lines
        paths = [(name, index) for name, count in counts.items() for index in range(count)]
        return {path: self._line_at(self._places.get(path, (0, 0))[0]) for path in paths}

    def notation_line(self, key: str) -> int:
        """Tries a plain search first, because a file without faults should not pay for `_places`."""
        header = self.text.find("\n[notation]")
        for spelling in (f'\n"{key}" =', f"\n{key} ="):
            if header >= 0 and (offset := self.text.find(spelling, header)) >= 0:
                return self._line_at(offset + 1)
        return self._line_at(self._places.get(("notation", key), (0, 0))[0])

    def _line_at(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[match.end() for match in re.finditer("\n", self.text)]]

    def _inside_string(self, start: int, count: int) -> int:
        """The offset in the file of a string's character number `count`."""
        opening = re.compile(r"\"\"\"\n?|'''\n?|[\"']|").match(self.text, start)
        assert opening
        offset, escapes = opening.end(), re.compile(_ESCAPE)
        while opening[0].startswith('"'):
            escape = escapes.match(self.text, offset)
            is_line_join = escape is not None and "\n" in escape[0]
            if count == 0 and not is_line_join:
                break
            offset, count = escape.end() if escape else offset + 1, count - (not is_line_join)
        return min(offset + count, len(self.text))

    @cached_property
    def _places(self) -> dict[Path, tuple[int, int]]:
        """The offsets of the key and of the value at each path. The text is known to be valid TOML."""
        places: dict[Path, tuple[int, int]] = {}
        counts: dict[Path, int] = {}
        table: Path = ()
        containers: list[list[Any]] = []  # each open array or inline table: its path, and the next index or None
        keys: list[str] = []
        key_start, header_brackets = 0, 0
        awaited: Path | None = None
        for token in re.finditer(_TOKEN, self.text, re.DOTALL):
            word, start = token[0], token.start()
            if word[0] == "#" or word == ".":
                continue
            in_array = bool(containers) and containers[-1][1] is not None
            if word in ("\n", ","):
                keys = []
                if word == "," and in_array:
                    containers[-1][1] += 1
            elif word in ("]", "}") and containers:
                containers.pop()
            elif awaited is not None or in_array:
                path = awaited if awaited is not None else (*containers[-1][0], containers[-1][1])
                places.setdefault(path, (start if awaited is None else key_start, start))
                awaited = None
                if word in ("[", "{"):
                    containers.append([path, 0 if word == "[" else None])
                    keys = []
            elif word == "[":
                header_brackets += 1
            elif word == "]":
                if header_brackets:
                    table = ()
                    for key in keys[:-1]:
                        table += (key, counts[*table, key]) if (*table, key) in counts else (key,)
                    table += (keys[-1],)
                    places.setdefault(table, (key_start, key_start))
                    if header_brackets == 2:
                        counts[table] = counts.get(table, -1) + 1
                        table += (counts[table],)
                        places[table] = (key_start, key_start)
                header_brackets = 0
            elif word == "=":
                awaited = (*(containers[-1][0] if containers else table), *keys)
            else:
                key_start = key_start if keys else start
                keys.append(tomllib.loads(f"key = {word}")["key"] if word[0] in "\"'" else word)
        return places


def _mended(text: str) -> str:
    """Outside strings: plain spaces and quotation marks, and quotes round a key such as ρ or f(x)."""

    def plain(match: re.Match[str]) -> str:
        word = match[0]
        if len(word) > 1 and word[0] in "“”„‘":
            quote = "'" if word[0] == "‘" or '"' in word else '"'
            return quote + word[1:-1] + quote
        return " " if word.isspace() or word in INVISIBLE else word

    def quoted_key(match: re.Match[str]) -> str:
        key = match["key"]
        return match[0] if key is None or key.isascii() and key.isidentifier() else f'"{key}"'

    text = re.sub(_PASTED, plain, text, flags=re.DOTALL)
    keys = rf"#[^\n]*|{_STRING}|(?<![\w-])(?P<key>\w+(?:\([\w, ]*\))?)(?=[ \t]*=)"
    return re.sub(keys, quoted_key, text, flags=re.DOTALL)


def _toml_advice(message: str, line: str) -> str:
    if line.lstrip().startswith("```"):
        return "remove the Markdown code fences from round the text"
    if "\\" in line and re.search("escape|hex|Unicode", message):
        return "formulas use SymPy's spelling, not LaTeX; for LaTeX in a note or in [notation], use 'single quotes'"
    if re.search("overwrite|twice|Duplicate|mutate|redefine", message):
        return "give each key once, and begin each claim with [[claim]], in double brackets"
    if line.count('"') % 2:
        return 'close the string on its line, or use """three quotes""" for several lines'
    if line.count('"') > 2 and "[" not in line and "{" not in line:
        return "inside \"double quotes\", use 'single quotes', as in Limit(f, x, 0, '-')"
    if re.search(r"=\s*[0-9]+,[0-9]", line):
        return 'write a decimal with a point and in quotes, as in "0.5"'
    return 'write each entry as key = "text", with the text in straight quotes, and commas between a list\'s items'
