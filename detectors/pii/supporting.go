package pii

import (
	"slices"

	"triager/detectors/internal/values"
)

// everyMention is how many names and streets are reported wherever they stand. Past it each is
// reported once, which is enough to mask it everywhere.
const everyMention = values.MaxFindings / 4

// supporting counts the names and streets of one text.
type supporting struct {
	count int
	seen  map[string]bool
}

// addSupporting records a name or a street, and returns its end. A novel's names must not use up
// the findings that a card number needs.
func (c *search) addSupporting(start, end int, rule, label string, confidence float64) int {
	s := &c.supporting
	if s.count++; s.count > everyMention {
		if s.seen == nil {
			s.seen = map[string]bool{}
		}
		if s.seen[c.text[start:end]] {
			return end
		}
		if len(s.seen) == values.MaxFindings {
			c.Cut = true
			return end
		}
		s.seen[c.text[start:end]] = true
	}
	return c.add(start, end, rule, label, confidence)
}

// makeRoom drops the last names and streets of a text that has more matches than can be reported.
func (c *search) makeRoom() {
	excess := len(c.Matches) - values.MaxFindings
	if excess <= 0 {
		return
	}
	c.Cut = true
	slices.Reverse(c.Matches)
	c.Matches = slices.DeleteFunc(c.Matches, func(m values.Match) bool {
		drop := excess > 0 && (m.Label == Person || m.Label == StreetAddress)
		if drop {
			excess--
		}
		return drop
	})
	slices.Reverse(c.Matches)
}
