"""Reading a claim file."""

from __future__ import annotations

import hashlib
import os
import re
import tomllib
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from mm1sym.language import limits, tables
from mm1sym.language.claims import Claim, ClaimFile, Domain, Notation, Statement, Table
from mm1sym.language.declarations import Faults, Path, read_declarations, read_variables
from mm1sym.language.encoding import decode, detect_encoding
from mm1sym.language.errors import InputError, Problem, TextError, did_you_mean, quoted
from mm1sym.language.fields import Fields
from mm1sym.language.scope import Assumption, Definitions, Scope, read_signature
from mm1sym.language.source import Source
from mm1sym.language.vocabulary import SIGNATURES

_FILE_KEYS = ("format", "title", "authors", "year", "venue", "variables", "define", "notation", "claim", "table")
_CLAIM_KEYS = (
    "id", "statement", "ref", "variables", "assume", "expect", "correction", "correction_assume", "correction_expect",
    "uses", "note",
)  # fmt: skip
_CLAIM_HEADER = r"(?m)^\s*\[\[\s*claim\s*\]\]"
_TRACE_OF_CLAIMS = r"(?im)^\s*(?:\[+\s*(?:claims?|define|variables|notation)\b|(?:statement|expression)\s*=)"


def is_claim_file(path: str | os.PathLike[str]) -> bool:
    """Whether a file found in a folder is meant as a claim file. One that is broken or unreadable counts."""
    name = os.path.basename(path).lower()
    if name.endswith(".claims.toml"):
        return True
    if not name.endswith(".toml") or name == "pyproject.toml":
        return False
    try:
        with open(path, "rb") as stream:
            text = decode(stream.read(limits.FILE_BYTES), errors="replace")
    except OSError:
        return True
    if re.search(_CLAIM_HEADER, text):
        return True
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError):
        return re.search(_TRACE_OF_CLAIMS, text) is not None
    if document.keys() <= set(_FILE_KEYS) and not document.keys().isdisjoint(("variables", "notation", "claim")):
        return True
    entries = [(key, item) for key, value in document.items() for item in (value if type(value) is list else [value])]
    return any(_is_like_an_entry(key, item) for key, item in [("", document), *entries] if isinstance(item, dict))


def _is_like_an_entry(key: str, item: Mapping[str, Any]) -> bool:
    """Whether a table is a claim or a table of values, even under a mistyped header or none."""
    if "statement" in item:
        return bool(did_you_mean(key, ["claim"])) or "id" in item and item.keys() <= {*_CLAIM_KEYS, *_FILE_KEYS}
    return len(item.keys() & {"expression", "rows", "values"}) >= 2 and bool(did_you_mean(key, ["table"]))


