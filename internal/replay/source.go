package replay

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"time"

	"triager/internal/logfile"
	"triager/internal/pipeline"
)

// A batch is large enough to share among cores, and small enough to keep memory flat.
const (
	batchRecords = 256
	batchBytes   = 4 << 20
	// idleFlush is how long records from a quiet pipe wait for company.
	idleFlush = 100 * time.Millisecond
)

// An Entry is one record of a source, or the reason that it could not be read.
type Entry struct {
	pipeline.Input

	// Line places the record in a file. It is 0 for other sources.
	Line int
	Err  error
	// Stream and Index say how far a stored run has come: Index grows within a Stream.
	Stream string
	Index  int64
}

// Where names the entry's place for a person.
func (e *Entry) Where() string {
	switch {
	case e.Line > 0:
		return fmt.Sprintf("%s:%d", e.Source, e.Line)
	case e.Err != nil:
		return e.Source
	default:
		return e.Source + "/" + e.Position
	}
}

// A Source is a finite supply of records.
type Source interface {
	Entries(ctx context.Context) iter.Seq[Entry]
	// Progress may be called at any time. total is 0 if it is not known.
	Progress() (done, total int64)
}

// FromFiles reads log files in order.
func FromFiles(files *logfile.Files) Source { return fileSource{files} }

type fileSource struct{ *logfile.Files }

// Entries numbers records within their file, not by line, so that ids do not depend on layout.
func (s fileSource) Entries(context.Context) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		counts := map[string]int64{}
		for r := range s.Records() {
			counts[r.File]++
			input := pipeline.Input{Source: r.File, Position: strconv.FormatInt(counts[r.File], 10), Data: r.Data}
			if !yield(Entry{Input: input, Line: r.Line, Err: r.Err, Stream: r.File, Index: counts[r.File]}) {
				return
			}
		}
	}
}
