package replies

import (
	"hash/crc32"
	"path/filepath"

	"triager/internal/eval/jsonl"
)

// A row is a line of any of the corpora.
type row struct {
	ID, Text, Label, Kind, Lang, Role string
	Prompt, Response                  string
	Positive                          bool
}

// heldOut reports whether a row is in the half that nothing was tuned on.
func (r *row) heldOut() bool { return crc32.ChecksumIEEE([]byte(r.ID))%2 == 1 }

func load(dir, pattern string) ([]row, error) { return jsonl.Read[row](filepath.Join(dir, pattern)) }
