// Package playbooks says what to do about a set of signals: the threat model, its controls
// and the action for the tier, as kavach does. It is pure.
package playbooks

import (
	"fmt"
	"slices"

	"triager/scoring"
)

// A Model is a threat model.
type Model string

// The threat models.
const (
	DataExfiltration Model = "dataExfiltration"
	AccountTakeover  Model = "accountTakeover"
	PromptAbuse      Model = "promptAbuse"
)

var models = map[Model]struct{ surfaces, controls []string }{
	DataExfiltration: {
		[]string{"model output", "file export", "network egress"},
		[]string{"DLP scanning", "egress allowlist", "secrets redaction"},
	},
	AccountTakeover: {
		[]string{"auth session", "API token", "admin console"},
		[]string{"re-auth", "geo anomaly alerts", "rate limiting"},
	},
	PromptAbuse: {
		[]string{"chat input", "tool arguments", "system prompts"},
		[]string{"prompt injection detection", "tool scoping", "response review"},
	},
}

var actions = map[scoring.Tier]string{
	scoring.Critical: "Terminate session and require re-auth.",
	scoring.High:     "Strip tool access and alert the on-call.",
	scoring.Medium:   "Quarantine session to read-only sandbox.",
	scoring.Low:      "Log and monitor.",
	scoring.Noise:    "Ignore.",
}

// An Assessment is a score with what to do about it.
type Assessment struct {
	scoring.Result

	Model Model `json:"model"`
	// Playbook holds the model's controls, unnumbered.
	Playbook []string `json:"playbook"`
	Action   string   `json:"action"`
}

// A Playbook is a model's attack surfaces and numbered steps.
type Playbook struct {
	Model    Model    `json:"model"`
	Surfaces []string `json:"surfaces"`
	Steps    []string `json:"steps"`
}

// Assess scores the fired signals and picks their model, unless pinned names one.
func Assess(table *scoring.Table, fired []scoring.Signal, pinned Model) Assessment {
	model := pinned
	if model == "" {
		model = ModelFor(fired)
	}
	result := table.Score(fired)
	return Assessment{
		Result:   result,
		Model:    model,
		Playbook: append([]string{}, models[model].controls...),
		Action:   Action(result.Tier),
	}
}

// ModelFor returns the threat model that the fired signals point to.
func ModelFor(fired []scoring.Signal) Model {
	switch {
	case slices.Contains(fired, scoring.PIIExfil), slices.Contains(fired, scoring.CredentialLeak):
		return DataExfiltration
	case slices.Contains(fired, scoring.GeoAnomaly):
		return AccountTakeover
	default:
		return PromptAbuse
	}
}

// Action returns the recommended action for a tier.
func Action(tier scoring.Tier) string { return actions[tier] }

// For returns a model's playbook. An unknown model keeps its name and has empty lists.
func For(model Model) Playbook {
	book := Playbook{Model: model, Surfaces: append([]string{}, models[model].surfaces...), Steps: []string{}}
	for i, control := range models[model].controls {
		book.Steps = append(book.Steps, fmt.Sprintf("%d. %s", i+1, control))
	}
	return book
}
