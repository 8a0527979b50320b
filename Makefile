PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo install test lint bench simulate constraints

demo: install
	$(BIN)/clockfall demo $(ARGS)

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m tests.support.postgresql_programs
	$(BIN)/pytest --quiet --numprocesses 3 $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks.capacity_clearing
	$(BIN)/python -m benchmarks.cfd_allocation
	$(BIN)/python -m benchmarks.verification
	$(BIN)/python -m benchmarks.settlement
	$(BIN)/python -m benchmarks.live
	$(BIN)/python -m benchmarks.spreadsheets

simulate: .venv/installed-dev
	$(BIN)/python -m tests.simulator $(ARGS)

# Pins what is installed now. Upgrade first, and run the tests.
constraints: .venv/installed-dev
	$(BIN)/pip list --format=freeze --exclude clockfall --exclude pip --exclude setuptools > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	touch $@ .venv/installed
