package body

import (
	"cmp"
	"regexp"
	"strings"

	"triager/event"
	"triager/internal/formats/tree"
)

type partKind int

const (
	otherPart partKind = iota
	textPart
	reasoningPart
	callPart
	resultPart
	documentPart
	mediaPart
	// hiddenPart is content that the provider has encrypted; silentPart has none.
	hiddenPart
	pointerPart
	silentPart
)

var partKinds = func() map[string]partKind {
	kinds := map[string]partKind{}
	for kind, types := range map[partKind]string{
		textPart:      "text input_text output_text refusal summary_text",
		reasoningPart: "thinking reasoning reasoning_text",
		callPart:      "tool_use tool-call tool_call mcp_approval_request",
		resultPart:    "tool-result tool_result tool-return tool-error tool_call_response server_tool_call_response function_response",
		documentPart:  "document search_result resource",
		mediaPart: "image image_url input_image image_file image-url image-data audio audio_url audio-url input_audio output_audio video video_url " +
			"video-url file input_file file-data document-url blob uri binary media container_upload computer_screenshot image_generation_call",
		hiddenPart:  "redacted_thinking redacted-reasoning",
		pointerPart: "item_reference",
		silentPart:  "step-start mcp_approval_response",
	} {
		for name := range strings.FieldsSeq(types) {
			kinds[name] = kind
		}
	}
	return kinds
}()

// untypedParts are the blocks of Bedrock's Converse and of Gemini, which a key alone tells apart.
var untypedParts = []struct {
	key  string
	kind partKind
}{
	{"toolUse", callPart}, {"functionCall", callPart}, {"executableCode", callPart},
	{"toolResult", resultPart}, {"functionResponse", resultPart}, {"codeExecutionResult", resultPart},
	{"reasoningContent", reasoningPart}, {"document", documentPart}, {"searchResult", documentPart},
	{"image", mediaPart}, {"video", mediaPart}, {"inlineData", mediaPart}, {"fileData", mediaPart}, {"cachePoint", silentPart},
}

func partKindOf(part *tree.Value) partKind {
	kind, _ := classify(part)
	return kind
}

// classify returns a part's kind, and the object that holds its fields.
func classify(part *tree.Value) (partKind, *tree.Value) {
	if !part.Is(tree.Object) {
		return otherPart, part
	}
	name := part.Get("type", "part_kind").Word()
	if kind, ok := partKinds[name]; ok {
		return kind, part
	}
	switch {
	case strings.HasSuffix(name, "_call_output") || strings.HasSuffix(name, "_tool_result") || name == "function_call_result":
		return resultPart, part
	case strings.HasSuffix(name, "_call") || strings.HasSuffix(name, "_tool_use") || part.Get("function").Has("arguments"):
		return callPart, part
	case part.Has("role"):
		return otherPart, part
	case part.Has("toolCallId") && part.Has("toolName") && part.Has("result", "output"):
		return resultPart, part
	case part.Has("toolCallId") && part.Has("toolName") && part.Has("input", "args"):
		return callPart, part
	}
	for _, untyped := range untypedParts {
		if inner := part.Get(untyped.key); inner.Is(tree.Object) && name == "" {
			return untyped.kind, inner
		}
	}
	switch {
	case name != "" || !part.Member("text").Is(tree.String) || !onlyText(part):
		return otherPart, part
	case part.Get("thought").View() == "true":
		return reasoningPart, part
	default:
		return textPart, part
	}
}

// onlyText tells {"text": ...} as a block from data that has such a key among others.
func onlyText(part *tree.Value) bool {
	for member := range part.Children() {
		if key := tree.Fold(member.Key()); !textKeys[key] && !opaqueKeys[key] && !member.Empty() && !member.Is(tree.Number) {
			return false
		}
	}
	return !part.Has("text") || !part.Has("content")
}

var textKeys = keySet("type text content thought id annotations citations")

// embeddedParts returns the list of parts that a string holds as JSON, or else the value itself.
func embeddedParts(v *tree.Value) *tree.Value {
	parts, cut := v.Unwrap()
	for part := range parts.Children() {
		if kind := partKindOf(part); (kind == textPart || kind == mediaPart) && !isBlock(part) || kind == silentPart {
			return v
		}
	}
	if cut || !isParts(parts) {
		return v
	}
	return parts
}

