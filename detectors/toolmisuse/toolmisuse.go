// Package toolmisuse is a detector.
package toolmisuse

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
func New(_ Config, _ *prefilter.Filter, _ func(tenant, app string) Policy) (*Detector, error) {
	return &Detector{}, nil
}

// Name returns the detector's name.
func (*Detector) Name() string { return "toolmisuse" }

// Detect inspects one conversation.
func (*Detector) Detect(*detectors.Conversation) error { return nil }

// A Policy limits the tools of one app.
type Policy struct{}

// Validate names a wrong setting.
func (Policy) Validate() error { return nil }
