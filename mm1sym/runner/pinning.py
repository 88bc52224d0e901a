"""Writing `expect = "proved"` into a claim file, with every other byte left as it was."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mm1sym.language.claims import Claim, ClaimFile, Table
from mm1sym.language.encoding import detect_encoding
from mm1sym.language.errors import InputError, Problem
from mm1sym.language.files import read_claim_file
from mm1sym.runner.result import Result

# Each pin goes after the last of these keys that the claim has.
FOLLOWS = {
    "expect": ("statement", "variables", "assume", "uses"),
    "correction_expect": ("correction", "correction_assume"),
}

TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5} | \'\'\'.*?\'{3,5} | "(?:\\.|[^"\\])*" | '[^']*' | \#[^\r\n]* | \r\n | [\r\n\[\]{}]''',
    re.VERBOSE | re.DOTALL,
)
KEY = re.compile(r"""([ \t]*)["']?(\w+)["']?[ \t]*=""")
CLAIM_HEADER = re.compile(r"""\W*?\[\[[ \t]*["']?claim["']?[ \t]*\]\]""")


def pin(file: ClaimFile, results: Sequence[Result]) -> int:
    """Pin each proved claim and correction that was only expected to hold, and say how many there were."""
    earned = {result.id: keys for result in results if (keys := _earned(result))}
    if not earned:
        return 0
    path = Path(os.path.realpath(file.path))
    if read_claim_file(path).digest != file.digest:
        raise _refusal(file, "the file changed during the run", "run it again")
    try:
        _rewrite(path, file, earned)
    except OSError as error:
        raise _refusal(file, error.strerror or str(error), "") from error
    return sum(map(len, earned.values()))


def _earned(result: Result) -> list[str]:
    parts = {"expect": result, "correction_expect": result.correction}
    return [key for key, part in parts.items() if part and part.verdict == "proved" and part.expect == "holds"]


def _rewrite(path: Path, file: ClaimFile, earned: dict[str, list[str]]) -> None:
    # Opening for writing respects a read-only file, which renaming over it would not.
    with path.open("r+b") as stream:
        original = stream.read()
    encoding = detect_encoding(original)
    lines = list(_logical_lines(original.decode(encoding)))
    headers = [position for position, line in enumerate(lines) if _is_claim_header(line)]
    claims = [entry for entry in file.entries if isinstance(entry, Claim)]
    advice = 'write each claim under its own [[claim]], or add expect = "proved" by hand'
    if len(headers) != len(claims):
        raise _refusal(file, "its layout is not one that can be edited safely", advice)
    for header, claim in reversed(list(zip(headers, claims, strict=True))):
        for key in earned.get(claim.id, ()):
            _set_proved(lines, header, key)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".mm1sym-") as folder:
        draft = Path(folder, path.name)
        draft.write_bytes("".join(lines).encode(encoding))
        if not _is_only_pinned(file, draft, earned):
            raise _refusal(file, "its layout is not one that can be edited safely", advice)
        shutil.copymode(path, draft)
        draft.replace(path)


def _logical_lines(text: str) -> Iterator[str]:
    """Lines with their ends, where a value that spans several counts as one."""
    start = depth = 0
    for token in TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] in ("\n", "\r\n", "\r") and depth == 0:
            yield text[start : token.end()]
            start = token.end()
    yield text[start:]


def _is_claim_header(line: str) -> bool:
    return bool(CLAIM_HEADER.match(line.partition("#")[0]))


def _set_proved(lines: list[str], header: int, key: str) -> None:
    anchor, margin = header, ""
    for position in range(header + 1, len(lines)):
        line = lines[position]
        if line.lstrip().startswith("["):
            break
        if found := KEY.match(line):
            if found[2] == key:
                lines[position] = line.replace("holds", "proved", 1)
                return
            if found[2] in FOLLOWS[key]:
                anchor, margin = position, found[1]
    line_end = lines[header][len(lines[header].rstrip("\r\n")) :]
    setting = f'{margin}{key} = "proved"'
    lines.insert(anchor + 1, setting + line_end if lines[anchor].endswith(("\r", "\n")) else line_end + setting)


def _is_only_pinned(file: ClaimFile, draft: Path, earned: dict[str, list[str]]) -> bool:
    def wanted(entry: Claim | Table) -> Claim | Table:
        return replace(entry, line=0, **dict.fromkeys(earned.get(entry.id, ()), "proved"))  # type: ignore[arg-type]

    try:
        edited = read_claim_file(draft)
    except InputError:
        return False
    return [replace(entry, line=0) for entry in edited.entries] == [wanted(entry) for entry in file.entries]


def _refusal(file: ClaimFile, cause: str, suggestion: str) -> InputError:
    return InputError([Problem(file=file.path, cause=f"nothing was pinned: {cause}", suggestion=suggestion)])
