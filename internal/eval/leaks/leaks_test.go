package leaks

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeCorpus(t *testing.T, dir, name, rows string) {
	t.Helper()
	path := filepath.Join(dir, name+".jsonl.gz")
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	zipped := gzip.NewWriter(file)
	if _, err := io.WriteString(zipped, rows); err != nil {
		t.Fatal(err)
	}
	if err := zipped.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestAFigurePastItsBoundFails(t *testing.T) {
	for text, fails := range map[string]bool{"é kim@example.org": false, "é nobody is here": true} {
		e := mustEvaluation(t)
		e.Corpora, e.Out = t.TempDir(), io.Discard
		row := `{"id": "a/1", "text": "` + text + `", "spans": [{"label": "EMAIL_ADDRESS", "start": 2, "end": 17}]}`
		writeCorpus(t, e.Corpora, "pii/presidio-synth", row)
		writeCorpus(t, e.Corpora, "pii/presidio-cases", row)
		if err := e.measurePII(); err != nil || (len(e.failures) > 0) != fails {
			t.Errorf("%q: error %v, failures %v", text, err, e.failures)
		}
	}
}

func TestLeakyTrafficFails(t *testing.T) {
	e := mustEvaluation(t)
	e.Corpora, e.Out = t.TempDir(), io.Discard
	writeCorpus(t, e.Corpora, "traffic/exchanges", `{"id": "a", "response": "It is 2223 0031 2200 3222."}`)
	if err := e.measureTraffic(); err != nil || len(e.failures) == 0 || !strings.Contains(e.failures[len(e.failures)-1].Error(), "100.0% (1/1), over its ceiling") {
		t.Errorf("error %v, failures %v", err, e.failures)
	}
}
