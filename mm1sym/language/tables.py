"""Reading a [[table]] of printed values."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from mm1sym.language import limits
from mm1sym.language.claims import Axis, Table
from mm1sym.language.declarations import Faults, Path
from mm1sym.language.errors import TextError, quoted
from mm1sym.language.fields import Fields, described
from mm1sym.language.scope import Definitions, Scope, read_name
from mm1sym.language.syntax import DECIMAL_COMMA
from mm1sym.language.tokens import plain_signs
from mm1sym.language.tree import ZERO, Call, Expr
from mm1sym.language.vocabulary import LAWS

KEYS = ("id", "expression", "rows", "values", "columns", "expect", "ref", "note")
REQUIRED = KEYS[:4]
_CELL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?")


def read_table(fields: Fields, definitions: Definitions, identifier: str, line: int) -> Table | None:
    """None only after a fault has been reported."""
    rows, columns = _axis(fields, "rows", definitions), _axis(fields, "columns", definitions)
    expect = fields.choice("expect", ("holds", "proved", "refuted", "undecided"))
    ref, note, text = fields.text("ref") or "", fields.text("note") or "", fields.text("expression")
    if rows is None or columns is None and "columns" in fields.values:
        return None
    if columns and columns.name == rows.name:
        fields.fault("columns", f"rows and columns both vary {rows.name}", "give each its own variable")
    printed = _cells(fields, len(rows.values), len(columns.values) if columns else 1)
    axes = {axis.name: _kind(axis, definitions) for axis in (rows, columns) if axis}
    if text is not None:
        with fields.faults.at((*fields.path, "expression"), text):
            kinds = {**definitions.kinds, **axes}
            written, expanded = Scope(definitions, kinds).expression(text)
            if unset := sorted(expanded.free.difference(axes)):
                advice = f"make it the rows or the columns, or write Subs(..., {unset[0]}, value)"
                raise TextError(f"the table gives no value to {', '.join(unset)}", advice)
            if definitions.checker_among(kinds).kind(expanded) == "law":
                raise TextError("a table's expression must be a number, not a law", "use Expectation(f, y, F)")
            return Table(identifier, written, expanded, rows, columns, printed, expect, ref, note, line)
    return None


def _kind(axis: Axis, definitions: Definitions) -> str:
    if all(isinstance(value, Call) and value.head in LAWS for value in axis.values):
        return "law"
    return "integer" if definitions.kinds.get(axis.name) == "integer" else "real"


def _axis(fields: Fields, key: str, definitions: Definitions) -> Axis | None:
    if key not in fields.values:
        return None
    table = fields.values[key]
    name, items = next(iter(table.items())) if isinstance(table, dict) and len(table) == 1 else ("", None)
    if not isinstance(items, list) or not items or any(type(item) not in (str, int, Decimal) for item in items):
        fields.fault(key, f"{key} must give one variable a list of values", f'write {key} = {{ t = ["1", "2"] }}')
        return None
    path = (*fields.path, key, name)
    labels = tuple(plain_signs(str(item)).strip() for item in items)
    values: list[Expr] = [ZERO] * len(labels)
    for index, label in enumerate(labels):
        with fields.faults.at((*path, index), label):
            values[index] = definitions.constant(label)
    with fields.faults.at(path, name, in_key=True):
        return Axis(read_name(name), labels, tuple(values))
    return None


def _cells(fields: Fields, height: int, width: int) -> tuple[tuple[str | None, ...], ...]:
    rows = fields.values.get("values")
    if not isinstance(rows, list):
        if rows is not None:
            fields.wrong_type("values", "a list of rows", 'values = [["0.547"], ["0.732"]]')
        return ()
    if len(rows) != height:
        fields.fault("values", f"values has {len(rows)} rows, but rows names {height}", "give a list for each row")
    printed = []
    for index, row in enumerate(rows):
        path = (*fields.path, "values", index)
        cells = row if isinstance(row, list) else [row]
        if len(cells) != width:
            cause = f"this row has {len(cells)} cells, but the table has {width} columns"
            fields.faults.add(path, cause, 'give a cell for each column, with "" for a blank')
        printed.append(tuple(_cell(cell, (*path, column), fields.faults) for column, cell in enumerate(cells)))
    if all(cell is None for row in printed for cell in row):
        fields.fault("values", "every cell is blank, so the table claims nothing", "fill in the printed values")
    return tuple(printed)


def _cell(cell: Any, path: Path, faults: Faults) -> str | None:
    if not isinstance(cell, str):
        example = cell if type(cell) in (int, Decimal) else "0.50"
        advice = f'write it in quotes, as "{example}", so that its printed digits survive'
        faults.add(path, f"a cell must be a string, not {described(cell)}", advice)
        return "0"
    text = plain_signs(cell).strip()
    if text in ("", "-", "—"):
        return None
    if re.fullmatch(r"[-+]?[0-9]*,[0-9]+", text):
        faults.add(path, f"the cell {quoted(cell)} looks like a decimal comma", f"{DECIMAL_COMMA}, and no other mark")
    elif len(text) > limits.LITERAL_DIGITS or not _CELL.fullmatch(text):
        faults.add(path, f"the cell {quoted(cell)} is not a decimal number", 'write it like "0.025" or "2.5e-2"')
    return text
