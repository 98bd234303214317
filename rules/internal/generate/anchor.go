package main

import (
	"regexp"
	"strings"
)

// libyara indexes four bytes of each pattern and runs the rest wherever they occur. It knows nothing
// of English, so it may choose "comp" or "this". A pattern can mark its rarest part with a tilde.
// Each other part then gets an alternative that never matches, which keeps it out of the index.
const (
	anchorMark = "~"
	never      = `|\b\B`
)

var (
	// token matches the start of a pattern: an escape, a byte class, a word class or one character.
	token = regexp.MustCompile(`^(\\.|\[(\\.|[^\]\\])*\]|[A-Z][A-Z_]{2,}|(?s:.))`)
	// repeat matches what makes the part before it optional or repeated.
	repeat  = regexp.MustCompile(`^(\?|\{[0-9,]+\})`)
	literal = regexp.MustCompile(`^[^A-Z\\()\[\]{}|?.^$~]+`)
)

// anchored applies a pattern's mark, if it has one.
func anchored(pattern string) string {
	if !strings.Contains(pattern, anchorMark) {
		return pattern
	}
	var out strings.Builder
	for pattern != "" {
		rest, isAnchor := strings.CutPrefix(pattern, anchorMark)
		part := firstPart(rest)
		suffix := repeat.FindString(rest[len(part):])
		pattern = rest[len(part)+len(suffix):]
		switch {
		case isAnchor || suffix == "?" || len(part) < 3 || part[0] == '[':
			out.WriteString(part)
		case part[0] == '(':
			out.WriteString(part[:len(part)-1] + never + ")")
		default:
			out.WriteString("(" + part + never + ")")
		}
		out.WriteString(suffix)
	}
	return out.String()
}

// firstPart returns the group, class or run of plain text that a pattern starts with.
func firstPart(pattern string) string {
	if run := []rune(literal.FindString(pattern)); len(run) > 1 {
		if repeat.MatchString(pattern[len(string(run)):]) {
			run = run[:len(run)-1]
		}
		return string(run)
	}
	end := 0
	for depth := 0; end < len(pattern) && (end == 0 || depth > 0); {
		next := token.FindString(pattern[end:])
		switch end += len(next); next {
		case "(":
			depth++
		case ")":
			depth--
		}
	}
	return pattern[:end]
}
