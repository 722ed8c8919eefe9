PYTHON ?= python3
BIN = .venv/bin

.PHONY: run test test-long lint test-oldest benchmark

run: .venv/product
	$(BIN)/goalprog run priorities/2022.yaml --trades

test: .venv/tools
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m "not long"

test-long: .venv/tools
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m long

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The oldest version of each dependency that pyproject.toml allows. This needs Python 3.11 or 3.12.
test-oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml > .venv-oldest/oldest.txt
	.venv-oldest/bin/pip install -q --no-compile -c .venv-oldest/oldest.txt -e ".[test]"
	.venv-oldest/bin/pytest -q -n auto --maxprocesses 4

benchmark: .venv/product
	$(BIN)/python -m benchmarks.run --quick

.venv/product: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --no-compile -e .
	touch $@

.venv/tools: .venv/product
	$(BIN)/pip install -q --no-compile -e ".[dev]"
	touch $@
