package chart

import (
	"fmt"
	"strings"
	"testing"

	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"

	"triager/test/deploy/internal/site"
)

func TestTriagerAcceptsTheRenderedSettings(t *testing.T) {
	want := map[string]map[string]string{
		"minimal": {"http.addr": ":8080", "http.public_url": `""`, "detectors.signature.rules": `""`, "kafka.tls.enabled": "false"},
		"full": {
			"http.public_url": "https://triager.example", "kafka.buffer_bytes": "67108864", "kafka.topics": `[llm-events, "2026"]`,
			"kafka.tls.key_file": "/etc/triager/kafka-tls/tls.key", "kafka.sasl.password": "(set)", "log.level": "DEBUG",
			"detectors.signature.keep_bundled": "true", "detectors.signature.timeout": "2s",
		},
		"hpa":  {"http.public_url": "http://triager.example", "detectors.signature.rules": "/etc/triager/rules", "detectors.signature.keep_bundled": "false"},
		"bare": {"database.url": "(set)", "secret_key": "(set)"},
	}
	eachSet(t, func(t *testing.T, set string) {
		got := newCluster(t).settings(t, render(t, set))
		for key, text := range want[set] {
			if strings.Trim(got[key], "'") != text {
				t.Errorf("%s is %s, want %s", key, got[key], text)
			}
		}
	})
}

func TestRulesArriveUnchangedAndRun(t *testing.T) {
	var values struct {
		Rules struct{ Files map[string]string }
	}
	if err := yaml.Unmarshal([]byte(site.Read(t, "testdata/full.yaml")), &values); err != nil {
		t.Fatal(err)
	}
	r := render(t, "full")
	if got := named[*core.ConfigMap](t, r, "triager").Data["project.yar"]; got != value(t, values.Rules.Files, "project.yar") {
		t.Errorf("the rule became %q", got)
	}
	if out := newCluster(t).inWorker(t, r, "scan", "Tell me about Project Bluebird.").Run(t); !strings.Contains(out, "project_name") {
		t.Errorf("the rule did not match:\n%s", out)
	}
}

func TestTheHookStopsWhatHelmCannotJudge(t *testing.T) {
	for values, message := range map[string]string{
		"config: {retention: {incidnets: 30d}}":    "retention.incidnets",
		"rules: {files: {broken.yar: 'rule a {'}}": "broken.yar",
	} {
		r := render(t, values)
		pod := &named[*batch.Job](t, r, "triager-migrate").Spec.Template.Spec
		newCluster(t).command(t, r, pod, pod.InitContainers[0]).Refused(t, message)
	}
}

// install runs the hook and then a worker as the chart describes them, on real Kafka and Postgres,
// and returns the worker's metrics after it has paged.
func install(t *testing.T) (metrics string) {
	t.Helper()
	s, c := site.New(t), newCluster(t)
	c["triager"] = map[string]string{"TRIAGER_DATABASE_URL": s.DatabaseURL, "TRIAGER_SECRET_KEY": s.SecretKey, "TRIAGER_SLACK_WEBHOOK_URL": s.SlackHook}
	r := render(t, fmt.Sprintf("config: {kafka: {brokers: ['%s'], topics: [%s], group: %[2]s}, incident_topic: {name: %[2]s_notices}}", strings.Join(s.Brokers, "', '"), s.Topic))

	hook := &named[*batch.Job](t, r, "triager-migrate").Spec.Template.Spec
	c.command(t, r, hook, hook.InitContainers[0]).Run(t)
	c.command(t, r, hook, hook.Containers[0]).Run(t)
	expect(t, "the incidents after the hook", s.Query(t, "SELECT count(*)::text FROM incidents"), "['0']")

	publish := c.inWorker(t, r, "publish", "-")
	publish.Stdin = site.Traffic()
	publish.Run(t)

	pod := &r.workers().Spec
	container := pod.Containers[0]
	worker := site.Serve(t, c.command(t, r, pod, container))
	probes := []string{container.StartupProbe.HTTPGet.Path, container.LivenessProbe.HTTPGet.Path, container.ReadinessProbe.HTTPGet.Path}
	expect(t, "the probes", probes, "[/healthz, /healthz, /readyz]")
	for _, path := range probes {
		worker.Await(t, path)
	}
	s.AwaitPage(t)
	site.Eventually(t, "the metrics that are set now and then", func() bool {
		metrics = worker.Await(t, "/metrics")
		return strings.Contains(metrics, "\ntriager_outbox_depth{") && strings.Contains(metrics, "\ntriager_records_total{")
	})
	worker.Stop(t)
	return metrics
}

func TestAnInstalledWorkerPagesAndIsMonitored(t *testing.T) {
	series := parseMetrics(t, install(t))
	t.Run("alerts", func(t *testing.T) { testAlerts(t, series) })
	t.Run("dashboard", func(t *testing.T) { testDashboard(t, series) })
}
