"""Whether the points that could not be evaluated leave a large part of the domain untested."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from mm1sym.language.printing import to_text
from mm1sym.language.tree import Call, Expr
from mm1sym.numeric.outcome import Outcome, Point
from mm1sym.numeric.points import parts_of

# A part of the domain is untested once this many points failed in it, and none agreed.
FAILURES = 3


def is_tame(point: Point) -> bool:
    """Whether no value is so large or so small that estimates are not to be trusted."""
    sizes = [abs(part) for tree in point.values() for part in parts_of(tree) or ()]
    return all(size == 0 or 1e-3 <= size <= 1e3 for size in sizes)


def _parts(name: str, kind: str, tree: Expr) -> list[str]:
    """The parts of a variable's domain in which a value lies."""
    if kind == "law" and isinstance(tree, Call):
        return [f"{name} is of the family {tree.head}"]
    parts = parts_of(tree)
    if parts is None:
        return []
    real, imaginary = parts
    if kind == "complex":
        return [
            f"re({name}) {'<' if real < 0 else '>='} 0",
            f"im({name}) {'<' if imaginary < 0 else '>' if imaginary else '='} 0",
            f"Abs({name}) {'>' if real**2 + imaginary**2 > 1 else '<='} 1",
        ]
    if real < 0:
        return [f"{name} < 0"]
    if kind == "integer":
        return [f"{name} = {to_text(tree)}" if real < 2 else f"{name} >= 2"]
    return [f"0 < {name} < 1"] if 0 < real < 1 else [f"{name} > 1"] if real > 1 else []


def untested_part(results: Sequence[tuple[Point, Outcome]], kinds: Mapping[str, str]) -> str:
    """A description of such a part, or an empty string."""
    passed: Counter[str] = Counter()
    failed: Counter[str] = Counter()
    if all(outcome.kind not in ("unknown", "tie") for _, outcome in results):
        return ""
    for point, outcome in results:
        tally = failed if outcome.kind in ("unknown", "tie") else passed
        if outcome.kind != "undefined":
            tally["all"] += 1
            tally.update(part for name, tree in point.items() for part in _parts(name, kinds[name], tree))
    if failed["all"] > passed["all"]:
        return f"{failed['all']} of {failed['all'] + passed['all']} points"
    return next(
        (f"the points where {part}" for part, count in failed.items() if count >= FAILURES and not passed[part]), ""
    )
