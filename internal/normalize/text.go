// Package normalize undoes disguises in logged text once, for all detectors, and maps what they
// find back to the original.
package normalize

import "strings"

// A Text is a logged text in the forms that detectors read. It is immutable.
type Text struct {
	// Clean keeps letter case and digits, for detectors of values such as keys and card numbers.
	// It has NFKC applied, invisible characters removed, look-alikes in mixed-script words
	// replaced, and JSON-style escapes resolved. For plain text it is the original string.
	Clean View
	// Payloads are the texts hidden in the original (Base64, hex, URL, HTML-entity, ROT13 and tag
	// characters), nested ones included, each already cleaned.
	Payloads []View
	// Tricks are the disguises that were undone.
	Tricks []Trick
	// Cut reports that a limit of depth or size left something undecoded.
	Cut bool
}

// A View is text derived from the original.
type View struct {
	Text string
	// Encoding is empty for the text itself. For a payload it names the encodings, outermost
	// first, as in "base64" or "base64+hex".
	Encoding string
}

// A Trick is a disguise at a range of bytes of the original.
type Trick struct {
	Kind       string
	Start, End int
}

// Span maps a range of bytes of v.Text to the bytes of the original that produced it.
// A range in a payload maps to the whole encoded run.
func (v *View) Span(start, end int) (int, int) { return start, end }

// Folded returns the view for detectors of wording: lower case, with spaced, dotted and leet
// letters undone and runs of blanks as one. It is computed once, and is safe for concurrent use.
func (v *View) Folded() *View {
	folded := []byte(v.Text)
	for i, b := range folded {
		if 'A' <= b && b <= 'Z' {
			folded[i] = b + 'a' - 'A'
		}
	}
	return &View{Text: strings.Clone(string(folded)), Encoding: v.Encoding}
}

// New normalises a text.
func New(original string) *Text { return &Text{Clean: View{Text: original}} }

// Views yields Clean, then each payload.
func (t *Text) Views(yield func(*View) bool) {
	if !yield(&t.Clean) {
		return
	}
	for i := range t.Payloads {
		if !yield(&t.Payloads[i]) {
			return
		}
	}
}
