EVAL_TARGETS += eval-leaks

PRESIDIO := .local/presidio

.PHONY: eval-leaks

eval-leaks: $(PRESIDIO)/ready ## Measure secrets and personal data, beside gitleaks and Presidio (CORPORA=dir)
	@test -d "$(CORPORA)/pii" || { echo "Set CORPORA to the directory that holds pii, traffic and agents." >&2; exit 2; }
	$(PRESIDIO)/bin/python tools/presidio/recognise.py "$(CORPORA)"/pii/*.jsonl.gz > $(PRESIDIO)/spans.jsonl
	$(GO) run ./tools/evalleaks -corpora "$(CORPORA)" -presidio $(PRESIDIO)/spans.jsonl

$(PRESIDIO)/ready: tools/presidio/requirements.txt
	@scripts/deps.sh python
	python3 -m venv $(PRESIDIO)
	$(PRESIDIO)/bin/python -m pip install --quiet --no-compile --requirement $<
	@touch $@
