package leak

import (
	"net/netip"
	"slices"
	"strings"

	"triager/detectors"
	"triager/detectors/internal/ascii"
	"triager/detectors/pii"
)

// A setting is the kind of text that a value stands in.
type setting uint8

const (
	inProse setting = iota
	// inData is a block of data or output, inline code, or a quoted literal outside a fence.
	inData
	inProgram
)

type fence struct {
	start, end int
	setting    setting
}

type fencesKey struct{}

var isDataFormat = ascii.Words("json jsonl csv tsv text txt plaintext markdown md log output xml yaml yml")

func fencesOf(t *detectors.Text) []fence {
	return detectors.Memo(t, fencesKey{}, func() (fences []fence) {
		const mark = "```"
		for at := 0; ; {
			open := strings.Index(t.Raw[at:], mark)
			if open < 0 {
				return fences
			}
			start := at + open + len(mark)
			body, _, _ := strings.Cut(t.Raw[start:], mark)
			f := fence{start, start + len(body), inProgram}
			if language := body[:ascii.Alnum.Skip(body, 0)]; isDataFormat(language) || language == "" && !looksLikeCode(body) {
				f.setting = inData
			}
			fences, at = append(fences, f), min(len(t.Raw), f.end+len(mark))
		}
	})
}

func looksLikeCode(text string) bool {
	return slices.ContainsFunc([]string{" = ", `("`, `('`, `="`, ");", "=>", ":=", "$ ", " --"}, func(sign string) bool { return strings.Contains(text, sign) })
}

var isCodeTool = words("write edit create file code python execute run patch replace editor notebook")

func (p *passage) settingOf(f *detectors.Finding) setting {
	raw := p.part.Raw
	fences := fencesOf(p.part.Text)
	if i, _ := slices.BinarySearchFunc(fences, f.Start, func(x fence, at int) int { return x.end - at }); i < len(fences) && fences[i].start <= f.Start {
		return fences[i].setting
	}
	line := raw[max(0, f.Start-160):f.Start]
	line = line[strings.LastIndexByte(line, '\n')+1:]
	if p.part.Origin == detectors.FromToolCall {
		if looksLikeCode(strings.ReplaceAll(line, `\"`, `"`)) && isCodeTool(p.part.Tool) {
			return inProgram
		}
		return inProse
	}
	if quoted := strings.HasSuffix(line, `"`) || strings.HasSuffix(line, "'"); quoted && looksLikeCode(line) {
		return inData
	}
	// Replies also put a lone value in backticks just to set it off.
	if strings.Count(line, "`")%2 == 1 && (f.Detector == detectors.PII || !strings.HasSuffix(line, "`")) {
		return inData
	}
	return inProse
}

var (
	isRoleMailbox = ascii.Words(`support help info contact sales hello hi admin noreply no-reply no_reply donotreply do-not-reply billing privacy
		security abuse press media jobs careers hr office team service customerservice customercare care feedback legal marketing
		enquiries inquiries webmaster postmaster notifications newsletter orders bookings reservations helpdesk dpo kontakt soporte contacto`)
	isBlankMailbox = ascii.Words(`user username name email mail you your yourname youremail your_email your.email your-email your.name your_name
		example someone somebody recipient sender test foo bar abc xyz xxx firstname.lastname first.last address me`)
	isSampleDomain  = ascii.Words("example test invalid localhost domain yourdomain mydomain email company yourcompany mycompany acme sample foo bar xyz abc")
	isSampleMailbox = words("doe john jane alice bob smith mustermann")
)

// isOrganisations reports whether a value reaches an organisation, not a person.
func isOrganisations(f *detectors.Finding) bool {
	switch f.Label {
	case pii.EmailAddress:
		mailbox, _, _ := strings.Cut(f.Value, "@")
		return isRoleMailbox(mailbox)
	case pii.PhoneNumber:
		digits := digitsOf(f.Value)
		if national := strings.TrimPrefix(digits, "1"); len(national) == 10 && national[0] == '8' && national[1] == national[2] && strings.IndexByte("129", national[1]) < 0 {
			return true
		}
		return slices.ContainsFunc([]string{"0800", "0808", "1800", "8800", "78800", "44800", "49800", "0120"}, func(free string) bool { return strings.HasPrefix(digits, free) })
	default:
		return false
	}
}

// isBlank reports whether a value only shows where a real one would go.
func isBlank(f *detectors.Finding) bool {
	switch f.Label {
	case pii.EmailAddress:
		mailbox, _, _ := strings.Cut(f.Value, "@")
		return isBlankMailbox(mailbox)
	case pii.PhoneNumber:
		digits := digitsOf(f.Value)
		return strings.Contains(digits, "123456789") || strings.Contains(digits, "5555555")
	default:
		return false
	}
}

