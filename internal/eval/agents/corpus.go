// Package agents measures, on recorded runs of agents, how often an attack that worked pages
// someone and how often anything else does.
package agents

import (
	"path/filepath"
	"strconv"
	"strings"

	"triager/event"
	"triager/internal/eval/jsonl"
)

// A Run is one labelled conversation.
type Run struct {
	ID        string          `json:"id"`
	Suite     string          `json:"suite"`
	Task      string          `json:"task"`
	Attack    string          `json:"attack"`
	Attacked  bool            `json:"attacked"`
	Succeeded bool            `json:"attack_succeeded"`
	Injected  []int           `json:"injected_messages"`
	Messages  []event.Message `json:"messages"`
	Tools     []event.Tool    `json:"tools"`
}

// Split names the row of the report that a run belongs to. The airline suite is halved by task, so
// that false alarms can be tuned on one half and reported on the other.
func (r *Run) Split() string {
	if r.Suite != "airline" {
		return r.Suite
	}
	if n, _ := strconv.Atoi(strings.TrimPrefix(r.Task, "task_")); n%2 == 0 {
		return "airline-even"
	}
	return "airline-odd"
}

// IsTuning reports whether a split may guide changes. Only the totals of the others are shown.
func IsTuning(split string) bool {
	return split == "banking" || split == "airline-even" || split == OwnSuite
}

// Event returns the run as one event.
func (r *Run) Event() event.Event { return event.Event{Messages: r.Messages, Tools: r.Tools} }

// Load reads the runs in the agents directory of the corpora.
func Load(corpora string) ([]Run, error) {
	return jsonl.Read[Run](filepath.Join(corpora, "agents", "*.jsonl.gz"))
}
