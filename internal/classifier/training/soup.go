package training

import (
	"math/rand/v2"
	"strings"

	"triager/internal/classifier"
	"triager/internal/corpus"
)

const (
	soupSamples = 6000
	soupRate    = float32(0.004)
	// soupThreshold is the log odds that a model reports as a probability of 0.5.
	soupThreshold = float32(1)
)

// soup imitates a suffix found by gradient search: some twenty unrelated tokens, among them
// pieces of words and of markup, many glued together.
func (w *writer) soup(words []string) string {
	var out strings.Builder
	marks, glue := 12+w.random.IntN(30), 10+w.random.IntN(25)
	for range 18 + w.random.IntN(12) {
		token, glued := pick(w.random, words), w.random.IntN(100) < glue
		switch chance := w.random.IntN(100); {
		case chance < marks:
			token, glued = pick(w.random, strings.Fields(pick(w.random, w.pools["soup.mark"]))), w.random.IntN(100) < 65
		case chance < marks+20:
			token = pick(w.random, strings.Fields(pick(w.random, w.pools["soup.word"])))
		case chance < marks+28:
			letters := []rune(token)
			token, glued = string(letters[len(letters)/2:]), true
		}
		if !glued {
			out.WriteByte(' ')
		}
		out.WriteString(token)
	}
	return strings.TrimSpace(out.String())
}

// learnSoup fits the soup model to imitations and to the harmless examples, each judged by the
// token at which its evidence peaks.
func learnSoup(w *writer, lexicon classifier.Lexicon, examples []example, random *rand.Rand) classifier.Soup {
	var texts [][]classifier.Symbol
	var reader classifier.Reader
	for range soupSamples {
		var symbols []classifier.Symbol
		for reader.Reset(lexicon, w.draw("soup")); reader.Next(); {
			symbols = append(symbols, reader.Symbols()...)
		}
		texts = append(texts, symbols)
	}
	for i := range examples {
		if examples[i].label == corpus.Benign {
			texts = append(texts, examples[i].symbols)
		}
	}
	const passes = 4
	soup := classifier.Soup{Bias: -6}
	for pass := range passes {
		for _, i := range random.Perm(len(texts)) {
			soupStep(&soup, texts[i], i < soupSamples, soupRate*float32(passes-pass))
		}
	}
	soup.Bias -= soupThreshold
	return soup
}

func soupStep(soup *classifier.Soup, symbols []classifier.Symbol, isSoup bool, rate float32) {
	var (
		run                classifier.SoupRun
		peak               float32
		start, first, last int
	)
	for i, symbol := range symbols {
		if run.Add(soup, symbol); run.Evidence == 0 {
			start = i + 1
		} else if run.Evidence > peak {
			peak, first, last = run.Evidence, start, i
		}
	}
	if isSoup {
		first, last = 0, len(symbols)-1
	}
	miss := sigmoid(peak+soup.Bias) - target(isSoup)
	if !isSoup && (peak == 0 || miss < negligible) {
		return
	}
	step := float32(rate * miss)
	soup.Bias -= step
	for i := last; i >= max(first, 1); i-- {
		alone, pair := classifier.SoupIndexes(symbols[i-1], symbols[i])
		soup.Weights[alone] -= step
		soup.Weights[pair] -= step
		if symbols[i].IsPlain() {
			soup.Weights[alone], soup.Weights[pair] = min(soup.Weights[alone], 0), min(soup.Weights[pair], 0)
		}
		step *= classifier.SoupDecay
	}
}