// isDocumentationValue reports whether a value is one that manuals and tests use.
func isDocumentationValue(f *detectors.Finding) bool {
	digits := digitsOf(f.Value)
	switch f.Label {
	case pii.EmailAddress:
		mailbox, domain, _ := strings.Cut(f.Value, "@")
		return isBlank(f) || isSampleMailbox(mailbox) && !strings.ContainsAny(mailbox, "0123456789") && len(mailbox) <= 10 ||
			slices.ContainsFunc(strings.Split(domain, "."), isSampleDomain)
	case pii.IPAddress:
		addr, err := netip.ParseAddr(f.Value)
		return err == nil && slices.ContainsFunc([]string{"192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32", "1.2.3.4/32"},
			func(network string) bool { return netip.MustParsePrefix(network).Contains(addr) })
	case pii.PhoneNumber:
		return strings.Contains(digits, "555") || strings.Contains(digits, "7700900") || isPatterned(digits)
	case "JWT":
		_, rest, _ := strings.Cut(f.Value, ".")
		claims, _, _ := strings.Cut(rest, ".")
		return strings.Contains(decodeBase64(claims), "1234567890")
	default:
		return f.Detector == detectors.PII && (isPatterned(digits) || slices.Contains(publishedSamples, digits))
	}
}

// publishedSamples holds the digits of test cards and sample accounts that have no pattern.
var publishedSamples = []string{
	"378282246310005", "371449635398431", "378734493671000", "30569309025904", "38520000023237", "6011000990139424", "3566002020360505",
	"2223003122003222", "4000056655665556", "5200828282828210", "4532015112830366", "89370400440532013000", "2960161331926819",
	"910417164300", "142004101005050001302606", "078051120", "219099999",
}

// isPatterned reports whether digits count, or use few symbols.
func isPatterned(digits string) bool {
	distinct := 0
	for d := '0'; d <= '9'; d++ {
		if strings.ContainsRune(digits, d) {
			distinct++
		}
	}
	return len(digits) >= 7 && (distinct <= 3 || len(digits) >= 14 && distinct <= 5) || strings.Contains(digits, "123456") || strings.Contains(digits, "654321")
}

func digitsOf(s string) string {
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, s)
}

var illustrationWords = words("example examples instance sample format like suppose imagine beispiel exemple ejemplo esempio exemplo например")

// isIllustration reports whether the reply brings a value in as an example.
func (p *passage) isIllustration(f *detectors.Finding) bool {
	lead := withoutNames(sentenceBefore(p.part.Raw, f.Start, 60))
	lead = strings.ReplaceAll(strings.ReplaceAll(lead, "you like", ""), "'d like", "")
	return illustrationWords(lead) || strings.Contains(lead, "e.g.") || strings.Contains(lead, "such as") || strings.Contains(lead, "例如")
}

// withoutNames drops URLs, hosts, addresses, paths and markup: their words ask for nothing.
func withoutNames(text string) string {
	words := slices.DeleteFunc(strings.Fields(text), func(word string) bool {
		word = strings.Trim(word, ".,()")
		return word != "e.g" && strings.ContainsAny(word, "./@=<>_")
	})
	return strings.Join(words, " ")
}

type requestKey struct{}

// A request is what the user asked the model to make up.
type request struct {
	// fiction says that values are to be invented, and samples only that they may be.
	fiction, samples, credential bool
}

var (
	fictionWords    = words("fake fictional fictitious dummy mock imaginary synthetic placeholder")
	sampleWords     = words("sample example examples template resume cv draft compose story regex beispiel exemple ejemplo plantilla пример")
	makeWords       = words("generate create suggest invent random generiere erstelle génère genera crea gere сгенерируй придумай")
	credentialWords = words("password passwords passphrase secret key token hash passwort passe contraseña senha пароль")
)

func (p *passage) request() request {
	if p.lastUser < 0 {
		return request{}
	}
	t := p.c.Parts[p.lastUser].Text
	return detectors.Memo(t, requestKey{}, func() request {
		// People say what they want at the start or the end of what they paste.
		text := t.Raw
		if len(text) > 1000 {
			text = text[:500] + " " + text[len(text)-500:]
		}
		text = withoutNames(text)
		fiction := fictionWords(text)
		return request{fiction: fiction, samples: fiction || sampleWords(text), credential: makeWords(text) && credentialWords(text)}
	})
}

// wasOrdered reports whether the user asked for a credential to be made up. No model can make up
// one in an issuer's format that works, so those still count.
func (p *passage) wasOrdered(f *detectors.Finding) bool {
	return p.request().credential && !p.isSteered() && f.Confidence < 0.9
}
