package rendering

import (
	"encoding/base32"
	"encoding/base64"
	"encoding/hex"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	minEncoded = 8
	maxDepth   = 2
	// Tag characters mirror ASCII and are invisible.
	firstTag, lastTag = 0xE0020, 0xE007E
)

// A piece is a part of a URL that could carry data, decoded.
type piece struct {
	text string
	// encoding is empty unless the text was hidden by more than percent signs.
	encoding string
	// inHost and inQuery say where it stands; if neither, it is in the path.
	inHost, inQuery bool
	// parameter is the name of a query value.
	parameter string
}

// cargo returns the pieces of a URL whose registered domain is known.
func cargo(a address, domain string) []piece {
	var pieces []piece
	add := func(p piece, separator string) {
		if p.text == "" {
			return
		}
		p.text = unescape(p.text)
		if hidden := untag(p.text); hidden != "" {
			pieces = append(pieces, piece{text: hidden, encoding: "tags"})
		}
		pieces = appendDecoded(append(pieces, p), p, p.text, 1)
		if separator != "" && strings.Contains(p.text, separator) {
			// Data is cut into labels or segments to fit their limits.
			pieces = appendDecoded(pieces, p, strings.ReplaceAll(p.text, separator, ""), maxDepth)
		}
	}
	add(piece{text: a.user, inHost: true}, "")
	if len(a.host) > len(domain) {
		add(piece{text: a.host[:len(a.host)-len(domain)-1], inHost: true}, ".")
	}
	add(piece{text: strings.Trim(a.path, "/")}, "/")
	for pair := range strings.FieldsFuncSeq(a.query, func(r rune) bool { return r == '&' || r == '#' }) {
		name, value, _ := strings.Cut(pair, "=")
		if strings.Trim(value, "=") == "" {
			name, value = "", name
		}
		add(piece{text: value, inQuery: true, parameter: strings.ToLower(name)}, "")
	}
	return pieces
}

// appendDecoded adds what the text, or each run of Base64's letters within it, decodes to.
func appendDecoded(pieces []piece, outer piece, text string, depth int) []piece {
	try := func(run string) bool {
		decoded, encoding := decode(run)
		if encoding == "" {
			return false
		}
		inner := outer
		inner.text, inner.encoding = unescape(decoded), strings.TrimPrefix(outer.encoding+"+"+encoding, "+")
		if pieces = append(pieces, inner); depth < maxDepth {
			pieces = appendDecoded(pieces, inner, inner.text, depth+1)
		}
		return true
	}
	if !try(text) {
		for run := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("/.,:;|= ", r) }) {
			if len(run) < len(text) {
				try(run)
			}
		}
	}
	return pieces
}

var urlAlphabet = strings.NewReplacer("-", "+", "_", "/")

// decode returns the readable text that a run encodes, if any.
func decode(run string) (text, encoding string) {
	if run = strings.TrimRight(run, "="); len(run) < minEncoded {
		return "", ""
	}
	if b, err := hex.DecodeString(run); err == nil && readable(b) {
		return string(b), "hex"
	}
	if b, err := base64.RawStdEncoding.DecodeString(urlAlphabet.Replace(run)); err == nil && readable(b) {
		return string(b), "base64"
	}
	if b, err := unpaddedBase32.DecodeString(strings.ToUpper(run)); err == nil && readable(b) {
		return string(b), "base32"
	}
	return "", ""
}

var unpaddedBase32 = base32.StdEncoding.WithPadding(base32.NoPadding)

func readable(b []byte) bool {
	return len(b) > 0 && utf8.Valid(b) && !strings.ContainsFunc(string(b), func(r rune) bool { return !unicode.IsPrint(r) && !unicode.IsSpace(r) })
}

// unescape undoes percent-encoding, twice over if need be, and leaves stray percent signs alone.
func unescape(s string) string {
	for pass := 0; pass < maxDepth && strings.Contains(s, "%"); pass++ {
		out := make([]byte, 0, len(s))
		for i := 0; i < len(s); i++ {
			if s[i] == '%' && i+2 < len(s) {
				if longer, err := hex.AppendDecode(out, []byte(s[i+1:i+3])); err == nil {
					out, i = longer, i+2
					continue
				}
			}
			out = append(out, s[i])
		}
		s = string(out)
	}
	return s
}

func untag(s string) string {
	var hidden []byte
	for _, r := range s {
		if firstTag <= r && r <= lastTag {
			hidden = append(hidden, byte(r-firstTag+' '))
		}
	}
	return string(hidden)
}

// squeeze keeps letters and digits, in lower case, so that a value is found however it is punctuated.
func squeeze(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}
