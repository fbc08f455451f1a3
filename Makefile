PYTHON ?= python3
BIN := .venv/bin
PINS := $(BIN)/uv pip compile pyproject.toml --universal --python-version 3.11 --no-annotate --quiet \
	--custom-compile-command "make pins"
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadscope

# Runs a command, and shows its output only if it fails.
quietly = output=$$($(1) 2>&1) || { printf '%s\n' "$$output" >&2; exit 1; }

.PHONY: demo test test-all lint install setup pins

demo: install
	@$(BIN)/wearout demo substation --plant demo/substation

test: setup
	$(PYTEST) -m "not slow"

test-all: setup
	$(PYTEST)

# mypy finds the `wearout` namespace through a link of that name to the checkout.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	links=$$(mktemp -d) && trap 'rm -r "$$links"' EXIT && ln -s "$(CURDIR)" "$$links/wearout" && cd "$$links" && \
	"$(CURDIR)/$(BIN)/mypy" --config-file wearout/pyproject.toml --cache-dir "$(CURDIR)/.mypy_cache" \
		-p wearout.flows -p wearout.analytics -p wearout.benchmarks

# What running needs.
install: .venv/installed
	@$(BIN)/python -m wearout.flows.report.system_libraries

# That, and the tools for development.
setup: install .venv/installed-dev

.venv/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Wearout needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	@echo "Installing Wearout in .venv. This takes a minute or two..."
	@test -x $(BIN)/pip || { $(call quietly,$(PYTHON) -m venv .venv); }
	@$(call quietly,$(BIN)/pip install --no-deps --requirement requirements.txt)
	@$(call quietly,$(BIN)/pip install --no-deps --editable .)
	@touch $@

.venv/installed-dev: requirements-dev.txt | .venv/installed
	@echo "Installing the tools for development..."
	@$(call quietly,$(BIN)/pip install --no-deps --requirement requirements-dev.txt)
	@touch $@

# Both files have the same version of each package.
pins: setup
	$(PINS) --extra dev --output-file requirements-dev.txt
	$(PINS) --constraint requirements-dev.txt --output-file requirements.txt
