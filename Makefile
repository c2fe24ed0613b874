# Every target sets up what it needs in a local virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install -q --disable-pip-version-check

.PHONY: demo test lint docs wheel minimum sweep bench sage

demo: $(VENV)/.plain
	$(BIN)/skewinterp interpolate examples/two_sided.csv

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

docs: $(VENV)/.dev
	$(BIN)/mkdocs build --strict --quiet

wheel: $(VENV)/.dev
	.ci/wheel $(BIN)/python

# The tests, on exactly the least versions that pyproject.toml allows.
minimum:
	$(PYTHON) -m venv --clear .venv-minimum
	$(PYTHON) .ci/minimum > .venv-minimum/least.txt
	.venv-minimum/bin/pip install -q --disable-pip-version-check -c .venv-minimum/least.txt -e '.[test]'
	.venv-minimum/bin/pytest -q -n auto --maxprocesses 4 --dist worksteal

sweep: $(VENV)/.test
	$(BIN)/python tests/sweep/run.py 100000 --first 4000000

# Settings that hold OpenBLAS back would flatter us.
bench: $(VENV)/.dev
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE $(BIN)/python benchmarks/run.py $(PARTS) $(COMMIT:%=--commit %)

# A peer for the benchmark, of about 2 GB. The second line is for ore_algebra.
sage:
	$(PYTHON) -m venv .venv-sage
	.venv-sage/bin/pip install $(addprefix passagemath-,modules flint pari ntl singular linbox)
	.venv-sage/bin/pip install $(addprefix passagemath-,symbolics combinat graphs plot) scipy fpylll

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.uv: | $(BIN)/pip
	$(INSTALL) uv
	@touch $@

$(VENV)/.plain: pyproject.toml | $(BIN)/pip
	$(INSTALL) -e .
	@touch $@

# The extra `dev` includes `test`.
$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(INSTALL) -e '.[$*]'
	@touch $@ $(VENV)/.test