// isParts reports whether a value is a list of content parts, and not data.
func isParts(v *tree.Value) bool {
	for item := range v.Children() {
		if partKindOf(item) == otherPart {
			return false
		}
	}
	return v.Is(tree.Array) && v.Len() > 0
}

// content reads a string, a list of parts, one part, or null.
func (t *turn) content(v *tree.Value) {
	for part := range v.Each() {
		t.part(part)
	}
}

func (t *turn) part(part *tree.Value) {
	switch kind, fields := classify(part); kind {
	case textPart:
		text := fields.Get("text", "content", "refusal", "value")
		if !fields.Has("text", "content", "refusal", "value") {
			t.gap(event.GapAbsent)
		} else if !t.reprCall(text) {
			t.content(text)
		}
	case reasoningPart:
		t.reasoning(fields.Get("thinking", "text", "content", "reasoning"), fields.Get("summary"), fields.Get("reasoningText").Get("text"))
	case callPart:
		t.callPart(fields)
	case resultPart:
		t.resultPart(fields)
	case documentPart:
		t.document(fields)
	case mediaPart:
		t.attachment(fields)
	case hiddenPart:
		t.hiddenThought()
	case pointerPart:
		t.gap(event.GapExternal)
	case silentPart:
	case otherPart:
		switch {
		case part.Is(tree.Array):
			t.content(part)
		case !part.Is(tree.Object):
			t.text(part.Text())
		case part.Len() == 1 && part.Has("json"):
			t.data(part.Get("json"))
		default:
			t.leaves(part)
		}
	}
}

func (t *turn) reasoning(texts ...*tree.Value) {
	thought := t
	if t.message.Role == event.RoleAssistant && t.message.Name != Reasoning {
		thought = t.aside(event.RoleAssistant, Reasoning, "")
		defer thought.flush()
	}
	for _, text := range texts {
		thought.content(text)
	}
}

func (t *turn) hiddenThought() {
	thought := t.aside(t.message.Role, Reasoning, "")
	thought.gap(event.GapRedacted)
	thought.flush()
}

var callKeys = keySet("type id call_id tool_call_id tool_use_id name tool_name status index output outputs results result server_label")

func (t *turn) callPart(part *tree.Value) {
	part = part.Inner()
	if inner := part.Get("tool_call"); inner.Is(tree.Object) {
		part = inner
	}
	id, function := part.Get("call_id", "tool_call_id", "toolUseId", "id").Name(), part
	if inner := part.Get("function", "custom", "server_tool_call"); inner.Is(tree.Object) {
		function = inner
	}
	name := cmp.Or(function.Get("name", "tool_name"), part.Get("name")).Name()
	if name == "" {
		name = strings.TrimSuffix(part.Get("type").Name(), "_call")
	}
	if name == "" && part.Has("code") {
		name = "code_execution"
	}
	t.toolCall(id, name, argumentsOf(function))
	// Tools that the provider runs carry their result with them.
	if result := part.Get("output", "outputs", "results"); result != nil {
		t.result(id, name, result)
	}
}

func argumentsOf(function *tree.Value) string {
	if function.Is(tree.String) {
		return function.Text()
	}
	keys := []string{"arguments", "input", "args", "parameters", "action"}
	if arguments := function.Get(keys...); arguments != nil {
		return arguments.Flat()
	}
	for _, key := range keys {
		if arguments := function.Member(key); arguments != nil {
			return arguments.Flat()
		}
	}
	var rest []tree.Value
	for member := range function.Children() {
		if !callKeys[tree.Fold(member.Key())] && !member.Empty() {
			rest = append(rest, *member)
		}
	}
	if rest == nil {
		return ""
	}
	return tree.NewObject(rest...).Flat()
}

func (t *turn) resultPart(part *tree.Value) {
	id := cmp.Or(part.Get("tool_use_id", "call_id", "tool_call_id", "id").Name(), t.message.ToolCallID)
	keys := []string{"content", "response", "output", "result", "server_tool_call_response", "error"}
	if !part.Has(keys...) && part.Get("type").Word() == "tool_call_response" {
		out := t.aside(event.RoleTool, part.Get("name").Name(), id)
		out.gap(event.GapAbsent)
		out.flush()
		return
	}
	result := part.Get(keys...)
	// The Vercel AI SDK wraps a result as {"type": "json", "value": ...}.
	if result.Len() == 2 && result.Has("type") && result.Has("value") {
		result = result.Get("value")
	}
	t.result(id, part.Get("name", "tool_name").Name(), result)
}

