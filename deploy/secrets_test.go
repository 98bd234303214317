// Package deploy holds the one check of the chart that needs Triager's own types. The others are in test/deploy.
package deploy

import (
	"os"
	"slices"
	"testing"

	"go.yaml.in/yaml/v3"

	"triager/internal/config"
)

func TestTheChartKnowsEverySecretSetting(t *testing.T) {
	const path = "helm/files/secret-settings.yaml"
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var listed []string
	if err := yaml.Unmarshal(text, &listed); err != nil {
		t.Fatal(err)
	}
	for _, setting := range config.Default().Settings() {
		if setting.Secret != slices.Contains(listed, setting.Key) {
			t.Errorf("deploy/%s must list exactly the secret settings, and is wrong about %s", path, setting.Key)
		}
	}
}
