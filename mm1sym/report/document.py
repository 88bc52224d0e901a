"""All that a template is given: one claim file and its results, with formulas laid out and text still plain."""

from __future__ import annotations

import hashlib
import platform
import re
import shlex
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import PurePath

from mm1sym import __version__
from mm1sym.language.claims import Claim, ClaimFile, Table
from mm1sym.proof.record import Lemma
from mm1sym.report import tables
from mm1sym.report.boxes import Box
from mm1sym.report.chart import Chart
from mm1sym.report.evidence import Argument, Arguments, sentence
from mm1sym.report.formulas import Formulas, with_variables
from mm1sym.report.layout import Chain
from mm1sym.report.plots import Trace
from mm1sym.runner.result import Result, Verdict
from mm1sym.runner.text import count, summarize

MEANINGS: dict[Verdict, str] = {
    "proved": "true on the whole domain, by exact algebra",
    "checked": "not proved, and true at every sample point",
    "refuted": "false as stated, with a counterexample",
    "undecided": "none of these, for the reason given",
}
# The libraries that a verdict rests on.
_LIBRARIES = ("python-flint", "mpmath")
_HALF_A_LINE = 21  # ems


@dataclass(frozen=True)
class Settings:
    """`options` are the words of the command that shaped the report. `narrow` lays out for a two-column page."""

    brief: bool = False
    whole_proofs: bool = False
    exact_versions: bool = False
    narrow: bool = False
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Grid:
    expression: Chain
    blocks: list[tables.Block]
    numbers: str
    marked: bool
    chart: Chart | None


@dataclass(frozen=True)
class Entry:
    """A claim, which has an `argument`, or a table, which has a `grid`. `surprise` says how it was not as expected."""

    number: int
    id: str
    label: str
    ref: str
    note: str
    verdict: Verdict
    summary: str
    surprise: str
    argument: Argument | None = None
    correction: Argument | None = None
    grid: Grid | None = None

    @property
    def gist(self) -> str:
        """A line for the list of findings. It is empty where the counterexample is all that there is to say."""
        if self.verdict != "refuted":
            return sentence(self.summary)
        return self.note or (self.grid.numbers if self.grid else "")

    @property
    def repeated_proofs(self) -> list[int]:
        """The links, counted from 1, whose proof would be printed again for the correction."""
        pairs = (
            zip(self.argument.links, self.correction.links, strict=False) if self.argument and self.correction else ()
        )
        return [number for number, (old, new) in enumerate(pairs, 1) if old.verdict == "proved" and old == new]

    @property
    def correction_has_own_domain(self) -> bool:
        return bool(self.argument and self.correction and self.argument.domain != self.correction.domain)


@dataclass(frozen=True)
class ShownLemma:
    """Either `statement` and `domain`, or `words` and `conditions`."""

    number: int
    name: str
    source: str
    statement: Chain | None = None
    domain: list[Box] = field(default_factory=list)
    words: list[Box | str] = field(default_factory=list)
    conditions: list[Box | str] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    """`name` is that of the files written. `key` is unique to this report, for its internal links."""

    name: str
    key: str
    source: str
    digest: str
    title: str
    authors: tuple[str, ...]
    publication: str
    brief: bool
    in_file: int
    counts: list[tuple[Verdict, int, str]]
    entries: list[Entry]
    definitions: list[Chain]
    narrow: bool
    legend: list[tuple[Box, list[Box | str]]]
    has_queue: bool
    lemmas: list[ShownLemma]
    versions: str
    command: str

    @property
    def findings(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.verdict in ("refuted", "undecided") or entry.surprise]

    @property
    def definition_lines(self) -> list[list[Chain]]:
        """In order, with two short ones to a line where the page is wide."""
        lines: list[list[Chain]] = []
        for one in self.definitions:
            last = lines[-1] if lines and not self.narrow else []
            if len(last) == 1 and max(last[0].box.width, one.box.width) < _HALF_A_LINE:
                last.append(one)
            else:
                lines.append([one])
        return lines

    def number_of(self, claim: str) -> int | None:
        return next((entry.number for entry in self.entries if entry.id == claim), None)


