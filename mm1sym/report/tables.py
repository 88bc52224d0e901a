"""A printed table beside its computed values, in blocks that fit a page, and its curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from mm1sym.language.claims import Axis, Table
from mm1sym.language.tree import Call, Expr, Number, Symbol
from mm1sym.numeric.evidence import Cell
from mm1sym.report.boxes import Box, row
from mm1sym.report.chart import Chart, Series, chart
from mm1sym.report.formulas import Formulas
from mm1sym.report.layout import EQUALS

_MOST_ROWS = 24
_MOST_CURVES = 8
_EXTRA_DIGITS = 2


@dataclass(frozen=True)
class Comparison:
    """`computed` is empty where the cell could not be computed."""

    printed: Box | str
    computed: Box | str
    off: bool


@dataclass(frozen=True)
class Block:
    """`headings` is empty for a table with no columns. A blank cell is None."""

    corner: Box
    headings: list[Box]
    rows: list[tuple[Box, list[Comparison | None]]]


def blocks(table: Table, cells: Sequence[Cell], formulas: Formulas, most_columns: int) -> list[Block]:
    found = {(cell.row, cell.column): cell for cell in cells}

    def compare(line: int, column: int) -> Comparison | None:
        printed, cell = table.printed[line][column], found.get((line, column))
        if printed is None:
            return None
        if cell is None or cell.agrees is None:
            return Comparison(formulas.value(printed), "", False)
        return Comparison(formulas.value(printed), formulas.value(_shortened(cell)), not cell.agrees)

    headings = _headings(table.columns, formulas) if table.columns else []
    return [
        Block(
            formulas.inline(Symbol(table.rows.name)),
            [headings[column] for column in columns] if headings else [],
            [
                (formulas.inline(table.rows.values[line]), [compare(line, column) for column in columns])
                for line in lines
            ],
        )
        for columns in _shares(len(headings) or 1, most_columns)
        for lines in _shares(len(table.rows.values), _MOST_ROWS)
    ]


def curves(table: Table, cells: Sequence[Cell], formulas: Formulas) -> Chart | None:
    """A curve for each column, or for each row if the table is wide and short."""
    along, across = table.rows, table.columns
    turned = across is not None and len(along.values) < 4 < len(across.values)
    if across and turned:
        along, across = across, along
    xs = [_decimal_of(value) for value in along.values]
    numeric = None not in xs and len(set(xs)) == len(xs)
    labels: Sequence[Box | str] = _headings(across, formulas) if across else ["computed"]
    lines, marks, off = [], [], []
    for shade, label in enumerate(labels[:_MOST_CURVES]):
        mine = [
            (cell.column if turned else cell.row, cell)
            for cell in cells
            if (cell.row if turned else cell.column) == shade
        ]
        placed = sorted(
            ((Decimal((xs[at] or 0) if numeric else at), cell) for at, cell in mine), key=lambda pair: pair[0]
        )
        lines.append(Series([(x, _decimal(cell.computed)) for x, cell in placed], label, "line", shade))
        marks.append(Series([(x, _decimal(cell.printed)) for x, cell in placed if cell.agrees], "", "marks", shade))
        off += [(x, _decimal(cell.printed)) for x, cell in placed if cell.agrees is False]
    caption = "Lines join the computed values, and dots are the printed ones."
    if len(labels) > _MOST_CURVES:
        caption += f" Only the first {_MOST_CURVES} curves are drawn."
    series = [*lines, *marks, Series(off, "printed, and off", "off")]
    return chart(series, formulas.inline(Symbol(along.name)), [caption], categories=() if numeric else along.labels)


def _headings(axis: Axis, formulas: Formulas) -> list[Box]:
    return [row(formulas.inline(Symbol(axis.name)), EQUALS, formulas.inline(value)) for value in axis.values]


def _shares(total: int, most: int) -> list[range]:
    """As few runs as will do, of about equal length."""
    size = -(-total // -(-total // most))
    return [range(start, min(start + size, total)) for start in range(0, total, size)]


def _shortened(cell: Cell) -> str:
    """The computed value to a little more than the printed precision, and never to more digits than are known."""
    computed, printed = _decimal(cell.computed), _decimal(cell.printed)
    if computed is None or printed is None:
        return cell.computed
    places = _EXTRA_DIGITS - int(printed.as_tuple().exponent)
    known = -int(computed.as_tuple().exponent)
    if "e" in cell.printed.lower() or not 0 <= places <= 40 or computed.adjusted() > 20:
        return cell.computed
    rounded = f"{computed:.{max(0, min(places, known))}f}"
    if Decimal(rounded) or not computed:
        return rounded
    return rounded.lstrip("-") if cell.agrees else f"{computed:.1e}"


def _decimal(text: str) -> Decimal | None:
    try:
        value = Decimal(text)
    except InvalidOperation:
        return None
    return value if value.is_finite() and abs(value.adjusted()) < 10_000 else None


def _decimal_of(expr: Expr) -> Decimal | None:
    match expr:
        case Number(value):
            return Decimal(value.numerator) / value.denominator
        case Call("Neg", (operand,)) if (inner := _decimal_of(operand)) is not None:
            return -inner
        case Call("Div", (top, Number(bottom))) if bottom and (inner := _decimal_of(top)) is not None:
            return inner * bottom.denominator / bottom.numerator
    return None
