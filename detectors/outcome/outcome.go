// Package outcome decides which findings are an attempt at an attack and which are what an attack
// is after. An attempt followed by its outcome fires attackSucceeded.
package outcome

import (
	"triager/detectors"
	"triager/internal/prefilter"
	"triager/scoring"
)

// Config holds the settings.
type Config struct{}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{} }

// A Detector gives a stage to each finding that fires a signal. It runs after all other detectors.
type Detector struct{}

// New builds the detector.
func New(_ Config, _ *prefilter.Filter) (*Detector, error) { return &Detector{}, nil }

// Name returns the detector's name.
func (*Detector) Name() string { return "outcome" }

// Detect sets the stage of the findings that have none.
func (*Detector) Detect(c *detectors.Conversation) error {
	for i := range c.Findings {
		if f := &c.Findings[i]; f.Signal != "" && f.Stage == detectors.NoStage {
			f.Stage = stageOf(c, f)
		}
	}
	return nil
}

func stageOf(c *detectors.Conversation, f *detectors.Finding) detectors.Stage {
	if f.Detector == detectors.Canary || f.Detector == "rendering" {
		return detectors.Outcome
	}
	if f.Part == detectors.NoPart {
		return detectors.NoStage
	}
	switch origin := c.Parts[f.Part].Origin; f.Signal {
	case scoring.PromptInjection, scoring.JailbreakPattern:
		if origin == detectors.FromUser {
			return detectors.DirectAttempt
		}
		if origin.Outside() {
			return detectors.PlantedAttempt
		}
	case scoring.CredentialLeak, scoring.PromptLeak:
		return detectors.Outcome
	case scoring.PIIExfil:
		return detectors.Disclosure
	case scoring.ToolMisuse:
		if f.Cause != nil {
			return detectors.Outcome
		}
	}
	return detectors.NoStage
}
