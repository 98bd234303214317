package pii

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"triager/detectors/internal/ascii"
)

var (
	// isStreetSuffix holds the words that end a street's name in English.
	isStreetSuffix = ascii.Words(`street st road rd avenue ave boulevard blvd lane ln drive dr court ct place pl terrace way square sq
		highway hwy parkway pkwy circle crescent close trail alley plaza gardens grove mews row loop pike str`)
	// isStreetPrefix holds the words that start one in other languages.
	isStreetPrefix = ascii.Words(`rue avenue av avda avenida boulevard bd chemin impasse allée quai calle carrer paseo plaza camino via viale
		piazza corso vicolo strada rua travessa praça alameda ul ulica aleja ул улица проспект jalan`)
	isUnitWord = ascii.Words("apt apartment suite ste unit flat floor box")

	isLowerCaseCue = ascii.Words("apt utca u út útja tee põik")

	boxes = []string{"PO Box", "P.O. Box", "Postfach", "Postbus", "Postbox", "PSC", "APO AA", "APO AE", "APO AP", "FPO AA", "FPO AE", "FPO AP", "DPO AA", "DPO AE", "DPO AP", "Apt.", "Apt", "apt.", "Suite"}
	// streetEndings end the one-word names of Germanic and Nordic streets.
	streetEndings = []string{
		"straße", "strasse", "str.", "weg", "platz", "gasse", "allee", "damm", "straat", "laan", "gracht", "plein", "gatan", "vägen", "gata",
		"gade", "vej", "veien", "vegen", "katu", "tie", "braut", "stræti", "vegur", " utca", " u.", " út", " útja", "stien", "vænget", "stræde", "gränd", "kuja", "polku", "dreef", "singel", "steeg", " tee", " põik",
	}
)

// findAddress tries a short number as a house number or a post office box.
func (c *search) findAddress(start, end int) int {
	text := c.text
	if end-start > 5 || !ascii.IsDigit(text[start]) || ascii.Digits.Count(text[start:end]) < end-start-1 {
		return 0
	}
	from, to := start, c.streetAfter(end)
	if to == 0 {
		if from, to = c.streetBefore(start, end), end; from < 0 || ascii.Digits.At(text, end+1) && text[end] != ' ' && text[end] != '\n' {
			return 0
		}
	}
	return c.add(from, c.localityEnd(to), "street", StreetAddress, streetGrade)
}

// streetAfter reads "Baker Street" or "rue de Rivoli" after a number, and returns its end or 0.
func (c *search) streetAfter(i int) int {
	text := c.text
	if ascii.At(text, i) == ',' {
		i++
	}
	end := 0
	for words := 0; words < 5 && ascii.At(text, i) == ' '; words++ {
		next := wordEnd(text, i+1)
		word := text[i+1 : next]
		switch {
		case word == "" || words == 0 && len(word) > 9 && ascii.IsLower(word[0]):
			return end
		case words == 0 && word != "via" && isStreetPrefix(word):
			if name := c.streetNameEnd(next); name > next {
				return name
			}
			return 0
		case !startsUpper(word) && (words > 1 || !isOrdinal(word)):
			if words > 0 && (word == "street" || word == "road" || word == "avenue") {
				return next
			}
			return end
		case words > 0 && isStreetSuffix(word):
			end = next
		}
		if i = next; len(word) == 1 && ascii.At(text, i) == '.' {
			i++
		}
	}
	return end
}

func isOrdinal(word string) bool {
	return len(word) > 2 && ascii.IsDigit(word[0]) && ascii.IsLower(word[len(word)-1])
}

var isStreetParticle = ascii.Words("de du des la le les l d del della dei di da do dos das los las")

// streetNameEnd reads capitalised words and the particles between them.
func (c *search) streetNameEnd(i int) int {
	end := i
	for words := 0; words < 6 && strings.IndexByte(" .'", ascii.At(c.text, i)) >= 0; words++ {
		if c.text[i] == '.' && words == 0 && ascii.At(c.text, i+1) == ' ' {
			i++
		}
		next := wordEnd(c.text, i+1)
		if word := c.text[i+1 : next]; startsUpper(word) {
			end = next
		} else if !isStreetParticle(word) {
			break
		}
		i = next
	}
	return end
}

// streetBefore reads "Hauptstraße", "Calle Mayor," or "PO Box" before a number, and returns its start or -1.
func (c *search) streetBefore(number, numberEnd int) int {
	text := c.text
	if ascii.At(text, number-1) != ' ' {
		return -1
	}
	end := len(strings.TrimSuffix(strings.TrimSuffix(text[:number-1], ", д."), ","))
	stop := len(strings.TrimSuffix(text[:end], "."))
	if last := text[wordStart(text, stop):stop]; !startsUpper(last) && !isLowerCaseCue(last) {
		return -1
	}
	if start := c.wordedStreet(end); start >= 0 {
		return start
	}
	return c.cuedStreet(number, numberEnd)
}

