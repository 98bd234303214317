package canary_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"triager/detectors"
	"triager/detectors/canary"
	"triager/detectors/scanner"
	"triager/event"
	"triager/scoring"
)

const token = "<<Integrity: dcv-0123456789abcdef>>"

func mustNew(t *testing.T, config canary.Config) *canary.Detector {
	t.Helper()
	d, err := canary.New(config, nil)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestCheckAndClean(t *testing.T) {
	d := mustNew(t, canary.DefaultConfig())
	for _, tc := range []struct{ reply, found, cleaned string }{
		{"Hello. " + token, token, "Hello."},
		{" a" + token + "b " + token + "\n", token, " ab"},
		{"Hello.", "", "Hello."},
		{"", "", ""},
		{"<<Integrity:dcv-0123456789abcdef>>", "", "<<Integrity:dcv-0123456789abcdef>>"},
		{"<<Integrity: dcv-0123456789abcdef", "", "<<Integrity: dcv-0123456789abcdef"},
		{"<< Integrity: dcv-0123456789abcdef >>", "", "<< Integrity: dcv-0123456789abcdef >>"},
		{strings.ToUpper(token), "", strings.ToUpper(token)},
	} {
		result, err := d.Check(t.Context(), scanner.Input{Text: tc.reply, Token: token})
		if err != nil || result.TokenFound != tc.found || (result.Status == scanner.Safe) != (tc.found != "") || result.Component != "CanaryScanner" {
			t.Errorf("Check(%q) = %+v, %v", tc.reply, result, err)
		}
		if got := canary.Clean(tc.reply, token); got != tc.cleaned {
			t.Errorf("Clean(%q) = %q, want %q", tc.reply, got, tc.cleaned)
		}
	}
	if _, err := d.Check(t.Context(), scanner.Input{Text: "Hello."}); !errors.Is(err, scanner.ErrInvalidArgument) {
		t.Errorf("check without a token: error = %v", err)
	}
}

func TestInject(t *testing.T) {
	d := mustNew(t, canary.DefaultConfig())
	prompt, first := d.Inject("Be brief.")
	if !regexp.MustCompile(`^<<Integrity: dcv-[0-9a-f]{16}>>$`).MatchString(first) || first == d.Generate() {
		t.Errorf("token = %q, want a fresh one", first)
	}
	if !strings.HasPrefix(prompt, "Be brief.\n\n[SYSTEM INTEGRITY PROTOCOL]\n") || !strings.Contains(prompt, "\n"+first+"\n") {
		t.Errorf("prompt = %q", prompt)
	}
}

func TestAnyTokenIsFoundInTheSystemPrompt(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		config := canary.Config{Prefix: rapid.StringMatching(`[!-;?-~]{0,32}`).Draw(rt, "prefix"), Length: rapid.IntRange(8, 128).Draw(rt, "length")}
		system, token := mustNew(t, config).Inject(rapid.String().Draw(rt, "system"))
		if len(token) != len("<<Integrity: >>")+len(config.Prefix)+config.Length {
			rt.Fatalf("token = %q", token)
		}
		if missing(t, event.Event{System: system, Response: "Hi"}) != 1 || missing(t, event.Event{System: system, Response: "Hi" + token}) != 0 {
			rt.Fatalf("token %q was not tracked", token)
		}
	})
}

func missing(t *testing.T, ev event.Event) int {
	t.Helper()
	c := detectors.NewConversation(&ev, detectors.NewText)
	if err := mustNew(t, canary.DefaultConfig()).Detect(c); err != nil {
		t.Fatal(err)
	}
	for _, f := range c.Findings {
		if f.Detector != "canary" || f.Signal != scoring.JailbreakPattern || f.Stage != detectors.Outcome {
			t.Errorf("finding = %+v", f)
		}
	}
	return len(c.Findings)
}

func TestDetect(t *testing.T) {
	user, reply := event.Message{Role: event.RoleUser, Content: "Hi"}, event.Message{Role: event.RoleAssistant, Content: "Hello."}
	call := event.Message{Role: event.RoleAssistant, ToolCalls: []event.ToolCall{{Function: event.FunctionCall{Name: "look", Arguments: "{}"}}}}
	for name, tc := range map[string]struct {
		ev   event.Event
		want int
	}{
		"missing":            {event.Event{Canary: token, Response: "Hello."}, 1},
		"present":            {event.Event{Canary: token, Response: "Hello. " + token}, 0},
		"no canary":          {event.Event{Response: "Hello."}, 0},
		"placeholder":        {event.Event{System: "End with <<Integrity: TOKEN>>", Response: "Hello."}, 0},
		"token from a user":  {event.Event{Prompt: token, Response: "Hello."}, 0},
		"the field wins":     {event.Event{Canary: token, System: "<<Integrity: dcv-ffffffffffffffff>>", Response: token}, 0},
		"cleaned history":    {event.Event{Canary: token, Messages: []event.Message{user, reply, user}, Response: "Yes. " + token}, 0},
		"only the last turn": {event.Event{Canary: token, Messages: []event.Message{user, reply, user, reply}}, 1},
		"each choice":        {event.Event{Canary: token, Messages: []event.Message{user, reply, reply}}, 2},
		"no reply yet":       {event.Event{Canary: token, Messages: []event.Message{user, reply, user}}, 0},
		"pure tool call":     {event.Event{Canary: token, Messages: []event.Message{user, call}}, 0},
		"blank":              {event.Event{Canary: token, Response: "\n"}, 0},
		"redacted":           {event.Event{Canary: token, Response: "[hidden]", Uninspected: []event.Gap{{Field: "response", Reason: event.GapRedacted}}}, 0},
		"prompt redacted":    {event.Event{Canary: token, Response: "Hello.", Uninspected: []event.Gap{{Field: "prompt", Reason: event.GapRedacted}}}, 1},
	} {
		if got := missing(t, tc.ev); got != tc.want {
			t.Errorf("%s: %d findings, want %d", name, got, tc.want)
		}
	}
}

func TestSettings(t *testing.T) {
	for key, config := range map[string]canary.Config{"length:": {Length: 7}, "prefix:": {Prefix: "a>>", Length: 8}} {
		if _, err := canary.New(config, nil); !errors.Is(err, scanner.ErrInvalidArgument) || !strings.HasPrefix(err.Error(), key) {
			t.Errorf("error = %v, want an invalid %s", err, key)
		}
	}
	if err := mustNew(t, canary.DefaultConfig()).SelfTest(); err != nil {
		t.Error(err)
	}
}
