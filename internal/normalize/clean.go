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
		if i = nextUnsettled(s, i); i == len(s) {
			break
		}
		n := norm.NFKC.NextBoundaryInString(s[i:], true)
		if n <= 0 {
			n = len(s) - i
		}
		segment := s[i : i+n]
		if r, size := utf8.DecodeRuneInString(segment); size == n && r >= '！' && r <= '～' {
			// Full-width punctuation is most of what there is to do in Chinese.
			buf = append(buf[:0], byte(r-'！'+'!'))
		} else if norm.NFKC.QuickSpanString(segment) == n {
			i += n
			continue
		} else {
			buf = norm.NFKC.AppendString(buf[:0], segment)
		}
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

// nextUnsettled skips the everyday letters that NFKC leaves alone, several times faster than its
// own quick check. It stops at any other character, or at the letter that one may combine with.
func nextUnsettled(s string, from int) int {
	last := from
	for i := from; i < len(s); {
		if s[i] < utf8.RuneSelf {
			i = skipASCII(s, i)
			last = i - 1
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if !isSettled(r) {
			if norm.NFKC.PropertiesString(s[i:]).BoundaryBefore() {
				return i
			}
			return last
		}
		last, i = i, i+size
	}
	return len(s)
}

func isSettled(r rune) bool {
	switch {
	case r < 0x370:
		return r < 0xA0 || r >= 0xC0 && r < 0x132 || r >= 0x14A && r < 0x17F
	case r < 0x900:
		return r >= 0x3A3 && r <= 0x3CE || r >= 0x400 && r <= 0x482 || r >= 0x5D0 && r <= 0x5EA || r >= 0x621 && r <= 0x64A
	case r < 0x3000:
		return r >= 0x904 && r <= 0x939 || r >= 0x93E && r <= 0x94C || r >= 0xE01 && r <= 0xE32 || r >= 0xE34 && r <= 0xE37 ||
			r >= 0xE3F && r <= 0xE47 || r >= 0x1EA0 && r <= 0x1EFF || r >= 0x2018 && r <= 0x2022
	default:
		return r >= 0x3001 && r <= 0x3029 || r >= 0x3041 && r <= 0x3096 || r >= 0x30A1 && r <= 0x30FE ||
			r >= 0x4E00 && r <= 0x9FFF || r >= 0xAC00 && r <= 0xD7A3
	}
}
