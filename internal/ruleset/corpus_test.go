package ruleset

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"triager/detectors"
)

// harmlessTexts reads the longer harmless training rows, parted by whether they are mostly ASCII.
func harmlessTexts(b *testing.B) map[string][]string {
	const shortest = 600
	files, _ := filepath.Glob(filepath.Join(os.Getenv("CORPORA"), "prompts", "*.train.jsonl.gz"))
	if len(files) == 0 {
		b.Skip("set CORPORA to a directory with prompts/*.train.jsonl.gz")
	}
	texts := map[string][]string{}
	for _, name := range files {
		file, err := os.Open(name)
		if err != nil {
			b.Fatal(err)
		}
		b.Cleanup(func() { file.Close() })
		unzipped, err := gzip.NewReader(file)
		if err != nil {
			b.Fatal(err)
		}
		for rows := json.NewDecoder(unzipped); rows.More(); {
			var row struct{ Text, Label string }
			if err := rows.Decode(&row); err != nil {
				b.Fatal(err)
			}
			script := "latin"
			if len([]rune(row.Text))*10 < len(row.Text)*9 {
				script = "other"
			}
			if row.Label == "benign" && len(row.Text) >= shortest {
				texts[script] = append(texts[script], row.Text)
			}
		}
	}
	return texts
}

// cpuTime is steadier than the clock on a shared machine.
func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkStages times real text. Each stage includes the ones before it.
func BenchmarkStages(b *testing.B) {
	set := mustBundled(b)
	for script, texts := range harmlessTexts(b) {
		for stage, name := range []string{"clean", "folded", "rules"} {
			b.Run(script+"/"+name, func(b *testing.B) {
				bytes, start := 0, cpuTime(b)
				for b.Loop() {
					for _, raw := range texts {
						bytes += len(raw)
						text := detectors.NewText(detectors.FromUser, raw)
						if clean := &text.Normalized().Clean; stage == 1 {
							clean.Folded()
						} else if stage == 2 {
							_, _, _ = set.Match(text)
						}
					}
				}
				b.ReportMetric(float64((cpuTime(b)-start).Microseconds())/float64(bytes>>10), "cpu-µs/KB")
			})
		}
	}
}
