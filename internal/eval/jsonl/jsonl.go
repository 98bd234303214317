// Package jsonl reads the rows of a corpus.
package jsonl

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// Read reads the JSON Lines files that match a pattern, in order of name. They may be gzipped.
func Read[Row any](pattern string) (rows []Row, err error) {
	paths, _ := filepath.Glob(pattern) // a wrong pattern matches nothing
	if len(paths) == 0 {
		return nil, fmt.Errorf("no %s; set CORPORA to the directory of the corpora", pattern)
	}
	for _, path := range paths {
		if rows, err = appendRows(rows, path); err != nil {
			return nil, fmt.Errorf("read %s: %w", path, err)
		}
	}
	return rows, nil
}

func appendRows[Row any](rows []Row, path string) ([]Row, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var in io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if in, err = gzip.NewReader(file); err != nil {
			return nil, err
		}
	}
	for decoder, n := json.NewDecoder(in), 1; ; n++ {
		var row Row
		if err := decoder.Decode(&row); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, fmt.Errorf("row %d: %w", n, err)
		}
		rows = append(rows, row)
	}
}
