# make verify   verify the bundled papers and write their report to build/report
# make test     run the tests, the papers' claims among them
# make lint     check style and types
# make reports  regenerate reports/*.tex, docs/findings.md and docs/lemmas.md
# make picture  regenerate docs/report-page.png from reports/ (needs pdflatex and poppler-utils)
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PDFLATEX = pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape

.PHONY: verify test lint reports picture

verify: $(VENV)/installed
	$(BIN)/mm1sym verify
	$(BIN)/mm1sym report --out build/report $$(command -v pdflatex >/dev/null && echo --pdf)

# The papers go first, so that the tests of their reports find every verdict in the cache.
test: $(VENV)/installed
	$(BIN)/pytest -n auto --dist worksteal derivations
	$(BIN)/pytest -n auto --dist worksteal tests

lint: $(VENV)/installed
	$(BIN)/pip install --quiet --editable ".[lint]"
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@

reports: $(VENV)/installed
	$(BIN)/mm1sym lemmas --format markdown > docs/lemmas.md
	$(BIN)/mm1sym report derivations --out reports
	$(BIN)/mm1sym report derivations --out docs --format findings

# The report's first page, and the first page that has a correction, a plot and a proof.
picture: reports/decompositions.tex
	mkdir -p build/picture
	cd build/picture && for pass in 1 2; do $(PDFLATEX) ../../$< >/dev/null || exit; done
	cd build/picture && page=$$(pdftotext decompositions.pdf - | \
		awk 'BEGIN { RS = "\f" } /Original/ && /dotted line/ && /Correction[^.]*\. Proof/ { print NR; exit }') && \
		$(PDFLATEX) "\def\page{$${page:?no such page}}\input{../../docs/report-page.tex}" >/dev/null
	pdftoppm -png -r 110 -singlefile build/picture/report-page.pdf docs/report-page
