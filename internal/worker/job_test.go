package worker

import (
	"maps"
	"testing"

	"pgregory.net/rapid"

	"triager/consumer"
)

// However a job is halved, each part must move the offsets past its own records and no others'.
func TestHalvesMoveOffsetsPastExactlyTheirRecords(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole, ends := drawJob(t)
		stored := map[consumer.Partition]int64{}
		var store func(j *job)
		store = func(j *job) {
			if len(j.entries) > 1 && rapid.Bool().Draw(t, "halve") {
				first, second := j.halves()
				store(first)
				store(second)
				return
			}
			before := maps.Clone(stored)
			for _, move := range j.moves {
				if move.From != stored[move.Partition] || move.To <= move.From {
					t.Fatalf("a move from %d to %d follows %d", move.From, move.To, stored[move.Partition])
				}
				stored[move.Partition] = move.To
			}
			for _, e := range j.entries {
				if r := e.source; r.Offset < before[r.Partition] || r.Offset >= stored[r.Partition] {
					t.Fatalf("offset %d is stored with the move from %d to %d", r.Offset, before[r.Partition], stored[r.Partition])
				}
			}
		}
		if store(whole); !maps.Equal(stored, ends) {
			t.Fatalf("the offsets end at %v, want %v", stored, ends)
		}
	})
}

func drawJob(t *rapid.T) (*job, map[consumer.Partition]int64) {
	whole, ends := &job{}, map[consumer.Partition]int64{}
	for range rapid.IntRange(1, 30).Draw(t, "offsets") {
		p := consumer.Partition{ID: rapid.Int32Range(0, 3).Draw(t, "partition")}
		if rapid.Bool().Draw(t, "record and not marker") {
			whole.entries = append(whole.entries, entry{source: consumer.Record{Partition: p, Offset: ends[p]}})
		}
		ends[p]++
	}
	for id := range int32(4) {
		if p := (consumer.Partition{ID: id}); ends[p] > 0 {
			whole.moves = append(whole.moves, consumer.Move{Partition: p, To: ends[p]})
		}
	}
	return whole, ends
}
