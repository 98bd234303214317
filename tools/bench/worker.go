package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/segmentio/kafka-go"

	"triager/internal/devstack"
)

const (
	backlog    = 60_000
	users      = 2000
	partitions = 6
	pacedFor   = 20 * time.Second
	patience   = 10 * time.Minute
)

// A site is the private Kafka and Postgres, which share the machine's cores with the worker.
type site struct {
	*bench

	broker, database string
	runs             int
}

func (b *bench) worker(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	postgres, err := devstack.StartPostgres(ctx, devstack.PostgresOptions{Durable: true})
	if err != nil {
		return err
	}
	defer postgres.Close()
	broker, err := devstack.StartKafka(ctx, devstack.KafkaOptions{})
	if err != nil {
		return err
	}
	defer broker.Close()
	s := &site{bench: b, broker: broker.Addr, database: postgres.URL}

	for _, attackEvery := range []int{100, 2} {
		traffic := shape{events: backlog, users: users, attackEvery: attackEvery}
		rate, err := s.throughput(ctx, traffic)
		if err != nil {
			return err
		}
		if err := s.latency(ctx, traffic, rate/2); err != nil {
			return err
		}
	}
	return nil
}

// A trial is one worker on a new topic and empty tables.
type trial struct {
	*site

	topic, addr string
	writer      *kafka.Writer
	db          *pgx.Conn
	process     *exec.Cmd
}

func (s *site) newTrial(ctx context.Context) (t *trial, err error) {
	s.runs++
	t = &trial{site: s, topic: fmt.Sprint("bench-", s.runs)}
	t.writer = &kafka.Writer{
		Addr: kafka.TCP(s.broker), Topic: t.topic, Balancer: &kafka.Hash{}, RequiredAcks: kafka.RequireAll,
		BatchTimeout: 5 * time.Millisecond, BatchSize: 400, BatchBytes: 16 << 20, Transport: &kafka.Transport{},
	}
	created, err := (&kafka.Client{Addr: t.writer.Addr}).CreateTopics(ctx, &kafka.CreateTopicsRequest{
		Topics: []kafka.TopicConfig{{Topic: t.topic, NumPartitions: partitions, ReplicationFactor: 1}},
	})
	if err != nil {
		return nil, err
	}
	if t.addr, err = devstack.FreeAddr(); err != nil {
		return nil, err
	}
	if err := devstack.ExecSQL(ctx, s.database, `DROP SCHEMA public CASCADE; CREATE SCHEMA public`); err != nil {
		return nil, err
	}
	t.db, err = pgx.Connect(ctx, s.database)
	return t, errors.Join(err, created.Errors[t.topic])
}

func (t *trial) start(ctx context.Context) error {
	t.process = command(ctx, false, t.program("triager"), "serve", "--brokers", t.broker, "--topics", t.topic, "--group", t.topic, "--http-addr", t.addr)
	t.process.Env = append(t.process.Env, "TRIAGER_DATABASE_URL="+t.database, "TRIAGER_SECRET_KEY="+devstack.RandomHex(32))
	t.process.Stderr = nil
	return t.process.Start()
}

// stop returns the worker's processor time.
func (t *trial) stop(ctx context.Context) float64 {
	t.writer.Close()
	t.db.Close(ctx)
	if t.process == nil || t.process.Process == nil {
		return 0
	}
	if t.process.ProcessState == nil {
		_ = t.process.Process.Signal(syscall.SIGTERM) // it may have ended already
		_ = t.process.Wait()
	}
	return (t.process.ProcessState.UserTime() + t.process.ProcessState.SystemTime()).Seconds()
}

func (t *trial) messages(s shape, from, to int) []kafka.Message {
	messages := make([]kafka.Message, 0, to-from)
	for i := from; i < to; i++ {
		ev := t.traffic.nth(i, s)
		value, _ := json.Marshal(ev) // it was decoded from JSON
		messages = append(messages, kafka.Message{Key: []byte(ev.Session), Value: value})
	}
	return messages
}

// await returns when the worker has stored a number of records, and how many it had by then.
func (t *trial) await(ctx context.Context, records int) (time.Time, float64, error) {
	for ctx.Err() == nil {
		if metrics, err := devstack.Scrape(ctx, t.addr); err == nil && metrics.Sum("triager_records_total") >= float64(records) {
			return time.Now(), metrics.Sum("triager_records_total"), nil
		}
		time.Sleep(100 * time.Millisecond)
	}
	return time.Time{}, 0, fmt.Errorf("the worker did not store %d records: %w", records, ctx.Err())
}

