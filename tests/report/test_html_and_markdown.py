"""The formats for readers without TeX."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--window-size=500,900",
]  # fmt: skip

# What a reader does, and what the browser then draws.
VISIT = """<script>
const claims = [...document.querySelectorAll("article")];
const drawn = () => claims.filter(claim => claim.offsetHeight).map(claim => claim.id);
const top_of = selector => document.querySelector(selector).getBoundingClientRect().top;
const seen = {start: drawn(), title: document.querySelector("h1").innerText};
seen.overflow = document.documentElement.scrollWidth - document.documentElement.clientWidth;
seen.fraction = top_of("#slip mfrac > :last-child") - top_of("#slip mfrac > :first-child");
seen.curve = document.querySelector("#slip polyline").getBoundingClientRect().width;
for (const button of [...document.querySelectorAll("nav button")].reverse()) {
  button.click();
  seen[button.innerText] = drawn();
}
const box = document.querySelector("nav input");
box.value = "COROLLARY";
box.dispatchEvent(new Event("input"));
seen.search = drawn();
seen.count = document.querySelector("nav output").innerText;
document.body.innerHTML = "<pre id=seen></pre>";
document.querySelector("pre").textContent = JSON.stringify(seen);
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="no Chromium on the PATH")
def test_the_filter_works_in_a_browser(awkward, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(awkward("html")["awkward.html"].replace("</body>", VISIT + "</body>"), encoding="utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *FLAGS, *as_root, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout
    seen = json.loads(html.unescape(re.search(r'<pre id="seen">(.*)</pre>', dom)[1]))

    assert len(seen["start"]) == 8 and seen["all"] == seen["start"]
    assert seen["proved"] == ["shape"]
    assert seen["checked"] == ["chain_1-2", "long", "tail"]
    assert seen["refuted"] == ["slip", "wide"]
    assert seen["undecided"] == ["operators", "matrix"]
    assert (seen["search"], seen["count"]) == (["chain_1-2"], "1 of 8")
    assert seen["title"].endswith(r"a_b \end{document} <script>alert(1)</script>")
    assert seen["fraction"] > 5 and seen["curve"] > 100 and seen["overflow"] == 0


@pytest.mark.parametrize("brief", [False, True])
def test_the_page_needs_no_other_file_and_its_links_lead_somewhere(awkward, brief):
    page = awkward("html", brief=brief)["awkward.html"]
    assert not re.search(r"\bsrc=|url\(|@import|<link|https?:", page)
    assert page.count("<script>") == 1
    assert set(re.findall(r'href="([^"]*)"', page)) <= {f"#{name}" for name in re.findall(r' id="([^"]*)"', page)}
    assert ("<math" in page) != brief


def rendered(markdown):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown)


def test_the_summary_keeps_text_as_text(awkward):
    page = rendered(awkward("markdown")["awkward.md"])
    assert (
        r"<h2>100% of Takács &amp; Erdős: ρ ≤ 1, a_b \end{document} &lt;script&gt;alert(1)&lt;/script&gt;</h2>" in page
    )
    assert "<strong>1</strong> proved, <strong>3</strong> checked" in page and "1 not as expected" in page
    assert "n/t, not n*t. Fails at <code>rho = 1/2</code>" in page
    assert page.count("<tr>") == (1 + 4) + (1 + 8)


def test_findings_give_each_false_statement_its_counterexample_and_correction(awkward):
    page = awkward("findings")["findings.md"]
    assert re.findall(r"^### .*`(.*)`", page, re.MULTILINE) == ["slip", "wide"]
    in_order = ["ntU_{-n}", r"\rho = 1/2", "0.094625", "Correction, proved", r"\frac{n}{t}", "0.541", "0.45119"]
    assert re.search(".*".join(map(re.escape, in_order)), page, re.DOTALL)
