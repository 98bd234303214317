# What the other targets need, installed when it is missing, and the linters.

GOLANGCI_LINT_VERSION := 2.15.0
RUFF_VERSION := 0.17.7
MYPY_VERSION := 2.4.1

SHELL_SCRIPTS := .ci/run $(shell find . -name .local -prune -o -name '*.sh' -print)
PYTHON_SCRIPTS := $(shell find tools -name '*.py')
PYTHON_LINTERS := .local/lint-venv-$(RUFF_VERSION)-$(MYPY_VERSION)

.PHONY: deps deps-build deps-postgres deps-kafka deps-test lint-go lint-shell lint-python

deps: ## Install the system packages that building, testing and linting need
	@scripts/deps.sh build postgres kafka test shellcheck

# One after the other, even under make -j: apt takes one caller at a time.
deps-build:
	@scripts/deps.sh build
deps-postgres: deps-build
	@scripts/deps.sh postgres
deps-kafka: deps-postgres
	@scripts/deps.sh kafka
deps-test: deps-kafka
	@scripts/deps.sh test

lint-go: deps-build
	$(GO) build ./...
	$(GO) vet ./...
	GO=$(GO) scripts/golangci-lint.sh $(GOLANGCI_LINT_VERSION) run --allow-serial-runners ./...

lint-shell: deps-build
	@scripts/deps.sh shellcheck
	shellcheck $(SHELL_SCRIPTS)

lint-python: $(if $(PYTHON_SCRIPTS),$(PYTHON_LINTERS)/ready)
ifneq ($(PYTHON_SCRIPTS),)
	$(PYTHON_LINTERS)/bin/python -m ruff check $(PYTHON_SCRIPTS)
	$(PYTHON_LINTERS)/bin/python -m ruff format --check $(PYTHON_SCRIPTS)
	for script in $(PYTHON_SCRIPTS); do $(PYTHON_LINTERS)/bin/python -m mypy --strict $$script || exit; done
endif

$(PYTHON_LINTERS)/ready:
	@scripts/deps.sh python
	python3 -m venv $(PYTHON_LINTERS)
	$(PYTHON_LINTERS)/bin/python -m pip install --quiet ruff==$(RUFF_VERSION) mypy==$(MYPY_VERSION)
	@touch $@
