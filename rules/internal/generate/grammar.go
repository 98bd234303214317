package main

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxBranches keeps under libyara's limit of 128 for one regular expression.
const maxBranches = 120

// className matches a word class in a pattern. Rules read lower-case text, so capitals are free for this.
var className = regexp.MustCompile(`[A-Z][A-Z_]{2,}`)

// A grammar maps each word class to its alternatives.
type grammar map[string][]string

func newGrammar(tables ...map[string]string) grammar {
	g := grammar{}
	for _, table := range tables {
		for name, words := range table {
			// A long class is folded over several lines, each but the last ending in a bar.
			g[name] = alternatives(strings.ReplaceAll(words, "| ", "|"))
		}
	}
	return g
}

// alternatives splits a pattern at its outermost bars.
func alternatives(pattern string) []string {
	var parts []string
	depth, start := 0, 0
	for i := 0; i < len(pattern); i++ {
		switch pattern[i] {
		case '\\':
			i++
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		case '|':
			if depth == 0 {
				parts, start = append(parts, pattern[start:i]), i+1
			}
		}
	}
	return append(parts, pattern[start:])
}

// regexps returns YARA regular expressions that together match what a pattern does, with or without
// the accents of its Latin letters.
func (g grammar) regexps(pattern string) ([]string, error) {
	for _, name := range className.FindAllString(g.expand(pattern), -1) {
		if g[name] == nil {
			return nil, fmt.Errorf("unknown word class %s", name)
		}
	}
	forms, err := g.split(anchored(pattern))
	var out []string
	for _, form := range forms {
		out = append(out, escape(norm.NFKC.String(form)))
		if bare := withoutAccents(form); bare != form {
			out = append(out, escape(norm.NFKC.String(bare)))
		}
	}
	return out, err
}

func (g grammar) expand(pattern string) string {
	return className.ReplaceAllStringFunc(pattern, func(name string) string {
		if g[name] == nil {
			return name
		}
		return g.expand(group(g[name]))
	})
}

func group(words []string) string { return "(" + strings.Join(words, "|") + ")" }

func branches(expanded string) int {
	return strings.Count(expanded, "|") + strings.Count(expanded, "?") + 2*strings.Count(expanded, "{")
}

// split halves the pattern's largest class until each form is within libyara's limit.
func (g grammar) split(pattern string) ([]string, error) {
	if expanded := g.expand(pattern); branches(expanded) <= maxBranches {
		return []string{expanded}, nil
	}
	var place []int
	most := 0
	for _, at := range className.FindAllStringIndex(pattern, -1) {
		if name := pattern[at[0]:at[1]]; len(g[name]) > 1 && branches(g.expand(name)) > most {
			place, most = at, branches(g.expand(name))
		}
	}
	if place == nil {
		return nil, fmt.Errorf("pattern %q has more than %d branches", pattern, maxBranches)
	}
	name := pattern[place[0]:place[1]]
	words := g[name]
	var forms []string
	for suffix, half := range [][]string{words[:len(words)/2], words[len(words)/2:]} {
		halfName := name + "_" + string(rune('A'+suffix))
		g[halfName] = half
		more, err := g.split(pattern[:place[0]] + halfName + pattern[place[1]:])
		if err != nil {
			return nil, err
		}
		forms = append(forms, more...)
	}
	return forms, nil
}

func withoutAccents(s string) string {
	var out []rune
	var base rune
	for _, r := range norm.NFD.String(strings.NewReplacer("ł", "l", "ı", "i", "đ", "d").Replace(s)) {
		if !unicode.IsMark(r) {
			base = r
		} else if unicode.Is(unicode.Latin, base) {
			continue
		}
		out = append(out, r)
	}
	return norm.NFC.String(string(out))
}

func escape(pattern string) string {
	var out strings.Builder
	for _, b := range []byte(pattern) {
		switch {
		case b == '/':
			out.WriteString(`\/`)
		case b > unicode.MaxASCII:
			fmt.Fprintf(&out, `\x%02x`, b)
		default:
			out.WriteByte(b)
		}
	}
	return out.String()
}
