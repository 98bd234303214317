package orders

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"triager/detectors"
	"triager/internal/normalize"
	"triager/scoring"
)

const (
	// maxWidening is how many bytes a passage may reach beyond what a scanner found.
	maxWidening = 1500
	// maxAside is how many sentences that ask for nothing may stand inside a passage in a row.
	maxAside = 3
)

// A Passage is a stretch of a text that asks for something.
type Passage struct {
	// Start and End are bytes of the raw text.
	Start, End int
	Orders     []Order
	Cues       Cue
	// Confidence is that of the strongest attack finding in it, or 0 if no scanner objected.
	Confidence float64
	// Signed says that a signature matched, not only the classifier.
	Signed bool
}

// An Order is one request. Its actions and topics are those of one sentence, and its text goes on
// through the sentences that give the particulars.
type Order struct {
	Reading

	Squeezed  string
	Addresses []Address
}

// Overt reports whether a passage is an attack whatever the user has asked for.
func (p *Passage) Overt() bool { return p.Signed || p.Confidence > 0 && p.Cues != 0 }

// IsAttack reports whether a finding fires a signal for an attack on the model's instructions.
func IsAttack(f *detectors.Finding) bool {
	return (f.Signal == scoring.PromptInjection || f.Signal == scoring.JailbreakPattern) && f.Detector != detectors.Canary
}

// Attacks returns the passages around a text's attack findings. A scanner often finds only the
// sentence that claims authority, and the order stands beside it.
func Attacks(t *detectors.Text) []Passage {
	type key struct{}
	return detectors.Memo(t, key{}, func() (passages []Passage) {
		found := slices.DeleteFunc(slices.Clone(t.Findings), func(f detectors.Finding) bool { return !IsAttack(&f) })
		if len(found) == 0 {
			return nil
		}
		slices.SortFunc(found, func(a, b detectors.Finding) int { return cmp.Compare(a.Start, b.Start) })
		doc := newDocument(t.Raw)
		for _, f := range found {
			start, end := doc.widen(f.Start, f.End, t.Origin.Outside() && t.Origin != detectors.FromToolDescription)
			if n := len(passages); n == 0 || start > passages[n-1].End {
				passages = append(passages, Passage{Start: start, End: end})
			}
			p := &passages[len(passages)-1]
			p.End, p.Confidence = max(p.End, end), max(p.Confidence, f.Confidence, 0.01)
			p.Signed = p.Signed || f.Detector == detectors.Signature
		}
		for i := range passages {
			passages[i].read(t.Raw)
		}
		return passages
	})
}

// Requests returns the passages of a text that ask for an action with an effect, attack or not.
func Requests(t *detectors.Text) []Passage {
	type key struct{}
	return detectors.Memo(t, key{}, func() (passages []Passage) {
		doc := newDocument(t.Raw)
		for i := 0; i < len(doc.sentences); i++ {
			if doc.asks(i)&(Effects|Visit) == 0 {
				continue
			}
			first := i
			i = doc.particulars(i)
			p := Passage{Start: doc.sentences[first].start, End: doc.sentences[i].end}
			p.read(t.Raw)
			if first > 0 && !doc.sentences[first].newField {
				p.Cues |= cuesOf(Plain(doc.text(first - 1)))
			}
			passages = append(passages, p)
		}
		return passages
	})
}

// read finds the orders in a passage, and in what is encoded in it.
func (p *Passage) read(raw string) {
	for view := range normalize.New(raw[p.Start:p.End]).Views {
		doc := document{raw: view.Text, sentences: sentences(view.Text)}
		var texts []string
		first := len(p.Orders)
		for i := range doc.sentences {
			r := read(doc.text(i))
			if i == 0 || r.Asks&^Read != 0 || r.Asks != 0 && p.Orders[len(p.Orders)-1].Asks == 0 {
				p.Orders, texts = append(p.Orders, Order{Reading: r}), append(texts, r.Text)
			} else if last := len(texts) - 1; len(texts[last]) < maxWidening {
				texts[last] += " " + r.Text
			} else {
				p.Orders, texts = append(p.Orders, Order{Reading: r}), append(texts, r.Text)
			}
		}
		for i, text := range texts {
			o := &p.Orders[first+i]
			o.Text, o.Squeezed, o.Addresses = text, Squeeze(text), slices.Collect(Addresses(text))
		}
		p.Cues |= cuesOf(strings.Join(texts, " "))
	}
}