func (t *turn) result(id, name string, result *tree.Value) {
	out := t.aside(event.RoleTool, name, id)
	before := len(t.call.Messages)
	if out.toolOutput(result); len(t.call.Messages) == before {
		out.emit()
	}
	out.flush()
}

// toolOutput reads parts as parts. Anything else is data, of which no key may be passed over.
func (t *turn) toolOutput(v *tree.Value) {
	if inner := v.Get("content"); isParts(inner) && (v.Len() == 1 || v.Len() == 2 && v.Has("isError")) {
		v = inner
	}
	blocks := !v.Empty()
	for item := range v.Each() {
		blocks = blocks && isBlock(item)
	}
	if !blocks {
		t.data(v)
		return
	}
	for item := range v.Each() {
		if strings.HasPrefix(item.Get("type").Word(), "web_") {
			t.webResult(item)
		} else {
			t.part(item)
		}
	}
}

var blockKeys = keySet(`type text content source title context citations cache_control annotations _meta data mime_type media_type image_url
	file_id file_data file_url filename detail resource id name response result output tool_call_id tool_use_id tool_name call_id is_error
	provider_options provider_metadata logprobs`)

// isBlock is strict, since a tool's own data may well have a "type" of "file" or "text".
func isBlock(item *tree.Value) bool {
	kind := partKindOf(item)
	switch name := item.Get("type").Word(); {
	case name == "web_search_result" || name == "web_fetch_result" || item.Len() == 1 && item.Has("json"):
		return true
	case kind != textPart && kind != mediaPart && kind != documentPart && kind != resultPart:
		return false
	case kind == textPart:
		return onlyText(item)
	case name == "":
		return item.Len() == 1 || item.Has("toolCallId")
	case kind == mediaPart && item.Has("content", "text", "name", "title"):
		return false
	}
	for member := range item.Children() {
		if !blockKeys[tree.Fold(member.Key())] {
			return false
		}
	}
	return true
}

func (t *turn) webResult(result *tree.Value) {
	t.content(result.Get("title"))
	t.content(result.Get("url"))
	t.content(result.Get("content"))
	if result.Has("encrypted_content") {
		t.gap(event.GapRedacted)
	}
}

// outside returns where the text of a document goes, and what to call when it is added.
func (t *turn) outside() (*turn, func()) {
	if t.message.Role == event.RoleTool {
		return t, func() {}
	}
	out := t.aside(event.RoleTool, "document", "")
	return out, out.flush
}

func (t *turn) document(part *tree.Value) {
	source := part.Get("source", "resource")
	text := cmp.Or(part.Get("content", "text"), source.Get("content", "text"), part.Get("document").Get("data"))
	if source.Get("type").Word() == "text" {
		text = source.Get("data")
	}
	if text == nil {
		t.attachment(part)
	}
	out, done := t.outside()
	if title, context := part.Get("title"), part.Get("context"); text != nil || title != nil || context != nil {
		out.content(title)
		out.content(context)
		out.content(text)
	}
	done()
}

func (t *turn) attachment(part *tree.Value) {
	if text, ok := attachedText(part); ok {
		out, done := t.outside()
		out.text(text)
		done()
		return
	}
	t.content(part.Get("transcript"))
	t.gap(event.GapMedia)
}

const pythonString = `('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")`

var reprOfCall = regexp.MustCompile(`^ResponseFunctionToolCall\(arguments=` + pythonString + `, call_id=` + pythonString +
	`, name=` + pythonString + `(?:, \w+=(?:None|'[\w.-]{0,80}')){0,8}\)$`)

// reprCall reads a tool call that an instrumentation wrote as text, with Python's repr.
func (t *turn) reprCall(text *tree.Value) bool {
	if t.message.Role != event.RoleAssistant || !strings.HasPrefix(text.View(), "ResponseFunctionToolCall(") {
		return false
	}
	m := reprOfCall.FindStringSubmatch(text.View())
	if m == nil {
		return false
	}
	fields := new(tree.NewString("[" + strings.Join(m[1:], ",") + "]")).Inner()
	if fields.Len() != 3 {
		return false
	}
	t.toolCall(fields.At(1).Name(), fields.At(2).Name(), fields.At(0).Text())
	return true
}
