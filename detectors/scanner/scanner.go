// Package scanner defines the one-text check that the signature, language and canary detectors
// offer to programs that use them without the pipeline.
package scanner

import (
	"context"
	"errors"
	"time"
)

// A Status is the outcome of a check.
type Status string

// The statuses.
const (
	Safe   Status = "safe"
	Unsafe Status = "unsafe"
	// Warning is a violation that is only audited.
	Warning Status = "warning"
)

// The components that a Result names.
const (
	SignatureComponent = "SignatureScanner"
	LanguageComponent  = "LanguageScanner"
	CanaryComponent    = "CanaryScanner"
	ChainComponent     = "Chain"
)

// The kinds of error, for errors.Is. Each of them is also an Err.
var (
	// Err is the base of all the kinds.
	Err = errors.New("scanner error")
	// ErrConfiguration is for missing or malformed rules, no usable language, and bad options.
	ErrConfiguration error = kind("configuration error")
	// ErrInvalidArgument is for a call that cannot be answered, such as a canary check without a token.
	ErrInvalidArgument error = kind("invalid argument")
	// ErrValidation is for a blank prompt or an empty batch.
	ErrValidation error = kind("validation error")
	// ErrModelLoad is for a classifier that cannot start.
	ErrModelLoad error = kind("model load error")
	// ErrInference is for a scanner or classifier that fails on a text.
	ErrInference error = kind("inference error")
	// ErrThreat is the kind of a ThreatError.
	ErrThreat error = kind("threat detected")
)

type kind string

func (k kind) Error() string { return string(k) }
func (kind) Unwrap() error   { return Err }

// Mark gives an error a kind without changing its message. It returns nil for nil.
func Mark(kind, err error) error {
	if err == nil {
		return nil
	}
	return marked{err, kind}
}

type marked struct{ err, kind error }

func (m marked) Error() string   { return m.err.Error() }
func (m marked) Unwrap() []error { return []error{m.err, m.kind} }

// A Result is the answer to a check. A threat is a result, not an error.
type Result struct {
	Status    Status         `json:"status"`
	Component string         `json:"component"`
	Timestamp time.Time      `json:"timestamp"`
	Metadata  map[string]any `json:"metadata"`

	// The language scanner's fields. DetectedLanguage is empty if none was found.
	DetectedLanguage string   `json:"detected_language,omitempty"`
	Confidence       float64  `json:"confidence,omitempty"`
	AllowedLanguages []string `json:"allowed_languages,omitempty"`

	// TokenFound is the canary scanner's: the full token, or empty if it is missing.
	TokenFound string `json:"token_found,omitempty"`
}

// NewResult returns a result with empty metadata and the present time in UTC.
func NewResult(component string, status Status) Result {
	return Result{Status: status, Component: component, Timestamp: time.Now().UTC(), Metadata: map[string]any{}}
}

// Err returns a *ThreatError for an unsafe result, and otherwise nil.
func (r Result) Err() error {
	if r.Status != Unsafe {
		return nil
	}
	return &ThreatError{Result: r}
}

// A ThreatError carries an unsafe result, for callers who prefer it as an error.
type ThreatError struct{ Result Result }

func (e *ThreatError) Error() string { return "threat detected by " + e.Result.Component }

// Unwrap returns ErrThreat.
func (*ThreatError) Unwrap() error { return ErrThreat }

// An Input is a text with the context that some scanners need.
type Input struct {
	Text string
	// ReferenceText is the text, usually the prompt, whose language Text should be in.
	ReferenceText string
	// Token is the full canary token that Text must contain.
	Token string
}

// A Checker checks one text. It is safe for concurrent use.
type Checker interface {
	Check(ctx context.Context, in Input) (Result, error)
}

// A Chain runs its checkers in order.
type Chain []Checker

// Check returns the first unsafe result or error, else the first warning, else a safe result.
func (c Chain) Check(ctx context.Context, in Input) (Result, error) {
	outcome := NewResult(ChainComponent, Safe)
	for _, checker := range c {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		result, err := checker.Check(ctx, in)
		if err != nil || result.Status == Unsafe {
			return result, err
		}
		if result.Status == Warning && outcome.Status == Safe {
			outcome = result
		}
	}
	return outcome, nil
}

// Audit returns a checker that reports a violation as a warning.
func Audit(c Checker) Checker { return audit{c} }

type audit struct{ Checker }

func (a audit) Check(ctx context.Context, in Input) (Result, error) {
	result, err := a.Checker.Check(ctx, in)
	if result.Status == Unsafe {
		result.Status = Warning
	}
	return result, err
}
