// Package logged tells where a log left out the user's words. From there on, nobody can say what
// the user did not supply or ask for.
package logged

import (
	"strconv"
	"strings"

	"triager/event"
)

// MessageIndex returns the index of the message that a field is part of, or one past the last.
func MessageIndex(ev *event.Event, field string) int {
	number, _, _ := strings.Cut(strings.TrimPrefix(field, "messages["), "]")
	if i, err := strconv.Atoi(number); err == nil && i >= 0 && i < len(ev.Messages) {
		return i
	}
	return len(ev.Messages)
}

// FirstWithheld returns the index of the first user message that the logger withheld, -1 for the
// prompt, or one past the last message.
func FirstWithheld(ev *event.Event) int {
	first := len(ev.Messages)
	for _, gap := range ev.Uninspected {
		if gap.Reason != event.GapAbsent && gap.Reason != event.GapRedacted && gap.Reason != event.GapExternal {
			continue
		}
		if gap.Field == "prompt" {
			return -1
		}
		if i := MessageIndex(ev, gap.Field); i < first && ev.Messages[i].Role == event.RoleUser {
			first = i
		}
	}
	return first
}
