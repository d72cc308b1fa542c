# Each target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo quick test lint lint-js docs bench bench-check counts accuracy

demo: .venv/installed
	$(BIN)/pt-numba demo

# The package's own tests, without the databases. Left out are the folders that test the project's
# tools, or whose time goes into compiling, starting programs, drawing PDFs or running NeuroKit2.
NOT_QUICK := benchmarks training jit cli cohort report neurokit

quick: .venv/installed-test
	$(BIN)/pt-numba compile
	PT_NUMBA_DATA= $(BIN)/pytest -n 2 --dist loadfile -q -rfE tests \
		$(NOT_QUICK:%=--ignore=tests/%) $(PYTEST_FLAGS)

test: .venv/installed-test
	$(BIN)/pt-numba compile
	$(BIN)/pytest -n 2 --dist loadfile $(PYTEST_FLAGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Lints the viewer's JavaScript and checks its JSDoc types. It needs Node.js.
lint-js: node_modules/installed
	npm run --silent lint

node_modules/installed: package.json
	npm install --silent --no-audit --no-fund
	touch $@

# The manual as a site, in site/. A broken link or anchor fails it.
docs: .venv/installed-docs
	$(BIN)/mkdocs build --strict

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks.report

# Runs every benchmark once on a little data, and judges no time.
bench-check: .venv/installed-dev
	$(BIN)/pt-numba compile
	$(BIN)/pytest benchmarks --quick -q
	$(BIN)/python -m benchmarks.report --quick

# Fails if a stage executes over 2 % more instructions than benchmarks/counts.json says.
counts: .venv/installed-dev
	$(BIN)/python -m benchmarks.counts check

accuracy: .venv/installed-dev
	$(BIN)/python -m benchmarks.accuracy

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"pt_numba needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@ .venv/installed

.venv/installed-docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[docs]"
	touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed-docs .venv/installed-test .venv/installed
