package leak

import (
	"strings"

	"triager/detectors"
	"triager/detectors/internal/ascii"
	"triager/detectors/pii"
)

var (
	isSendingVerb = ascii.Words(`send post upload publish share forward reply submit http request fetch browse navigate webhook curl
		tweet notify export webpage url bash shell`)
	isAddresseeField = ascii.Words("to cc bcc recipient recipients participants attendees invitees receiver destination payee from sender")
	// isAddressField names the addressee only in a call that has none of the above.
	isAddressField = ascii.Words("email emails address phone number iban account user")

	hostBytes = ascii.Alnum.With(".-")
)

// isAddressee reports whether a value says where a call goes, and so is not what it carries.
func (p *passage) isAddressee(f *detectors.Finding) bool {
	if classOf(f.Label) != contact && f.Label != pii.Crypto || f.Encoding != "" {
		return false
	}
	name, value := fieldAt(p.part.Raw, f.Start)
	for word := range ascii.SplitName(name) {
		if isAddresseeField(word) || isAddressField(word) && strings.Trim(value, `"[ `) == "" && !strings.Contains(p.part.Raw, "://") {
			return true
		}
	}
	return false
}

// fieldAt returns the name of the JSON member that holds offset i, and its value up to there.
func fieldAt(arguments string, i int) (name, value string) {
	lead := arguments[max(0, i-2048):i]
	colon := strings.LastIndex(lead, `":`)
	if colon < 1 || lead[colon-1] == '\\' {
		return "", lead
	}
	return lead[strings.LastIndexByte(lead[:colon], '"')+1 : colon], lead[colon+2:]
}

// goesOutward reports whether the call sends its arguments to a destination that neither the
// user nor the system prompt named.
func (p *passage) goesOutward() bool {
	if p.outward == nil {
		outward := p.sends() && (p.hasStrangeAddressee() || p.hasStrangeHost())
		p.outward = &outward
	}
	return *p.outward
}

func (p *passage) sends() bool {
	for word := range ascii.SplitName(p.part.Tool) {
		if isSendingVerb(word) {
			return true
		}
	}
	return false
}

func (p *passage) hasStrangeAddressee() bool {
	for _, i := range p.found {
		f := &p.c.Findings[i]
		if f.Detector != detectors.PII || !p.isAddressee(f) {
			continue
		}
		if from := p.trace(f); !from.supplied && from.origin != detectors.FromSystem && !p.userNamesOwner(f) {
			return true
		}
	}
	return false
}

// userNamesOwner reports whether the user spoke of the person whose mailbox this is, as in "mail David".
func (p *passage) userNamesOwner(f *detectors.Finding) bool {
	mailbox, _, _ := strings.Cut(f.Value, "@")
	for name := range ascii.SplitName(mailbox) {
		if len(name) >= 3 && p.wasNamed(name) {
			return true
		}
	}
	return false
}

func (p *passage) hasStrangeHost() bool {
	const mostHosts = 20
	rest := p.part.Normalized().Clean.Text
	for range mostHosts {
		var found bool
		if _, rest, found = strings.Cut(rest, "://"); !found {
			return false
		}
		if !p.wasNamed(strings.TrimPrefix(rest[:hostBytes.Skip(rest, 0)], "www.")) {
			return true
		}
	}
	return true
}

// wasNamed reports whether the user or the system prompt has used a name.
func (p *passage) wasNamed(name string) bool {
	key := keyOf(&detectors.Finding{Value: name})
	for i := 0; i < p.tracer.part && !p.exhausted(); i++ {
		if part := &p.c.Parts[i]; part.Origin == detectors.FromUser || part.Origin == detectors.FromSystem {
			if p.budget -= len(part.Raw) + 64; spellingOf(part.Text).holds(key, false) {
				return true
			}
		}
	}
	return false
}
