# Speed beside peers, on LOG or on the traffic under CORPORA. PARTS and PYTHON_STACK=no trim the run.

BENCH_LOG = $(or $(LOG),$(if $(CORPORA),$(CORPORA)/traffic/exchanges.jsonl.gz),$(error give LOG=file or CORPORA=dir))
BENCH_VENV := .local/bench-venv
BENCH_PYTHON := $(if $(filter no,$(PYTHON_STACK)),,$(BENCH_VENV)/ready)
PARTS ?= peers,scaling,worker

.PHONY: bench

bench: deps-kafka $(BENCH_PYTHON) ## Measure speed beside peers (LOG=file or CORPORA=dir)
	$(GO) build -pgo=$(PROFILE) -o .local/bench/ ./cmd/triager ./cmd/replay
	$(GO) build -o .local/bench/ ./tools/bench/gitleaks
	$(GO) run ./tools/bench -bin .local/bench -parts $(PARTS) $(if $(BENCH_PYTHON),-python $(BENCH_VENV)/bin/python) "$(BENCH_LOG)"

$(BENCH_VENV)/ready: tools/bench/python/requirements.txt
	@scripts/deps.sh python
	python3 -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/python -m pip install --quiet -r $<
	@touch $@

.PHONY: pgo

# Giving pprof the program's bare name keeps this machine's path out of the profile.
pgo: deps-build ## Record the profile that guides the compiler (LOG=file or CORPORA=dir)
	$(GO) test -c -trimpath -o .local/bench/replay.test ./cmd/replay
	cd .local/bench && ./replay.test -test.run '^$$' -test.bench Replay -test.benchtime 15s -test.cpuprofile cpu.prof -log "$(abspath $(BENCH_LOG))"
	cd .local/bench && $(GO) tool pprof -proto -output "$(CURDIR)/$(PROFILE)" replay.test cpu.prof
