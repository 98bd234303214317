package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"triager/internal/incident"
	"triager/scoring"
)

// IncidentColumns are the columns that ScanIncident reads.
const IncidentColumns = `id, run, subject, tenant, app, user_id, session, status, signals, rules, score, tier, peak_tier,
	event_count, first_seen, last_seen, last_received, progress`

// ScanIncident reads IncidentColumns, and any further columns into extra.
func ScanIncident(row pgx.Row, extra ...any) (*incident.Incident, error) {
	var in incident.Incident
	var subject []byte
	var tier, peak int
	err := row.Scan(append([]any{
		&in.ID, &in.Run, &subject, &in.Tenant, &in.App, &in.User, &in.Session, &in.Status, &in.Signals, &in.Rules, &in.Score,
		&tier, &peak, &in.EventCount, &in.FirstSeen, &in.LastSeen, &in.LastReceived, &in.Progress,
	}, extra...)...)
	if err != nil {
		return nil, notFound(err)
	}
	copy(in.Subject[:], subject)
	in.Tier, in.PeakTier = scoring.Tier(tier), scoring.Tier(peak)
	return &in, nil
}

// Incident returns one incident, or ErrNotFound.
func (s *Store) Incident(ctx context.Context, id string) (*incident.Incident, error) {
	return ScanIncident(s.pool.QueryRow(ctx, `SELECT `+IncidentColumns+` FROM incidents WHERE id = $1`, id))
}

// Records returns an incident's stored events in the order that they were counted.
func (s *Store) Records(ctx context.Context, incidentID string) ([]*incident.Record, error) {
	rows, _ := s.pool.Query(ctx, `SELECT seq, event_time, app, user_id, ip, country, model, verdict, evidence
		FROM incident_events WHERE incident_id = $1 ORDER BY seq`, incidentID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (*incident.Record, error) {
		r := &incident.Record{IncidentID: incidentID}
		err := row.Scan(&r.Seq, &r.Time, &r.App, &r.User, &r.IP, &r.Country, &r.Model, &r.Verdict, &r.Evidence)
		return r, err
	})
}