// throughput drains a backlog, and compares the processor time with replay's on the same events.
func (s *site) throughput(ctx context.Context, traffic shape) (rate float64, err error) {
	t, err := s.newTrial(ctx)
	if err != nil {
		return 0, err
	}
	defer t.stop(ctx)
	for from := 0; from < traffic.events; from += 2000 {
		if err := t.writer.WriteMessages(ctx, t.messages(traffic, from, min(from+2000, traffic.events))...); err != nil {
			return 0, err
		}
	}
	if err := t.start(ctx); err != nil {
		return 0, err
	}
	began, early, err := t.await(ctx, 1)
	if err != nil {
		return 0, err
	}
	ended, _, err := t.await(ctx, traffic.events)
	if err != nil {
		return 0, err
	}
	var flagged, bytes float64
	err = t.db.QueryRow(ctx, `SELECT sum(event_count), pg_total_relation_size('incidents') + pg_total_relation_size('incident_events')
		+ pg_total_relation_size('marks') + pg_total_relation_size('vault') FROM incidents`).Scan(&flagged, &bytes)
	if err != nil {
		return 0, err
	}
	peak, cpu := peakMB(t.process.Process.Pid), t.stop(ctx)

	path, err := s.save("worker", s.traffic, traffic)
	if err != nil {
		return 0, err
	}
	replayed, err := s.replay(ctx, false, path)
	n := float64(traffic.events)
	rate = (n - early) / ended.Sub(began).Seconds()
	report(fmt.Sprintf("Kafka to Postgres, %d%% attacks (%.1f%% flagged)", 100/traffic.attackEvery, 100*flagged/n),
		"%.0f events/s, %.0f MB, %.1f KB stored a flagged event", rate, peak, bytes/flagged/1000)
	report("  the worker's processor time", "%.0f µs an event, %.2f times replay's", 1e6*cpu/n, cpu/replayed.cpu)
	return rate, err
}

// latency publishes at a steady rate, and times each incident from when its event was due to be
// published until a query sees it.
func (s *site) latency(ctx context.Context, traffic shape, rate float64) error {
	t, err := s.newTrial(ctx)
	if err != nil {
		return err
	}
	defer t.stop(ctx)
	total := int(rate * pacedFor.Seconds())
	messages := t.messages(traffic, 0, total+1)
	if err := errors.Join(t.start(ctx), t.writer.WriteMessages(ctx, messages[total])); err != nil {
		return err
	}
	if _, _, err := t.await(ctx, 1); err != nil {
		return err
	}
	started := time.Now()
	due := func(i int) time.Time { return started.Add(time.Duration(float64(i) / rate * float64(time.Second))) }
	finished := make(chan error, 1)
	go func() {
		var err error
		for sent := 0; sent < total && err == nil; {
			time.Sleep(10 * time.Millisecond)
			upTo := min(int(time.Since(started).Seconds()*rate), total)
			err, sent = t.writer.WriteMessages(ctx, messages[sent:upTo]...), upTo
		}
		if err == nil {
			_, _, err = t.await(ctx, total+1)
		}
		finished <- err
	}()

	var delays []float64
	var since time.Time
	for done := false; !done; {
		select {
		case err := <-finished:
			if done = true; err != nil {
				return err
			}
		case <-time.After(25 * time.Millisecond):
		}
		// One worker commits one batch at a time, so created_at only grows.
		rows, _ := t.db.Query(ctx, `SELECT substr(session, 2)::int, created_at FROM incidents WHERE created_at > $1 ORDER BY created_at`, since)
		var i int
		if _, err := pgx.ForEachRow(rows, []any{&i, &since}, func() error {
			if i < total {
				delays = append(delays, time.Since(due(i)).Seconds())
			}
			return nil
		}); err != nil {
			return err
		}
	}
	if slices.Sort(delays); len(delays) == 0 {
		return errors.New("no incident was stored")
	}
	report(fmt.Sprintf("  publish to stored incident at %.0f events/s", rate), "median %.2f s, p99 %.2f s, of %d", delays[len(delays)/2], delays[len(delays)*99/100], len(delays))
	return nil
}
