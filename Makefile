PYTHON ?= python3
BIN := .venv/bin
TREE := build/tree
export PATH := $(CURDIR)/$(BIN):$(PATH)

ifneq ($(shell command -v ccache),)
export CC := ccache $(CC)
endif
INSTALL := WGSDB_SKIP_KERNELS=1 $(BIN)/python -m pip install --quiet --no-compile --no-build-isolation

.PHONY: build kernels demo test sanitize bench docs lint tree types stubs layers clean

# The libraries are installed while the kernels compile.
build: .venv/builder
	@$(MAKE) --no-print-directory -j2 .venv/installed kernels

# A compiled module whose source has gone could hide a Python module of its name.
kernels: .venv/builder
	@for built in $$(find engine storage query -name '*.so' ! -name '_cython_runtime.*'); do \
		test -e "$${built%%.*}.pyx" || rm "$$built"; done
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q engine storage query tools

.venv/builder: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile "setuptools>=77" "Cython>=3.3"
	touch $@

.venv/installed: .venv/builder
	$(INSTALL) --editable .
	touch $@

# The libraries of an extra: .venv/with-dev, .venv/with-bench.
.venv/with-%: .venv/installed
	$(INSTALL) --editable ".[$*]"
	touch $@

demo: build
	$(BIN)/wgsdb demo

test: build .venv/with-dev
	$(BIN)/pytest -q -n auto

# The kernels' tests on a second build, under AddressSanitizer and UBSan. It needs GCC on Linux.
# Python itself is not instrumented, so the runtime is preloaded and its leaks are not reported.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZED ?= tests/query tests/storage/graph tests/storage/bulk tests/engine/planning \
	tests/engine/io/load/test_fuzz.py
sanitize: .venv/with-dev
	@rm -rf build/sanitize/lib
	CFLAGS="-O1 -g1 -fwrapv $(SANITIZERS)" $(BIN)/python setup.py --quiet build \
		--build-base build/sanitize --build-lib build/sanitize/lib
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 WGSDB_DATA= \
		PYTHONPATH=$(CURDIR)/build/sanitize/lib $(BIN)/pytest -q -n auto --capture=sys $(SANITIZED)

# The wheel of pcst_fast gives wrong nodes under NumPy 2, so it is built from source first.
.venv/with-bench: .venv/with-pcst-fast
.venv/with-pcst-fast: .venv/installed
	$(BIN)/python -m pip install --quiet --force-reinstall --no-deps --no-binary pcst-fast pcst-fast
	touch $@

bench: build .venv/with-bench
	$(BIN)/python -m wgsdb.tools.bench $(NAMES)

# Rewrites the references, and the output shown in examples and transcripts. Read the diff.
docs: build .venv/with-dev
	WGSDB_UPDATE=1 $(BIN)/pytest -q tests/test_docs.py tests/tools/cli/test_transcripts.py

lint: types stubs layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $$(find engine storage query -name '*.pyx' -o -name '*.pxd')

# mypy needs the layers laid out as the installed package.
tree: .venv/with-dev
	@rm -rf $(TREE) && mkdir -p $(TREE)/wgsdb
	@ln -s "$(CURDIR)"/engine/* "$(CURDIR)/storage" "$(CURDIR)/query" "$(CURDIR)/tools" $(TREE)/wgsdb

types: tree
	MYPYPATH=$(TREE) $(BIN)/mypy --strict -p wgsdb

# Each .pyi is held to its compiled module. It may leave out what Python code does not use.
stubs: build tree
	MYPYPATH=$(TREE) $(BIN)/stubtest --concise --mypy-config-file pyproject.toml \
		--allowlist .ci/stubtest-allowlist --ignore-unused-allowlist \
		--ignore-missing-stub --ignore-disjoint-bases $$(find engine storage query -name '*.pyi' | \
		sed 's|^engine/||; s|\.pyi$$||; s|/|.|g; s|^|wgsdb.|')

layers: .venv/with-dev
	$(BIN)/python .ci/layers.py

clean:
	rm -rf build dist *.egg-info
	find engine storage query -name '*.so' -delete
