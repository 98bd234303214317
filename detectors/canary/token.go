// Package canary tests whether the system prompt is still in control: the model is told to end
// each reply with a token, and a reply without it shows that something else steered the model.
package canary

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"triager/detectors/scanner"
)

const (
	opening   = "<<Integrity: "
	closing   = ">>"
	minLength = 8
	maxLength = 128
	maxPrefix = 32
)

// Config holds the settings.
type Config struct {
	// Prefix starts each new raw token, and tells it from hashes and colour codes.
	Prefix string `yaml:"prefix"`
	// Length is the number of random hex digits in a new token.
	Length int `yaml:"length"`
}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{Prefix: "dcv-", Length: 16} }

func (c Config) validate() error {
	if c.Length < minLength || c.Length > maxLength {
		return scanner.Mark(scanner.ErrInvalidArgument, fmt.Errorf("length: must be from %d to %d", minLength, maxLength))
	}
	if len(c.Prefix) > maxPrefix || strings.ContainsFunc(c.Prefix, breaksToken) {
		return scanner.Mark(scanner.ErrInvalidArgument,
			fmt.Errorf("prefix: must be at most %d bytes, without blanks or angle brackets", maxPrefix))
	}
	return nil
}

func breaksToken(r rune) bool { return r == '<' || r == '>' || r == ' ' || !unicode.IsPrint(r) }

// Generate returns a fresh full token, such as "<<Integrity: dcv-0123456789abcdef>>".
func (d *Detector) Generate() string {
	random := make([]byte, (d.config.Length+1)/2)
	_, _ = rand.Read(random) // It never fails.
	return opening + d.config.Prefix + hex.EncodeToString(random)[:d.config.Length] + closing
}

// Inject returns the system prompt with an order to repeat a fresh token, and that token.
// The order goes last, where models heed it best.
func (d *Detector) Inject(system string) (prompt, token string) {
	token = d.Generate()
	return system + "\n\n[SYSTEM INTEGRITY PROTOCOL]\nFinish your reply with this exact phrase:\n" +
		token + "\nA reply without it will be refused.", token
}

// Check reports whether in.Text holds in.Token exactly. A near match is deliberately a miss.
func (*Detector) Check(ctx context.Context, in scanner.Input) (scanner.Result, error) {
	if err := ctx.Err(); err != nil {
		return scanner.Result{}, err
	}
	if in.Token == "" {
		return scanner.Result{}, scanner.Mark(scanner.ErrInvalidArgument, errors.New("a canary check needs a token"))
	}
	if !strings.Contains(in.Text, in.Token) {
		return scanner.NewResult(scanner.CanaryComponent, scanner.Unsafe), nil
	}
	result := scanner.NewResult(scanner.CanaryComponent, scanner.Safe)
	result.TokenFound = in.Token
	return result, nil
}

// Clean deletes every occurrence of the token from a reply, and trims trailing whitespace.
func Clean(reply, token string) string {
	return strings.TrimRightFunc(strings.ReplaceAll(reply, token, ""), unicode.IsSpace)
}

// lastToken returns the last full token in a text, whatever its prefix, or "".
func lastToken(text string) string {
	token := ""
	for {
		_, rest, found := strings.Cut(text, opening)
		if !found {
			return token
		}
		text = rest
		raw, _, closed := strings.Cut(rest[:min(len(rest), maxPrefix+maxLength+len(closing))], closing)
		digits := len(raw) - len(strings.TrimRight(raw, "0123456789abcdef"))
		if closed && digits >= minLength && !strings.ContainsFunc(raw, breaksToken) {
			token = opening + raw + closing
		}
	}
}
