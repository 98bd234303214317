package baseline_test

import (
	"encoding/binary"
	"testing"
	"time"

	"triager/detectors"
	"triager/detectors/baseline"
	"triager/event"
)

var start = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

const day = 24 * time.Hour

// A subject feeds one profile, an event at a time.
type subject struct {
	tb       testing.TB
	profiler detectors.Profiler
	profile  []byte
	sent     uint64
}

func newSubject(tb testing.TB, name string, cfg baseline.Config) *subject {
	tb.Helper()
	profilers, err := baseline.New(cfg)
	if err != nil {
		tb.Fatal(err)
	}
	for _, p := range profilers {
		if p.Name() == name {
			return &subject{tb: tb, profiler: p}
		}
	}
	tb.Fatalf("no profiler is named %s", name)
	return nil
}

func newAccount(tb testing.TB) *subject {
	return newSubject(tb, baseline.AccountProfile, baseline.DefaultConfig())
}

func (s *subject) conversation(ev event.Event) *detectors.Conversation {
	c := detectors.NewConversation(&ev, detectors.NewText)
	s.sent++
	binary.LittleEndian.PutUint64(c.Key[:], s.sent)
	return c
}

// observe returns the rules of the findings.
func (s *subject) observe(conversations ...*detectors.Conversation) (rules []string) {
	var err error
	if s.profile, err = s.profiler.Observe(s.profile, conversations); err != nil {
		s.tb.Fatal(err)
	}
	for _, c := range conversations {
		for _, f := range c.Findings {
			rules = append(rules, f.Rule)
		}
	}
	return rules
}

func (s *subject) send(ev event.Event) []string { return s.observe(s.conversation(ev)) }

// sendAt sends an event at each time, and returns the number of findings.
func (s *subject) sendAt(times ...time.Time) (findings int) {
	for _, at := range times {
		findings += len(s.send(event.Event{Time: at}))
	}
	return findings
}

// steady returns evenly spaced times, from an offset after start.
func steady(from, length time.Duration, perMinute float64) (times []time.Time) {
	for at := from; at < from+length; at += time.Duration(float64(time.Minute) / perMinute) {
		times = append(times, start.Add(at))
	}
	return times
}
