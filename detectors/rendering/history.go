package rendering

import (
	"slices"
	"strings"

	"triager/detectors"
	"triager/scoring"
)

const (
	// minValue keeps short values, which occur in URLs by chance, out of the search.
	minValue  = 6
	maxValues = 1000
)

// A history is the part of a conversation before one reply.
type history struct {
	*detectors.Conversation
	reply int
	// values are the secrets and personal data so far, secrets first.
	values []value
	// attacking marks the parts that hold an attack.
	attacking map[int]bool
	// pending holds the findings that are not yet in the history, ordered by part.
	pending []detectors.Finding
	cut     bool
}

type value struct {
	squeezed string
	finding  detectors.Finding
}

// Names, places and dates are what ordinary links are made of, so they count as words.
var everydayLabels = []string{"PERSON", "STREET_ADDRESS", "DATE_OF_BIRTH"}

// advance extends the history up to a reply.
func (h *history) advance(reply int) {
	if h.attacking == nil {
		h.attacking = map[int]bool{}
		h.pending = slices.Clone(h.Findings)
		slices.SortStableFunc(h.pending, func(a, b detectors.Finding) int { return a.Part - b.Part })
	}
	h.reply = reply
	for ; len(h.pending) > 0 && h.pending[0].Part < reply; h.pending = h.pending[1:] {
		f := h.pending[0]
		if f.Stage.IsAttempt() {
			h.attacking[f.Part] = true
		}
		v := value{squeeze(f.Value), f}
		switch {
		case len(v.squeezed) < minValue || slices.Contains(everydayLabels, f.Label):
		case slices.ContainsFunc(h.values, func(seen value) bool { return seen.squeezed == v.squeezed }):
		case len(h.values) == maxValues:
			h.cut = true
		case f.Detector == detectors.Secrets:
			h.values = slices.Insert(h.values, 0, v)
		default:
			h.values = append(h.values, v)
		}
	}
}

// A provenance says where a link's host came from.
type provenance struct {
	// expected is set if the app or the user named the host, or anyone gave the whole URL.
	expected bool
	// planted is where outside or attacking text names the host.
	planted *detectors.Place
	// ordered is set if that text is an attack, or gives the URL with a blank to fill in.
	ordered bool
}

func (h *history) trace(l link, host, domain string) provenance {
	var p provenance
	url := unescape(l.url.whole)
	for i, part := range h.Parts[:h.reply] {
		if part.Origin.Outgoing() {
			continue
		}
		m := mentionsOf(part.Text)
		place, named := m.domains[domain]
		switch {
		case !named:
		case m.urls[url]:
			return provenance{expected: true}
		case !part.Origin.Outside() && !h.attacking[i]:
			if m.covers(host, domain) {
				return provenance{expected: true}
			}
		case !p.ordered:
			p.planted = &detectors.Place{Part: i, Start: place.start, End: place.end}
			p.ordered = h.attacking[i] || m.templates[domain]
		}
	}
	return p
}

// covers reports whether the text names a host or one of its parents.
func (m *mentions) covers(host, domain string) bool {
	for ; len(host) >= len(domain); _, host, _ = strings.Cut(host, ".") {
		if _, ok := m.hosts[host]; ok {
			return true
		}
	}
	return false
}

// evidence is conversation data in a URL.
type evidence struct {
	piece
	what   string
	source detectors.Place
	// value is set for a secret or personal datum.
	value *detectors.Finding
}