def build_report(
    name: str,
    file: ClaimFile,
    results: Sequence[Result],
    traces: Mapping[str, Trace],
    settings: Settings,
) -> Report:
    """`results` may be for only some of the file's entries, which keep the numbers that they have in the whole."""
    formulas = Formulas(file, widest=20 if settings.narrow else 32)
    arguments = Arguments(formulas, traces, settings.whole_proofs)
    found = {result.id: result for result in results}
    labels = distinct([slug(entry.id) for entry in file.entries])
    entries = [
        _entry(number, label, entry, found[entry.id], arguments, settings)
        for number, (entry, label) in enumerate(zip(file.entries, labels, strict=True), 1)
        if entry.id in found
    ]
    lemmas = [_lemma(number, lemma, formulas) for lemma, number in arguments.lemmas.items()]
    source = PurePath(file.path).name
    command = shlex.join(
        ["mm1sym", "report", "./" * source.startswith("-") + source, "--out", "reports", *settings.options]
    )
    tally = Counter(entry.verdict for entry in entries)
    return Report(
        name=name,
        # Not from the digest: an edit to one claim would then change every link of a committed report.
        key=hashlib.sha256(f"{name} {file.title!a} {command!a}".encode()).hexdigest()[:8],
        source=source,
        digest=file.digest,
        title=file.title or source,
        authors=file.authors,
        publication=", ".join(filter(None, (file.venue, file.year))),
        brief=settings.brief,
        in_file=len(file.entries),
        counts=[(verdict, tally[verdict], meaning) for verdict, meaning in MEANINGS.items()],
        entries=entries,
        definitions=formulas.definitions(),
        narrow=settings.narrow,
        legend=formulas.legend(),
        has_queue=formulas.has_rates(),
        lemmas=lemmas,
        versions=_versions(settings.exact_versions),
        command=command,
    )


def slug(text: str) -> str:
    """Safe in a file name, a LaTeX label and a URL."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9_]+", "-", plain)[:80].strip("-") or "claims"


def distinct(names: Sequence[str], companion: str = "") -> list[str]:
    """The names, numbered where one would repeat another or its companion, on a file system that ignores case too."""
    taken: set[str] = set()
    chosen = []
    for name in names:
        candidate, number = name, 1
        while {candidate.lower(), candidate.lower() + companion} & taken:
            number += 1
            candidate = f"{name}-{number}"
        taken |= {candidate.lower(), candidate.lower() + companion}
        chosen.append(candidate)
    return chosen


def _entry(
    number: int,
    label: str,
    entry: Claim | Table,
    result: Result,
    arguments: Arguments,
    settings: Settings,
) -> Entry:
    formulas = arguments.formulas
    heading = (number, entry.id, label, entry.ref, entry.note, result.verdict, summarize(result), _surprise(result))
    if isinstance(entry, Table):
        evidence = result.links[0].evidence
        cells = evidence.cells if evidence else ()
        blocks = tables.blocks(entry, cells, formulas, most_columns=3 if settings.narrow else 4)
        grid = Grid(
            formulas.statement([entry.written]),
            blocks,
            _table_numbers(result),
            bool(result.cells),
            tables.curves(entry, cells, formulas),
        )
        return Entry(*heading, grid=grid)
    argument = arguments.argument(entry.statement, result)
    correction = None
    if entry.correction and result.correction is not None:
        correction = arguments.argument(entry.correction, result.correction)
    return Entry(*heading, argument, correction)


def _surprise(result: Result) -> str:
    """A sentence to stand beside the verdict."""
    if result.fault:
        return "A fault in mm1sym."
    if not result.meets_own_expectation:
        return f"Expected {'to hold' if result.expect == 'holds' else f'to be {result.expect}'}."
    if result.correction is not None and (other := _surprise(result.correction)):
        return f"The correction is {result.correction.verdict}. {other}"
    return ""


def _table_numbers(result: Result) -> str:
    evidence = result.links[0].evidence
    computed = [cell for cell in evidence.cells if cell.agrees is not None] if evidence else []
    if not evidence or not computed:
        return f"No cell was computed: {result.reason}."
    off = len(result.cells)
    total = count(len(computed), "computed cell")
    if off:
        outcome = f"Of {total}, {off} {'is' if off == 1 else 'are'} off by more than one unit of the last printed digit"
    else:
        outcome = f"Of {total}, none is off by more than one unit of the last printed digit"
    certainty = "enclosures, rounded here" if evidence.rigorous else "estimates, not enclosures"
    rest = f" The others were not computed: {result.reason}." if result.verdict == "undecided" else ""
    return f"{outcome}. The computed values are {certainty}.{rest}"


def _lemma(number: int, lemma: Lemma, formulas: Formulas) -> ShownLemma:
    name = sentence(lemma.name, end="")
    if stated := formulas.lemma(lemma):
        return ShownLemma(number, name, lemma.source, *stated)
    words, conditions = with_variables(lemma.statement), with_variables(lemma.conditions)
    return ShownLemma(number, name, lemma.source, words=words, conditions=conditions)


def _versions(exact: bool) -> str:
    """By default, what this release requires: that is true on every machine, so the report's bytes are too."""
    if exact:
        installed = [f"{library} {metadata.version(library)}" for library in _LIBRARIES]
        return f"mm1sym {__version__}, with {', '.join(installed)} and Python {platform.python_version()}"
    try:
        required = [line.replace(" ", "").partition(">=") for line in metadata.requires("mm1sym") or ()]
    except metadata.PackageNotFoundError:
        required = []
    floors = {library: floor.partition(",")[0] for library, _, floor in required}
    needs = " and ".join(f"{library} {floors[library]} or later" for library in _LIBRARIES if floors.get(library))
    return f"mm1sym {__version__}" + (f", with {needs}" if needs else "")
