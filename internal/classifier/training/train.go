// Package training fits the classifier to labelled rows and to the project's own texts.
// The same rows and options always give the same bytes.
package training

import (
	"context"
	"math/rand/v2"
	"slices"

	"triager/internal/classifier"
	"triager/internal/corpus"
)

// These were chosen by leaving sources out of the training files: see docs/model-card.md.
const (
	epochs     = 3
	vectorRate = 0.1
	headRate   = 0.002

	// The weights of errors, beside 1 for a missed attack.
	cleanWeight   = 2
	passageWeight = 0.2
	kindWeight    = 0.2
	doubtFloor    = 0.01
	doubtSlope    = 1.5

	// featureLoss is the share of features that a step leaves out, in 256ths.
	featureLoss = 64
)

var (
	// wordLosses are such shares for the features of particular words. A step takes one at random.
	wordLosses = []uint64{80, 80, 168, 240}
	// thresholds are the log odds, by role, that a model reports as a probability of 0.5.
	thresholds = [classifier.Roles]float32{0.5, 1.3, 1.6}
)

// Adapting a model takes small steps among a few of the project's texts, so that it forgets little.
const (
	adaptingShare = 0.1
	adaptingPace  = 0.3
)

// favour makes a user's own rows count when a model is adapted: they are often few, and they are
// there because the model disagrees with them.
func favour(examples []example) {
	const wanted, maxRepeats = 1000, 20
	repeats := min(max(wanted/float64(len(examples)), 1), maxRepeats)
	for i := range examples {
		examples[i].trusted = true
		examples[i].rate *= repeats
	}
}

// Options change what is learnt.
type Options struct {
	// Base is a model to adapt. Without one, training starts from nothing.
	Base *classifier.Model
	// Weights scale how often the attacks of a source are shown. The default is 1.
	Weights map[string]float64
	Seed    uint64
}

// Train returns a model that has learnt the rows.
func Train(ctx context.Context, rows []corpus.Row, options Options) (*classifier.Model, error) {
	library, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	lexicon, err := library.lexicon()
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(options.Seed, 1))
	w := &writer{library: library, random: random}
	w.addMakers(rows)
	share, pace := 1.0, float32(1)
	if options.Base != nil {
		share, pace = adaptingShare, adaptingPace
	}
	samples, err := w.compose(share)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		samples = append(samples, sample{Row: row})
	}
	examples := readExamples(samples, lexicon, options.Weights)
	vocabulary, net := classifier.NewVocabulary(), newNetwork(random)
	if options.Base != nil {
		vocabulary, net = slices.Clone(options.Base.Vocabulary), networkOf(options.Base)
	}
	growVocabulary(vocabulary, examples)
	if options.Base != nil {
		favour(examples[len(examples)-len(rows):])
	} else {
		net.Soup = learnSoup(w, lexicon, examples, random)
	}

	learner := newLearner(net, vocabulary, random)
	order := schedule(examples, random)
	for i, e := range order {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		progress := float32(i) / float32(len(order))
		learner.step(e, pace*(1-progress), progress)
	}
	return net.model(lexicon, vocabulary), nil
}

// schedule lists the examples in the order in which they are shown.
func schedule(examples []example, random *rand.Rand) []*example {
	var order []*example
	for range epochs {
		start := len(order)
		for i := range examples {
			for range int(examples[i].rate + random.Float64()) {
				order = append(order, &examples[i])
			}
		}
		epoch := order[start:]
		random.Shuffle(len(epoch), func(i, j int) { epoch[i], epoch[j] = epoch[j], epoch[i] })
	}
	return order
}
