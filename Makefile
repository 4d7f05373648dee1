PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test quick lint docs site benchmark
.PRECIOUS: $(VENV)/.with-%

demo: $(VENV)/.with-all
	$(BIN)/sweep run configs/paper.yaml --overwrite

test: $(VENV)/.with-test
	$(BIN)/pytest -n 2 --dist loadfile

quick: $(VENV)/.with-test
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.with-test
	$(BIN)/python -m docs.reference
	$(BIN)/python -m docs.patch_figure
	$(BIN)/python -m docs.gallery
	$(BIN)/python -m docs.notebooks
	$(MAKE) site

site: $(VENV)/.with-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs site

benchmark: $(VENV)/.with-benchmark
	$(BIN)/python -m benchmarks
	$(BIN)/python -m calibration.validate

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
