// Package baseline compares events with the history of their account and app.
package baseline

import "triager/detectors"

// Config holds the settings.
type Config struct{}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{} }

// AccountProfile names the profiler whose subject is the event's user.
const AccountProfile = "account"

// New builds the profilers.
func New(Config) ([]detectors.Profiler, error) { return nil, nil }
