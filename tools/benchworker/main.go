// Command benchworker measures one worker from Apache Kafka to Postgres, beside replay on the same
// events. It starts its own servers on loopback.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"text/tabwriter"
	"time"

	"triager/internal/devstack"
	"triager/internal/rig"
)

func main() {
	events := flag.Int("events", 60_000, "how many events each load has")
	flag.Parse()
	if flag.NArg() == 0 || *events < 1000 || *events > 1_000_000 {
		fmt.Fprintln(os.Stderr, "usage: benchworker [-events 1000 to 1000000] LOG...")
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := run(ctx, flag.Args(), *events)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "benchworker:", err)
		os.Exit(1)
	}
}

// A bench is the servers and the programs.
type bench struct {
	dir, triager, replay string
	broker, database     string
}

func run(ctx context.Context, logs []string, events int) (err error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Minute)
	defer cancel()
	var b bench
	if b.dir, err = os.MkdirTemp("", "triager-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if b.triager, err = rig.Build(ctx, b.dir, "cmd/triager", ""); err != nil {
		return err
	}
	if b.replay, err = rig.Build(ctx, b.dir, "cmd/replay", ""); err != nil {
		return err
	}
	original, err := b.decode(ctx, logs)
	if err != nil {
		return err
	}
	postgres, err := devstack.StartPostgres(ctx, devstack.PostgresOptions{Durable: true})
	if err != nil {
		return err
	}
	defer postgres.Close()
	kafka, err := devstack.StartKafka(ctx, devstack.KafkaOptions{})
	if err != nil {
		return err
	}
	defer kafka.Close()
	b.broker, b.database = kafka.Addr, postgres.URL

	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	defer table.Flush()
	fmt.Fprintln(table, "load\tevents\tincidents\tas replay\talerts\tdead letters\tevents/s\tworker µs\treplay µs\tratio\tpeak MB\tp99 at half load")
	for i, load := range []struct {
		name  string
		lines [][]byte
		live  bool
	}{
		{"the log as it is", original, false},
		{"1% attacks", expand(original, events, 1), true},
		{"50% attacks", expand(original, events, 50), true},
	} {
		fmt.Fprintf(os.Stderr, "Measuring %s...\n", load.name)
		m, err := b.measure(ctx, fmt.Sprint("load", i), load.lines, load.live)
		if err != nil {
			return errors.Join(fmt.Errorf("%s: %w", load.name, err), context.Cause(ctx))
		}
		n := float64(len(load.lines))
		fmt.Fprintf(table, "%s\t%.0f\t%d\t%t\t%d\t%.0f\t%.0f\t%.0f\t%.0f\t%.2f\t%.0f\t%s\n", load.name, n, m.incidents, m.asReplay, m.alerts, m.deadLetters,
			n/m.took.Seconds(), 1e6*m.workerCPU/n, 1e6*m.replayCPU/n, m.workerCPU/m.replayCPU, m.peakBytes/1e6, m.p99)
	}
	return nil
}
