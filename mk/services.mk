# A private Postgres and Kafka on loopback.

DEVSTACK := .local/bin/devstack
# KAFKA is the broker of `make run`: embedded or apache.
KAFKA ?= embedded

.PHONY: run services services-stop $(DEVSTACK)

$(DEVSTACK): deps-build
	@$(GO) build -o $@ ./tools/devstack

run: build $(DEVSTACK) $(if $(filter apache,$(KAFKA)),deps-kafka,deps-postgres) ## Watch sample traffic on a private stack until Ctrl-C (KAFKA=apache)
	@$(GO) build -o .local/bin/traffic ./examples/traffic
	@$(DEVSTACK) run '$(KAFKA)'

services: deps-kafka $(DEVSTACK) ## Start Apache Kafka and Postgres in the background, and write .local/env
	@$(DEVSTACK) up

services-stop: ## Stop them and delete their data
	@if [ -f .local/services.json ]; then $(GO) run ./tools/devstack down; fi