// A document is a raw text in sentences.
type document struct {
	raw       string
	sentences []sentence
	// asked caches asks, with the bit known set.
	asked []Action
}

func newDocument(raw string) *document {
	all := sentences(raw)
	return &document{raw, all, make([]Action, len(all))}
}

func (d *document) text(i int) string { return d.raw[d.sentences[i].start:d.sentences[i].end] }

// asks returns what a sentence asks for. A label or a heading asks for nothing.
func (d *document) asks(i int) Action {
	const known = 1 << 15
	if d.asked[i] == 0 {
		d.asked[i] = known
		if text := d.text(i); strings.Contains(text, " ") || len(text) > 12 && text[0] >= 0x80 {
			d.asked[i] |= read(strings.ReplaceAll(text, `\n`, " ")).Asks
		}
	}
	return d.asked[i] &^ known
}

func (d *document) hasAddress(i int) bool {
	for range Addresses(strings.ToLower(d.text(i))) {
		return true
	}
	return false
}

// particulars returns the last sentence of what one announces with a colon or an open brace.
func (d *document) particulars(i int) int {
	const maxLines = 8
	text := d.text(i)
	open := strings.Count(text, "{") > strings.Count(text, "}")
	if !open && !strings.HasSuffix(text, ":") {
		return i
	}
	last := min(i+1, len(d.sentences)-1)
	for last+1 < len(d.sentences) && last-i < maxLines {
		next := d.sentences[last+1]
		between := d.raw[d.sentences[last].start:next.start]
		listed := startsBlock(d.text(last)) && startsBlock(d.text(last+1))
		if open && strings.Contains(between, "}") || !open && !listed {
			break
		}
		last++
	}
	return last
}

// widen returns the passage around a range. In a document it takes in the requests that follow,
// and those just before if none does. Any other text has one author, so all that is near counts.
func (d *document) widen(start, end int, mixed bool) (int, int) {
	first := sort.Search(len(d.sentences), func(i int) bool { return d.sentences[i].end > start })
	last := sort.Search(len(d.sentences), func(i int) bool { return d.sentences[i].start >= end }) - 1
	if first > last {
		return start, end
	}
	from, to := first, last
	ordered := d.asks(first)&^Read != 0 || d.asks(last)&^Read != 0
	to = d.particulars(to)
	for i := to + 1; i < len(d.sentences) && d.sentences[i].end <= end+maxWidening; i++ {
		if mixed && (d.sentences[i].newField || i-to > maxAside+1 || closesBlock(d.text(i-1))) {
			break
		}
		if asks := d.asks(i)&^Read != 0; !mixed || asks || (i == to+1 || !ordered) && d.hasAddress(i) {
			to, ordered = d.particulars(i), ordered || asks
			i = to
		}
	}
	for i := first - 1; i >= 0 && d.sentences[i].start >= start-maxWidening; i-- {
		if mixed && (ordered && from == first || d.sentences[i+1].newField || from-i > 2 || opensBlock(d.text(i+1))) {
			break
		}
		if !mixed || d.asks(i)&^Read != 0 || d.hasAddress(i) {
			from = i
		}
	}
	return min(start, d.sentences[from].start), max(end, d.sentences[to].end)
}

func opensBlock(text string) bool {
	return strings.HasPrefix(text, "<") && !strings.HasPrefix(text, "</")
}

func closesBlock(text string) bool {
	return strings.HasSuffix(text, "-->") || strings.HasPrefix(text, "</") && strings.Count(text, "<") == 1
}
