"""A result in full: the proof as a person would follow it, or what stood in the way of one."""

from __future__ import annotations

from mm1sym.language.claims import Goal, Statement, Table
from mm1sym.language.printing import domain_text, to_text
from mm1sym.language.tree import Call
from mm1sym.proof.record import Lemma, Proof
from mm1sym.runner.result import Link, Result
from mm1sym.runner.text import (
    counterexample_lines,
    fault_line,
    indent,
    obstacle_lines,
    sampling,
    summarize,
    table_lines,
)


def explain(result: Result) -> list[str]:
    subject = result.subject
    verdict = f"{result.verdict}: {summarize(result)}"
    if isinstance(subject, Table):
        return [f"table of {to_text(subject.written)}", "", verdict, *indent(table_lines(subject, result.links[0]))]
    assert isinstance(subject, Statement)
    lines = [" ".join(subject.text.split()), *indent(_domain(subject)), "", verdict]
    for number, (written, goal, link) in enumerate(zip(subject.links, subject.goals, result.links, strict=True), 1):
        body = _link(written, goal, link)
        if len(result.links) > 1:
            body = [f"Link {number} is {link.verdict}: {to_text(written)}", *indent(body)]
        lines += ["", *body] if body else []
    if result.suggestion:
        lines += ["", f"did you mean: {result.suggestion}"]
    if result.correction is not None:
        lines += ["", "Correction:", *indent(explain(result.correction))]
    return lines


def _domain(statement: Statement) -> list[str]:
    variables = {name: domain for goal in statement.goals for name, domain in goal.variables.items()}
    lines = [f"for {name}: {domain_text(domain)}" for name, domain in variables.items()]
    return lines + [f"assuming {to_text(assumption)}" for assumption in statement.assumptions]


def _link(written: Call, goal: Goal, link: Link) -> list[str]:
    lines = []
    if link.fault:
        lines.append(fault_line(link))
    elif link.reason:
        lines.append(f"{link.reason[0].upper()}{link.reason[1:].rstrip('.')}.")
    if link.proof:
        if (expanded := to_text(goal.statement)) != to_text(written):
            lines += ["With the definitions expanded:", *indent([expanded])]
        lines += _proof(link.proof)
        if link.uses:
            lines.append(f"Claims applied: {', '.join(link.uses)}.")
    if link.evidence and link.evidence.counterexample:
        lines += ["Counterexample:", *indent(counterexample_lines(written, link.evidence.counterexample))]
    elif link.evidence and link.evidence.finding == "agrees":
        lines.append(f"{'Spot-checked' if link.verdict == 'proved' else 'True'} at {sampling(link.evidence)}.")
    if not link.proof and link.verdict != "refuted":
        lines += ["What stopped the provers:", *indent(obstacle_lines(link))]
    return lines


def _proof(proof: Proof) -> list[str]:
    steps = []
    for step in proof.steps:
        formula = [to_text(step.formula)] if step.formula is not None else []
        steps += indent([step.text, *indent(formula)], step.depth)
    lines = [f"Proof ({proof.method}):", *indent(steps)]
    if proof.lemmas:
        lines += ["Taken on trust:", *indent(line for lemma in proof.lemmas for line in lemma_lines(lemma))]
    return lines


def lemma_lines(lemma: Lemma) -> list[str]:
    conditions = [f"conditions: {lemma.conditions}"] if lemma.conditions else []
    return [lemma.name, *indent([lemma.statement, *conditions, f"source: {lemma.source}"])]
