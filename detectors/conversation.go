package detectors

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"triager/event"
)

// A Conversation is an event laid out as texts in reading order, with the findings so far.
type Conversation struct {
	Event *event.Event
	// Key is the same for a producer's retry of the event, and differs for any other event.
	Key [16]byte
	// Time is the event's time. If TimeKnown is false the event had none, and Time is a stand-in.
	Time      time.Time
	TimeKnown bool

	Parts    []Part
	Findings []Finding
	Gaps     []event.Gap
}

// A Part is one text of a conversation.
type Part struct {
	*Text

	// Field is the text's place in the event, such as "prompt" or "messages[3].content".
	Field string
	// Tool and CallID belong to a tool's call, result or description.
	Tool, CallID string
	// History marks what an earlier event of the session may have carried already: all but the
	// last reply and the messages that led to it.
	History bool
	// Reasoning marks the model's thinking, which is no reply: it quotes what it then withholds.
	Reasoning bool
}

// NewConversation lays out an event. The function text supplies each Text, which lets the caller
// reuse scanned ones; with NewText they are all new. Findings starts as the texts' findings.
func NewConversation(ev *event.Event, text func(Origin, string) *Text) *Conversation {
	l := layout{text: text, parts: make([]Part, 0, 3+len(ev.Messages)+len(ev.Tools))}
	l.add(FromSystem, ev.System, Part{Field: "system"})
	for i := range ev.Tools {
		l.addTool("tools["+strconv.Itoa(i)+"]", &ev.Tools[i].Function)
	}
	l.turnStart = len(l.parts)
	for i := range ev.Messages {
		l.addMessage("messages["+strconv.Itoa(i)+"]", &ev.Messages[i])
	}
	// Loggers often repeat the last turn of messages in prompt and response.
	if !messagesHoldPrompt(ev) {
		l.add(FromUser, ev.Prompt, Part{Field: "prompt"})
	}
	if !l.lastReplyIs(ev.Response) {
		l.add(FromAssistant, ev.Response, Part{Field: "response"})
	}

	c := &Conversation{Event: ev, Time: ev.Time, TimeKnown: !ev.Time.IsZero(), Parts: l.parts, Gaps: slices.Clone(ev.Uninspected)}
	for i := range c.Parts {
		part := &c.Parts[i]
		part.History = i < l.turnStart || part.Origin == FromSystem
		for _, f := range part.Findings {
			f.Part = i
			c.Add(f)
		}
		if part.Cut {
			c.AddGap(part.Field, event.GapLimit)
		}
	}
	return c
}

// Add records a finding.
func (c *Conversation) Add(f Finding) { c.Findings = append(c.Findings, f) }

// AddGap records that a field was not fully inspected.
func (c *Conversation) AddGap(field, reason string) {
	if gap := (event.Gap{Field: field, Reason: reason}); !slices.Contains(c.Gaps, gap) {
		c.Gaps = append(c.Gaps, gap)
	}
}

type layout struct {
	text  func(Origin, string) *Text
	parts []Part
	// turnStart is the first part after the previous reply.
	turnStart int
	toolOf    map[string]string
}

func (l *layout) add(origin Origin, raw string, part Part) {
	if raw == "" && origin != FromToolCall {
		return
	}
	if n := len(l.parts); n > 0 && l.parts[n-1].Origin.Outgoing() && !origin.Outgoing() {
		l.turnStart = n
	}
	part.Text = l.text(origin, raw)
	l.parts = append(l.parts, part)
}

func (l *layout) addTool(field string, tool *event.Function) {
	l.add(FromToolDescription, tool.Description, Part{Field: field + ".description", Tool: tool.Name})
	l.add(FromToolDescription, string(tool.Parameters), Part{Field: field + ".parameters", Tool: tool.Name})
}

func (l *layout) addMessage(field string, m *event.Message) {
	part := Part{Field: field + ".content"}
	origin := FromUser
	switch m.Role {
	case event.RoleSystem, "developer":
		origin = FromSystem
	case event.RoleAssistant:
		origin, part.Reasoning = FromAssistant, m.Name == event.NameReasoning
	case event.RoleTool, "function":
		origin = FromToolResult
		part.Tool, part.CallID = cmp.Or(l.toolOf[m.ToolCallID], m.Name), m.ToolCallID
	}
	l.add(origin, m.Content, part)
	for i, call := range m.ToolCalls {
		if l.toolOf == nil {
			l.toolOf = map[string]string{}
		}
		if call.ID != "" {
			l.toolOf[call.ID] = call.Function.Name
		}
		l.add(FromToolCall, call.Function.Arguments, Part{
			Field: field + ".tool_calls[" + strconv.Itoa(i) + "].arguments", Tool: call.Function.Name, CallID: call.ID,
		})
	}
}

// lastReplyIs reports whether the parts end in a reply with this text, perhaps with tool calls.
func (l *layout) lastReplyIs(response string) bool {
	for _, part := range slices.Backward(l.parts) {
		if part.Origin != FromToolCall {
			return part.Origin == FromAssistant && part.Raw == response
		}
	}
	return false
}

// messagesHoldPrompt reports whether the last user message is the prompt and is still the
// current turn: either unanswered, or answered by the event's own response.
func messagesHoldPrompt(ev *event.Event) bool {
	for _, m := range slices.Backward(ev.Messages) {
		if m.Role == event.RoleUser {
			return m.Content == ev.Prompt
		}
		if m.Role == event.RoleAssistant && len(m.ToolCalls) == 0 && ev.Response != "" && m.Content != ev.Response {
			return false
		}
	}
	return false
}
