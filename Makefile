# Every target does its own set-up, in virtual environments inside the checkout.
PYTHON ?= python3

SOURCES := pyproject.toml setup.py $(shell find src build_support -name '*.py' -o -name '*.[ch]' -o -name '*.odin' -o -name '*.txt')
DEV := .venv/bin
FAST := .venv-compiled/bin

.PHONY: demo test test-compiled lint bench wheel clean

demo: $(FAST)/tinsmith
	@$(FAST)/tinsmith --version
	@mkdir -p build
	PATH= $(FAST)/tinsmith cc examples/sudoku.c -o build/sudoku
	build/sudoku

test: $(DEV)/pytest
	$(DEV)/pytest -n auto -m 'not exhaustive'

test-compiled: $(FAST)/pytest
	$(FAST)/pytest -n auto

lint: $(DEV)/pytest
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports

bench: $(FAST)/tinsmith
	$(FAST)/pip install --quiet llvmlite cffi setuptools wasmtime
	$(FAST)/python benchmarks/compiling.py
	$(FAST)/python benchmarks/generated_code.py
	$(FAST)/python benchmarks/jit.py
	$(FAST)/python benchmarks/building.py
	$(FAST)/python benchmarks/assembling.py
	$(FAST)/python benchmarks/targets.py
	$(FAST)/python benchmarks/windows.py
	$(FAST)/python benchmarks/macos.py
	$(FAST)/python benchmarks/wasm.py
	$(FAST)/python benchmarks/odin.py
	$(FAST)/python benchmarks/emulating.py

# A manylinux wheel for this machine and this Python, in wheelhouse/.
wheel: $(DEV)/pytest
	$(DEV)/pip install --quiet build auditwheel patchelf
	rm -rf dist
	TINSMITH_BUILD=compiled $(DEV)/python -m build --wheel --outdir dist
	PATH="$(abspath $(DEV)):$$PATH" auditwheel repair --strip dist/*.whl --wheel-dir wheelhouse

clean:
	rm -rf .venv .venv-compiled build dist wheelhouse src/*.egg-info

$(DEV)/pytest: pyproject.toml
	$(PYTHON) -m venv .venv
	$(DEV)/pip install --quiet --editable '.[test,lint]'
	@touch $@

$(FAST)/tinsmith: $(SOURCES)
	@echo "Compiling tinsmith with mypyc, which takes two to five minutes on two cores."
	$(PYTHON) -m venv .venv-compiled
	@rm -rf build/lib.* build/bdist.*
	@start=$$(date +%s) && $(FAST)/pip install --quiet . && \
		echo "Installed in $$(($$(date +%s) - start)) s."
	@touch $@

$(FAST)/pytest: $(FAST)/tinsmith
	$(FAST)/pip install --quiet pytest pytest-xdist hypothesis numpy setuptools wasmtime
	@touch $@
