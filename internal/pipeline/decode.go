package pipeline

import (
	"encoding/hex"
	"strconv"
	"time"

	"triager/event"
	"triager/internal/incident"
)

// An Input is one record of a topic or file.
type Input struct {
	// Source is the topic or file.
	Source string
	// Position tells the record from an identical one, such as "partition/offset" or its number in
	// the run. Events without an id get theirs from it and from their content.
	Position string
	// Received stands in for the time of events that have none. Zero means when the pipeline started.
	Received time.Time
	Data     []byte
}

// A Record is what an Input held.
type Record struct {
	// Err says why it is unreadable. It quotes no logged value.
	Err    error
	Format string
	Items  []*Item
	// Skipped counts entries that are not calls to a model; Dropped, events outside Options.From and To.
	Skipped, Dropped int
}

// Decode reads a record and gives each event an id. It inspects nothing.
func (p *Pipeline) Decode(in Input) Record {
	var record Record
	var events []event.Event
	record.Err = p.guard("decoder", func() error {
		decoded, err := p.decoder.Decode(in.Source, in.Data)
		record.Format, record.Skipped, events = decoded.Format, decoded.Skipped, decoded.Events
		return err
	})
	if record.Err != nil {
		return record
	}
	for i := range events {
		if !p.inRange(events[i].Time, in.Received) {
			record.Dropped++
			continue
		}
		record.Items = append(record.Items, p.newItem(&events[i], in, i))
	}
	return record
}

func (p *Pipeline) inRange(at, received time.Time) bool {
	if at.IsZero() {
		at = received
	}
	return at.IsZero() || !at.Before(p.opts.From) && (p.opts.To.IsZero() || at.Before(p.opts.To))
}

func (p *Pipeline) newItem(ev *event.Event, in Input, index int) *Item {
	item := &Item{Event: ev, key: contentKey(ev), received: in.Received}
	if ev.ID == "" {
		id := incident.KeyOf(string(item.key[:]), in.Position, strconv.Itoa(index))
		ev.ID = "evt_" + hex.EncodeToString(id[:10])
		// The time of arrival tells apart the same offset of a topic that was made again.
		item.key = incident.KeyOf(string(id[:]), in.Source, strconv.FormatInt(in.Received.UnixMilli(), 10))
	}
	if item.received.IsZero() {
		item.received = p.started
	}
	item.received = asStored(item.received)
	return item
}

// asStored drops what Postgres would, so that a time compares alike in both kinds of state.
func asStored(t time.Time) time.Time { return t.UTC().Truncate(time.Microsecond) }

// contentKey is equal for a producer's retry, and differs when an id is reused for other content.
func contentKey(ev *event.Event) incident.Key {
	parts := make([]string, 0, 16+5*len(ev.Messages)+3*len(ev.Tools))
	parts = append(parts, ev.ID, strconv.FormatInt(ev.Time.UnixMicro(), 10), ev.Tenant, ev.App, ev.User, ev.Session,
		ev.IP, ev.Country, ev.Model, ev.Canary, ev.System, ev.Prompt, ev.Response, strconv.Itoa(len(ev.Messages)))
	for _, m := range ev.Messages {
		parts = append(parts, m.Role, m.Content, m.Name, m.ToolCallID, strconv.Itoa(len(m.ToolCalls)))
		for _, call := range m.ToolCalls {
			parts = append(parts, call.ID, call.Function.Name, call.Function.Arguments)
		}
	}
	for _, tool := range ev.Tools {
		parts = append(parts, tool.Function.Name, tool.Function.Description, string(tool.Function.Parameters))
	}
	return incident.KeyOf(parts...)
}

// KafkaPosition is the Input.Position of a record of a topic.
func KafkaPosition(partition int, offset int64) string {
	return strconv.Itoa(partition) + "/" + strconv.FormatInt(offset, 10)
}
