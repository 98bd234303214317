package main

import (
	"flag"
	"io"
	"testing"

	"triager/internal/cli"
)

var benchLog = flag.String("log", "", "the log that BenchmarkReplay reads")

// BenchmarkReplay is for profiling the whole command; `make bench` has the figures.
func BenchmarkReplay(b *testing.B) {
	if *benchLog == "" {
		b.Skip("name a log with -log")
	}
	for b.Loop() {
		app := &cli.App{Stdout: io.Discard, Stderr: b.Output()}
		if status := app.Run(b.Context(), rootCommand(app), []string{"--output", "jsonl", *benchLog}); status != cli.ExitOK {
			b.Fatalf("exit status %d", status)
		}
	}
}
