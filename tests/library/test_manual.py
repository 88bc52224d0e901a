"""The examples of the tutorial and the reference, at the Python prompt and in the shell."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["tutorial.md", "reference.md"]

pytestmark = pytest.mark.usefixtures("cold_cache")


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize("page", [*PAGES, "../README.md"])
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "python")), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert tried and not failed


@pytest.mark.parametrize("page", PAGES)
def test_shell_examples(page, command, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "toml"):
        write(text, "clearing.claims.toml")
    examples = re.findall(r"^\$ mm1sym (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console")), re.MULTILINE)
    assert examples
    for words, shown in examples:
        run = command(*shlex.split(words))
        assert run.status == shown.startswith("no "), run.err
        assert doctest.OutputChecker().check_output(shown, run.out, doctest.ELLIPSIS), run.out


def test_the_first_example_of_the_readme(command):
    (words,) = re.findall(r"^mm1sym (check .*)", blocks("../README.md", "sh")[0], re.MULTILINE)
    assert command(*shlex.split(words)).out == blocks("../README.md", "text")[0]
