package logfile

import (
	"bytes"
	"iter"
	"slices"

	"triager/internal/formats"
)

// joinStreams makes one record of the chunks of a streamed answer, whose words are cut across them.
func joinStreams(records iter.Seq[Record]) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		var stream Record
		var streamID string
		flush := func() bool {
			whole := stream
			whole.Data, stream = append(whole.Data, ']'), Record{}
			return len(whole.Data) == 1 || yield(whole)
		}
		for r := range records {
			var chunk formats.Chunk
			isChunk := false
			if stream.Data != nil || mayStartStream(r.Data) {
				chunk, isChunk = formats.StreamChunk(r.Data)
			}
			continues := isChunk && !chunk.IsFirst && r.File == stream.File && (chunk.ID == "" || streamID == "" || chunk.ID == streamID) &&
				len(stream.Data)+len(r.Data)+2 <= formats.MaxRecordBytes
			switch {
			case continues:
				stream.Data = append(append(stream.Data, ','), r.Data...)
			case stream.Data != nil && !flush():
				return
			case isChunk:
				stream, streamID = Record{File: r.File, Line: r.Line, Data: append([]byte("["), r.Data...)}, ""
			case !yield(r):
				return
			}
			if chunk.ID != "" {
				streamID = chunk.ID
			}
		}
		flush()
	}
}

// mayStartStream spares ordinary records a second parsing.
func mayStartStream(data []byte) bool {
	start := data[:min(len(data), 300)]
	for _, sign := range []string{`.chunk"`, `"delta"`, `"message_start"`, `"response.created"`, `"messageStart"`} {
		if bytes.Contains(start, []byte(sign)) {
			return true
		}
	}
	return false
}

// mostHeldBytes is above the largest batch that OpenAI or Anthropic accepts.
const mostHeldBytes = 300 << 20

// halves holds lines of a batch's files until the line with the same custom id comes.
type halves struct {
	yield   func(Record) bool
	inOrder []*Record
	waiting map[formats.Half][]*Record
	bytes   int
}

// joinBatches pairs the requests of a batch with its results, if their files are read one after the other.
func joinBatches(records iter.Seq[Record]) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		h, file := halves{yield: yield, waiting: map[formats.Half][]*Record{}}, ""
		for r := range records {
			var half formats.Half
			isHalf, isFirst := false, r.File != file
			if isFirst || len(h.inOrder) > 0 {
				half, isHalf = formats.BatchHalf(r.Data)
			}
			file = r.File
			if (isFirst && !isHalf || h.bytes > mostHeldBytes) && !h.flush() {
				return
			}
			if isHalf && !h.add(r, half) || !isHalf && !yield(r) {
				return
			}
		}
		h.flush()
	}
}

func (h *halves) add(r Record, half formats.Half) bool {
	const costOfRecord = 200
	other := formats.Half{CustomID: half.CustomID, IsRequest: !half.IsRequest}
	if held := h.waiting[other]; len(held) > 0 && len(held[0].Data)+len(r.Data) <= formats.MaxRecordBytes {
		first := bytes.TrimSpace(held[0].Data)
		r.Data = slices.Concat(first[:len(first)-1], []byte(","), bytes.TrimSpace(r.Data)[1:])
		h.bytes -= len(held[0].Data)
		held[0].Data, h.waiting[other] = nil, held[1:]
		return h.yield(r)
	}
	h.inOrder, h.waiting[half], h.bytes = append(h.inOrder, &r), append(h.waiting[half], &r), h.bytes+len(r.Data)+costOfRecord
	return true
}

func (h *halves) flush() bool {
	for _, r := range h.inOrder {
		if r.Data != nil && !h.yield(*r) {
			return false
		}
	}
	h.inOrder, h.bytes = nil, 0
	clear(h.waiting)
	return true
}
