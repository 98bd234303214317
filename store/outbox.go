package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"triager/internal/incident"
)

// The kinds of entry in the outbox. A destination's first word of an incident is KindOpened,
// whatever tier it had before.
const (
	KindOpened       = "opened"
	KindEscalated    = "escalated"
	KindAcknowledged = "acknowledged"
	KindResolved     = "resolved"
	KindReopened     = "reopened"
)

const insertOutbox = `INSERT INTO outbox (destination, incident_id, kind, tier, incident, actor, resolution) VALUES ($1, $2, $3, $4, $5, $6, $7)`

func (s *state) queueEscalation(batch *pgx.Batch, e incident.Escalation) {
	for _, d := range s.opts.Destinations {
		if s.run != "" || e.Incident.Tier < d.MinTier {
			continue
		}
		kind := KindOpened
		if e.From >= d.MinTier {
			kind = KindEscalated
		}
		batch.Queue(insertOutbox, d.Name, e.Incident.ID, kind, int(e.Incident.Tier), e.Incident, "", "")
	}
}

// A StatusChange is an analyst's decision on an incident.
type StatusChange struct {
	// Kind is KindAcknowledged, KindResolved or KindReopened.
	Kind  string
	Actor string
	// Resolution is true_positive or false_positive, for KindResolved.
	Resolution string
}

// Announce queues a change of status for the destinations that follow the incident. The caller
// has made the change in the same transaction.
func (s *Store) Announce(ctx context.Context, tx pgx.Tx, incidentID string, change StatusChange) error {
	in, err := ScanIncident(tx.QueryRow(ctx, `SELECT `+IncidentColumns+` FROM incidents WHERE id = $1`, incidentID))
	if err != nil {
		return err
	}
	for _, d := range s.opts.Destinations {
		if !d.Workflow || in.Run != "" || in.PeakTier < d.MinTier {
			continue
		}
		if _, err := tx.Exec(ctx, insertOutbox, d.Name, in.ID, change.Kind, int(in.Tier), in, change.Actor, change.Resolution); err != nil {
			return err
		}
	}
	return nil
}

// OutboxDepth counts the undelivered entries of each destination, with 0 for those that have none.
func (s *Store) OutboxDepth(ctx context.Context) (map[string]int, error) {
	depth := map[string]int{}
	for _, d := range s.opts.Destinations {
		depth[d.Name] = 0
	}
	var name string
	var count int
	rows, _ := s.pool.Query(ctx, `SELECT destination, count(*) FROM outbox WHERE delivered_at IS NULL GROUP BY destination`)
	_, err := pgx.ForEachRow(rows, []any{&name, &count}, func() error {
		depth[name] = count
		return nil
	})
	return depth, err
}
