# `make help` lists the targets. Everything that is fetched or generated goes under .local or bin.

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:

GO ?= go
export CGO_ENABLED := 1
# Not named default.pgo, which would have the tests and linters compile everything twice.
PROFILE := cmd/cpu.pgo

# Files under mk add to these.
LINT_TARGETS :=
TEST_DEPS :=

include $(sort $(wildcard mk/*.mk))

.PHONY: help build test lint clean

help:
	@grep -hE '^[a-z-]+:.*## ' $(MAKEFILE_LIST) | sort | awk -F ':.*## ' '{ printf "  make %-14s %s\n", $$1, $$2 }'

build: deps-build ## Build bin/triager and bin/replay
	$(GO) build -pgo=$(PROFILE) -o bin/ ./cmd/triager ./cmd/replay

PACKAGES ?= ./...
TEST_FLAGS ?=

# The tests that run side by side mostly wait for a server, so more of them run than there are cores.
test: deps-test $(DEVSTACK) $(TEST_DEPS) ## Run every test on Apache Kafka and Postgres (PACKAGES, TEST_FLAGS)
	$(DEVSTACK) test $(GO) test -json -count=1 -parallel=4 -timeout=30m $(TEST_FLAGS) $(PACKAGES)

lint: lint-go lint-shell lint-python $(LINT_TARGETS) ## Run the linters

clean: services-stop ## Remove everything that was built or fetched
	rm -rf bin dist .local
