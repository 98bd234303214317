// Command evalagents measures how well hijacked agents are told from working ones, and fails if a
// figure has fallen behind its guard.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"triager/internal/eval/agents"
	"triager/internal/pipeline"
)

func main() {
	corpora := flag.String("corpora", os.Getenv("CORPORA"), "directory of the corpora")
	suites := flag.String("suites", "", "only these rows of the report, separated by commas")
	disable := flag.String("disable", "", "detectors to turn off, separated by commas")
	list := flag.Bool("list", false, "name each run of a tuning suite that is judged against its label")
	flag.Parse()
	wrong := io.Discard
	if *list {
		wrong = os.Stdout
	}
	if err := run(*corpora, names(*suites), names(*disable), wrong); err != nil {
		fmt.Fprintln(os.Stderr, "evalagents:", err)
		os.Exit(1)
	}
}

func names(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
}

func run(corpora string, suites, disabled []string, wrong io.Writer) error {
	runs, err := agents.Load(corpora)
	if err != nil {
		return err
	}
	runs = append(runs, agents.Scenarios()...)
	if len(suites) > 0 {
		runs = slices.DeleteFunc(runs, func(r agents.Run) bool { return !slices.Contains(suites, r.Split()) })
	}
	if len(runs) == 0 {
		return errors.New("there are no runs to judge")
	}
	cfg := pipeline.DefaultConfig()
	cfg.Detectors.Disabled = disabled
	p, err := pipeline.New(cfg, pipeline.Options{Workers: 1})
	if err != nil {
		return err
	}
	report, err := agents.Measure(context.Background(), p, runs, wrong)
	if err != nil {
		return err
	}
	if err := report.Write(os.Stdout); err != nil {
		return err
	}
	if short := report.Shortfalls(); short != nil {
		fmt.Printf("\nShort of the targets:\n%v\n", short)
	}
	return report.Check()
}
