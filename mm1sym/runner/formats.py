"""Results for programs: JSON, JUnit XML and GitHub's annotations."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from mm1sym import __version__
from mm1sym.language.claims import Table
from mm1sym.runner.result import VERDICTS, Link, Result
from mm1sym.runner.text import describe, failure_message, surprise

JSON_FORMAT = 1


def as_json(results: Sequence[Result], interrupted: bool = False) -> str:
    counts = Counter(result.verdict for result in results)
    document = {
        "format": JSON_FORMAT,
        "version": __version__,
        "interrupted": interrupted,
        "summary": {
            **{str(verdict): counts[verdict] for verdict in VERDICTS},
            "unexpected": sum(not result.as_expected for result in results),
        },
        "results": [
            {"file": result.file, "id": result.id, "line": result.line, **_record(result)} for result in results
        ],
    }
    return json.dumps(document, indent=1)


def _record(result: Result) -> dict[str, Any]:
    record: dict[str, Any] = {
        "verdict": result.verdict,
        "expect": result.expect,
        "as_expected": result.as_expected,
        "method": result.method,
        "rigorous": result.rigorous,
        "points": result.points,
        "digits": result.digits,
        "seconds": round(result.seconds, 4),
        "cached": result.cached,
        **_findings(result),
    }
    if result.suggestion:
        record["suggestion"] = result.suggestion
    if not isinstance(result.subject, Table):
        record["links"] = [_link_record(link) for link in result.links]
    elif result.verdict == "refuted":
        record["cells"] = [
            {"row": cell.row, "column": cell.column, "printed": cell.printed, "computed": cell.computed}
            for cell in result.cells
        ]
    if result.correction is not None:
        record["correction"] = _record(result.correction)
    return record


def _link_record(link: Link) -> dict[str, Any]:
    record: dict[str, Any] = {"verdict": link.verdict, "method": link.method, "rigorous": link.rigorous}
    if link.evidence:
        record |= {"points": link.evidence.points, "digits": link.evidence.digits}
    if link.proof:
        record |= {"lemmas": [lemma.name for lemma in link.proof.lemmas], "uses": link.uses}
    elif link.obstacles and link.verdict != "refuted":
        record["obstacles"] = [{"method": method, "reason": reason} for method, reason in link.obstacles]
    return record | _findings(link)


def _findings(outcome: Result | Link) -> dict[str, Any]:
    findings: dict[str, Any] = {"reason": outcome.reason, "fault": outcome.fault, "cut_short": outcome.cut_short}
    if example := outcome.counterexample:
        findings |= {
            "counterexample": dict(example.point),
            "left": example.left,
            "right": example.right,
            "detail": example.detail,
        }
    return {name: value for name, value in findings.items() if value != ""}


def as_junit(results: Sequence[Result]) -> str:
    """A suite for each file, and a case for each claim."""
    from xml.etree import ElementTree

    def totals(group: Sequence[Result]) -> dict[str, str]:
        faults = sum(_has_fault(result) for result in group)
        return {
            "tests": str(len(group)),
            "failures": str(sum(not result.as_expected for result in group) - faults),
            "errors": str(faults),
            "skipped": "0",
            "time": f"{sum(map(_seconds, group)):.3f}",
        }

    root = ElementTree.Element("testsuites", totals(results), name="mm1sym")
    for path in dict.fromkeys(result.file for result in results):
        group = [result for result in results if result.file == path]
        suite = ElementTree.SubElement(root, "testsuite", totals(group), name=path)
        for result in group:
            place = {"classname": path, "name": result.id, "file": path, "line": str(result.line)}
            case = ElementTree.SubElement(suite, "testcase", place, time=f"{_seconds(result):.3f}")
            if result.as_expected:
                ElementTree.SubElement(case, "system-out").text = "\n".join(describe(result))
            else:
                kind = "error" if _has_fault(result) else "failure"
                problem = ElementTree.SubElement(case, kind, message=surprise(result), type=result.verdict)
                problem.text = failure_message(result)
    ElementTree.indent(root)
    # XML has no way to hold these characters. The rest become ASCII, so the terminal's encoding cannot matter.
    document = re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "?", ElementTree.tostring(root, "unicode"))
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + document.encode("ascii", "xmlcharrefreplace").decode()


def _has_fault(result: Result) -> bool:
    return bool(result.fault) or (result.correction is not None and bool(result.correction.fault))


def _seconds(result: Result) -> float:
    return result.seconds + (result.correction.seconds if result.correction is not None else 0)


def annotation(file: str, line: int, title: str, message: str) -> str:
    """The workflow command that makes GitHub show an error beside a line of a file."""

    def escaped(text: str, special: str) -> str:
        return re.sub(f"[%\r\n{special}]", lambda match: f"%{ord(match[0]):02X}", text)

    place = f"file={escaped(file, ':,')},line={max(line, 1)},title={escaped(title, ':,')}"
    return f"::error {place}::{escaped(message, '')}"
