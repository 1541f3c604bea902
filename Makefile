PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PROJECTS = examples/projects/choices.csv --items examples/projects/projects.csv \
	--groups examples/projects/supervisors.csv

.PHONY: demo test lint release-check bench

# `solve` ends with 1 where it proves that no popular matching exists, which is the story here.
demo: $(VENV)/.with-web
	@mkdir -p out
	@printf '\n== 60 synthetic students rank 14 projects. Is there a popular matching?\n\n'
	$(BIN)/popmatch solve $(PROJECTS) || [ $$? -eq 1 ]
	@printf '\n== What is the cheapest way to make one that places everyone?\n\n'
	$(BIN)/popmatch augment $(PROJECTS) --perfect --explain "Oscar Varley" -o out/result.xlsx --report out/report.html

test: $(VENV)/.with-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: $(VENV)/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

release-check:
	$(PYTHON) .ci/release.py wheel git

bench: $(VENV)/.with-bench
	$(BIN)/python benchmarks/run.py

$(VENV)/.with-%: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "popmatch needs Python 3.11 or later. Name one, as in: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
