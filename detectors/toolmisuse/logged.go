package toolmisuse

import (
	"slices"
	"strconv"
	"strings"

	"triager/event"
)

// messageAt returns the message that a field is part of, or an empty one.
func messageAt(ev *event.Event, field string) event.Message {
	number, _, _ := strings.Cut(strings.TrimPrefix(field, "messages["), "]")
	if i, err := strconv.Atoi(number); err == nil && i >= 0 && i < len(ev.Messages) {
		return ev.Messages[i]
	}
	return event.Message{}
}

// isThinking reports whether a reply is the model's reasoning, which repeats what it then refuses.
func isThinking(ev *event.Event, field string) bool { return messageAt(ev, field).Name == "reasoning" }

// withholdsUser reports whether the log left out words of the user, who may have asked for anything.
func withholdsUser(ev *event.Event) bool {
	return slices.ContainsFunc(ev.Uninspected, func(gap event.Gap) bool {
		withheld := gap.Reason == event.GapAbsent || gap.Reason == event.GapRedacted || gap.Reason == event.GapExternal
		return withheld && (gap.Field == "prompt" || messageAt(ev, gap.Field).Role == event.RoleUser)
	})
}
