package pii

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"triager/detectors/internal/ascii"
)

// Names and streets are found by cues alone, so they rank below every validated value.
const (
	streetGrade = 0.48
	cued        = 0.45
	guessed     = 0.4
)

const titles = "mr mrs ms miss mx dr prof herr frau mme mlle monsieur madame sr sra srta sig dott dhr mevr"

var (
	isTitle = ascii.Words(titles)
	// isCue holds the last word of each title and introduction, to rule out most places at once.
	isCue = ascii.Words(titles + " is s name firstname lastname surname customer patient dear appelle est ist e llamo es chiamo me him her starring")
	// isParticle holds the small words inside surnames.
	isParticle = ascii.Words("van von de der den del della da di du dos das la le bin al ten ter")
	// isNotName holds capitalised words that follow a cue or a given name without naming a person.
	isNotName = ascii.Words(`the a an i it this that is and or in on at of for to sir madam team all everyone customer user hiring manager
		president pepper street st road avenue university college school institute hospital foundation company inc ltd corp group bank
		park city county river lake island bay hall center centre museum library airport station award prize act day street
		investments holdings partners associates capital industries technologies systems services fort flat
		monday tuesday wednesday thursday friday saturday sunday many some most she he who why what when how ask tell call hi hello thanks chatgpt assistant ai gpt open not unknown none null string`)

	contactGap = ascii.Of(" ,<(:")

	// fullNameCues come before other things too, so they count only for two words or more.
	fullNameCues = []string{"Name: ", "I'm ", "I am ", "regards,\n", "Regards,\n", "Sincerely,\n", "name of ", "directed by ", "written by ", "sung by ", "signed by ",
		"spoke with ", "spoke to ", "speak to ", "speak with ", "ollow up with ", "assistant to ", "Attn: ", "ich bin ", "Ich bin ", "suis "}
	surnameEndings = []string{
		"ski", "ska", "cki", "sson", "sen", "dóttir", "enko", "ová", "ský", "ović", "ević", "czyk", "czak", "ström", "qvist", "gaard", "oğlu", "poulos", "shvili", "dze", "ov", "ova", "ev", "eva", "vich", "vić", "wicz", "escu", "nen", "ez", "ов", "ова", "ев", "ева",
	}

	introductions = []string{
		"name is ", "name's ", "full name: ", "first name: ", "last name: ", "surname: ", "customer: ", "patient: ", "dear ",
		`first_name": "`, `last_name": "`, `full_name": "`, `firstname": "`, `lastname": "`, `first_name":"`, `last_name":"`,
		"calls me ", "named him ", "named her ", "starring ", "name? ",
		"m'appelle ", "nom est ", "name ist ", "heiße ", "me llamo ", "nombre es ", "mi chiamo ", "naam is ",
	}
	foreignIntroductions = []string{"nome é ", "azywam się ", "зовут "}
)

// findPerson finds a name after a title or an introduction, with a middle initial, or with a
// common given name.
func (c *search) findPerson(start int) int {
	text := c.text
	first := capitalisedEnd(text, start)
	if first == start {
		return 0
	}
	end, words, initial := c.nameEnd(first)
	rule, confidence := "", cued
	switch {
	case c.isIntroduced(start):
		rule = "introduced"
	case c.precedesVerb(end) && (words > 1 || isGivenName(text[start:first])):
		rule, confidence = "name-form", guessed
	case words == 1:
		return first
	case isGivenName(text[start:first]):
		rule, confidence = "given-name", guessed
	case initial, c.precedesContact(end), hasAnySuffix(text[:start], fullNameCues), hasAnySuffix(text[first:end], surnameEndings),
		c.endsInSurname(start, first, end), c.headsAddress(start, end):
		rule, confidence = "name-form", guessed
	default:
		return first
	}
	if isNotName(text[start:first]) || isTitle(text[start:first]) || ascii.Alnum.At(text, end) || ascii.At(text, end) == '@' {
		return first
	}
	return c.add(start, end, rule, Person, confidence)
}

// nameEnd extends a first word over initials, particles and further capitalised words.
func (c *search) nameEnd(first int) (end, words int, initial bool) {
	text := c.text
	end, words = first, 1
	sawInitial := false
	for at := first; words < 4 && at-first < 64 && ascii.At(text, at) == ' '; {
		at++
		if next := capitalisedEnd(text, at); next > at {
			if isNotName(text[at:next]) {
				break
			}
			end, at, words, initial = next, next, words+1, sawInitial
		} else if ascii.IsUpper(ascii.At(text, at)) && ascii.At(text, at+1) == '.' && words == 1 {
			at, sawInitial = at+2, true
		} else if b := ascii.At(text, at); ascii.IsUpper(b) && b != 'I' && ascii.At(text, at+1) == ' ' && words == 1 {
			at++ // without its full stop an initial is no evidence: "Vitamin C Serum"
		} else if next := ascii.Alpha.SkipMost(text, at, 6); next-at <= 5 && ascii.At(text, next) == ' ' && isParticle(text[at:next]) {
			at = next
		} else {
			break
		}
	}
	return end, words, initial
}

