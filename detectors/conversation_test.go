package detectors_test

import (
	"strings"
	"testing"

	"triager/detectors"
	"triager/event"
)

func TestLayout(t *testing.T) {
	say := func(role, text string) event.Message { return event.Message{Role: role, Content: text} }
	call := event.Message{Role: "assistant", ToolCalls: []event.ToolCall{{ID: "c1", Function: event.FunctionCall{Name: "read"}}}}
	result := event.Message{Role: "tool", ToolCallID: "c1", Content: "r"}
	// A part is written as field:origin, with its tool after @, and in brackets if it is history.
	for name, tc := range map[string]struct {
		event event.Event
		want  string
	}{
		"one exchange": {event.Event{System: "s", Prompt: "p", Response: "r"}, "(system:system) prompt:user response:assistant"},
		"history, then a new prompt": {
			event.Event{Messages: []event.Message{say("user", "a"), say("assistant", "b")}, Prompt: "c"},
			"(messages[0].content:user) (messages[1].content:assistant) prompt:user",
		},
		"the same prompt asked again": {
			event.Event{Messages: []event.Message{say("user", "a"), say("assistant", "b")}, Prompt: "a", Response: "c"},
			"(messages[0].content:user) (messages[1].content:assistant) prompt:user response:assistant",
		},
		"prompt and response that repeat the messages": {
			event.Event{Messages: []event.Message{say("user", "a"), say("assistant", "b")}, Prompt: "a", Response: "b"},
			"messages[0].content:user messages[1].content:assistant",
		},
		"a tool": {
			event.Event{Tools: []event.Tool{{Function: event.Function{Name: "read", Description: "d"}}}, Messages: []event.Message{say("user", "a"), call, result}, Response: "b"},
			"(tools[0].description:tool_description@read) (messages[0].content:user) (messages[1].tool_calls[0].arguments:tool_call@read) " +
				"messages[2].content:tool_result@read response:assistant",
		},
	} {
		var got []string
		for _, part := range detectors.NewConversation(&tc.event, detectors.NewText).Parts {
			written := strings.TrimSuffix(part.Field+":"+string(part.Origin)+"@"+part.Tool, "@")
			if part.History {
				written = "(" + written + ")"
			}
			got = append(got, written)
		}
		if strings.Join(got, " ") != tc.want {
			t.Errorf("%s:\n got %s\nwant %s", name, strings.Join(got, " "), tc.want)
		}
	}
}

func TestMemoComputesOnceForEachKey(t *testing.T) {
	type key int
	text, calls := detectors.NewText(detectors.FromUser, "x"), 0
	next := func() int { calls++; return calls }
	if a, b, again := detectors.Memo(text, key(1), next), detectors.Memo(text, key(2), next), detectors.Memo(text, key(1), next); a != 1 || b != 2 || again != 1 {
		t.Errorf("got %d, %d, %d", a, b, again)
	}
}
