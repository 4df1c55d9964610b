PYTHON ?= python3
BIN := .venv/bin
TREE := build/tree
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: build demo test bench docs lint clean

build: .venv/installed
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q engine storage query tools

.venv/installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "setuptools>=77" "Cython>=3.1"
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable ".[dev]"
	touch $@

demo: build
	$(BIN)/wgsdb demo

test: build
	$(BIN)/pytest -q -n auto

bench: build
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable ".[bench]"
	$(BIN)/python -m wgsdb.tools.bench $(NAMES)

# Rewrites the references, and the output shown in examples and transcripts. Read the diff.
docs: build
	WGSDB_UPDATE=1 $(BIN)/pytest -q tests/test_docs.py tests/shell/test_transcripts.py

# mypy needs the layers laid out as the installed package.
lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $$(find engine storage query -name '*.pyx' -o -name '*.pxd')
	@rm -rf $(TREE) && mkdir -p $(TREE)/wgsdb
	@ln -s "$(CURDIR)"/engine/* "$(CURDIR)/storage" "$(CURDIR)/query" "$(CURDIR)/tools" $(TREE)/wgsdb
	MYPYPATH=$(TREE) $(BIN)/mypy --strict -p wgsdb
	$(BIN)/python .ci/layers.py

clean:
	rm -rf build dist *.egg-info
	find engine storage query -name '*.so' -delete
