package store

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/jackc/pgx/v5"

	"triager/internal/incident"
)

func vaultContext(incidentID string, seq int) string {
	return fmt.Sprintf("vault/%s/%d", incidentID, seq)
}

func (s *Store) queueVault(batch *pgx.Batch, records []*incident.Record) error {
	if !s.opts.Vault || s.opts.Keys == nil {
		return nil
	}
	var ids []string
	var seqs []int
	var sealed [][]byte
	for _, r := range records {
		if len(r.Originals) == 0 {
			continue
		}
		plain, err := json.Marshal(r.Originals)
		if err != nil {
			return err
		}
		ids, seqs = append(ids, r.IncidentID), append(seqs, r.Seq)
		sealed = append(sealed, s.opts.Keys.Seal(plain, vaultContext(r.IncidentID, r.Seq)))
	}
	if len(ids) > 0 {
		batch.Queue(`INSERT INTO vault (incident_id, seq, sealed) SELECT * FROM unnest($1::text[], $2::int[], $3::bytea[])
			ON CONFLICT DO NOTHING`, ids, seqs, sealed)
	}
	return nil
}

// Originals returns what the placeholders of one stored event stand for. The error is ErrNotFound
// if the vault was off, or the entry has expired.
func (s *Store) Originals(ctx context.Context, incidentID string, seq int) (map[string]string, error) {
	if s.opts.Keys == nil {
		return nil, errNoKey
	}
	var sealed []byte
	err := s.pool.QueryRow(ctx, `SELECT sealed FROM vault WHERE incident_id = $1 AND seq = $2`, incidentID, seq).Scan(&sealed)
	if err != nil {
		return nil, notFound(err)
	}
	plain, err := s.opts.Keys.Open(sealed, vaultContext(incidentID, seq))
	if err != nil {
		return nil, err
	}
	var originals map[string]string
	return originals, json.Unmarshal(plain, &originals)
}

// A Rotation counts what Rotate did.
type Rotation struct {
	Resealed int
	// Unreadable values are sealed under a key that is neither current nor previous. They are left as they are.
	Unreadable int
}

// sealedTables gives, for each table of sealed values, a unique key to walk by and the context of a row.
var sealedTables = []struct {
	name, key, keyTypes, context string
	first                        []any
	batch                        int
}{
	{"vault", "incident_id, seq", "$2::text, $3::int", `'vault/' || incident_id || '/' || seq`, []any{"", 0}, 500},
	{"dead_letters", "id", "$2::bigint", `'dead/' || topic || '/' || partition || '/' || kafka_offset`, []any{0}, 8},
}

// Rotate seals under the current key all that is sealed under a previous one. It works in small
// batches beside running workers, and can be run again after an interruption.
func (s *Store) Rotate(ctx context.Context) (Rotation, error) {
	var done Rotation
	if s.opts.Keys == nil {
		return done, errNoKey
	}
	for _, table := range sealedTables {
		read := fmt.Sprintf(`SELECT sealed, %[4]s, %[2]s FROM %[1]s WHERE (%[2]s) > (%[3]s)
			AND substring(sealed FOR length($1::bytea)) <> $1 ORDER BY %[2]s LIMIT %[5]d`, table.name, table.key, table.keyTypes, table.context, table.batch)
		write := fmt.Sprintf(`UPDATE %s SET sealed = $1 WHERE (%s) = (%s)`, table.name, table.key, table.keyTypes)
		for after := table.first; after != nil; {
			var err error
			if after, err = s.reseal(ctx, read, write, after, &done); err != nil {
				return done, fmt.Errorf("rotate %s: %w", table.name, err)
			}
		}
	}
	return done, nil
}

// reseal handles one batch, and returns the key of its last row, or nil at the end.
func (s *Store) reseal(ctx context.Context, read, write string, after []any, done *Rotation) (last []any, err error) {
	rows, _ := s.pool.Query(ctx, read, append([]any{s.opts.Keys.Header()}, after...)...)
	found, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) ([]any, error) { return row.Values() })
	if err != nil {
		return nil, err
	}
	var batch pgx.Batch
	for _, row := range found {
		sealed, _ := row[0].([]byte)
		rowContext, _ := row[1].(string)
		last = row[2:]
		plain, err := s.opts.Keys.Open(sealed, rowContext)
		if err != nil {
			done.Unreadable++
			continue
		}
		batch.Queue(write, append([]any{s.opts.Keys.Seal(plain, rowContext)}, last...)...)
	}
	if err := s.pool.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, err
	}
	done.Resealed += batch.Len()
	return last, nil
}