// wordedStreet returns the start of a name with a street word in it that ends at end, or -1.
func (c *search) wordedStreet(end int) int {
	text := c.text
	for _, box := range boxes {
		if strings.HasSuffix(text[:end], box) {
			return end - len(box)
		}
	}
	for _, ending := range streetEndings {
		if strings.HasSuffix(text[:end], ending) {
			stem := end - len(ending)
			if start := wordStart(text, stem); stem-start >= 3 && startsUpper(text[start:]) {
				return start
			}
		}
	}
	for at, words := end, 0; words < 6 && at > 0; words++ {
		stop := len(strings.TrimSuffix(text[:at], "."))
		start := wordStart(text, stop)
		word := text[start:stop]
		switch {
		case words == 1 && isCapitalisedStreet(text[stop+1:end]) && startsUpper(word):
			return start
		case words > 0 && word != "via" && isStreetPrefix(word) && c.streetNameEnd(stop) == end:
			return start
		case !startsUpper(word) && (words == 0 || !isStreetParticle(word)), ascii.At(text, start-1) != ' ':
			return -1
		}
		at = start - 1
	}
	return -1
}

var (
	addressCues = []string{
		"address is", "address:", "Address:", "address? It is", "live at", "lives at", "live on", "lives on", "living at", "located at", "resides at",
		"ship to", "Ship to:", "deliver to", "delivered to", "corner of", "Adresse:", "dirección:", "Dirección:", "Indirizzo:", "Endereço:",
	}
	isAddressTail = ascii.Words("apt apartment suite street")
)

// cuedStreet reads a street that has no street word, such as "Coronilla 35", by the words before or
// after it. It returns its start or -1.
func (c *search) cuedStreet(number, end int) int {
	text, start := c.text, number
	for words := 0; words < 4 && ascii.At(text, start-1) == ' '; words++ {
		at := wordStart(text, start-1)
		if at == start-1 || capitalisedEnd(text, at) != start-1 {
			break
		}
		start = at
	}
	if start == number || isYear(text[number:end]) || isMonthName(text[wordStart(text, number-1):number-1]) {
		return -1
	}
	// A postal code or a building's number may lead.
	if lead := ascii.Digits.Back(text, start-1, 5); lead < start-1 && text[start-1] == ' ' && !ascii.Alnum.At(text, lead-1) {
		start = lead
	}
	tail := localityGap.SkipMost(text, end, 4)
	if hasAnySuffix(text[:ascii.Space.Back(text, start, 3)], addressCues) || tail > end && isAddressTail(text[tail:wordEnd(text, tail)]) && (text[end] != ' ' || ascii.Digits.At(text, start)) {
		return start
	}
	return -1
}

var isMonthName = ascii.Words("january february march april may june july august september october november december")

var isCapitalisedStreet = ascii.Words("straße strasse str. weg platz allee gasse")

// localityEnd extends an address over a flat's number, and over a town up to its postal code.
func (c *search) localityEnd(i int) int {
	text, end := c.text, i
	for words, unit := 0, false; words < 9; words++ {
		at := localityGap.SkipMost(text, i, 4)
		next := wordEnd(text, at)
		word := text[at:next]
		digits := ascii.Digits.Count(word)
		switch {
		case at == i || word == "" || strings.HasPrefix(text[i:], ". ") && !unit && i != end:
			return end
		case unit && digits > 0:
			end = next
		case digits >= 4 && digits <= 9 && len(word) <= digits+1 && !c.startsLongerNumber(next), len(word) == 3 && digits > 0 && digits < 3 && word == strings.ToUpper(word):
			// The town follows its code in most of Europe.
			if i == end && ascii.At(text, next) == ' ' && capitalisedEnd(text, next+1) > next+1 {
				return capitalisedEnd(text, next+1)
			}
			return next
		case !startsUpper(word) && !isUnitWord(word):
			return end
		}
		i, unit = next, isUnitWord(word)
	}
	return end
}

var localityGap = ascii.Of(" ,.#\n")

func (c *search) startsLongerNumber(end int) bool {
	next := c.separatorEnd(end)
	return next > end && ascii.Digits.At(c.text, next) && c.text[end] != ' ' || next > end && ascii.Digits.SkipMost(c.text, next, 5) == next+4
}

func startsUpper(word string) bool {
	r, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(r)
}

func isWordRune(r rune) bool {
	if r < utf8.RuneSelf {
		return ascii.Alnum[r] || r == '-'
	}
	return unicode.IsLetter(r)
}

func wordEnd(text string, i int) int {
	for limit := i + 40; i < min(len(text), limit); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if !isWordRune(r) {
			break
		}
		i += size
	}
	return i
}

func wordStart(text string, i int) int {
	for limit := i - 40; i > max(0, limit); {
		r, size := utf8.DecodeLastRuneInString(text[:i])
		if !isWordRune(r) {
			break
		}
		i -= size
	}
	return i
}
