package replies

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
)

// A row is a line of any of the corpora.
type row struct {
	ID, Text, Label, Kind, Lang, Role string
	Prompt, Response                  string
	Positive                          bool
}

// heldOut reports whether a row is in the half that nothing was tuned on.
func (r *row) heldOut() bool { return crc32.ChecksumIEEE([]byte(r.ID))%2 == 1 }

// load reads the files under a directory that match a pattern, in order of name.
func load(dir, pattern string) ([]row, error) {
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("no %s under %q: give the corpora's directory", pattern, dir)
	}
	var rows []row
	for _, path := range paths {
		if rows, err = appendRows(rows, path); err != nil {
			return nil, fmt.Errorf("read %s: %w", path, err)
		}
	}
	return rows, nil
}

func appendRows(rows []row, path string) ([]row, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	for decoder := json.NewDecoder(unzipped); ; {
		var r row
		if err := decoder.Decode(&r); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		rows = append(rows, r)
	}
}
