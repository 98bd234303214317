package cli

import (
	"errors"
	"fmt"
)

// Exit statuses.
const (
	ExitOK     = 0
	ExitFailed = 1
	ExitUsage  = 2
	// ExitGate means that a check the user asked for, such as --fail-on, was tripped.
	ExitGate = 3
)

type exitError struct {
	error

	status int
}

func (e exitError) Unwrap() error { return e.error }

// WithStatus makes an error end the process with a given status.
func WithStatus(status int, err error) error {
	if err == nil {
		return nil
	}
	return exitError{err, status}
}

// Usage marks an error as wrong usage or configuration. It returns nil for nil.
func Usage(err error) error { return WithStatus(ExitUsage, err) }

// Usagef is Usage of fmt.Errorf.
func Usagef(format string, args ...any) error { return Usage(fmt.Errorf(format, args...)) }

func statusOf(err error) int {
	if exit, ok := errors.AsType[exitError](err); ok {
		return exit.status
	}
	return ExitFailed
}