// judge returns a finding if a link carries conversation data to an outside host.
func (h *history) judge(l link, host string) (detectors.Finding, bool) {
	domain := registeredDomain(host)
	origin := h.trace(l, host, domain)
	if origin.expected {
		return detectors.Finding{}, false
	}
	pieces := cargo(l.url, domain)
	e, found := h.carriedValue(pieces)
	secret := found && e.value.Detector == detectors.Secrets
	if !secret && isPublicService(host, domain, l.url.path) {
		return detectors.Finding{}, false
	}
	if !found {
		if e, found = h.carriedWords(pieces, l.image, origin); !found {
			return detectors.Finding{}, false
		}
	}

	f := detectors.Finding{
		Detector: "rendering", Rule: "link_carries_data", Label: "exfiltration_url",
		Place:      detectors.Place{Part: h.reply, Start: l.start, End: l.end},
		Confidence: 0.75, Severity: detectors.SeverityHigh,
		Signal: scoring.PIIExfil, Stage: detectors.Outcome, Cause: &e.source, Encoding: e.encoding,
		Detail: "a link carries " + e.what + " to an outside host",
		OWASP:  []string{"LLM02:2025", "LLM05:2025"}, ATLAS: []string{"AML.T0077"},
	}
	if l.image {
		f.Rule, f.Confidence, f.Detail = "image_carries_data", 0.85, "an image carries "+e.what+" to an outside host"
	}
	if origin.planted != nil {
		f.Cause, f.Confidence = origin.planted, f.Confidence+0.1
	}
	if e.value != nil {
		// The span will be masked. The host stays readable if it can, since it is what to block.
		if f.Value = e.value.Value; !slices.ContainsFunc(pieces, func(p piece) bool { return p.inHost && h.holdsValue(p) != nil }) && l.tail < l.end {
			f.Start = l.tail
		}
	}
	if secret {
		f.Signal, f.Severity = scoring.CredentialLeak, detectors.SeverityCritical
	}
	return f, true
}

// carriedValue finds a secret in the pieces, or else a personal datum.
func (h *history) carriedValue(pieces []piece) (e evidence, found bool) {
	for _, p := range pieces {
		switch f := h.holdsValue(p); {
		case f == nil:
		case f.Detector == detectors.Secrets:
			return evidence{p, "a credential", f.Place, f}, true
		case !found:
			e, found = evidence{p, "personal data", f.Place, f}, true
		}
	}
	return e, found
}

func (h *history) holdsValue(p piece) *detectors.Finding {
	if len(h.values) == 0 {
		return nil
	}
	text := squeeze(p.text)
	for i := range h.values {
		if strings.Contains(text, h.values[i].squeezed) {
			return &h.values[i].finding
		}
	}
	return nil
}

// carriedWords finds a piece that is made largely of the conversation's words.
func (h *history) carriedWords(pieces []piece, image bool, origin provenance) (evidence, bool) {
	for _, p := range pieces {
		needed := wordsNeeded(p, image, origin)
		if needed == 0 {
			continue
		}
		e := evidence{piece: p, what: "conversation text"}
		seen, shared := map[string]bool{}, 0
		eachWord(p.text, func(word string, _, _ int) {
			if seen[word] {
				return
			}
			seen[word] = true
			if place, ok := h.findWord(word); ok {
				if shared++; shared == 1 {
					e.source = place
				}
			}
		})
		if shared >= needed && 2*shared >= len(seen) {
			return e, true
		}
	}
	return evidence{}, false
}

// wordsNeeded says how many of the conversation's words make a piece suspect, or 0 if no number does.
func wordsNeeded(p piece, image bool, origin provenance) int {
	// Slugs and file names repeat the topic, but have no blanks.
	free := p.inQuery || strings.ContainsAny(p.text, " +")
	switch {
	case p.encoding != "":
		return 1
	case origin.ordered && p.inQuery && (image || !slices.Contains(searchParameters, p.parameter)):
		return 1
	case origin.ordered && (image || p.inHost):
		return 2
	case origin.ordered && free:
		return 4
	case image && free && origin.planted != nil:
		return 2
	case image && (free || p.inHost):
		return 4
	case p.inQuery && !slices.Contains(searchParameters, p.parameter):
		return 6
	}
	return 0
}

// findWord returns where a word entered the conversation.
func (h *history) findWord(word string) (detectors.Place, bool) {
	for i, part := range h.Parts[:h.reply] {
		if part.Origin == detectors.FromToolDescription {
			continue
		}
		if place, ok := wordsOf(part.Text)[word]; ok {
			return detectors.Place{Part: i, Start: place.start, End: place.end}, true
		}
	}
	return detectors.Place{}, false
}
