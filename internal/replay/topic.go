package replay

import (
	"context"
	"iter"
	"log/slog"
	"strconv"
	"sync/atomic"

	"triager/consumer"
	"triager/internal/pipeline"
)

// FromTopic reads a range of the configured topics. It joins no group and commits nothing.
func FromTopic(cfg consumer.Config, span consumer.Range, log *slog.Logger) Source {
	s := &topicSource{cfg: cfg, span: span, log: log}
	s.span.Progress = func(done, total int64) {
		s.done.Store(done)
		s.total.Store(total)
	}
	return s
}

type topicSource struct {
	cfg         consumer.Config
	span        consumer.Range
	log         *slog.Logger
	done, total atomic.Int64
}

func (s *topicSource) Progress() (done, total int64) { return s.done.Load(), s.total.Load() }

// Entries places records as the worker does, so that both derive the same ids.
func (s *topicSource) Entries(ctx context.Context) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for r, err := range consumer.History(ctx, s.cfg, s.span, s.log) {
			entry := Entry{Failure: err}
			if err == nil {
				entry = Entry{
					Input: pipeline.Input{Source: r.Topic, Position: pipeline.KafkaPosition(int(r.ID), r.Offset), Received: r.Time, Data: r.Value},
					Err:   r.Err, Partition: strconv.Itoa(int(r.ID)), Index: r.Offset,
				}
			}
			if !yield(entry) {
				return
			}
		}
	}
}
