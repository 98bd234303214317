package scoring_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"triager/scoring"
)

func mustTable(t *testing.T, cfg scoring.Config) *scoring.Table {
	t.Helper()
	table, err := scoring.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestContributorsKeepTheOrderOfAListAndTheTablesForFlags(t *testing.T) {
	table := mustTable(t, scoring.DefaultConfig())
	injection, misuse := "Prompt-injection language detected", "Unusual tool / API call pattern"
	list := table.Score([]scoring.Signal{scoring.ToolMisuse, "unknown", scoring.PromptInjection, scoring.ToolMisuse})
	if !slices.Equal(list.Contributors, []string{misuse, injection}) {
		t.Errorf("list: %v", list.Contributors)
	}
	flags := table.ScoreFlags(map[scoring.Signal]bool{scoring.ToolMisuse: true, scoring.PromptInjection: true, scoring.CredentialLeak: false})
	if flags.Score != 0.545 || !slices.Equal(flags.Contributors, []string{injection, misuse}) {
		t.Errorf("flags: %+v", flags)
	}
}

func TestExtensionsLiftAnAttackThatWorkedOverTheAlertLine(t *testing.T) {
	hijack := []scoring.Signal{scoring.PromptInjection, scoring.ToolMisuse, scoring.AttackSucceeded}
	if got := mustTable(t, scoring.DefaultConfig()).Score(hijack); got.Score != 0.727 || got.Tier != scoring.High {
		t.Errorf("with extensions: %+v", got)
	}
	if got := mustTable(t, scoring.Config{}).Score(hijack); got.Score != 0.545 {
		t.Errorf("pure kavach: %+v", got)
	}
}

func TestWeightsAreConfigurableAndClamped(t *testing.T) {
	table := mustTable(t, scoring.Config{
		Weights: map[scoring.Signal]float64{scoring.GeoAnomaly: 7, scoring.RateAnomaly: -1},
		Signals: []scoring.Definition{{Signal: "offTopic", Weight: 0.2}},
	})
	for signal, want := range map[scoring.Signal]float64{scoring.GeoAnomaly: 1, scoring.RateAnomaly: 0, "offTopic": 0.2} {
		if got := table.Score([]scoring.Signal{signal}).Score; got != want {
			t.Errorf("%s: got %v, want %v", signal, got, want)
		}
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	for want, cfg := range map[string]scoring.Config{
		"weights.promptInjektion": {Weights: map[scoring.Signal]float64{"promptInjektion": 1}},
		"weights.piiExfil":        {Weights: map[scoring.Signal]float64{scoring.PIIExfil: math.NaN()}},
		"signals[0].id is empty":  {Signals: []scoring.Definition{{Weight: 1}}},
		"signals[0].id:":          {Signals: []scoring.Definition{{Signal: scoring.PIIExfil}}},
	} {
		if _, err := scoring.New(cfg); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTierEdges(t *testing.T) {
	for score, want := range map[float64]string{0: "noise", 0.149: "noise", 0.15: "low", 0.349: "low", 0.35: "medium", 0.649: "medium", 0.65: "high", 0.849: "high", 0.85: "critical", 1: "critical"} {
		tier := scoring.TierOf(score)
		if parsed, err := scoring.ParseTier(strings.ToUpper(want)); tier.String() != want || parsed != tier || err != nil {
			t.Errorf("%v: got %s, want %s", score, tier, want)
		}
	}
}

func TestAnotherSignalNeverLowersTheScore(t *testing.T) {
	table := mustTable(t, scoring.DefaultConfig())
	signal := rapid.Map(rapid.SampledFrom(table.Definitions()), func(d scoring.Definition) scoring.Signal { return d.Signal })
	rapid.Check(t, func(t *rapid.T) {
		fired := rapid.SliceOf(signal).Draw(t, "fired")
		before, after := table.Score(fired).Score, table.Score(append(fired, signal.Draw(t, "more"))).Score
		if before < 0 || after < before || after > 1 {
			t.Fatalf("%v then %v", before, after)
		}
	})
}
