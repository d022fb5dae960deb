PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench generate

run: $(VENV)/.fast
	$(BIN)/hbvsym reproduce -o out
	$(BIN)/hbvsym risk -n 5 -p 0.65% --rounds 4
	HBVSYM_BACKEND=numba $(BIN)/hbvsym accuracy

test: $(VENV)/.dev
	$(BIN)/pytest -n auto --dist loadfile $(PYTEST_ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev
	$(BIN)/python -m tests.benchmarks $(ONLY)

generate: $(VENV)/.fast
	$(BIN)/python -m hbvsym.codegen
	$(BIN)/python -m hbvsym.study._derivations derivations
	$(BIN)/python -m hbvsym.study._gallery docs/images/growth.png

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.fast: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[fast]"
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[fast,dev]"
	touch $@ $(VENV)/.fast
