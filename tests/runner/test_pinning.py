import codecs
from dataclasses import replace

import pytest

from mm1sym.language.errors import InputError
from mm1sym.runner.pinning import pin
from mm1sym.runner.result import Result
from mm1sym.runner.sources import load

# Lines that start with + are those that pinning adds.
LAYOUT = '''\
# Takács's notes, with a [[claim]] in a comment
[variables]
x   = "real"   # aligned

[[claim]]  # first
id = "plain"
statement = "x == x"  # it's "true" [
+expect = "proved"
note = """
[[claim]]
expect = "holds"
"""

# The next section.
[[table]]
id = "table"
expression = "x"
rows = { x = ["1"] }
values = [
  ["1.0"],
]

  [[ claim ]]
  id = 'long'
  statement = \'\'\'
    x + x
    == 2*x\'\'\'
  assume = [
    "x > 0",  # ]
  ]
+  expect = "proved"
  [claim.variables]
  x = "positive"

[[claim]]
id = "explicit"
expect = 'HOLDS'  # holds so far
statement = "x <= x"

[[claim]]
id = "only-checked"
statement = "x >= x"

[[claim]]
id = "mended"
statement = "x == 1"
expect = "refuted"
correction = "1 == 1"
+correction_expect = "proved"'''
BEFORE = "\n".join(line for line in LAYOUT.split("\n") if not line.startswith("+")).replace("HOLDS", "holds")
AFTER = LAYOUT.replace("\n+", "\n").replace("HOLDS", "proved")


def results(file):
    def result(entry):
        verdict = {"table": "checked", "only-checked": "checked", "mended": "refuted"}.get(entry.id, "proved")
        own = Result(file.path, entry.id, verdict, (), entry.expect)
        if verdict != "refuted":
            return own
        return replace(own, correction=replace(own, verdict="proved", expect=entry.correction_expect))

    return [result(entry) for entry in file.entries]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (b"", "cp1252"), (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "utf-16")],
)
def test_pinning_adds_its_lines_and_keeps_every_other_byte(tmp_path, mark, encoding, line_end):
    path = tmp_path / "notes.toml"
    path.write_bytes(mark + BEFORE.replace("\n", line_end).encode(encoding))
    path.chmod(0o640)
    for earned in (4, 0):
        (file,) = load([path])
        assert pin(file, results(file)) == earned
        assert path.read_bytes() == mark + AFTER.replace("\n", line_end).encode(encoding)
    assert path.stat().st_mode & 0o777 == 0o640
    assert list(tmp_path.iterdir()) == [path]


def test_pinning_writes_through_a_link(write, tmp_path):
    target = write(BEFORE)
    (tmp_path / "link.toml").symlink_to(target)
    (file,) = load([tmp_path / "link.toml"])
    pin(file, results(file))
    assert (tmp_path / "link.toml").is_symlink() and target.read_text(encoding="utf-8") == AFTER


def test_a_file_edited_during_the_run_is_left_alone(write):
    (file,) = load([write(BEFORE)])
    path = write(BEFORE.replace("x == x", "x == -x"))
    with pytest.raises(InputError, match="changed during the run"):
        pin(file, results(file))
    assert "proved" not in path.read_text(encoding="utf-8")


def test_inline_claims_are_left_alone(write):
    text = 'claim = [{ id = "a", statement = "1 == 1" }]'
    path = write(text)
    (file,) = load([path])
    with pytest.raises(InputError, match="by hand"):
        pin(file, results(file))
    assert path.read_text() == text
