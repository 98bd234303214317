package scanner_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"triager/detectors/scanner"
)

type fixed struct {
	name   string
	status scanner.Status
	err    error
}

func (f fixed) Check(context.Context, scanner.Input) (scanner.Result, error) {
	return scanner.NewResult(f.name, f.status), f.err
}

func TestChain(t *testing.T) {
	safe, first, second := fixed{"safe", scanner.Safe, nil}, fixed{"first", scanner.Unsafe, nil}, fixed{"second", scanner.Unsafe, nil}
	for _, c := range []struct {
		chain     scanner.Chain
		component string
		status    scanner.Status
	}{
		{scanner.Chain{safe}, scanner.ChainComponent, scanner.Safe},
		{scanner.Chain{safe, first, second}, "first", scanner.Unsafe},
		{scanner.Chain{scanner.Audit(first), safe}, "first", scanner.Warning},
		{scanner.Chain{scanner.Audit(first), second}, "second", scanner.Unsafe},
	} {
		got, err := c.chain.Check(t.Context(), scanner.Input{})
		if err != nil || got.Component != c.component || got.Status != c.status {
			t.Errorf("got %+v and %v, want %s from %s", got, err, c.status, c.component)
		}
	}
	if _, err := (scanner.Chain{fixed{err: io.EOF}, safe}).Check(t.Context(), scanner.Input{}); !errors.Is(err, io.EOF) {
		t.Errorf("a checker's error became %v", err)
	}
}

func TestErrorKinds(t *testing.T) {
	err := scanner.Mark(scanner.ErrConfiguration, io.EOF)
	if !errors.Is(err, scanner.ErrConfiguration) || !errors.Is(err, scanner.Err) || !errors.Is(err, io.EOF) ||
		errors.Is(err, scanner.ErrValidation) || err.Error() != "EOF" {
		t.Errorf("wrong kinds or message: %v", err)
	}
	err = scanner.NewResult("x", scanner.Unsafe).Err()
	if threat, ok := errors.AsType[*scanner.ThreatError](err); !ok || threat.Result.Component != "x" || !errors.Is(err, scanner.Err) {
		t.Errorf("an unsafe result gave %v", err)
	}
	if err := scanner.NewResult("x", scanner.Warning).Err(); err != nil {
		t.Errorf("a warning gave %v", err)
	}
}
