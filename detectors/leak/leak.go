// Package leak is a detector.
package leak

import (
	"triager/detectors"
	"triager/internal/prefilter"
)

// Config holds the settings.
type Config struct{}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{} }

// A Detector is this package's detector.
type Detector struct{}

// New builds the detector.
func New(_ Config, _ *prefilter.Filter) (*Detector, error) { return &Detector{}, nil }

// Name returns the detector's name.
func (*Detector) Name() string { return "leak" }

// Detect inspects one conversation.
func (*Detector) Detect(*detectors.Conversation) error { return nil }
