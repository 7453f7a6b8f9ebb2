PYTHON ?= python3
WORKERS ?= 2
VENV := .venv
PINS := --constraint constraints.txt
BIN := $(VENV)/bin
UV := $(BIN)/uv

.PHONY: run setup test test-newest lint types docs bench

run: setup
	$(BIN)/ridelab serve

# The runs compile the kernels of the default scenarios: the dashboard's, and that of `ridelab.run()`.
setup: $(VENV)/installed
	$(BIN)/python -P -W ignore -c 'import ridelab; [ridelab.run(name, set={"days": 2}) for name in ("town", "city")]'

$(VENV)/installed: pyproject.toml constraints.txt
	test -x $(UV) || { $(PYTHON) -m venv $(VENV) && $(BIN)/pip install --quiet uv; }
	$(UV) pip install --quiet --compile-bytecode --python $(BIN)/python $(PINS) --editable '.[dev]'
	touch $@

test: $(VENV)/installed
	$(BIN)/pytest -q -n $(WORKERS) --dist loadfile --no-loadscope-reorder $(TESTS)

test-newest:
	rm -f .venv-newest/installed
	$(MAKE) test VENV=.venv-newest PINS=--upgrade

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache

# The root is the package, so mypy needs it under its own name: it checks the installed copy.
types: $(VENV)/installed
	rm -rf build
	$(UV) pip install --quiet --python $(BIN)/python --no-deps --reinstall --target build/site .
	cd build/site && ../../$(BIN)/mypy --strict --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p ridelab

docs: $(VENV)/installed
	$(BIN)/python -P -m ridelab.simulation.scenario.reference > docs/reference.md
	$(BIN)/python -P docs/api.py > docs/api.md

bench: $(VENV)/installed
	$(BIN)/python -m ridelab.benchmarks
