PYTHON ?= python3
VENV := .venv
PINS := --constraint constraints.txt
BIN := $(VENV)/bin
UV := $(BIN)/uv

.PHONY: run setup test test-newest lint types docs bench

run: setup
	$(BIN)/ridelab serve

setup: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	test -x $(UV) || { $(PYTHON) -m venv $(VENV) && $(BIN)/pip install --quiet uv; }
	$(UV) pip install --quiet --compile-bytecode --python $(BIN)/python $(PINS) --editable '.[dev]'
	touch $@

test: setup
	$(BIN)/pytest -q -n 2 --dist loadfile $(TESTS)

test-newest:
	rm -f .venv-newest/installed
	$(MAKE) test VENV=.venv-newest PINS=--upgrade

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache

# The root is the package, so mypy needs it under its own name: it checks the installed copy.
types: setup
	rm -rf build
	$(UV) pip install --quiet --python $(BIN)/python --no-deps --reinstall --target build/site .
	cd build/site && ../../$(BIN)/mypy --strict --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p ridelab

docs: setup
	$(BIN)/python -P -m ridelab.simulation.scenario.reference > docs/reference.md
	$(BIN)/python -P docs/api.py > docs/api.md

bench: setup
	$(BIN)/python -m ridelab.benchmarks
