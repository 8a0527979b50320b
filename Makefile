PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
OLDEST := build/oldest
RULE_TESTS := tests/capacity tests/cfd tests/cfd_live tests/prequalification tests/settlement

.PHONY: demo install test test-quick test-oldest lint bench simulate constraints

demo: install
	$(BIN)/clockfall demo $(ARGS)

install: .venv/installed

# Tests start many servers. Where Python is told to keep no bytecode, each would compile the source again.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q app bidding clearing clock migrations settlement
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m tests.browser.firefox
	$(BIN)/python -m tests.support.postgresql_programs
	$(BIN)/python -m tests.support.nginx
	$(BIN)/pytest --quiet --numprocesses 3 --dist worksteal $(ARGS)

# The rules alone: clearing, bidding, clock and settlement, with no server, database or browser.
test-quick: .venv/installed-dev
	$(BIN)/pytest --quiet --numprocesses 2 $(RULE_TESTS) \
		--ignore-glob '*/test_service*.py' --ignore-glob '*/test_command.py' $(ARGS)

# The tests again, with every runtime dependency at its lower bound in pyproject.toml.
test-oldest: $(OLDEST)/installed
	$(OLDEST)/bin/python -m tests.support.postgresql_programs
	$(OLDEST)/bin/pytest --quiet $(or $(ARGS),--numprocesses 3 --ignore tests/browser --ignore tests/tooling)

lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint --max-warnings 0 .
	$(BIN)/python -m lint.javascript_types

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks.capacity_clearing
	$(BIN)/python -m benchmarks.cfd_allocation
	$(BIN)/python -m benchmarks.verification
	$(BIN)/python -m benchmarks.settlement
	$(BIN)/python -m benchmarks.live
	$(BIN)/python -m benchmarks.spreadsheets
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m benchmarks.bid_sheet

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

$(OLDEST)/installed: pyproject.toml tests/support/lower_bounds.py
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python -m tests.support.lower_bounds > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/pip install --quiet --disable-pip-version-check --constraint $(OLDEST)/constraints.txt \
		--editable '.[dev]'
	touch $@

node_modules/installed: package.json
	npm install --include=dev --no-audit --no-fund --loglevel=error
	touch $@