def read_claim_file(path: str | os.PathLike[str]) -> ClaimFile:
    """Raises InputError with every problem of the file."""
    file = os.fspath(path)
    try:
        with open(file, "rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        problem = Problem(file, cause=f"cannot read this file: {error.strerror}", suggestion="check its name")
        raise InputError([problem]) from None
    if len(data) > limits.FILE_BYTES:
        cause = f"this file is larger than the limit of {limits.FILE_BYTES:,} bytes"
        raise InputError([Problem(file, cause=cause, suggestion="split it into several")])
    try:
        text = decode(data)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(detect_encoding(data), "replace").count("\n") + 1
        cause = "this is not text in UTF-8, UTF-16 or Windows-1252"
        raise InputError([Problem(file, line, 0, cause, "save it as UTF-8, or retype this line")]) from None
    return read_claim_text(text, file)


def read_claim_text(text: str, file: str = "<text>") -> ClaimFile:
    source = Source(file, text)
    faults = Faults(source.report)
    top = Fields(source.load(), (), faults)
    if _is_newer(top):
        raise InputError(source.problems)
    top.check_keys(_FILE_KEYS)
    variables, definitions = read_declarations(
        top.text_table("variables", "real"), top.text_table("define", "0"), faults
    )
    result = ClaimFile(
        path=file,
        digest=hashlib.sha256(text.encode("utf-8", "replace")).hexdigest(),
        entries=_entries(top, source, variables, definitions),
        variables=variables,
        definitions=definitions.by_name,
        notation=_notation(top, source, definitions),
        title=top.text("title") or "",
        authors=tuple(author for _, author in top.texts("authors")),
        year=str(top.values["year"]) if type(top.values.get("year")) is int else top.text("year") or "",
        venue=top.text("venue") or "",
    )
    if not result.entries and not source.problems:
        faults.add((), "this file has no claims", "add a [[claim]] with an id and a statement")
    if source.problems:
        raise InputError(sorted(source.problems, key=lambda problem: (problem.line, problem.column)))
    return result


def _is_newer(top: Fields) -> bool:
    number = top.values.get("format", limits.FORMAT)
    if type(number) is not int or number < 1:
        top.fault("format", "format must be a whole number from 1", f"write format = {limits.FORMAT}")
    elif number > limits.FORMAT:
        top.fault("format", f"this file is in a newer format than {limits.FORMAT}", "upgrade mm1sym")
        return True
    return False


def _entries(
    top: Fields, source: Source, variables: Mapping[str, Domain], definitions: Definitions
) -> tuple[Claim | Table, ...]:
    lists = {key: _entry_list(top, key) for key in ("claim", "table")}
    lines = source.entry_lines({key: len(items) for key, items in lists.items()})
    entries: list[Claim | Table | None] = []
    by_id: dict[str, Fields] = {}
    for path, line in sorted(lines.items(), key=lambda item: item[1]):
        fields = Fields(lists[str(path[0])][int(path[1])], path, top.faults)
        keys, required = (_CLAIM_KEYS, _CLAIM_KEYS[:2]) if path[0] == "claim" else (tables.KEYS, tables.REQUIRED)
        fields.check_keys(keys, () if source.skipped_lines else required)
        identifier = _identifier(fields)
        if identifier and by_id.setdefault(identifier, fields) is not fields:
            cause = f"duplicate id {quoted(identifier)}, first used at line {lines[by_id[identifier].path]}"
            fields.fault("id", cause, "give each claim and table its own id")
        if path[0] == "claim":
            entries.append(_claim(fields, variables, definitions, identifier, line))
        else:
            entries.append(tables.read_table(fields, definitions, identifier, line))
    _check_uses(by_id)
    return tuple(entry for entry in entries if entry is not None)


def _entry_list(top: Fields, key: str) -> list[dict[str, Any]]:
    items = top.values.get(key, [])
    if isinstance(items, list) and all(isinstance(item, dict) for item in items):
        return items
    top.fault(key, f"{key} must be a list of tables", f"begin each with [[{key}]], in double brackets", in_key=True)
    return []


def _identifier(fields: Fields) -> str:
    text = fields.text("id")
    if text is not None and (not text.strip() or re.search(r"[\x00-\x1f\x7f]", text)):
        fields.fault("id", "an id must be one line of text, and not empty", 'write it like id = "eq1"')
    return (text or "").strip()


def _claim(
    fields: Fields, variables: Mapping[str, Domain], definitions: Definitions, identifier: str, line: int
) -> Claim | None:
    faults = fields.faults
    own = read_variables(fields.text_table("variables", "real"), (*fields.path, "variables"), definitions, faults)
    domains = {**variables, **own}
    scope = Scope(definitions, {name: domain.kind for name, domain in domains.items()})
    assumptions: list[Assumption] = []

    def read(key: str, assume_key: str) -> Statement | None:
        for path, condition in fields.texts(assume_key):
            with faults.at(path, condition):
                assumptions.extend(scope.assumptions(condition))
        if (text := fields.text(key)) is not None:
            with faults.at((*fields.path, key), text):
                return scope.statement(text, domains, assumptions)
        return None

    statement = read("statement", "assume")
    correction = read("correction", "correction_assume")
    for key in ("correction_assume", "correction_expect"):
        if fields.values.get(key) and "correction" not in fields.values:
            fields.fault(key, f"{key} needs a correction", "add one, or remove this key", in_key=True)
    expect = fields.choice("expect", ("holds", "proved", "refuted", "undecided"))
    correction_expect = fields.choice("correction_expect", ("holds", "proved"))
    uses = tuple(dict.fromkeys(used.strip() for _, used in fields.texts("uses")))
    ref, note = fields.text("ref") or "", fields.text("note") or ""
    if statement is None:
        return None
    return Claim(identifier, statement, expect, correction, uses, ref, note, line, correction_expect)


def _check_uses(by_id: Mapping[str, Fields]) -> None:
    graph: dict[str, list[str]] = {}
    for identifier, fields in by_id.items():
        for path, text in fields.texts("uses") if fields.path[0] == "claim" else ():
            if fault := _unusable(text.strip(), by_id):
                fields.faults.add(path, *fault)
            else:
                graph.setdefault(identifier, []).append(text.strip())
    while graph:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][::-1]
            cause = f"uses makes a cycle: {' -> '.join(cycle)}"
            by_id[cycle[0]].fault("uses", cause, "remove one of these uses: a claim cannot rest on itself")
            del graph[cycle[0]]


def _unusable(identifier: str, by_id: Mapping[str, Fields]) -> tuple[str, str] | None:
    target = by_id.get(identifier)
    if target is None:
        advice = did_you_mean(identifier, by_id) or "name a claim of this file"
        return f"uses names the unknown id {quoted(identifier)}", advice
    if target.path[0] == "table":
        return f"{quoted(identifier)} is a table, which no proof can use", "name a claim"
    if target.values.get("expect") == "refuted" and "correction" not in target.values:
        return f"{quoted(identifier)} is expected to be false, and has no correction to use", "give it a correction"
    return None


def _notation(top: Fields, source: Source, definitions: Definitions) -> dict[str, Notation]:
    notation = {}
    for key, template in top.text_table("notation", "x").items():
        path: Path = ("notation", key)
        with top.faults.at(path, key, in_key=True):
            name, parameters = read_signature(key)
            defined = definitions.parameters.get(name)
            if name in notation:
                raise TextError(f"{name} has two notations", "keep one of them")
            if parameters and defined is None and name not in SIGNATURES:
                advice = did_you_mean(name, definitions.parameters) or "define it in [define]"
                raise TextError(f"there is no function {quoted(name)} to give a notation to", advice)
            if parameters and defined is not None and len(defined) != len(parameters):
                cause = f"the notation of {name} has other parameters than its definition"
                raise TextError(cause, f'write "{name}({", ".join(defined)})"' if defined else f"write {name}")
            notation[name] = Notation(len(parameters), template, source.notation_line(key))
            with top.faults.at(path, template):
                _check_template(template, len(parameters))
    return notation


def _check_template(template: str, arity: int) -> None:
    if control := re.search(r"[\x00-\x1f]", template.rstrip()):
        raise TextError("a backslash here was read as an escape", "put LaTeX in 'single quotes'", control.start())
    for slot in re.finditer(r"(?<!\\)#([0-9]?)", template):
        if not 1 <= int(slot[1] or 0) <= arity:
            advice = 'list the parameters in the key, as in "P(i, j)", and number them from #1'
            raise TextError(f"{slot[0]} is not one of this name's {arity} arguments", advice, slot.start())
