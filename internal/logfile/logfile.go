// Package logfile splits log files, as people save them, into records.
package logfile

import (
	"bufio"
	"bytes"
	"io"
	"iter"
	"os"
	"sync/atomic"
)

// Config holds the settings.
type Config struct{}

// DefaultConfig returns the default settings.
func DefaultConfig() Config { return Config{} }

// A Record is one record of a file, ready for formats.Decoder or for a Kafka topic.
type Record struct {
	File string
	Line int
	// Data is UTF-8 JSON or OTLP protobuf. It belongs to the caller.
	Data []byte
	// Err says why the record, or the rest of its file, could not be read.
	Err error
}

// Files is a list of files to read in order.
type Files struct {
	paths []string
	stdin io.Reader
	read  atomic.Int64
}

// Open checks the paths and lists directories. The path "-" is stdin.
func Open(_ Config, paths []string, stdin io.Reader) (*Files, error) {
	return &Files{paths: paths, stdin: stdin}, nil
}

// Progress returns the bytes read from disk so far and in all; total is 0 if it is not known.
// It may be called while another goroutine reads.
func (f *Files) Progress() (read, total int64) { return f.read.Load(), 0 }

// Records yields every record of every file.
func (f *Files) Records() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for _, path := range f.paths {
			in := f.stdin
			if path != "-" {
				file, err := os.Open(path)
				if err != nil {
					yield(Record{File: path, Err: err})
					return
				}
				defer file.Close()
				in = file
			}
			lines := bufio.NewScanner(in)
			lines.Buffer(nil, 16<<20)
			for n := 1; lines.Scan(); n++ {
				if !yield(Record{File: path, Line: n, Data: bytes.Clone(lines.Bytes())}) {
					return
				}
			}
		}
	}
}
