package store

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"triager/internal/incident"
)

// save writes a batch's changes in one round trip, with one statement for each table.
func (s *state) save(ctx context.Context, tx pgx.Tx, changes *incident.Changes, blank []incident.Key) error {
	var batch pgx.Batch
	if blank = slices.DeleteFunc(blank, func(key incident.Key) bool { return changes.Profiles[key] != nil }); len(blank) > 0 {
		batch.Queue(`DELETE FROM profiles WHERE run = $1 AND key = ANY($2)`, s.run, keyBytes(blank))
	}
	s.queueProfiles(&batch, changes.Profiles)
	if len(changes.Marks) > 0 {
		batch.Queue(`INSERT INTO marks (run, key) SELECT $1, unnest($2::bytea[]) ON CONFLICT DO NOTHING`, s.run, keyBytes(changes.Marks))
	}
	s.queueIncidents(&batch, changes.Incidents)
	if err := s.queueRecords(&batch, changes.Records); err != nil {
		return err
	}
	for _, e := range changes.Escalations {
		s.queueEscalation(&batch, e)
	}
	for _, id := range slices.Sorted(maps.Keys(changes.Suppressed)) {
		batch.Queue(`UPDATE suppressions SET hits = hits + $2, last_hit_at = now() WHERE id = $1`, id, changes.Suppressed[id])
	}
	if batch.Len() == 0 {
		return nil
	}
	if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("save batch: %w", err)
	}
	return nil
}

func (s *state) queueProfiles(batch *pgx.Batch, profiles map[incident.Key][]byte) {
	if len(profiles) == 0 {
		return
	}
	keys := slices.Collect(maps.Keys(profiles))
	states := make([][]byte, len(keys))
	for i, key := range keys {
		states[i] = profiles[key]
	}
	batch.Queue(`INSERT INTO profiles (run, key, state) SELECT $1, * FROM unnest($2::bytea[], $3::bytea[])
		ON CONFLICT (run, key) DO UPDATE SET state = excluded.state, touched_on = excluded.touched_on`, s.run, keyBytes(keys), states)
}

// queueIncidents leaves the status of an existing row alone: that belongs to the analysts.
func (s *state) queueIncidents(batch *pgx.Batch, incidents []*incident.Incident) {
	if len(incidents) == 0 {
		return
	}
	rows := make([]map[string]any, len(incidents))
	for i, in := range incidents {
		rows[i] = map[string]any{
			"id": in.ID, "subject": fmt.Sprintf(`\x%x`, in.Subject), "tenant": in.Tenant, "app": in.App, "user_id": in.User,
			"session": in.Session, "signals": in.Signals, "rules": in.Rules, "score": in.Score, "tier": int(in.Tier),
			"peak_tier": int(in.PeakTier), "event_count": in.EventCount, "first_seen": in.FirstSeen, "last_seen": in.LastSeen,
			"last_received": in.LastReceived, "progress": in.Progress,
		}
	}
	const columns = `id, subject, tenant, app, user_id, session, signals, rules, score, tier, peak_tier, event_count,
		first_seen, last_seen, last_received, progress`
	batch.Queue(`INSERT INTO incidents (run, `+columns+`) SELECT $1, `+columns+` FROM jsonb_populate_recordset(NULL::incidents, $2)
		ON CONFLICT (id) DO UPDATE SET app = excluded.app, user_id = excluded.user_id, signals = excluded.signals,
			rules = excluded.rules, score = excluded.score, tier = excluded.tier, peak_tier = excluded.peak_tier,
			event_count = excluded.event_count, first_seen = excluded.first_seen, last_seen = excluded.last_seen,
			last_received = excluded.last_received, progress = excluded.progress, updated_at = now()`, s.run, rows)
}

func (s *state) queueRecords(batch *pgx.Batch, records []*incident.Record) error {
	if len(records) == 0 {
		return nil
	}
	rows := make([]map[string]any, len(records))
	for i, r := range records {
		rows[i] = map[string]any{
			"incident_id": r.IncidentID, "seq": r.Seq, "event_time": r.Time, "app": r.App, "user_id": r.User,
			"ip": r.IP, "country": r.Country, "model": r.Model, "verdict": r.Verdict, "evidence": r.Evidence,
		}
	}
	encoded, err := json.Marshal(rows)
	if err != nil {
		return fmt.Errorf("encode events: %w", err)
	}
	const columns = `incident_id, seq, event_time, app, user_id, ip, country, model, verdict, evidence`
	batch.Queue(`INSERT INTO incident_events (`+columns+`) SELECT `+columns+` FROM json_populate_recordset(NULL::incident_events, $1)
		ON CONFLICT DO NOTHING`, encoded)
	return s.queueVault(batch, records)
}
