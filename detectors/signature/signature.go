// Package signature is a detector.
package signature

import (
	"triager/detectors"
	"triager/internal/prefilter"
)

// Config holds the settings.
type Config struct{}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{} }

// A Scanner is this package's detector.
type Scanner struct{}

// New builds the detector.
func New(_ Config, _ *prefilter.Filter) (*Scanner, error) { return &Scanner{}, nil }

// Name returns the detector's name.
func (*Scanner) Name() string { return "signature" }

// Scan inspects one text.
func (*Scanner) Scan(*detectors.Text) error { return nil }

// Reload compiles the rules again, and keeps the old ones if that fails.
func (*Scanner) Reload() error { return nil }
