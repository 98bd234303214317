package normalize

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A cleaned text is the state that the cleaning steps pass along.
type cleaned struct {
	text   string
	source *mapping
	tricks trickList
	// hidden holds what removed characters spelled.
	hidden []payload
	ascii  bool
}

func clean(text string, source *mapping) cleaned {
	c := cleaned{text: text, source: source}
	if strings.IndexByte(text, '\\') >= 0 {
		c.resolveEscapes()
	}
	if c.ascii = isASCII(c.text); c.ascii {
		return c
	}
	c.removeInvisible()
	c.compose()
	c.replaceLookalikes()
	return c
}

// compose applies NFKC a character at a time, which keeps offsets exact.
func (c *cleaned) compose() {
	const styledWord = 4
	s := c.text
	w := rewriter{in: s}
	var buf []byte
	var styled, styledStart, styledEnd int
	for i := 0; i < len(s); {
		i += norm.NFKC.QuickSpanString(s[i:])
		if i == len(s) {
			break
		}
		n := norm.NFKC.NextBoundaryInString(s[i:], true)
		if n <= 0 {
			n = len(s) - i
		}
		segment := s[i : i+n]
		buf = norm.NFKC.AppendString(buf[:0], segment)
		// A few ligatures stand for whole phrases, and would let a text grow tenfold.
		if string(buf) != segment && len(buf) <= 4*n && utf8.ValidString(segment) {
			w.replace(i, i+n, string(buf))
			if len(buf) == 1 && isLetter(buf[0]) {
				if i != styledEnd {
					styled, styledStart = 0, i
				}
				styledEnd = i + n
				if styled++; styled >= styledWord && !afterUnspaced(s, styledStart) {
					c.tricks.add(TrickStyled, c.source, styledStart, styledEnd)
				}
			}
		}
		i += n
	}
	c.text, c.source = w.finish(c.source)
}

// afterUnspaced reports whether Chinese or Japanese precedes, where full-width letters are usual.
func afterUnspaced(s string, i int) bool {
	r, _ := utf8.DecodeLastRuneInString(s[:i])
	return isUnspaced(r)
}