func (c *search) isIntroduced(start int) bool {
	text := c.text
	if b := ascii.At(text, start-1); b != ' ' && b != '"' || start < 3 {
		return false
	}
	if text[start-2] >= 0x80 {
		return hasAnySuffix(text[:start], foreignIntroductions)
	}
	word, at := ascii.WordBefore(text, start, 4)
	if word == "" || len(word) > 9 || !isCue(word) {
		return false
	}
	if isTitle(word) {
		return start-at <= len(word)+2 && !ascii.Alnum.At(text, at-1) &&
			(ascii.IsUpper(word[0]) && ascii.IsLower(word[1]) || word[0] == 'm' && text[start-2] == '.' && !ascii.Digits.At(text, at-2))
	}
	return slices.ContainsFunc(introductions, func(phrase string) bool {
		return text[start-2]|0x20 == phrase[len(phrase)-2]|0x20 && hasSuffixFold(text[:start], phrase)
	})
}

// precedesVerb recognises the words that follow people far more often than anything else.
func (c *search) precedesVerb(end int) bool {
	rest := c.text[end:]
	if owned, ok := strings.CutPrefix(rest, "'s "); ok {
		return isPossession(owned[:ascii.Alpha.SkipMost(owned, 0, 10)])
	}
	return strings.HasPrefix(rest, " lives ") || strings.HasPrefix(rest, " was born ") || strings.HasPrefix(rest, " married ")
}

var isPossession = ascii.Words("address phone wife husband birthday")

// endsInSurname leaves a word that only leads a name, as in "Contact Anna Smith", out of it.
func (c *search) endsInSurname(start, first, end int) bool {
	last := strings.LastIndexByte(c.text[:end], ' ') + 1
	return isSurname(c.text[last:end]) && !hasSuffixFold(c.text[:start], "the ") && (last == first+1 || !isGivenName(c.text[first+1:wordEnd(c.text, first+1)]))
}

// headsAddress reports whether a name is alone on the line above a street's.
func (c *search) headsAddress(start, end int) bool {
	if start > 0 && c.text[start-1] != '\n' || ascii.At(c.text, end) != '\n' {
		return false
	}
	number := ascii.Space.SkipMost(c.text, end, 3)
	stop := ascii.Digits.SkipMost(c.text, number, 5)
	return stop > number && c.streetAfter(stop) > 0
}

// precedesContact recognises "Given Family <address>" and "Given Family, address".
func (c *search) precedesContact(end int) bool {
	at := contactGap.SkipMost(c.text, end, 3)
	return at > end+1 && ascii.At(c.text, localBytes.SkipMost(c.text, at, 64)) == '@'
}

func hasAnySuffix(text string, suffixes []string) bool {
	last := ascii.At(text, len(text)-2)
	for _, suffix := range suffixes {
		if suffix[len(suffix)-2] == last && strings.HasSuffix(text, suffix) {
			return true
		}
	}
	return false
}

func hasSuffixFold(text, suffix string) bool {
	return len(text) >= len(suffix) && strings.EqualFold(text[len(text)-len(suffix):], suffix)
}

// capitalisedEnd returns the end of a word such as "Anne-Marie" or "O'Neil" at i, or i.
func capitalisedEnd(text string, i int) int {
	r, size := utf8.DecodeRuneInString(text[i:])
	if !unicode.IsUpper(r) {
		return i
	}
	end, lower := i+size, 0
	for end < len(text) && end-i < 48 {
		if ascii.IsLower(text[end]) {
			end, lower = end+1, lower+1
			continue
		}
		r, size = utf8.DecodeRuneInString(text[end:])
		joins := (r == '-' || r == '\'') && ascii.IsUpper(ascii.At(text, end+1)) && ascii.IsLower(ascii.At(text, end+2))
		switch {
		case joins:
			end += 2
		case r >= utf8.RuneSelf && unicode.IsLower(r), ascii.IsUpper(text[end]) && (text[i:end] == "Mc" || text[i:end] == "Mac"):
			end, lower = end+size, lower+1
		case lower == 0 || wordBytes[text[end]]:
			return i
		default:
			return end
		}
	}
	if lower == 0 {
		return i
	}
	return end
}
