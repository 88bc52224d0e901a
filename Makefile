# make verify   verify the bundled papers and write their report to build/report
# make test     run the tests, the papers' claims among them
# make lint     check style and types
# make reports  regenerate reports/*.tex, docs/findings.md and docs/lemmas.md
# make picture  regenerate docs/report-page.png (needs pdflatex and pdftoppm)
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: verify test lint

verify: $(VENV)/installed
	$(BIN)/mm1sym verify
	$(BIN)/mm1sym report --out build/report $$(command -v pdflatex >/dev/null && echo --pdf)

test: $(VENV)/installed
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/installed
	$(BIN)/pip install --quiet --editable ".[lint]"
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@

.PHONY: reports picture

reports: $(VENV)/installed
	$(BIN)/mm1sym lemmas --format markdown > docs/lemmas.md
	$(BIN)/mm1sym report derivations --out reports
	$(BIN)/mm1sym report derivations --out docs --format findings
