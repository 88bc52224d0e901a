"""Curves placed in the unit square, with ticks, for pgfplots and SVG alike.

All arithmetic is decimal, so the coordinates are the same on every platform, and no value can overflow TeX.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Literal

from mm1sym.report.boxes import Box

Style = Literal["line", "marks", "off", "guide"]
Sample = tuple[Decimal, Decimal | None]
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Series:
    """A sample with no value is a gap in the curve. `shade` picks the colour and the dashes."""

    samples: Sequence[Sample]
    label: Box | str = ""
    style: Style = "line"
    shade: int = 0


@dataclass(frozen=True)
class Curve:
    runs: list[list[tuple[str, str]]]
    label: Box | str
    style: Style
    shade: int


@dataclass(frozen=True)
class Chart:
    """Ticks are (position, label). `marker` is the position of an upright line, if there is one."""

    curves: list[Curve]
    x_ticks: list[tuple[str, str]]
    y_ticks: list[tuple[str, str]]
    x_label: Box
    caption: list[Box | str]
    marker: str = ""


class Scale:
    def __init__(self, values: Sequence[Decimal], logarithmic: bool, margin: Decimal, whole: bool = False) -> None:
        self.logarithmic, self.whole = logarithmic, whole
        low, high = self._straight(min(values)), self._straight(max(values))
        if high - low <= abs(high) * Decimal("1e-7"):
            low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
        self.low, self.high = low - (high - low) * margin, high + (high - low) * margin

    def _straight(self, value: Decimal) -> Decimal:
        return value.log10() if self.logarithmic else value

    def place(self, value: Decimal) -> str:
        return f"{(self._straight(value) - self.low) / (self.high - self.low):.3f}"

    def ticks(self) -> list[tuple[str, str]]:
        rough = (self.high - self.low) / 7
        steps = (Decimal(digit).scaleb(rough.adjusted()) for digit in (1, 2, 5, 10))
        step = next(step for step in steps if step >= rough)
        if self.logarithmic or self.whole:
            step = max(step, Decimal(1))
        first, last = (self.low / step).to_integral(ROUND_CEILING), (self.high / step).to_integral(ROUND_FLOOR)
        marks = [index * step for index in range(int(first), int(last) + 1)]
        values = [Decimal(1).scaleb(int(mark)) for mark in marks] if self.logarithmic else marks
        return [(self.place(value), _label(value)) for value in values]


def spans_decades(values: Sequence[Decimal], ratio: int) -> bool:
    return min(values) > 0 and max(values) / min(values) >= ratio


def chart(
    series: Sequence[Series],
    x_label: Box,
    caption: list[Box | str],
    marker: Decimal | None = None,
    categories: Sequence[str] = (),
) -> Chart | None:
    """None when there is too little to draw. With `categories`, x counts them from 0."""
    known = [(x, y) for one in series for x, y in one.samples if y is not None]
    xs, ys = [x for x, _ in known], [y for _, y in known]
    if len(set(xs)) < 3:
        return None
    xs += [] if marker is None else [marker]
    whole = all(x == x.to_integral() for x in xs)
    across = Scale(xs, not categories and spans_decades(xs, 100), Decimal("0.03"), whole)
    up = Scale(ys, spans_decades(ys, 2000), Decimal("0.07"))
    curves = []
    for one in series:
        groups = itertools.groupby(one.samples, key=lambda sample: sample[1] is not None or one.style != "line")
        placed = [[(across.place(x), up.place(y)) for x, y in run if y is not None] for _, run in groups]
        if runs := [run for run in placed if run]:
            curves.append(Curve(runs, one.label, one.style, one.shade))
    named = [(across.place(Decimal(index)), name[:12]) for index, name in enumerate(categories) if index <= max(xs)]
    x_ticks = named[:: len(named) // 8 + 1] or across.ticks()
    return Chart(curves, x_ticks, up.ticks(), x_label, caption, "" if marker is None else across.place(marker))


def _label(value: Decimal) -> str:
    value = value.normalize()
    if not value or -4 < value.adjusted() < 5:
        return f"{value + 0:f}".replace("-", "−")
    mantissa = f"{value.scaleb(-value.adjusted()):f}×".replace("-", "−")
    return ("" if mantissa == "1×" else mantissa) + "10" + str(value.adjusted()).translate(_SUPERSCRIPTS)
