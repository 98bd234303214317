package inert_test

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"triager/internal/inert"
)

func TestIdentifiersAreStorableShortAndStayDistinct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stem := strings.Repeat("é", rapid.IntRange(0, 200).Draw(t, "length"))
		a, b := stem+string(rapid.SliceOf(rapid.Byte()).Draw(t, "a")), stem+string(rapid.SliceOf(rapid.Byte()).Draw(t, "b"))
		got := inert.Identifier(a)
		if !utf8.ValidString(got) || strings.Contains(got, "\x00") || len(got) > inert.MaxIdentifier || inert.Identifier(got) != got {
			t.Fatalf("%q is not storable", got)
		}
		if (a == b) != (got == inert.Identifier(b)) {
			t.Fatalf("%q and %q", a, b)
		}
	})
}

func TestALineHasNoControlCharacters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if got := inert.Line(string(rapid.SliceOf(rapid.Byte()).Draw(t, "text"))); strings.ContainsFunc(got, unicode.IsControl) || !utf8.ValidString(got) {
			t.Fatalf("%q", got)
		}
	})
}

func TestForms(t *testing.T) {
	for _, tc := range [][2]string{
		{inert.Line("a\x1b[2J\nb\u202ec"), `a\x1b[2J\nb\u202ec`},
		{inert.Line("می\u200cروم 👩\u200d💻"), "می\u200cروم 👩\u200d💻"},
		{inert.Block("a\r\n\tb\rc"), "a\n\tb\\rc"},
		{inert.Cell("=1+1"), "'=1+1"},
		{inert.Cell(" @SUM(A1)"), "' @SUM(A1)"},
		{inert.Cell("\t-2"), `\t-2`},
		{inert.Cell("a;=1"), "a;'=1"},
		{inert.Cell("ana@shop.example"), "ana@shop.example"},
		{inert.Shorten("héllo", 5), "héllo"},
		{inert.Shorten("héllo!", 5), "héll…"},
	} {
		if tc[0] != tc[1] {
			t.Errorf("got %q, want %q", tc[0], tc[1])
		}
	}
}
