# Every path here is relative, so the checkout may lie in a folder with spaces in its name.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run test simulate lint bench constraints

# Open the demo. Pass options as in: make run ARGS="--port 8001"
run: .venv/installed
	$(BIN)/policyadmin demo $(ARGS)

test: .venv/installed-dev
	$(BIN)/python -m pytest -n 2 $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The long simulation. Replay one seed with: make simulate SEEDS=17
SEEDS ?= 0-199
simulate: .venv/installed-dev
	SEEDS=$(SEEDS) $(BIN)/python -m pytest -n 2 tests/simulation $(ARGS)

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

# Pin what pyproject.toml asks for, keeping the present pins. ARGS=--upgrade moves them all.
constraints: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-annotate --custom-compile-command "make constraints" \
		--quiet --output-file constraints.txt $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv; this takes a minute."
	$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv, with the development tools; this takes a minute or two."
	$(INSTALL) --editable ".[dev]"
	@touch $@ .venv/installed
