package store

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"triager/internal/incident"
)

// lockSlots bounds the advisory locks that batches hold, whatever their number of subjects:
// Postgres keeps all of them in one table of fixed size.
const lockSlots = 1024

// A Step is a further write that commits with a batch, such as its offsets.
// Steps run first, so a worker that has lost its partitions fails before it locks anything.
type Step func(ctx context.Context, tx pgx.Tx) error

// State returns the state of live traffic, or of a named replay, which announces nothing.
func (s *Store) State(run string, steps ...Step) incident.State {
	return &state{Store: s, run: run, steps: steps}
}

type state struct {
	*Store

	run   string
	steps []Step
}

func (s *state) Update(ctx context.Context, work func(incident.Tx) (*incident.Changes, error)) error {
	return s.Transact(ctx, func(tx pgx.Tx) error {
		for _, step := range s.steps {
			if err := step(ctx, tx); err != nil {
				return err
			}
		}
		reader := &stateTx{tx: tx, run: s.run}
		changes, err := work(reader)
		if err != nil {
			return err
		}
		return s.save(ctx, tx, changes, reader.blank)
	})
}

// stateTx takes its locks in one order, profiles and then subjects, each sorted, so that workers
// wait for each other and do not deadlock.
type stateTx struct {
	tx  pgx.Tx
	run string
	// blank holds the profiles that had no row before one was made to lock.
	blank []incident.Key
}

func (t *stateTx) Profiles(ctx context.Context, keys []incident.Key) (map[incident.Key][]byte, error) {
	profiles := make(map[incident.Key][]byte, len(keys))
	var batch pgx.Batch
	// A conflict locks the row even where the update's condition is false, and then writes nothing.
	batch.Queue(`INSERT INTO profiles (run, key) SELECT $1, key FROM unnest($2::bytea[]) key ORDER BY key
		ON CONFLICT (run, key) DO UPDATE SET state = profiles.state WHERE false`, t.run, keyBytes(keys))
	batch.Queue(`SELECT key, state FROM profiles WHERE run = $1 AND key = ANY($2) AND state <> ''`, t.run, keyBytes(keys)).
		Query(func(rows pgx.Rows) error {
			var key, profile []byte
			_, err := pgx.ForEachRow(rows, []any{&key, &profile}, func() error {
				profiles[incident.Key(key)] = profile
				return nil
			})
			return err
		})
	if err := t.tx.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("read profiles: %w", err)
	}
	t.blank = slices.DeleteFunc(slices.Clone(keys), func(key incident.Key) bool { return profiles[key] != nil })
	return profiles, nil
}

func (t *stateTx) Sessions(ctx context.Context, query incident.Query) (*incident.Sessions, error) {
	sessions := &incident.Sessions{Incidents: map[incident.Key][]*incident.Incident{}, Marks: map[incident.Key]bool{}}
	if len(query.Subjects) == 0 {
		return sessions, nil
	}
	var batch pgx.Batch
	t.queueIncidents(&batch, query.Subjects, sessions)
	batch.Queue(`SELECT key FROM marks WHERE run = $1 AND key = ANY($2)`, t.run, keyBytes(query.Marks)).
		Query(func(rows pgx.Rows) error {
			var key []byte
			_, err := pgx.ForEachRow(rows, []any{&key}, func() error {
				sessions.Marks[incident.Key(key)] = true
				return nil
			})
			return err
		})
	if t.run == "" {
		batch.Queue(`SELECT id, tenant, app, user_id, rule, signal FROM suppressions WHERE expires_at > now() ORDER BY id`).
			Query(func(rows pgx.Rows) (err error) {
				sessions.Suppressions, err = pgx.CollectRows(rows, pgx.RowToStructByPos[incident.Suppression])
				return err
			})
	}
	if err := t.tx.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("read sessions: %w", err)
	}
	return sessions, nil
}

func (t *stateTx) queueIncidents(batch *pgx.Batch, windows map[incident.Key]incident.Window, into *incident.Sessions) {
	var subjects []incident.Key
	var slots []int32
	var from, to []time.Time
	var untimed []bool
	for subject, w := range windows {
		subjects, slots = append(subjects, subject), append(slots, int32(binary.BigEndian.Uint16(subject[:])%lockSlots))
		from, to, untimed = append(from, w.From), append(to, w.To), append(untimed, w.Untimed)
	}
	slices.Sort(slots)
	// An incident that does not exist yet has no row to lock, so its subject is locked instead.
	batch.Queue(`SELECT count(pg_advisory_xact_lock(hashtext('triager:' || $1), slot)) FROM unnest($2::int[]) slot`, t.run, slices.Compact(slots))
	// The row lock makes an analyst's resolving wait for this batch, or this batch see it.
	// IS TRUE keeps a planner without statistics off the indexes that begin with run, which all rows share.
	batch.Queue(`SELECT found.* FROM unnest($2::bytea[], $3::timestamptz[], $4::timestamptz[], $5::bool[]) w (key, since, until, untimed),
		LATERAL (SELECT `+IncidentColumns+` FROM incidents WHERE subject = w.key
			AND (run = $1 AND (last_seen >= w.since AND first_seen <= w.until OR w.untimed AND last_received >= w.since)) IS TRUE
			FOR NO KEY UPDATE) found`, t.run, keyBytes(subjects), from, to, untimed).
		Query(func(rows pgx.Rows) error {
			found, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (*incident.Incident, error) { return ScanIncident(row) })
			for _, in := range found {
				into.Incidents[in.Subject] = append(into.Incidents[in.Subject], in)
			}
			return err
		})
}

func keyBytes(keys []incident.Key) [][]byte {
	bytes := make([][]byte, len(keys))
	for i := range keys {
		bytes[i] = keys[i][:]
	}
	return bytes
}

// MarkOnce remembers a key for as long as marks are kept, and reports whether it was new.
func (s *Store) MarkOnce(ctx context.Context, key incident.Key) (first bool, err error) {
	tag, err := s.pool.Exec(ctx, `INSERT INTO marks (run, key) VALUES ('', $1) ON CONFLICT DO NOTHING`, key[:])
	return tag.RowsAffected() == 1, err
}
