"""Goals, proofs and evidence as JSON, for the cache and the workers' pipes. Decoding builds only the types listed."""

from __future__ import annotations

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from mm1sym.language.claims import Axis, Definition, Domain, Goal, Statement, Table
from mm1sym.language.tree import Call, Expr, Number, Symbol, Use
from mm1sym.numeric.evidence import Cell, Counterexample, Evidence
from mm1sym.proof.record import Lemma, NoProof, Proof, Step
from mm1sym.runner.result import Link

RECORDS = {
    record.__name__: record
    for record in (
        Axis, Cell, Counterexample, Definition, Domain, Evidence, Goal, Lemma, Link, NoProof, Proof, Statement, Step,
        Table,
    )
}  # fmt: skip


def encode(value: object) -> str:
    """One line of ASCII, the same for values of the same structure. A repeated subexpression is written once."""
    nodes = _NodeTable()
    plain = _plain(value, nodes)
    return json.dumps([list(nodes.rows), plain], separators=(",", ":"))


def decode(text: str | bytes) -> Any:
    rows, plain = json.loads(text)
    nodes: list[Expr] = []
    for kind, name, *rest in rows:
        if kind == "call" or kind == "use":
            nodes.append((Call if kind == "call" else Use)(name, tuple([nodes[index] for index in rest])))
        elif kind == "symbol":
            nodes.append(Symbol(name))
        else:
            nodes.append(Number(Fraction(int(rest[0], 16), int(rest[1], 16)), name))
    return _rebuilt(plain, nodes)


class _NodeTable:
    """Each distinct subexpression as a row that points to earlier rows."""

    def __init__(self) -> None:
        self.rows: dict[tuple[str | int, ...], int] = {}
        self._positions: dict[int, int] = {}

    def add(self, expr: Expr) -> int:
        positions = self._positions
        # A loop, because a prover's formula may be deeper than Python's stack.
        pending = [expr]
        while pending:
            node = pending[-1]
            row: tuple[str | int, ...]
            if isinstance(node, Symbol):
                row = ("symbol", node.name)
            elif isinstance(node, Number):
                # Python limits the length of a decimal integer, but not of a hexadecimal one.
                row = ("number", node.text, f"{node.value.numerator:x}", f"{node.value.denominator:x}")
            else:
                assert isinstance(node, (Call, Use))
                if missing := [arg for arg in node.args if id(arg) not in positions]:
                    pending += missing
                    continue
                label = ("call", node.head) if isinstance(node, Call) else ("use", node.name)
                row = (*label, *[positions[id(arg)] for arg in node.args])
            positions[id(pending.pop())] = self.rows.setdefault(row, len(self.rows))
        return positions[id(expr)]


def _plain(value: object, nodes: _NodeTable) -> Any:
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (tuple, list)):
        return [_plain(item, nodes) for item in value]
    if isinstance(value, Expr):
        return {"node": nodes.add(value)}
    if type(value).__name__ in RECORDS:
        return {type(value).__name__: [_plain(getattr(value, name), nodes) for name in value.__dataclass_fields__]}  # type: ignore[attr-defined]
    if isinstance(value, Mapping):
        return {"mapping": [[key, _plain(item, nodes)] for key, item in value.items()]}
    raise TypeError(f"a {type(value).__name__} cannot be encoded")


def _rebuilt(plain: Any, nodes: list[Expr]) -> Any:
    if type(plain) is list:
        return tuple([_rebuilt(item, nodes) for item in plain])
    if type(plain) is not dict:
        return plain
    ((kind, content),) = plain.items()
    if kind == "node":
        return nodes[content]
    parts = _rebuilt(content, nodes)
    return dict(parts) if kind == "mapping" else RECORDS[kind](*parts)
