package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"triager/internal/config"
)

func load(t *testing.T, file string, environment []string, overrides ...string) (*config.Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "triager.yaml")
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	return config.Load(config.Sources{File: path, Environment: environment, Overrides: overrides})
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	cfg, err := load(t, "kafka: {group: file, topics: [file], client_id: file, batch_bytes: 1.048576e+06}\nretention: {vault: 7d}\n",
		[]string{"TRIAGER_KAFKA_GROUP=variable", "TRIAGER_KAFKA_TOPICS=a, b", "TRIAGER_KAFKA_CLIENT_ID=", "TRIAGER_SLACK_TOKEN=a: b", "TRIAGER_SLACK_CHANNEL=#oncall",
			"TRIAGER_SCORING_WEIGHTS={geoAnomaly: 0.5}", "TRIAGER_SERVICE_HOST=kubernetes", "TRIAGER_PORT=tcp://kubernetes:80"},
		"kafka.group=flag", "scoring.extensions=false")
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(cfg.Kafka.Group, cfg.Kafka.Topics, cfg.Kafka.ClientID, cfg.Kafka.BatchBytes, cfg.Retention.Vault == 7*24*time.Hour,
		cfg.Alerts.Slack.Token, cfg.Alerts.Slack.Channel, cfg.Pipeline.Scoring.Weights, cfg.Pipeline.Scoring.Extensions)
	if want := "flag [a b] file 1048576 true a: b #oncall map[geoAnomaly:0.5] false\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestAFileAsWindowsSavesIt(t *testing.T) {
	const text = "\ufeff# settings\r\nkafka:\r\n  group: grüppe\r\n"
	var wide []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, file := range []string{text, string(wide)} {
		if cfg, err := load(t, file, nil); err != nil || cfg.Kafka.Group != "grüppe" {
			t.Errorf("%q: %v", file, err)
		}
	}
	for _, empty := range []string{"", "# nothing\n", "---\n", "kafka:\n"} {
		if cfg, err := load(t, empty, nil); err != nil || !reflect.DeepEqual(cfg, config.Default()) {
			t.Errorf("%q: %v", empty, err)
		}
	}
}

func TestAWrongSettingIsNamed(t *testing.T) {
	for _, tc := range []struct{ file, variable, override, want string }{
		{file: "kafka:\n  brokerz: [a]", want: "line 2: kafka.brokerz: unknown setting; did you mean kafka.brokers?"},
		{file: "policies:\n- scanners:\n  - acton: LOG", want: "line 3: policies[0].scanners[0].acton: unknown setting"},
		{file: "incidents: {gap: 30}", want: "incidents.gap: must be a duration"},
		{file: "incidents: {max_stored_events: 1.5}", want: "incidents.max_stored_events: must be a whole number"},
		{file: "scoring: {weights: {geoAnomaly: heavy}}", want: "scoring.weights.geoAnomaly: must be a number"},
		{file: "vault: off", want: "vault: must be a map"},
		{file: "log: {level: loud}", want: "log.level"},
		{file: "webhook: {min_tier: severe}", want: "webhook.min_tier: unknown tier"},
		{file: "http: {addr: a}\nhttp: {addr: b}", want: "line 2: http: given twice"},
		{file: "- a list", want: "the file must be a map"},
		{file: "kafka:\n\tgroup: g", want: "line 2"},
		{file: "a: &a [*a]", want: "a: unknown setting"},
		{file: "secret_key: [xylophone]", want: "secret_key: must be text"},
		{variable: "TRIAGER_KAFKA_BROKER=a:1", want: "did you mean TRIAGER_KAFKA_BROKERS?"},
		{variable: "TRIAGER_VAULT_ENABLED=perhaps", want: "TRIAGER_VAULT_ENABLED: vault.enabled: must be true or false"},
		{variable: "TRIAGER_SECRET_KEY=xylophone", want: "secret_key: must have at least"},
		{variable: "TRIAGER_HTTP_ADDR=8080", want: "http.addr"},
		{override: "http.public_url=https://xylophone@triager.example", want: "http.public_url"},
		{override: "http.public_url=https://triager.example/?team=a", want: "http.public_url"},
		{override: "kafka.grup=g", want: "kafka.grup: unknown setting"},
		{override: "kafka.group", want: "kafka.group: give a value"},
		{override: "incident_topic.name=" + config.Default().Kafka.Topics[0], want: "incident_topic.name"},
	} {
		_, err := load(t, tc.file, []string{tc.variable}, strings.Fields(tc.override)...)
		if err == nil || !strings.Contains(err.Error(), tc.want) || strings.Contains(err.Error(), "xylophone") {
			t.Errorf("got %v, want %s", err, tc.want)
		}
	}
}

func TestWhatIsShownReadsBackTheSameAndHidesSecrets(t *testing.T) {
	var overrides []string
	variables := map[string]bool{}
	for _, s := range config.Default().Settings() {
		if variables[s.Variable()] {
			t.Errorf("two settings share %s", s.Variable())
		}
		if variables[s.Variable()] = true; !strings.HasPrefix(s.String(), `"`) {
			overrides = append(overrides, s.Key+"="+s.String())
		}
	}
	cfg, err := load(t, "", []string{"TRIAGER_DATABASE_URL=postgres://xylophone"}, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	defaults := config.Default().Settings()
	for i, s := range cfg.Settings() {
		if want := defaults[i].String(); s.String() != want && (s.Key != "database.url" || s.String() != "(set)") {
			t.Errorf("%s: got %s, want %s", s.Key, s, want)
		}
	}
}
