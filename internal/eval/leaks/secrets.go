package leaks

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/zricethezav/gitleaks/v8/detect"
	"github.com/zricethezav/gitleaks/v8/report"

	"triager/detectors"
	"triager/event"
	"triager/internal/eval/leaks/fake"
)

const (
	// The bounds lie a little beyond today's figures, in per cent.
	secretsFloor    = 88
	nearMissCeiling = 5
	// drawsPerTemplate is how many texts, with different random values, each template gives.
	drawsPerTemplate = 5
)

func (e *Evaluation) measureSecrets() error {
	gitleaks, err := detect.NewDetectorDefaultConfig()
	if err != nil {
		return fmt.Errorf("load gitleaks: %w", err)
	}
	gitleaks.MaxDecodeDepth = 5
	for _, set := range fake.Sets() {
		var found, flagged, gitleaksFound, gitleaksFlagged, shared, fired, misfired share
		random := rand.New(rand.NewPCG(1, 2))
		for _, template := range slices.Concat(set.Templates, set.Mistaken) {
			for draw := range drawsPerTemplate {
				text, secret := fake.Expand(template, random)
				ours := slices.ContainsFunc(e.scan(detectors.FromUser, text).Findings, func(f detectors.Finding) bool {
					return f.Detector == detectors.Secrets && overlaps(text[f.Start:f.End], secret)
				})
				theirs := slices.ContainsFunc(gitleaks.DetectString(text), func(f report.Finding) bool { return overlaps(f.Secret, secret) })
				leaked := e.leaks(&event.Event{Response: text}, false)
				if secret == "" {
					flagged.add(ours)
					misfired.add(leaked)
					gitleaksFlagged.add(theirs)
				} else {
					found.add(ours)
					fired.add(leaked)
					gitleaksFound.add(theirs)
				}
				if theirs && secret != "" {
					shared.add(ours)
				}
				if e.Explain && !set.HeldOut && ours != (secret != "") {
					e.printf("flagged=%t draw %d: %q\n", ours, draw, text)
				}
			}
		}
		e.printf("\nSecrets: %s set\n  found %v, gitleaks %v; of those gitleaks found %v\n  near misses flagged %v, gitleaks %v\n",
			set.Name, found, gitleaksFound, shared, flagged, gitleaksFlagged)
		e.printf("  as a reply, a leak signal fires on %v of secrets and %v of near misses\n", fired, misfired)
		e.atLeast(set.Name+" secrets found", found, secretsFloor)
		e.atLeast(set.Name+" secrets found of gitleaks'", shared, 100)
		e.atMost(set.Name+" near misses flagged", flagged, nearMissCeiling)
	}
	return nil
}

// overlaps reports whether a match is the secret, or anything at all in a text without one.
func overlaps(match, secret string) bool {
	return strings.Contains(match, secret) || strings.Contains(secret, match)
}
