// Package fake makes texts with made-up credentials, and near misses, from templates. The values
// are drawn at run time, so that no file holds a string shaped like a credential.
package fake

import (
	_ "embed"
	"encoding/base64"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
)

var (
	//go:embed development.txt
	development string
	//go:embed heldout.txt
	heldOut string
)

// A Set is a list of templates. Rules are not tuned on a held-out one.
type Set struct {
	Name      string
	HeldOut   bool
	Templates []string
	// Mistaken holds further templates, on which the rules are known to be wrong.
	Mistaken []string
}

// Sets returns the development set, then the held-out one.
func Sets() []Set {
	right, wrong, _ := strings.Cut(development, "## Known mistakes\n")
	return []Set{
		{Name: "development", Templates: templates(right), Mistaken: templates(wrong)},
		{Name: "held-out", HeldOut: true, Templates: templates(heldOut)},
	}
}

func templates(file string) (list []string) {
	for line := range strings.Lines(file) {
		if line = strings.TrimSuffix(line, "\n"); line != "" && !strings.HasPrefix(line, "## ") {
			list = append(list, line)
		}
	}
	return list
}

const (
	digits = "0123456789"
	lower  = "abcdefghijklmnopqrstuvwxyz"
	upper  = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

var (
	alphabets = map[string]string{
		"d": digits, "h": digits + "abcdef", "H": digits + "ABCDEF", "l": digits + lower, "U": digits + upper, "z": lower, "Z": lower + upper,
		"a": digits + lower + upper, "b": digits + lower + upper + "+/", "u": digits + lower + upper + "-_", "s": digits + lower + upper + "!#%*@^",
	}
	nouns = strings.Fields("Maple Tiger Winter Harbor Copper Falcon Violet Comet Pepper Glacier Otter Lantern")
	slot  = regexp.MustCompile(`‹([a-zA-Z]*?)(\d*)›`)
)

// Expand fills a template. ¶ is a line break and ⟦⟧ encloses the secret, if there is one.
// ‹h32› is 32 characters of the alphabet h; ‹uuid›, ‹jwt›, ‹human›, ‹word› and ‹login› are such values;
// ‹› is nothing, and keeps a marker in the file from looking like the real thing.
func Expand(template string, random *rand.Rand) (text, secret string) {
	text = slot.ReplaceAllStringFunc(strings.ReplaceAll(template, "¶", "\n"), func(match string) string {
		parts := slot.FindStringSubmatch(match)
		length, _ := strconv.Atoi(parts[2])
		return value(parts[1], length, random)
	})
	before, rest, _ := strings.Cut(text, "⟦")
	secret, after, _ := strings.Cut(rest, "⟧")
	return before + secret + after, secret
}

func value(kind string, length int, random *rand.Rand) string {
	draw := func(kind string, length int) string { return value(kind, length, random) }
	encode := func(s string) string { return base64.RawURLEncoding.EncodeToString([]byte(s)) }
	switch kind {
	case "uuid":
		return draw("h", 8) + "-" + draw("h", 4) + "-4" + draw("h", 3) + "-a" + draw("h", 3) + "-" + draw("h", 12)
	case "jwt":
		return encode(`{"alg":"HS256","typ":"JWT"}`) + "." + encode(`{"sub":"`+draw("d", 9)+`","scope":"read"}`) + "." + draw("u", 43)
	case "word":
		return strings.ToLower(nouns[random.IntN(len(nouns))])
	case "human":
		return nouns[random.IntN(len(nouns))] + draw("d", 2+random.IntN(3)) + []string{"", "!", "#x", "$"}[random.IntN(4)]
	case "login":
		return base64.StdEncoding.EncodeToString([]byte("deploy:" + draw("human", 0)))
	}
	alphabet, out := alphabets[kind], make([]byte, length)
	for i := range out {
		out[i] = alphabet[random.IntN(len(alphabet))]
	}
	return string(out)
}
