PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint

demo: $(VENV)/.installed
	@$(BIN)/gishealth demo

test: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses auto

lint: $(VENV)/.lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

# durable-rules needs a C compiler, and from Python 3.13 on this flag too. Without it, its tests are skipped.
$(VENV)/.test: $(VENV)/.installed
	$(INSTALL) --editable '.[test]'
	CPPFLAGS="$$CPPFLAGS $$($(BIN)/python -c 'import sys; print("-DPyEval_CallObject=PyObject_CallObject" * (sys.version_info >= (3, 13)))')" \
		$(INSTALL) --editable '.[durable]' || echo "durable-rules could not be built: its tests will be skipped."
	@touch $@

$(VENV)/.lint: $(VENV)/.installed
	$(INSTALL) --editable '.[lint]'
	@touch $@
