package main

import (
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"triager/rules"
)

func TestBundledRulesAreUpToDate(t *testing.T) {
	files, err := generate("../../grammar")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		got, _ := rules.Files.ReadFile(name)
		if name == gateName {
			got = []byte(rules.Gate)
		}
		if string(got) != want {
			t.Errorf("%s is stale: run go generate ./rules", name)
		}
	}
	if names, _ := fs.Glob(rules.Files, "*.yar"); len(names) != len(files)-1 {
		t.Errorf("%d YARA files for %d grammar files", len(names), len(files)-1)
	}
}

func TestALargeClassIsSplitWithoutLosingAWord(t *testing.T) {
	var words []string
	for i := range 300 {
		words = append(words, strings.Repeat("x", i+1))
	}
	forms, err := newGrammar(map[string]string{"MANY": strings.Join(words, "|")}).regexps("^a MANY$")
	if err != nil || len(forms) < 3 {
		t.Fatalf("%d forms, error %v", len(forms), err)
	}
	all := regexp.MustCompile(strings.Join(forms, "|"))
	for _, word := range words {
		if !all.MatchString("a " + word) {
			t.Fatalf("word of %d letters was lost", len(word))
		}
	}
}

func TestAnUnknownClassIsAnError(t *testing.T) {
	if _, err := newGrammar().regexps("a TYPO"); err == nil {
		t.Error("no error")
	}
}

func TestAnAnchorKeepsOtherPartsOutOfTheIndex(t *testing.T) {
	got := anchored(`\b(a|b) your (big )?~NOUN rules?[.]`)
	if want := `\b(a|b|\b\B)( your |\b\B)(big )?NOUN( rule|\b\B)s?[.]`; got != want {
		t.Errorf("got %s", got)
	}
}
