package replay

import (
	"cmp"
	"context"
	"slices"

	"triager/internal/incident"
	"triager/internal/pipeline"
	"triager/scoring"
)

const maxChanges = 50

// A Comparison says what other settings would change. It keeps a little for each incident, so
// unlike the rest of a run it grows with their number.
type Comparison struct {
	// Name is the path of the other settings.
	Name      string     `json:"name"`
	Events    Difference `json:"events"`
	Incidents Difference `json:"incidents"`
	// SignalsAdded and SignalsDropped count events.
	SignalsAdded   Counts `json:"signals_added"`
	SignalsDropped Counts `json:"signals_dropped"`
	// StatusChanged counts events whose advice to a gateway differs.
	StatusChanged int `json:"status_changed"`
	PagesBefore   int `json:"pages_before"`
	PagesAfter    int `json:"pages_after"`
	// Changes are the incidents that changed most.
	Changes []*Change `json:"changes"`
	// Confirmed is set if a database was given.
	Confirmed *Confirmed `json:"confirmed,omitempty"`

	pipeline      *pipeline.Pipeline
	memory        *incident.Memory
	before, after map[string]*Change
	all           []*Change
}

// A Difference counts what reaches low only under the other settings, only under the present
// ones, or under both in different tiers.
type Difference struct {
	Added   int `json:"added"`
	Dropped int `json:"dropped"`
	Raised  int `json:"raised"`
	Lowered int `json:"lowered"`
}

func (d *Difference) count(before, after scoring.Tier) {
	switch {
	case before == after:
	case before == scoring.Noise:
		d.Added++
	case after == scoring.Noise:
		d.Dropped++
	case after > before:
		d.Raised++
	default:
		d.Lowered++
	}
}

// A Change is one incident under both settings. Noise means that there was none.
type Change struct {
	ID      string       `json:"id"`
	User    string       `json:"user"`
	Session string       `json:"session"`
	Source  string       `json:"source"`
	Before  scoring.Tier `json:"before"`
	After   scoring.Tier `json:"after"`
}

// NewComparison prepares to run a second pipeline, with a state of its own.
func NewComparison(name string, p *pipeline.Pipeline, memory *incident.Memory) *Comparison {
	return &Comparison{
		Name: name, SignalsAdded: Counts{}, SignalsDropped: Counts{}, Changes: []*Change{},
		pipeline: p, memory: memory, before: map[string]*Change{}, after: map[string]*Change{},
	}
}

// add pairs events by record, since other format settings may read a record differently.
func (c *Comparison) add(ctx context.Context, batch inspected, before []pipeline.Result) error {
	after, err := c.pipeline.Commit(ctx, c.memory, pipeline.Items(batch.other))
	if err != nil {
		return err
	}
	next := func(results *[]pipeline.Result, present bool) (result pipeline.Result) {
		if present {
			result, *results = (*results)[0], (*results)[1:]
		}
		return result
	}
	for i := range batch.entries {
		had, has := len(batch.records[i].Items), len(batch.other[i].Items)
		for n := range max(had, has) {
			a, b := next(&before, n < had), next(&after, n < has)
			c.addEvent(&a, &b)
			c.addIncident(&batch.entries[i], &a, &b)
			if c.Confirmed != nil {
				c.Confirmed.add(&a, &b)
			}
		}
	}
	return nil
}

func (c *Comparison) addEvent(before, after *pipeline.Result) {
	c.Events.count(before.Verdict.Tier, after.Verdict.Tier)
	if before.Verdict.Status != after.Verdict.Status {
		c.StatusChanged++
	}
	side := func(result, other *pipeline.Result, only Counts, pages *int) {
		for _, signal := range result.Verdict.Signals {
			if !slices.Contains(other.Verdict.Signals, signal) {
				only.add(string(signal))
			}
		}
		if result.Escalation != nil && result.Escalation.Pages() {
			*pages++
		}
	}
	side(before, after, c.SignalsDropped, &c.PagesBefore)
	side(after, before, c.SignalsAdded, &c.PagesAfter)
}

// addIncident takes two incidents for the same one if they overlap in one subject. Their ids can
// differ, as each comes from its first event.
func (c *Comparison) addIncident(entry *Entry, before, after *pipeline.Result) {
	counted := cmp.Or(before.Incident, after.Incident)
	if counted == nil {
		return
	}
	a, b := before.Verdict.Incident, after.Verdict.Incident
	var change *Change
	if a != nil {
		change = c.before[a.ID]
	}
	if change == nil && b != nil {
		change = c.after[b.ID]
	}
	if change == nil {
		change = &Change{ID: counted.ID, User: counted.User, Session: counted.Session, Source: entry.Where()}
		c.all = append(c.all, change)
	}
	if a != nil {
		c.before[a.ID], change.Before = change, max(change.Before, a.Tier)
	}
	if b != nil {
		c.after[b.ID], change.After = change, max(change.After, b.Tier)
	}
}

func (c *Comparison) finish() {
	for _, change := range c.all {
		if change.Before != change.After {
			c.Incidents.count(change.Before, change.After)
			c.Changes = append(c.Changes, change)
		}
	}
	slices.SortStableFunc(c.Changes, func(a, b *Change) int { return cmp.Compare(max(b.Before, b.After), max(a.Before, a.After)) })
	c.Changes = c.Changes[:min(len(c.Changes), maxChanges)]
	if c.Confirmed != nil {
		c.Confirmed.finish()
	}
}
