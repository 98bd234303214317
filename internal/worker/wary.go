package worker

import (
	"context"
	"errors"
	"math"
	"time"

	"triager/consumer"
	"triager/internal/incident"
	"triager/internal/metrics"
)

// A record can end the process in ways that no recover catches: a fault in C code, memory running
// out, a hang that the health check cuts short. It would then end every worker that took its partition.
// So the first batch from a partition after a claim is noted in Postgres before it is touched.
const (
	// At this strike, which follows two tries that never came back, records are taken one at a time.
	singlyAt = 3
	// At this one, which follows two more tries at the record alone, it becomes a dead letter unread.
	condemnedAt = singlyAt + 3
	// pardonTimeout is short, as a worker that is stopping waits for it.
	pardonTimeout = 2 * time.Second
)

var errFatal = errors.New("workers died or hung on this record four times, so it was set aside unread")

// epochs holds the claim under which each partition last gave a batch.
type epochs map[consumer.Partition]int64

// note reports whether any of the moves is the first under its claim.
func (e epochs) note(moves []consumer.Move) (first bool) {
	for _, move := range moves {
		first = first || e[move.Partition] != move.Epoch
		e[move.Partition] = move.Epoch
	}
	return first
}

// tryWarily inspects and stores a job while no other is under way, so that a death can be laid at its door.
func (w *Worker) tryWarily(ctx context.Context, j *job) (err error) {
	strikes, err := w.strike(ctx, j.moves, 1, singlyAt)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			w.pardon(ctx, j.moves)
		}
	}()
	if strikes >= singlyAt {
		w.Logger.Warn("earlier tries at these records never finished; taking them one at a time", "records", len(j.entries))
		return w.trySingly(ctx, j)
	}
	w.inspect(j)
	return w.save(ctx, j)
}

func (w *Worker) trySingly(ctx context.Context, j *job) error {
	if len(j.entries) > 1 {
		first, second := j.halves()
		if err := w.trySingly(ctx, first); err != nil {
			return err
		}
		return w.trySingly(ctx, second)
	}
	for _, move := range j.moves {
		if len(j.entries) == 0 || move.Partition != j.entries[0].source.Partition {
			continue
		}
		strikes, err := w.strike(ctx, []consumer.Move{move}, singlyAt+1, math.MaxInt32)
		if err != nil {
			return err
		}
		if strikes >= condemnedAt {
			j.entries[0].held.Err, j.entries[0].cause = errFatal, metrics.CauseFatal
		}
	}
	w.inspect(j)
	return w.save(ctx, j)
}

func (w *Worker) strike(ctx context.Context, moves []consumer.Move, floor, ceiling int) (strikes int, _ error) {
	state := patientState{w: w, state: w.Store.State("", w.ledger.Strike(moves, floor, ceiling, &strikes))}
	err := state.Update(ctx, func(incident.Tx) (*incident.Changes, error) { return &incident.Changes{}, nil })
	return strikes, err
}

// pardon takes a try back that ended with the worker alive. Otherwise a few restarts while Postgres
// refuses writes would condemn a sound record.
func (w *Worker) pardon(ctx context.Context, moves []consumer.Move) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), pardonTimeout)
	defer cancel()
	_ = w.ledger.Pardon(ctx, moves) // the strike then stands, and it takes several
}
