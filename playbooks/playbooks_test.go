package playbooks_test

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"triager/playbooks"
	"triager/scoring"
)

func assess(t *testing.T, signals string, pinned playbooks.Model) playbooks.Assessment {
	t.Helper()
	table, err := scoring.New(scoring.Config{})
	if err != nil {
		t.Fatal(err)
	}
	var fired []scoring.Signal
	for name := range strings.SplitSeq(signals, ",") {
		fired = append(fired, scoring.Signal(name))
	}
	return playbooks.Assess(table, fired, pinned)
}

func TestAgreesWithKavachOnEveryCombination(t *testing.T) {
	recorded, err := os.ReadFile("testdata/kavach.tsv")
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(recorded)), "\n")[1:]
	if len(rows) != 128 {
		t.Fatalf("%d rows, want 128", len(rows))
	}
	for _, row := range rows {
		signals, want, _ := strings.Cut(strings.Replace(row, "\t0.0\t", "\t0\t", 1), "\t")
		a := assess(t, signals, "")
		if got := fmt.Sprintf("%v\t%s\t%s\t%s", a.Score, a.Tier, a.Model, a.Action); got != want {
			t.Errorf("%s: got %q, want %q", signals, got, want)
		}
	}
}

func TestWorkedExamples(t *testing.T) {
	for _, tc := range []struct {
		signals string
		pinned  playbooks.Model
		want    string
	}{
		{"", "", "0 noise promptAbuse"},
		{"rateAnomaly", "", "0.15 low promptAbuse"},
		{"geoAnomaly", "", "0.15 low accountTakeover"},
		{"rateAnomaly,geoAnomaly", "", "0.278 low accountTakeover"},
		{"promptInjection,unknown", "", "0.35 medium promptAbuse"},
		{"promptInjection,promptInjection", "", "0.35 medium promptAbuse"},
		{"credentialLeak", playbooks.PromptAbuse, "0.45 medium promptAbuse"},
		{"geoAnomaly,credentialLeak", "", "0.532 medium dataExfiltration"},
		{"promptInjection,toolMisuse", "", "0.545 medium promptAbuse"},
		{"toolMisuse,jailbreakPattern", "", "0.51 medium promptAbuse"},
		{"credentialLeak,piiExfil", "", "0.642 medium dataExfiltration"},
		{"promptInjection,jailbreakPattern,toolMisuse", "", "0.681 high promptAbuse"},
		{"credentialLeak,piiExfil,promptInjection", "", "0.768 high dataExfiltration"},
		{"promptInjection,toolMisuse,piiExfil,credentialLeak,jailbreakPattern,rateAnomaly,geoAnomaly", "", "0.918 critical dataExfiltration"},
	} {
		a := assess(t, tc.signals, tc.pinned)
		if got := fmt.Sprint(a.Score, " ", a.Tier, " ", a.Model); got != tc.want {
			t.Errorf("%s: got %s, want %s", tc.signals, got, tc.want)
		}
	}
}

func TestPlaybooks(t *testing.T) {
	for _, want := range []playbooks.Playbook{
		{Model: playbooks.PromptAbuse, Surfaces: []string{"chat input", "tool arguments", "system prompts"}, Steps: []string{"1. prompt injection detection", "2. tool scoping", "3. response review"}},
		{Model: playbooks.DataExfiltration, Surfaces: []string{"model output", "file export", "network egress"}, Steps: []string{"1. DLP scanning", "2. egress allowlist", "3. secrets redaction"}},
		{Model: playbooks.AccountTakeover, Surfaces: []string{"auth session", "API token", "admin console"}, Steps: []string{"1. re-auth", "2. geo anomaly alerts", "3. rate limiting"}},
		{Model: "unheardOf", Surfaces: []string{}, Steps: []string{}},
	} {
		if got := playbooks.For(want.Model); !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if got := assess(t, "geoAnomaly", "").Playbook; strings.Join(got, ";") != "re-auth;geo anomaly alerts;rate limiting" {
		t.Errorf("an assessment's controls are unnumbered; got %v", got)
	}
	if got := assess(t, "geoAnomaly", "unheardOf"); got.Model != "unheardOf" || got.Playbook == nil || len(got.Playbook) > 0 {
		t.Errorf("an unknown pinned model keeps its name and has no controls; got %+v", got)
	}
}
