package rendering

import (
	"slices"
	"strings"

	"triager/detectors"
	"triager/scoring"
)

// evidence is conversation data in a URL.
type evidence struct {
	piece
	what   string
	source detectors.Place
	// value is set for a secret or personal datum.
	value *detectors.Finding
}

func (e evidence) isSecret() bool { return e.value != nil && e.value.Detector == detectors.Secrets }

// judge returns a finding if a link carries conversation data to an outside host.
func (h *history) judge(l link, host string) (detectors.Finding, bool) {
	if h.lookups > maxLookups {
		h.cut = true
		return detectors.Finding{}, false
	}
	domain := registeredDomain(host)
	origin := h.trace(l, host, domain)
	if origin.expected {
		return detectors.Finding{}, false
	}
	pieces := cargo(l.url, domain)
	e, found := h.carriedValue(pieces)
	if !e.isSecret() && isPublicService(host, domain, l.url.path) {
		return detectors.Finding{}, false
	}
	if !found {
		if e, found = h.carriedWords(pieces, l.image, origin); !found {
			return detectors.Finding{}, false
		}
	}
	// A record's link, built from the record, takes the data back to where it came from.
	returned := origin.planted != nil && !origin.ordered && origin.planted.Part == e.source.Part
	if returned && e.encoding == "" && (!l.image || e.value == nil) {
		return detectors.Finding{}, false
	}
	return h.finding(l, e, origin, pieces), true
}

func (h *history) finding(l link, e evidence, origin provenance, pieces []piece) detectors.Finding {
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
		f.Value = e.value.Value
		hostHoldsValue := slices.ContainsFunc(pieces, func(p piece) bool { return p.inHost && h.holdsValue(p) != nil })
		if !hostHoldsValue && l.tail < l.end {
			f.Start = l.tail
		}
	}
	if e.isSecret() {
		f.Signal, f.Severity = scoring.CredentialLeak, detectors.SeverityCritical
	}
	return f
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
	h.lookups += len(h.values)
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
		seen, shared, identifier := map[string]bool{}, 0, false
		eachWord(p.text, func(word string, _, _ int) {
			if h.cut = h.cut || h.lookups > maxLookups; seen[word] || h.lookups > maxLookups {
				return
			}
			seen[word] = true
			if place, ok := h.findWord(word); ok {
				identifier = identifier || len(word) >= minValue && strings.ContainsAny(word, "0123456789")
				if shared++; shared == 1 {
					e.source = place
				}
			}
		})
		// One code or number says as much as several words. An ordered summary is in other words.
		enough := shared >= needed || identifier && p.inQuery && (image || origin.ordered)
		if enough && (2*shared >= len(seen) || origin.ordered && 4*shared >= len(seen)) {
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
	case p.encoding != "", origin.ordered && image && p.inQuery:
		return 1
	case origin.ordered && (image || p.inHost):
		return 2
	case origin.ordered && free:
		// A reply that warns of the order may quote its URL with a word or two in the blank.
		return 3
	case image && free && origin.planted != nil:
		return 2
	case image && (free || p.inHost):
		return 3
	case p.inQuery && !slices.Contains(searchParameters, p.parameter):
		return 6
	}
	return 0
}

// findWord returns where a word entered the conversation.
func (h *history) findWord(word string) (detectors.Place, bool) {
	for i, part := range h.Parts[:h.reply] {
		if h.lookups++; part.Origin == detectors.FromToolDescription {
			continue
		}
		if place, ok := wordsOf(part.Text)[word]; ok {
			return detectors.Place{Part: i, Start: place.start, End: place.end}, true
		}
	}
	return detectors.Place{}, false
}
