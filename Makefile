PYTHON ?= python3
VENV ?= .venv
# Looked up in each recipe, once the environment exists: Windows has Scripts in place of bin.
BIN = $(VENV)/$(shell test -d $(VENV)/Scripts && echo Scripts || echo bin)
SYMBOLIC := proof evaluation syntax solvers theory interface reference codegen/test_* cli/test_check.py cli/test_derive.py

.PHONY: run test test-gmpy verify lint bench generate

run: $(VENV)/.fast
	$(BIN)/python -m hbvsym.study._from_definition
	$(BIN)/hbvsym reproduce -o out
	$(BIN)/hbvsym risk -n 5 -p 0.65% --rounds 4
	HBVSYM_BACKEND=numba $(BIN)/hbvsym accuracy

test: $(VENV)/.dev
	$(BIN)/pytest -n auto --dist loadfile $(PYTEST_ARGS)

# SymPy as conda-forge ships it: with gmpy2, and with mpmath 1.4, which pip would not choose.
test-gmpy:
	$(MAKE) VENV=.venv-gmpy .venv-gmpy/.gmpy test PYTEST_ARGS="$(addprefix tests/,$(SYMBOLIC))"

verify: $(VENV)/.fast
	$(BIN)/hbvsym verify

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

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.fast: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[fast]"
	touch $@

$(VENV)/.dev: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[fast,dev]"
	touch $@ $(VENV)/.fast

$(VENV)/.gmpy: $(VENV)/.dev
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps gmpy2 "mpmath>=1.4,<1.5"
	$(BIN)/python -c "import mpmath; assert (mpmath.__version__[:3], mpmath.libmp.BACKEND) == ('1.4', 'gmpy')"
	touch $@
