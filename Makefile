PYTHON ?= python3
BIN := .venv/bin
LOWEST := build/lowest
PACKAGES := api cli core examples migrations report store worker

# The tests start hundreds of processes, which should not each compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-lowest lint format bench constraints

run: .venv/installed  ## Serve on 127.0.0.1:8000, with SQLite and embedded workers
	exec $(BIN)/windfit serve $(ARGS)

test: .venv/installed-dev  ## Run every test; they start their own PostgreSQL, Redis and workers
	@$(BIN)/python -m tests.service.programs
	$(BIN)/pytest -n 3 --dist loadgroup --no-loadscope-reorder $(ARGS)

test-lowest:  ## Run the tests with the lowest version of each dependency that pyproject.toml allows
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check uv
	$(LOWEST)/bin/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --only-binary :all: \
		--output-file $(LOWEST)/pins.txt pyproject.toml
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --constraints $(LOWEST)/pins.txt --editable '.[dev]'
	@$(LOWEST)/bin/python -m tests.service.programs
	$(LOWEST)/bin/pytest -n 3 --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: .venv/installed-dev $(PACKAGES:%=.typing/windfit/%)  ## Check style, types and import layers
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

bench: .venv/installed-dev  ## Time windfit beside R and SciPy; ARGS may name wind files
	$(BIN)/python -m benchmarks.peers $(ARGS)

constraints:  ## Pin the newest versions that pyproject.toml allows
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '.[dev]'
	build/pins/bin/pip freeze --exclude windfit > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "windfit needs Python 3.11 or newer: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing windfit into .venv; this takes a minute the first time."
	@$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing windfit and its test tools into .venv."
	@$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	@touch $@ .venv/installed

# mypy cannot follow the mapping from top-level folders to windfit.*, so it reads them through links.
.typing/windfit/%:
	@mkdir -p $(@D)
	@ln -s ../../$* $@
