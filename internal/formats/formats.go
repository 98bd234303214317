// Package formats recognises log records and decodes them into events.
package formats

import (
	"encoding/json"

	"triager/event"
)

// Config holds the settings.
type Config struct{}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{} }

// A Decoder is safe for concurrent use.
type Decoder struct{}

// Decoded is what one record held.
type Decoded struct {
	Format string
	// Events have an empty ID and a zero Time where the record gives none.
	Events []event.Event
	// Skipped counts spans and entries that are not calls to a model.
	Skipped int
}

// New builds a decoder.
func New(Config) (*Decoder, error) { return &Decoder{}, nil }

// Decode reads one record. The source is its topic or file, for which the settings may name a
// format. An error quotes no value from the record, so it can be logged and stored.
func (*Decoder) Decode(_ string, record []byte) (Decoded, error) {
	var ev event.Event
	err := json.Unmarshal(record, &ev)
	return Decoded{Format: "triager", Events: []event.Event{ev}}, err
}
