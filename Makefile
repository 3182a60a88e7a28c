PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test lint benchmarks

# Options go in ARGS: make book ARGS="--preset quick"
book: $(READY)
	$(BIN)/omegamult book $(ARGS)

test: $(READY)-dev
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check lib tests benchmarks
	rm -rf _build/lint && mkdir -p _build/lint && cp $$(grep -l '{code-cell}' book/*.md) _build/lint
	$(BIN)/jupytext --quiet --from md:myst --to ipynb _build/lint/*.md
	$(BIN)/ruff check _build/lint/*.ipynb
	$(BIN)/mypy

benchmarks: $(READY)-dev
	for script in benchmarks/*.py; do $(BIN)/python $$script || exit 1; done

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "omegamult needs Python 3.11 or later. Name one with PYTHON=...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

$(READY)-dev: requirements-dev.txt $(READY)
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
