PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
JS := .ci/javascript

.PHONY: run test lint benchmark pins lowest

run: $(VENV)/run-installed
	$(BIN)/python -m hcr_explorer serve $(ARGS)

test: $(VENV)/test-installed
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(VENV)/test-installed $(JS)/node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(JS)/node_modules/.bin/eslint --config $(JS)/eslint.config.mjs assets components $(JS)/*.mjs \
		--no-error-on-unmatched-pattern
	$(JS)/node_modules/.bin/tsc --project $(JS)

benchmark: $(VENV)/test-installed
	$(BIN)/python -m benchmarks $(ARGS)

# Needs uv. Run it after changing the dependencies in pyproject.toml.
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(PIN) pyproject.toml -o requirements.txt
	$(PIN) pyproject.toml --extra dev --constraint requirements.txt -o requirements-dev.txt

# Needs uv. The tests, on the lowest version of each dependency that pyproject.toml allows.
lowest:
	uv venv --quiet --clear --python 3.11 $(VENV)/lowest
	uv pip install --quiet --python $(VENV)/lowest --resolution lowest-direct --editable ".[dask]"
	uv pip install --quiet --python $(VENV)/lowest --editable ".[dev]"
	$(VENV)/lowest/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "HCR Explorer needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/run-installed: requirements.txt pyproject.toml | $(VENV)/pyvenv.cfg
	$(INSTALL) --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	touch $@

$(VENV)/test-installed: requirements-dev.txt $(VENV)/run-installed
	$(INSTALL) --requirement requirements-dev.txt
	touch $@

$(JS)/node_modules: $(JS)/package-lock.json
	cd $(JS) && npm ci --silent --no-audit --no-fund
	touch $@
