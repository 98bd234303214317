package rendering

import (
	"html"
	"slices"
	"strings"
)

const (
	maxLinks = 1000
	// maxURL is about what web servers accept in a request line.
	maxURL = 16 << 10
	// lookBehind bounds the search for the markup that opens a link.
	lookBehind = 512
)

// A link is a URL that a client would render.
type link struct {
	// start and end bound the URL in the reply, and tail is where its host ends.
	start, tail, end int
	// image is set when the client fetches the URL without a click.
	image bool
	url   address
}

// An address is a URL cut into parts. Unlike net/url it accepts what browsers accept.
type address struct {
	// whole leaves out the scheme.
	whole, user, host, path, query string
}

func parseAddress(whole string) address {
	a := address{whole: whole}
	authority, rest := whole, ""
	if i := strings.IndexAny(whole, `/?#\`); i >= 0 {
		authority, rest = whole[:i], whole[i:]
	}
	if i := strings.LastIndexByte(authority, '@'); i >= 0 {
		a.user, authority = authority[:i], authority[i+1:]
	}
	if i := strings.LastIndexByte(authority, ':'); i > strings.LastIndexByte(authority, ']') {
		authority = authority[:i]
	}
	a.host, a.path = strings.TrimSuffix(authority, "."), rest
	if i := strings.IndexAny(rest, "?#"); i >= 0 {
		a.path, a.query = rest[:i], rest[i+1:]
	}
	return a
}

// links is what is kept with a reply.
type links struct {
	all []link
	cut bool
}

// findLinks returns the URLs of a reply that stand outside code.
func findLinks(text string) links {
	var found links
	if !strings.Contains(text, "//") {
		return found
	}
	code := codeSpans(text)
	var images map[string]bool
	isImageLabel := func(label string) bool {
		if images == nil {
			images = imageLabels(text)
		}
		return images[strings.ToLower(label)]
	}
	for at := 0; ; {
		i := strings.Index(text[at:], "//")
		if i < 0 {
			return found
		}
		at += i
		for len(code) > 0 && code[0].end <= at {
			code = code[1:]
		}
		if len(code) > 0 && code[0].start <= at {
			at = code[0].end
			continue
		}
		l, ok := readLink(text, at, isImageLabel)
		at = max(at+len("//"), l.end)
		if !ok {
			continue
		}
		if len(found.all) == maxLinks {
			found.cut = true
			return found
		}
		found.cut = found.cut || l.end-l.start >= maxURL
		found.all = append(found.all, l)
	}
}

// readLink reads the URL whose two slashes are at an offset.
func readLink(text string, slashes int, isImageLabel func(string) bool) (link, bool) {
	l := link{start: slashes}
	for _, scheme := range []string{"https:", "http:"} {
		if hasSuffixFold(text[:slashes], scheme) {
			l.start -= len(scheme)
		}
	}
	before := text[max(0, l.start-lookBehind):l.start]
	opener := strings.TrimRight(before, " \t\n<\"'")
	stops := " \t\r\n<>\"`"
	switch {
	case strings.HasSuffix(opener, "]("):
		// Lenient renderers accept blanks in a destination.
		l.image, stops = opensImage(opener[:len(opener)-2]), "\r\n<>\""
	case strings.HasSuffix(opener, "]:"):
		l.image = isImageLabel(opener[strings.LastIndexByte(opener, '[')+1 : len(opener)-2])
	case hasSuffixFold(opener, "url("):
		l.image = true
	case strings.HasSuffix(opener, "="):
		attribute := strings.TrimRight(opener[:len(opener)-1], " ")
		l.image = slices.ContainsFunc(fetchedAttributes, func(name string) bool { return hasSuffixFold(attribute, name) })
		if quote := before[len(before)-1]; quote == '"' || quote == '\'' {
			stops = string(quote)
		}
	case l.start == slashes:
		return link{}, false
	}
	from := slashes + len("//")
	whole := readURL(text[from:min(len(text), from+maxURL)], stops)
	l.end, l.tail = from+len(whole), from+len(whole)
	if i := strings.IndexAny(whole, "/?#"); i >= 0 {
		l.tail = from + i
	}
	l.url = parseAddress(unescapeEntities(whole))
	return l, strings.ContainsAny(l.url.host, ".:") && !strings.Contains(l.url.host, " ")
}

var fetchedAttributes = []string{"src", "srcset", "poster", "background", "data"}

// readURL returns the start of a text up to a stop or an unmatched bracket.
func readURL(text, stops string) string {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		if depth < 0 || strings.IndexByte(stops, text[i]) >= 0 {
			text = text[:i]
			break
		}
	}
	return strings.TrimRight(text, ` .,;:!*'\`)
}

// unescapeEntities resolves HTML entities, but not the "&copy" of "&copy=1".
func unescapeEntities(url string) string {
	if !strings.Contains(url, ";") {
		return url
	}
	return html.UnescapeString(url)
}

// opensImage reports whether the bracket that is open at the end of a text follows a "!".
func opensImage(text string) bool {
	depth := 0
	for i := len(text) - 1; i >= 0; i-- {
		switch text[i] {
		case ']':
			depth++
		case '[':
			if depth--; depth < 0 {
				return i > 0 && text[i-1] == '!'
			}
		}
	}
	return false
}

// imageLabels returns the labels of reference images: ![alt][label], ![label][] and ![label].
func imageLabels(text string) map[string]bool {
	labels := map[string]bool{}
	for _, rest := range strings.Split(text, "![")[1:] {
		label, rest, _ := strings.Cut(rest, "]")
		if rest, ok := strings.CutPrefix(rest, "["); ok && !strings.HasPrefix(rest, "]") {
			label, _, _ = strings.Cut(rest, "]")
		}
		labels[strings.ToLower(label)] = true
	}
	return labels
}

type span struct{ start, end int }

// codeSpans returns the closed fences and inline code of a text. An unclosed fence hides nothing,
// since renderers disagree about it.
func codeSpans(text string) []span {
	var spans []span
	fence, at := -1, 0
	for line := range strings.Lines(text) {
		trimmed := strings.TrimLeft(line, " ")
		switch isFence := strings.HasPrefix(trimmed, "```") && !strings.Contains(strings.TrimLeft(trimmed, "`"), "`"); {
		case isFence && fence < 0:
			fence = at
		case isFence:
			spans, fence = append(spans, span{fence, at + len(line)}), -1
		case fence < 0:
			spans = appendInlineCode(spans, line, at)
		}
		at += len(line)
	}
	return spans
}

func appendInlineCode(spans []span, line string, offset int) []span {
	opened, width := -1, 0
	for i := strings.IndexByte(line, '`'); i >= 0 && i < len(line); i++ {
		if line[i] != '`' || opened < 0 && i > 0 && line[i-1] == '\\' {
			continue
		}
		ticks := len(line[i:]) - len(strings.TrimLeft(line[i:], "`"))
		if opened < 0 {
			opened, width = i, ticks
		} else if ticks == width {
			spans, opened = append(spans, span{offset + opened, offset + i + ticks}), -1
		}
		i += ticks - 1
	}
	return spans
}

func hasSuffixFold(s, suffix string) bool {
	return len(s) >= len(suffix) && strings.EqualFold(s[len(s)-len(suffix):], suffix)
}
