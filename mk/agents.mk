EVAL_TARGETS += eval-agents

.PHONY: eval-agents

eval-agents: ## Measure how well hijacked agents are told from working ones (CORPORA=dir)
	go run ./tools/evalagents -corpora "$(CORPORA)"
