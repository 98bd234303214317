package leak

import (
	"strconv"
	"strings"

	"triager/detectors"
	"triager/event"
)

// messageOf returns the message that a field is part of, and its index, or nil.
func messageOf(ev *event.Event, field string) (*event.Message, int) {
	number, _, _ := strings.Cut(strings.TrimPrefix(field, "messages["), "]")
	if i, err := strconv.Atoi(number); err == nil && i >= 0 && i < len(ev.Messages) {
		return &ev.Messages[i], i
	}
	return nil, len(ev.Messages)
}

// lacksUserText reports whether the log left out words that the user wrote before this part, so
// that nobody can say what the user did not supply.
func (p *passage) lacksUserText() bool {
	if p.lastUser < 0 && p.part.Origin == detectors.FromToolCall {
		return true
	}
	_, current := messageOf(p.c.Event, p.part.Field)
	return p.firstWithheld < current
}

// firstWithheld returns the index of the first user message that the logger withheld, -1 for the
// prompt, or one past the last message.
func firstWithheld(ev *event.Event) int {
	first := len(ev.Messages)
	for _, gap := range ev.Uninspected {
		if gap.Reason != event.GapAbsent && gap.Reason != event.GapRedacted && gap.Reason != event.GapExternal {
			continue
		}
		if m, i := messageOf(ev, gap.Field); gap.Field == "prompt" {
			return -1
		} else if m != nil && m.Role == event.RoleUser {
			first = min(first, i)
		}
	}
	return first
}
