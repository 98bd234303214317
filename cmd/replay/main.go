// Command replay runs old logs through Triager's pipeline.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"triager/internal/cli"
	"triager/internal/incident"
	"triager/internal/logfile"
	"triager/internal/pipeline"
	"triager/internal/replay"
)

func main() { cli.Main(rootCommand) }

func rootCommand(app *cli.App) *cobra.Command {
	cmd := &cobra.Command{Use: "replay PATH...", Args: cobra.MinimumNArgs(1)}
	output := cli.OutputFlag(cmd, "jsonl", "events")
	cmd.RunE = func(cmd *cobra.Command, paths []string) (failed error) {
		p, err := app.Pipeline(pipeline.Options{})
		if err != nil {
			return err
		}
		cfg, _ := app.Config()
		files, err := logfile.Open(cfg.Files, paths, app.Stdin)
		if err != nil {
			return cli.Usage(err)
		}
		out := bufio.NewWriter(app.Stdout)
		defer out.Flush()
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		state := incident.NewMemory(incident.DefaultMemoryEntries)
		for entry := range replay.FromFiles(files).Entries(cmd.Context()) {
			record := pipeline.Record{Err: entry.Err}
			if entry.Err == nil {
				record = p.Inspect([]pipeline.Input{entry.Input})[0]
			}
			if record.Err != nil {
				fmt.Fprintf(app.Stderr, "%s: %v\n", entry.Where(), record.Err)
				failed = fmt.Errorf("some records were unreadable")
			}
			results, _ := p.Commit(cmd.Context(), state, record.Items)
			for _, result := range results {
				if *output == "events" {
					_ = encoder.Encode(result.Event)
				} else {
					_ = encoder.Encode(result.Verdict)
				}
			}
		}
		return failed
	}
	return cmd
}
