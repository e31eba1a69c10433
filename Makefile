PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

# Many tests start the command, which is much quicker from cached bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench

$(VENV)/.installed: requirements.txt requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -r requirements-dev.txt
	touch $@

demo: $(VENV)/.installed
	$(BIN)/python manage.py demo

test: $(VENV)/.installed
	$(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python -m django makemigrations --check --dry-run

bench: $(VENV)/.installed
	$(BIN)/python -m benchmarks $(ARGS)
