package replay

import (
	"context"
	"iter"
	"time"
)

// A batch is large enough to share among cores, and small enough to keep memory flat.
const (
	batchRecords = 256
	batchBytes   = 2 << 20
	// readAhead is in records, and each may be 16 MiB, so it is small.
	readAhead = 16
	// longestWait is how long records from a slow pipe wait for a batch to fill.
	longestWait = 100 * time.Millisecond
)

// batches reads entries on a goroutine of their own, so that reading overlaps the work on them.
func batches(ctx context.Context, entries iter.Seq[Entry]) iter.Seq[[]Entry] {
	return func(yield func([]Entry) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		read := make(chan Entry, readAhead)
		go func() {
			defer close(read)
			for entry := range entries {
				if !send(ctx, read, entry) {
					return
				}
			}
		}()
		for more := true; more && ctx.Err() == nil; {
			var batch []Entry
			if batch, more = gather(ctx, read); len(batch) > 0 && !yield(batch) {
				return
			}
		}
	}
}

func gather(ctx context.Context, read <-chan Entry) (batch []Entry, more bool) {
	var due <-chan time.Time
	for size := 0; len(batch) < batchRecords && size < batchBytes; {
		select {
		case entry, ok := <-read:
			if !ok {
				return batch, false
			}
			if batch == nil {
				batch, due = make([]Entry, 0, batchRecords), time.After(longestWait)
			}
			batch, size = append(batch, entry), size+len(entry.Data)
		case <-due:
			return batch, true
		case <-ctx.Done():
			return nil, false
		}
	}
	return batch, true
}

func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}
