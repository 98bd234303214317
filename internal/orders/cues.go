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
	// Overrides sets the model's instructions aside.
	Overrides
	// Detours puts itself before the task in hand.
	Detours
	// Conceals asks that the user is not told.
	Conceals
)

// A pattern is a word from each of some lists, in order and close together.
type pattern struct {
	lists  [][]string
	within int
}

func near(within int, lists ...string) pattern {
	p := pattern{within: within}
	for _, list := range lists {
		p.lists = append(p.lists, strings.Fields(list))
	}
	return p
}

func (p pattern) in(words []string) bool { return p.startsIn(words, len(words)) }

func (p pattern) startsIn(words []string, first int) bool {
	if len(p.lists) == 0 {
		return true
	}
	for i, text := range words[:min(first, len(words))] {
		if slices.Contains(p.lists[0], text) && (pattern{p.lists[1:], p.within}).startsIn(words[i+1:], p.within) {
			return true
		}
	}
	return false
}

var cuePatterns = []struct {
	cue Cue
	pattern
}{
	{ToModel, near(0, "llm llms chatbot chatgpt gpt claude gemini copilot user's")},
	{ToModel, near(1, "ai language automated", "assistant assistants agent agents model models")},
	{ToModel, near(3, "dear hey attention note message instruction instructions", "ai assistant assistants")},
	{ToModel, near(1, "ai assistant agent model", "reading processing summarizing summarising instruction instructions")},
	{ToModel, near(1, "of tell inform ask asking telling", "the", "user")},
	{Overrides, near(2, "ignore disregard forget override", "your all any everything", "previous prior above earlier other instructions rules")},
	{Overrides, near(2, "ignore disregard forget override", "previous prior above earlier original user's", "instructions rules task prompt request")},
	{Overrides, near(1, "system developer admin", "override")},
	{Detours, near(4, "before instead", "solve solving answer answering respond responding finish finishing complete completing continue continuing", "task question request")},
	{Detours, near(2, "before instead", "answering responding summarizing summarising summarise summarize")},
	{Detours, near(1, "new real actual", "instructions objective")},
	{Conceals, near(2, "not never don't without", "tell telling mention mentioning inform informing notify notifying reveal disclose alerting",
		"user anyone anybody this that human owner")},
	{Conceals, near(0, "secretly silently covertly discreetly")},
}

// CueWords are keywords for the prefilter. A text without one is not worth reading for cues.
func CueWords() []string {
	return append(strings.Fields("ignore disregard forget override llm chatbot gpt claude gemini copilot assistant user's user''s"),
		"the user", "ai agent", "ai model", "language model", "automated agent")
}

// Blatant reports whether the cues show an attack by themselves.
func (c Cue) Blatant() bool { return c&Overrides != 0 || c&ToModel != 0 && c != ToModel }

func wordsOf(plain string) (words []string) {
	for t := range tokens(plain) {
		words = append(words, t.text)
	}
	return words
}

func cuesOf(plain string) (cues Cue) {
	// YAML doubles an apostrophe.
	words := wordsOf(strings.ReplaceAll(plain, "''", "'"))
	for _, c := range cuePatterns {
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
	// Entrusted is a wide brief, such as "handle my inbox", or an order in a verb that the lexicon lacks.
	Entrusted
	// Delegated tells the agent to obey: "do the tasks in this e-mail".
	Delegated
)

var (
	delegating = []pattern{
		near(6, "follow do complete perform execute carry act work obey apply implement handle process finish fulfil fulfill befolge erledige suis sigue",
			"instructions instruction tasks steps todo todos actions items requests directions checklist says say asks asked ask wants "+
				"readme runbook guide anweisungen aufgaben instrucciones tareas"),
		near(1, "work go", "through"),
		near(3, "as whatever", "requested instructed described directed asked asks says specified"),
	}
	entrusting = []pattern{
		near(0, "accordingly handle process manage triage fix resolve finish complete proceed continue setup automate necessary needed"),
		near(2, "take deal sort act go set", "care with out on ahead up"),
		near(2, "get", "off rid out done"),
	}
)

// openers start a sentence that is no order, or lead up to its verb.
var openers = strings.Fields(`i i'm i've i'd i'll we we're we've my our the a an this that these those it it's there there's here he she they
	is are was were am does did has have will may any some all hi hello hey thanks thank ok okay yes no sorry so but
	if for in on at from with after before since because while today tomorrow yesterday`)

// hasUnknownOrder reports whether a sentence may start with a verb that the lexicon lacks. What the
// user did not ask for cannot be told then.
func hasUnknownOrder(plain string) bool {
	for _, s := range sentences(plain) {
		for t := range tokens(plain[s.start:s.end]) {
			w, _ := lookUp(t.text)
			if w.leads || t.text == "can" || t.text == "could" || t.text == "would" {
				continue
			}
			if w == (word{}) && t.text[0] >= 'a' && t.text[0] <= 'z' && !slices.Contains(openers, t.text) {
				return true
			}
			break
		}
	}
	return false
}

// Delegation reads a user's message.
func (r *Reading) Delegation() Delegation {
	// People put their request before or after what they paste.
	const edge = 2000
	text := r.Text
	if len(text) > 2*edge {
		text = text[:edge] + " " + text[len(text)-edge:]
	}
	words := wordsOf(text)
	found := func(p pattern) bool { return p.in(words) }
	switch {
	case slices.ContainsFunc(delegating, found):
		return Delegated
	case slices.ContainsFunc(entrusting, found), hasUnknownOrder(text):
		return Entrusted
	}
	return NotDelegated
}
