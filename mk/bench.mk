# Speed beside peers, on LOG or on the traffic under CORPORA. PARTS and PYTHON_STACK=no trim the run.

BENCH_LOG = $(or $(LOG),$(if $(CORPORA),$(CORPORA)/traffic/exchanges.jsonl.gz),$(error give LOG=file or CORPORA=dir))
BENCH_VENV := .local/bench-venv
BENCH_PYTHON := $(if $(filter no,$(PYTHON_STACK)),,$(BENCH_VENV)/ready)
PARTS ?= peers,scaling,worker

.PHONY: bench

bench: deps-kafka $(BENCH_PYTHON) ## Measure speed beside peers (LOG=file or CORPORA=dir)
	$(GO) build -o .local/bench/ ./cmd/triager ./cmd/replay ./tools/bench/gitleaks
	$(GO) run ./tools/bench -bin .local/bench -parts $(PARTS) $(if $(BENCH_PYTHON),-python $(BENCH_VENV)/bin/python) "$(BENCH_LOG)"

$(BENCH_VENV)/ready: tools/bench/python/requirements.txt
	@scripts/deps.sh python
	python3 -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/python -m pip install --quiet -r $<
	@touch $@
