"""Filling the templates. Whatever a template prints is escaped or typeset for its format, with no filter needed."""

from __future__ import annotations

import re
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from mm1sym.language.errors import InputError, Problem
from mm1sym.report import latex_math, latex_text, mathml
from mm1sym.report.boxes import Box
from mm1sym.report.layout import Chain
from mm1sym.runner.text import count

TEMPLATES = Path(__file__).parent / "templates"
# In ems: a shorter chain stays on one line, and a longer left side is not worth measuring.
_SHORT_CHAIN = 16
_LONG_SIDE = 60


def render(template: str, overrides: Path | None = None, **context: object) -> str:
    """`template` is a name such as report.tex. A file of that name, with .jinja added, in `overrides` comes first."""
    try:
        return _environment(template.rpartition(".")[2], overrides).get_template(f"{template}.jinja").render(context)
    except Exception as error:
        places = [(frame.filename, frame.lineno or 0) for frame in traceback.extract_tb(error.__traceback__)]
        theirs = [place for place in places if overrides and Path(place[0]).is_relative_to(overrides)]
        if not overrides or not (theirs or isinstance(error, jinja2.TemplateError | UnicodeError)):
            raise
        file, line = theirs[-1] if theirs else (str(overrides), 0)
        problem = Problem(file=file, line=line, cause=f"the template failed: {type(error).__name__}: {error}")
        raise InputError([problem]) from error


@cache
def _environment(kind: str, overrides: Path | None) -> jinja2.Environment:
    printer, code = _PRINTERS[kind]

    # Asking for the context keeps jinja2 from escaping a constant as HTML when it compiles the template.
    @jinja2.pass_eval_context
    def finalize(_: object, value: object) -> Markup:
        return value if isinstance(value, Markup) else Markup(printer("" if value is None else value))

    built_in = jinja2.FileSystemLoader(TEMPLATES)
    loaders: list[jinja2.BaseLoader] = [built_in, jinja2.PrefixLoader({"default": built_in})]
    signs: dict[str, Any] = _LATEX_SIGNS if kind == "tex" else {}
    environment = SandboxedEnvironment(
        loader=jinja2.ChoiceLoader(
            [jinja2.FileSystemLoader(overrides, "utf-8-sig"), *loaders] if overrides else loaders
        ),
        autoescape=True,
        finalize=finalize,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **signs,
    )
    environment.filters |= {
        "code": lambda text: Markup(code(text)),
        "clip": lambda text, most: text if len(text) <= most else text[: most - 1] + "…",
        "counted": count,
        "latex": lambda box: Markup(latex_math.latex(box)),
    }
    environment.tests["portable"] = latex_text.is_portable
    return environment


def _latex(value: object) -> str:
    if isinstance(value, Box):
        return f"${latex_math.breakable(value)}$"
    if isinstance(value, Chain):
        if not value.rest or value.box.width < _SHORT_CHAIN:
            return rf"\mmsymformula{{{latex_math.breakable(value.box)}}}"
        first, *others = (latex_math.breakable(link) for link in value.rest)
        macro = r"\mmsymlongchain" if value.first.width > _LONG_SIDE else r"\mmsymchain"
        later = "".join(f"\n  \\mmsymlink{{{link}}}" for link in others)
        return f"{macro}{{{latex_math.breakable(value.first)}}}\n  {{{first}}}{{{later and '%' + later}}}"
    text = str(value)
    return " " * text.startswith(" ") + latex_text.escape(text) + " " * text.endswith(" ")


def _html(value: object) -> str:
    if isinstance(value, Box):
        return mathml.math(value, display=False)
    if isinstance(value, Chain):
        if len(value.rest) < 2 or value.box.width < _SHORT_CHAIN:
            return f'<div class="formula">{mathml.math(value.box)}</div>'
        links = "".join(f"<div>{mathml.math(link, infix=True)}</div>" for link in value.rest)
        shape = "stacked" if value.first.width > _SHORT_CHAIN else "aligned"
        return f'<div class="formula {shape}"><div>{mathml.math(value.first)}</div><div>{links}</div></div>'
    return str(escape(_printable(str(value))))


def _markdown(value: object) -> str:
    if isinstance(value, Box):
        # A bar would end a table's cell.
        return "$`" + latex_math.latex(value).strip().replace(r"\|", r"\Vert ").replace("|", r"\vert ") + "`$"
    if isinstance(value, Chain):
        return f"```math\n{latex_math.aligned(value)}\n```"
    text = re.sub(r"[\\`*_\[\]<>|&$#~!]|:(?=\S)|^[-+=]", r"\\\g<0>", re.sub(r"\s+", " ", _printable(str(value))))
    # Nor may a note start a list, or notify someone on GitHub.
    return re.sub(r"^(\d+)([.)] )", r"\1\\\2", text).replace("@", "@<!-- -->")


def _markdown_code(text: str) -> str:
    text = " ".join(_printable(text).split())
    return f"<code>{_markdown(text)}</code>" if set(text) & set("`|") else f"`{text}`"


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b\x0e-\x1f\x7f\ud800-\udfff]", "\ufffd", text)


_PRINTERS: dict[str, tuple[Callable[[object], str], Callable[[str], str]]] = {
    "tex": (_latex, lambda text: rf"\texttt{{{latex_text.escape(text, code=True)}}}"),
    "html": (_html, lambda text: f"<code>{_html(text)}</code>"),
    "md": (_markdown, _markdown_code),
}
# Braces and percent signs are LaTeX's own.
_LATEX_SIGNS = {
    "block_start_string": "<%", "block_end_string": "%>", "variable_start_string": "<<", "variable_end_string": ">>",
    "comment_start_string": "<#", "comment_end_string": "#>",
}  # fmt: skip
