package consumer

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// The layout of a record batch, from the "Message Format" chapter of Kafka's documentation.
const (
	lengthAt      = 8
	prefixBytes   = 12 // the first offset and the length, which counts what follows
	magicAt       = 16
	checksumFrom  = 21
	logAppendTime = 1 << 3
)

// A segment is one of Kafka's record batches, still compressed, or a run of offsets to pass over.
type segment struct {
	// The segment covers offsets from `from` up to, but not including, `next`.
	from, next int64
	// size is what it counts against the buffer.
	size int
	// batch has no records if there is nothing to deliver.
	batch kmsg.RecordBatch
	// damage says why raw, the whole batch, cannot be read.
	damage error
	raw    []byte

	fetched time.Time
}

// split cuts a partition's fetched bytes into segments that start at offset `from`. Transaction
// markers and the batches of aborted transactions become empty segments. A last batch that the
// broker cut short is left for the next fetch.
func split(data []byte, from int64, aborted []kmsg.FetchResponseTopicPartitionAbortedTransaction) []segment {
	slices.SortFunc(aborted, func(a, b kmsg.FetchResponseTopicPartitionAbortedTransaction) int {
		return cmp.Compare(a.FirstOffset, b.FirstOffset)
	})
	aborting := map[int64]bool{} // by producer
	now := time.Now()
	var segments []segment
	for len(data) > magicAt {
		size := prefixBytes + int(binary.BigEndian.Uint32(data[lengthAt:]))
		if size > len(data) || size <= magicAt {
			break
		}
		// A copy, so that a segment that waits does not keep the whole response alive.
		raw := bytes.Clone(data[:size])
		data = data[size:]

		s := segment{from: from, size: size, fetched: now}
		if s.damage = parseBatch(&s.batch, raw); s.damage != nil {
			// Its record count cannot be trusted, so only one offset is given up.
			s.from = max(from, int64(binary.BigEndian.Uint64(raw)))
			s.next, s.raw, s.batch = s.from+1, raw, kmsg.RecordBatch{}
		} else {
			s.next = s.batch.FirstOffset + int64(s.batch.LastOffsetDelta) + 1
		}
		for len(aborted) > 0 && aborted[0].FirstOffset < s.next {
			aborting[aborted[0].ProducerID] = true
			aborted = aborted[1:]
		}
		switch attributes := protocol.Attributes(s.batch.Attributes); {
		case attributes.Control():
			delete(aborting, s.batch.ProducerID)
			s.batch.NumRecords = 0
		case attributes.Transactional() && aborting[s.batch.ProducerID]:
			s.batch.NumRecords = 0
		}
		if s.next > from {
			segments, from = append(segments, s), s.next
		}
	}
	return segments
}

func parseBatch(batch *kmsg.RecordBatch, raw []byte) error {
	if magic := raw[magicAt]; magic != 2 {
		return fmt.Errorf("message format %d is not supported: it needs format 2, of Kafka 0.11 and later", magic)
	}
	if batch.ReadFrom(raw) != nil {
		return errors.New("the record batch is damaged: its header is incomplete")
	}
	if crc32.Checksum(raw[checksumFrom:], crc32.MakeTable(crc32.Castagnoli)) != uint32(batch.CRC) {
		return errors.New("the record batch is damaged: its checksum is wrong")
	}
	return nil
}
