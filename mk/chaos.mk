# Fault runs. Each starts its own Apache Kafka and Postgres.

SEED ?= 1
CHAOS := .local/bin/chaos

.PHONY: chaos chaos-short chaos-broken $(CHAOS)

$(CHAOS): deps-kafka
	@$(GO) build -o $@ ./tools/chaos

chaos: $(CHAOS) ## Check that faults lose and double nothing (SEED, which may be a list; EVENTS)
	@for seed in $(SEED); do $(CHAOS) -seed $$seed -events $(or $(EVENTS),100000) || exit; done

chaos-short: $(CHAOS) ## The same with fewer faults and events
	@for seed in $(SEED); do $(CHAOS) -short -seed $$seed -events $(or $(EVENTS),15000) || exit; done

chaos-broken: $(CHAOS) ## Show that check failing, with workers that commit offsets before results
	$(CHAOS) -short -broken -seed $(firstword $(SEED)) -events $(or $(EVENTS),15000)
