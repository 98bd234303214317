package normalize

import (
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"
)

func TestShortcutsAgreeWithUnicode(t *testing.T) {
	for r := range rune(0xE0200) {
		s := string(r)
		if isSettled(r) && (!norm.NFKC.IsNormalString(s) || !norm.NFKC.PropertiesString(s).BoundaryBefore()) {
			t.Errorf("%U is not settled", r)
		}
		if isPlainLetter(r) && (unicode.ToLower(r) != r || !unicode.IsLetter(r) && !unicode.IsMark(r)) {
			t.Errorf("%U is not a plain letter", r)
		}
		if isInvisible(r) && !startsInvisible[s[0]] {
			t.Errorf("%U would be skipped", r)
		}
	}
}

func TestComposeIsNFKC(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := rapid.StringOf(rapid.RuneFrom([]rune("ae \u0301\u0323\u0306éиｅ，ﬁか\u3099ｶﾞ가\u11a8\u1100\u1161न\u093c\u094dกำ\u0e48²…ا\u0653"))).Draw(t, "text")
		c := cleaned{text: in}
		if c.compose(); c.text != norm.NFKC.String(in) {
			t.Fatalf("%+q became %+q", in, c.text)
		}
	})
}

func TestLowerASCIIChangesOnlyCapitals(t *testing.T) {
	var in, want []byte
	for i := range 259 {
		b := byte(i + 'A')
		if in = append(in, b); isUpper(b) {
			b |= 0x20
		}
		want = append(want, b)
	}
	if got := lowerASCII(string(in)); got != string(want) {
		t.Errorf("got %q", got)
	}
}
