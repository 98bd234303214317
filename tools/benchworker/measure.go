package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"os"
	"os/exec"
	"time"

	"github.com/jackc/pgx/v5"

	"triager/internal/devstack"
	"triager/internal/rig"
)

// liveFor is how long events are sent at half of full load.
const liveFor = 15 * time.Second

type measurement struct {
	took time.Duration
	// CPU times are in seconds, user and system, start-up included.
	workerCPU, replayCPU   float64
	peakBytes, deadLetters float64
	incidents, alerts      int
	asReplay               bool
	p99                    string
}

// measure has a worker drain the lines as a backlog and then, if live, take them again at half that rate.
func (b *bench) measure(ctx context.Context, name string, lines [][]byte, live bool) (m measurement, err error) {
	if err := devstack.ExecSQL(ctx, b.database, "CREATE DATABASE "+name); err != nil {
		return m, err
	}
	database, _ := url.Parse(b.database)
	database.Path = "/" + name
	env := []string{
		"TRIAGER_KAFKA_BROKERS=" + b.broker, "TRIAGER_KAFKA_TOPICS=" + name, "TRIAGER_KAFKA_GROUP=" + name,
		"TRIAGER_DATABASE_URL=" + database.String(), "TRIAGER_SECRET_KEY=" + devstack.RandomHex(32),
	}
	all := bytes.Join(lines, nil)
	var replayed map[string]string
	if replayed, m.replayCPU, err = b.replayed(ctx, all); err != nil {
		return m, err
	}
	if err := b.publish(ctx, env, bytes.NewReader(all)); err != nil {
		return m, err
	}
	w, err := rig.NewWorker(b.triager, env)
	if err != nil {
		return m, err
	}
	defer w.Close()
	started := time.Now()
	if err := w.Start(ctx); err != nil {
		return m, err
	}
	drained, err := m.await(ctx, w, len(lines))
	if err != nil {
		return m, err
	}
	m.took, m.workerCPU, m.deadLetters = time.Since(started), drained.Sum("process_cpu_seconds_total"), drained.Sum("triager_dead_letters_total")
	if err := m.compare(ctx, database.String(), replayed); err != nil || !live {
		return m, err
	}

	rate := float64(len(lines)) / m.took.Seconds() / 2
	count := int(rate * liveFor.Seconds())
	if err := b.publish(ctx, env, paced(lines, count, rate)); err != nil {
		return m, err
	}
	after, err := m.await(ctx, w, len(lines)+count)
	m.p99 = percentile(drained, after, float64(count))
	return m, err
}

func (b *bench) publish(ctx context.Context, env []string, lines io.Reader) error {
	cmd := exec.CommandContext(ctx, b.triager, "publish", "-")
	cmd.Env, cmd.Stdin, cmd.Stderr = env, lines, os.Stderr
	return cmd.Run()
}

// paced gives count of the lines at so many a second. Their ids and texts change, so that they are new events.
func paced(lines [][]byte, count int, rate float64) io.Reader {
	out, in := io.Pipe()
	go func() {
		defer in.Close()
		var started time.Time
		for i := range count {
			line := bytes.ReplaceAll(lines[i%len(lines)], []byte(`)"`), fmt.Appendf(nil, `) (%d)"`, i))
			if _, err := in.Write(line); err != nil {
				return
			}
			if i == 0 {
				started = time.Now() // the publisher has begun to read
			}
			time.Sleep(time.Until(started.Add(time.Duration(float64(i) / rate * float64(time.Second)))))
		}
	}()
	return out
}

// await returns the worker's metrics once it has stored so many records, and notes its memory meanwhile.
func (m *measurement) await(ctx context.Context, w *rig.Worker, records int) (devstack.Metrics, error) {
	for ctx.Err() == nil {
		metrics := w.Metrics(ctx)
		m.peakBytes = max(m.peakBytes, metrics.Sum("process_resident_memory_bytes"))
		if metrics.Sum("triager_records_total") >= float64(records) {
			return w.Metrics(ctx), nil // a scrape is not one instant
		}
		if ended, err := w.Exit(); ended {
			return "", errors.Join(fmt.Errorf("the worker ended: %s", w.Log()), err)
		}
		time.Sleep(100 * time.Millisecond)
	}
	return "", ctx.Err()
}

// percentile names the first bucket that holds 99% of the records stored between two scrapes.
func percentile(before, after devstack.Metrics, records float64) string {
	for _, bound := range []string{"0.025", "0.05", "0.1", "0.25", "0.5", "1", "2.5", "5", "15", "60"} {
		bucket := `triager_stored_after_seconds_bucket{le="` + bound + `"}`
		if after.Sum(bucket)-before.Sum(bucket) >= 0.99*records {
			return "under " + bound + " s"
		}
	}
	return "over 60 s"
}

// replayed returns replay's incidents, and the CPU time of a run that prints only the summary.
func (b *bench) replayed(ctx context.Context, lines []byte) (incidents map[string]string, cpu float64, _ error) {
	timed := exec.CommandContext(ctx, b.replay, "-")
	timed.Env, timed.Stdin = []string{}, bytes.NewReader(lines)
	if err := timed.Run(); err != nil {
		return nil, 0, fmt.Errorf("replay: %w", err)
	}
	listed := exec.CommandContext(ctx, b.replay, "--output", "jsonl", "-")
	listed.Env, listed.Stdin = []string{}, bytes.NewReader(lines)
	verdicts, err := listed.Output()
	if err != nil {
		return nil, 0, fmt.Errorf("replay: %w", err)
	}
	incidents = map[string]string{}
	for line := range bytes.Lines(verdicts) {
		var verdict struct {
			Incident *struct {
				ID         string
				Signals    []string
				EventCount int `json:"event_count"`
			}
		}
		if err := json.Unmarshal(line, &verdict); err != nil {
			return nil, 0, err
		}
		if in := verdict.Incident; in != nil {
			incidents[in.ID] = fmt.Sprint(in.Signals, in.EventCount)
		}
	}
	return incidents, (timed.ProcessState.UserTime() + timed.ProcessState.SystemTime()).Seconds(), nil
}

func (m *measurement) compare(ctx context.Context, database string, replayed map[string]string) error {
	conn, err := pgx.Connect(ctx, database)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	stored := map[string]string{}
	var id string
	var signals []string
	var events int
	rows, _ := conn.Query(ctx, "SELECT id, signals, event_count FROM incidents")
	if _, err := pgx.ForEachRow(rows, []any{&id, &signals, &events}, func() error {
		stored[id] = fmt.Sprint(signals, events)
		return nil
	}); err != nil {
		return err
	}
	m.incidents, m.asReplay = len(stored), maps.Equal(stored, replayed)
	return conn.QueryRow(ctx, "SELECT count(*) FROM outbox").Scan(&m.alerts)
}
