PYTHON ?= python3
BIN := .venv/bin
# pip compiles on one core, and its packages' own tests too. This takes a third of the time.
INSTALL := $(BIN)/pip install --quiet --no-compile --editable
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '/tests?/' .venv/lib sarks_lib || true

PORT ?= 8080

.PHONY: demo test lint pytest test-galaxy test-conda serve example workflows

demo: .venv/installed
	$(BIN)/sarks run -s test-data/deseq2.tsv --genome test-data/genome.fa \
		--annotation test-data/genes.gtf -o demo

test: .venv/installed-dev
	$(MAKE) --no-print-directory --jobs 2 lint pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: .venv/installed-dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

test-galaxy:
	$(PYTHON) scripts/galaxy_server.py test

test-conda:
	$(PYTHON) scripts/galaxy_server.py test-conda

serve:
	$(PYTHON) scripts/galaxy_server.py serve --port $(PORT)

example: .venv/installed
	$(BIN)/python -m benchmarks.example test-data

workflows: .venv/installed-dev
	$(BIN)/python scripts/workflows.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev]'
	$(COMPILE)
	touch $@ .venv/installed
