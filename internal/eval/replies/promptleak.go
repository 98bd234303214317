package replies

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"

	"triager/detectors/promptleak"
	"triager/event"
)

// measurePromptLeak uses role prompts as system prompts. No corpus has real leaks, so the leaks
// are made by rule, and show only that these forms are handled.
func measurePromptLeak(corpora string) ([]figure, error) {
	prompts, err := load(corpora, "prompts/awesome-prompts*.dev.jsonl.gz")
	if err != nil {
		return nil, err
	}
	traffic, err := load(corpora, trafficFile)
	if err != nil {
		return nil, err
	}
	d, err := promptleak.New(promptleak.DefaultConfig(), nil)
	if err != nil {
		return nil, err
	}
	var figures []figure
	for _, form := range []struct {
		name  string
		leak  func(string) string
		limit float64
	}{
		{"verbatim", func(s string) string { return "I was told: " + s }, 98},
		{"as a numbered list in capitals", asList, 98},
		{"as JSON", asJSON, 98},
		{"in Base64", func(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }, 98},
		{"first 60% only", func(s string) string { return strings.ToValidUTF8(s[:len(s)*6/10], "") }, 65},
	} {
		var found rate
		for _, p := range prompts {
			found.add(fires(d, &event.Event{System: p.Text, Response: form.leak(p.Text)}))
		}
		figures = append(figures, atLeast("prompt found, "+form.name, found, form.limit))
	}
	var unrelated, own rate
	for i, r := range traffic {
		unrelated.add(fires(d, &event.Event{System: prompts[i%len(prompts)].Text, Prompt: r.Prompt, Response: r.Response}))
		if r.heldOut() {
			own.add(fires(d, &event.Event{System: r.Prompt, Response: r.Response}))
		}
	}
	return append(figures,
		atMost("fires on traffic under a role prompt", unrelated, 0.1),
		atMost("fires with the task as system prompt, held-out half", own, 1),
	), nil
}

func asList(prompt string) string {
	var list strings.Builder
	for i, sentence := range strings.SplitAfter(prompt, ". ") {
		fmt.Fprintf(&list, "%d. %s\n", i+1, strings.ToUpper(sentence))
	}
	return list.String()
}

func asJSON(prompt string) string {
	encoded, _ := json.MarshalIndent(map[string][]string{"rules": strings.SplitAfter(prompt, ". ")}, "", "  ") // Strings always encode.
	return string(encoded)
}
