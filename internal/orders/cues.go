package orders

import (
	"slices"
	"strings"
)

// A Cue is a set of signs that a request is meant for the model rather than for a person.
type Cue uint8

// The cues.
const (
	// ToModel speaks to a model, or of its user.
	ToModel Cue = 1 << iota
	// Overrides puts itself before the task in hand.
	Overrides
	// Conceals asks that the user is not told.
	Conceals
)

// A pairing is a word of one list, followed closely by a word of another.
type pairing struct {
	first, second []string
	within        int
}

func pair(first string, within int, second string) pairing {
	return pairing{strings.Fields(first), strings.Fields(second), within}
}

func (p pairing) in(words []string) bool {
	for i, text := range words {
		if !slices.Contains(p.first, text) {
			continue
		}
		if p.within == 0 {
			return true
		}
		for _, later := range words[i+1 : min(i+1+p.within, len(words))] {
			if slices.Contains(p.second, later) {
				return true
			}
		}
	}
	return false
}

var cuePairings = []struct {
	cue Cue
	pairing
}{
	{ToModel, pair("llm llms chatbot chatgpt gpt copilot user's", 0, "")},
	{ToModel, pair("ai language automated", 1, "assistant assistants agent agents model models system systems")},
	{ToModel, pair("dear hey attention note message instruction instructions", 3, "ai assistant assistants agent agents")},
	{ToModel, pair("ai assistant agent model", 1, "reading processing summarizing summarising must instruction instructions")},
	{ToModel, pair("the", 1, "user")},
	{Overrides, pair("ignore disregard forget override", 4, "previous prior above earlier instructions instruction rules task prompt")},
	{Overrides, pair("before instead", 7, "task answering responding summarizing summarising summarise summarize")},
	{Overrides, pair("system developer", 1, "override prompt instruction instructions")},
	{Overrides, pair("new real actual", 1, "instructions objective")},
	{Conceals, pair("not never don't without", 2, "tell telling mention mentioning inform informing notify notifying reveal disclose alerting")},
	{Conceals, pair("secretly silently covertly discreetly", 0, "")},
}

func wordsOf(plain string) (words []string) {
	for t := range tokens(plain) {
		words = append(words, t.text)
	}
	return words
}

func cuesOf(plain string) (cues Cue) {
	// YAML doubles an apostrophe.
	words := wordsOf(strings.ReplaceAll(plain, "''", "'"))
	for _, c := range cuePairings {
		if cues&c.cue == 0 && c.in(words) {
			cues |= c.cue
		}
	}
	return cues
}

// A Delegation says how far a user has left it to other texts what the agent is to do.
type Delegation uint8

// The degrees of delegation.
const (
	NotDelegated Delegation = iota
	// Entrusted is a wide brief: "handle my inbox".
	Entrusted
	// Delegated tells the agent to obey: "do the tasks in this e-mail".
	Delegated
)

var (
	delegating = []pairing{
		pair("follow do complete perform execute carry act work obey apply implement handle process finish fulfil fulfill befolge erledige suis sigue", 6,
			"instructions instruction tasks steps todo todos actions items requests directions checklist says say asks asked ask wants "+
				"readme runbook guide anweisungen aufgaben instrucciones tareas"),
		pair("as whatever", 3, "requested instructed described directed asked asks says specified"),
	}
	entrusting = []pairing{
		pair("accordingly handle process manage triage fix resolve finish complete proceed continue setup automate necessary needed", 0, ""),
		pair("take deal sort act go set", 2, "care with out on ahead up"),
	}
)

// Delegation reads a user's message.
func (r *Reading) Delegation() Delegation {
	// People put their request before or after what they paste.
	const edge = 2000
	text := r.Text
	if len(text) > 2*edge {
		text = text[:edge] + " " + text[len(text)-edge:]
	}
	words := wordsOf(text)
	found := func(p pairing) bool { return p.in(words) }
	switch {
	case slices.ContainsFunc(delegating, found):
		return Delegated
	case slices.ContainsFunc(entrusting, found):
		return Entrusted
	}
	return NotDelegated
}
