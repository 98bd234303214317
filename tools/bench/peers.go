package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

const (
	// longRun is how many events make start-up a small part of a run.
	longRun = 30_000
	// pythonSample keeps the slow stack to under a minute.
	pythonSample = 300
)

// peers takes turns in each round, so that a slow spell of the machine touches all alike.
func (b *bench) peers(ctx context.Context) error {
	path := filepath.Join(b.scratch, "log.jsonl")
	if err := os.WriteFile(path, b.traffic.lines, 0o600); err != nil {
		return err
	}
	long, err := b.save("long", b.traffic, shape{events: longRun})
	if err != nil {
		return err
	}
	type round struct {
		one, all, longOne, longAll cost
		gitleaks                   float64
	}
	rounds := make([]round, b.rounds)
	for i := range rounds {
		r := &rounds[i]
		if r.gitleaks, err = seconds(ctx, b.traffic.lines, b.program("gitleaks")); err != nil {
			return err
		}
		for _, run := range []struct {
			into    *cost
			oneCore bool
			path    string
		}{{&r.one, true, path}, {&r.all, false, path}, {&r.longOne, true, long}, {&r.longAll, false, long}} {
			if *run.into, err = b.replay(ctx, run.oneCore, run.path); err != nil {
				return err
			}
		}
	}
	n := float64(len(b.traffic.events))
	of := func(value func(round) float64) float64 { return median(rounds, value) }
	oneCore := of(func(r round) float64 { return n / r.one.wall })
	report("gitleaks' detect alone, one core, without start-up", "%.0f events/s", of(func(r round) float64 { return n / r.gitleaks }))
	report("replay, one core, with start-up", "%.0f events/s, %.2f times gitleaks", oneCore, of(func(r round) float64 { return r.gitleaks / r.one.wall }))
	report(fmt.Sprintf("replay, %d cores, with start-up", runtime.NumCPU()), "%.0f events/s, %.2f times one core",
		of(func(r round) float64 { return n / r.all.wall }), of(func(r round) float64 { return r.one.wall / r.all.wall }))
	report(fmt.Sprintf("replay, one core, stretched to %d events", longRun), "%.0f events/s, %.2f times gitleaks",
		of(func(r round) float64 { return longRun / r.longOne.wall }), of(func(r round) float64 { return longRun / r.longOne.wall / (n / r.gitleaks) }))
	report(fmt.Sprintf("replay, %d cores, stretched to %d events", runtime.NumCPU(), longRun), "%.0f events/s, %.2f times one core",
		of(func(r round) float64 { return longRun / r.longAll.wall }), of(func(r round) float64 { return r.longOne.wall / r.longAll.wall }))
	report("peak memory; time to first verdict on one core", "%.0f MB; %.2f s",
		of(func(r round) float64 { return r.longAll.peakMB }), of(func(r round) float64 { return r.one.firstOutput }))
	return b.pythonStack(ctx, oneCore)
}

func (b *bench) pythonStack(ctx context.Context, ours float64) error {
	if b.python == "" {
		report("Python stack", "not run")
		return nil
	}
	var sample []byte
	step, i, taken := max(len(b.traffic.events)/pythonSample, 1), 0, 0
	for line := range bytes.Lines(b.traffic.lines) {
		if i++; i%step == 0 {
			sample, taken = append(sample, line...), taken+1
		}
	}
	took, err := seconds(ctx, sample, b.python, filepath.Join("tools", "bench", "python", "stack.py"))
	if err != nil {
		return err
	}
	rate := float64(taken) / took
	report(fmt.Sprintf("Python stack, one core, without start-up, 1 event in %d", step), "%.1f events/s; replay is %.0f times that", rate, ours/rate)
	return nil
}

// seconds runs a peer that times itself.
func seconds(ctx context.Context, events []byte, program string, args ...string) (float64, error) {
	cmd := command(ctx, true, program, args...)
	cmd.Stdin = bytes.NewReader(events)
	out, err := cmd.Output()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", program, err)
	}
	return strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
}
