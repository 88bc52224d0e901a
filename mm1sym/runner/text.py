"""Results in words, for a terminal and for the message of a failed test."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from mm1sym.language.claims import Statement, Table
from mm1sym.language.printing import to_text
from mm1sym.language.tree import RELATIONS, Call, Expr
from mm1sym.numeric.evidence import Counterexample, Evidence
from mm1sym.runner.result import VERDICTS, Link, Result

LONGEST_SIDE = 60


def describe(result: Result, id_width: int = 0) -> list[str]:
    """A headline, then what a reader needs in order to see why."""
    label = f"{result.verdict:<9}  {result.id:<{id_width}} " if result.id else f"{result.verdict}:"
    return [f"{label} {summarize(result)}".rstrip(), *indent(details(result))]


def indent(lines: Iterable[str], levels: int = 1) -> list[str]:
    return ["    " * levels + line if line else line for line in lines]


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def surprise(result: Result) -> str:
    """How a result differs from what was expected, if it does."""
    if result.fault:
        return "fault in mm1sym"
    if not result.meets_own_expectation:
        return f"{result.verdict}, but expected {'to hold' if result.expect == 'holds' else f'to be {result.expect}'}"
    if result.correction is not None and not result.correction.as_expected:
        return f"correction: {surprise(result.correction)}"
    return ""


def summarize(result: Result) -> str:
    if result.verdict == "undecided":
        return result.reason
    if result.verdict == "proved":
        return result.method
    certainty = _certainty(result.rigorous)
    if isinstance(result.subject, Table):
        cells = count(sum(cell is not None for row in result.subject.printed for cell in row), "cell")
        return f"{len(result.cells)} of {cells} off ({certainty})" if result.cells else f"{cells} ({certainty})"
    if result.verdict == "refuted":
        return result.method if result.rigorous else f"{result.method} (not certified)"
    return _sampling(result.points, result.digits, result.rigorous)


def sampling(evidence: Evidence) -> str:
    return _sampling(evidence.points, evidence.digits, evidence.rigorous)


def _sampling(points: int, digits: int, rigorous: bool) -> str:
    precision = f", {count(digits, 'digit')}" if digits else ""
    return f"{count(points, 'point')}{precision} ({_certainty(rigorous)})"


def _certainty(rigorous: bool) -> str:
    return "enclosures" if rigorous else "estimates, not enclosures"


def details(result: Result) -> list[str]:
    lines = []
    if isinstance(result.subject, Table):
        lines += table_lines(result.subject, result.links[0])
    elif isinstance(result.subject, Statement):
        for position, link in enumerate(result.links):
            lines += _link_lines(result, position, result.subject.links[position], link)
    if result.suggestion:
        lines.append(f"did you mean: {result.suggestion}")
    if result.correction is not None:
        lines.append(f"correction {result.correction.verdict}: {summarize(result.correction)}")
        lines += indent(details(result.correction))
    return lines


def _link_lines(result: Result, position: int, written: Call, link: Link) -> list[str]:
    lines = []
    if link.fault:
        lines.append(fault_line(link))
    if link.evidence and link.evidence.counterexample:
        lines += counterexample_lines(written, link.evidence.counterexample)
    if link.verdict == "checked":
        if link.reason:
            lines.append(link.reason)
        if result.expect == "proved":
            lines += obstacle_lines(link)
        else:
            lines += [f"no proof: {reason}" for method, reason in link.obstacles if method == "provers"]
    if len(result.links) == 1:
        return lines
    if link.verdict == "undecided" and not link.fault:
        lines.append(link.reason)
    if not lines and link.verdict != "refuted":
        return []
    state = "breaks" if link.verdict == "refuted" else f"is {link.verdict}"
    return [f"link {position + 1} of {len(result.links)} {state}: {to_text(written)}", *indent(lines)]


def fault_line(link: Link) -> str:
    return f"FAULT IN MM1SYM: {link.fault}. Trust neither, and please report this claim."


def obstacle_lines(link: Link) -> list[str]:
    return [f"{method}: {reason}" for method, reason in link.obstacles] or ([] if link.proof else ["no prover applies"])


def counterexample_lines(written: Call, example: Counterexample) -> list[str]:
    lines = [f"at {', '.join(f'{name} = {value}' for name, value in example.point.items())}"] if example.point else []
    if example.detail:
        lines.append(f"{example.detail}:")
    sides = written.args if written.head in RELATIONS and not example.detail else (None, None)
    for label, side, value in zip(("left ", "right"), sides, (example.left, example.right), strict=True):
        lines.append(f"{label} = {value}{_naming(side, value)}")
    return lines


def _naming(side: Expr | None, value: str) -> str:
    text = to_text(side) if side is not None else value
    return f"    [{text}]" if text != value and len(text) <= LONGEST_SIDE else ""


def table_lines(table: Table, link: Link) -> list[str]:
    lines = []
    for cell in link.evidence.cells if link.evidence else ():
        if not cell.agrees:
            place = f"{table.rows.name} = {table.rows.labels[cell.row]}"
            if table.columns:
                place += f", {table.columns.name} = {table.columns.labels[cell.column]}"
            outcome = "not computed" if cell.agrees is None else f"computed {cell.computed}"
            lines.append(f"at {place}: printed {cell.printed}, {outcome}")
    return lines


def tally(results: Sequence[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    breakdown = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if verdict in counts)
    return f"{count(len(results), 'claim')}{': ' if results else ''}{breakdown}"


def failure_message(result: Result) -> str:
    subject = result.subject
    statement = [subject.text] if isinstance(subject, Statement) else []
    return "\n".join([surprise(result), *indent(statement), *describe(result)])
