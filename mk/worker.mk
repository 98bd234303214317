.PHONY: bench-worker

bench-worker: deps-kafka ## Measure the worker from Apache Kafka to Postgres, beside replay (LOG, EVENTS)
	@test -n "$(LOG)" || { echo 'Name a log file or directory: make bench-worker LOG=path' >&2; exit 2; }
	$(GO) run ./tools/benchworker -events $(or $(EVENTS),60000) $(LOG)
