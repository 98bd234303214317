// Package container checks the Dockerfile and the compose file with Docker's own parsers, and with no engine.
package container

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/moby/buildkit/frontend/dockerfile/instructions"

	"triager/test/deploy/internal/site"
)

func TestTheImageRunsTriagerAsTheChartExpects(t *testing.T) {
	build, final := site.Stages(t)
	version := regexp.MustCompile(`(?m)^go (\d+\.\d+)`).FindStringSubmatch(site.Read(t, site.Path(t, "go.mod")))[1]
	if !strings.HasPrefix(build.BaseName, "golang:"+version+"-") {
		t.Errorf("%s does not have the Go %s of go.mod", build.BaseName, version)
	}
	// A shell in between would keep SIGTERM from the worker.
	if entry := site.All[*instructions.EntrypointCommand](final)[0]; entry.PrependShell || !slices.Equal(entry.CmdLine, []string{"triager"}) {
		t.Errorf("the entry point is %s", entry)
	}
	user, group, _ := strings.Cut(site.All[*instructions.UserCommand](final)[0].User, ":")
	if !strings.Contains(site.Read(t, site.Path(t, "deploy/helm/values.yaml")), "runAsUser: "+user+"\n  runAsGroup: "+group+"\n") {
		t.Errorf("the chart does not run as the image's %s:%s", user, group)
	}
}

func TestTheBuildContextHoldsTheSourcesAndNoSecrets(t *testing.T) {
	root, sent := site.Path(t, "."), site.BuildContext(t)
	const format = `{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.Dir}}/{{.}} {{end}}{{range .EmbedFiles}}{{$.Dir}}/{{.}} {{end}}{{end}}`
	sources := strings.Split(site.In(root, "go", "list", "-deps", "-f", format, "./cmd/triager", "./cmd/replay").Run(t), root+"/")[1:]
	if len(sources) == 0 {
		t.Fatal("no sources were listed")
	}
	for _, name := range sources {
		if name = strings.TrimSpace(name); !sent(name) {
			t.Errorf(".dockerignore leaves out %s", name)
		}
	}
	for _, name := range []string{".env", "cmd/.env", ".local/env", ".git/config", "triager.yaml", "logs/gateway.jsonl", "bin/triager"} {
		if sent(name) {
			t.Errorf(".dockerignore lets %s through", name)
		}
	}
}

// load reads the compose file beside a .env file with these lines.
func load(t *testing.T, lines ...string) (*types.Project, error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "compose.yaml")
	site.Write(t, file, site.Read(t, site.Path(t, "compose.yaml")))
	site.Write(t, filepath.Join(filepath.Dir(file), ".env"), strings.Join(lines, "\n"))
	options, err := cli.NewProjectOptions([]string{file}, cli.WithEnvFiles(), cli.WithDotEnv)
	if err != nil {
		t.Fatal(err)
	}
	return options.LoadProject(t.Context())
}

func services(t *testing.T) types.Services {
	t.Helper()
	project, err := load(t, "POSTGRES_PASSWORD="+site.Secret(), "TRIAGER_SECRET_KEY="+site.Secret(), "TRIAGER_RETENTION_VAULT=7d")
	if err != nil {
		t.Fatal(err)
	}
	return project.Services
}

func TestComposeHasNoDefaultSecrets(t *testing.T) {
	for given, missing := range map[string]string{"POSTGRES_PASSWORD": "TRIAGER_SECRET_KEY", "TRIAGER_SECRET_KEY": "POSTGRES_PASSWORD"} {
		if _, err := load(t, given+"="+site.Secret()); err == nil || !strings.Contains(err.Error(), missing) {
			t.Errorf("without %s: %v", missing, err)
		}
	}
}

func TestComposeServicesFindEachOtherAndStayOnLoopback(t *testing.T) {
	all := services(t)
	for name, service := range all {
		for _, port := range service.Ports {
			if port.HostIP != "127.0.0.1" {
				t.Errorf("%s publishes %s on %q", name, port.Published, port.HostIP)
			}
		}
	}
	triager, kafka, postgres := all["triager"].Environment, all["kafka"].Environment, all["postgres"].Environment
	if broker := *triager["TRIAGER_KAFKA_BROKERS"]; !strings.Contains(*kafka["KAFKA_ADVERTISED_LISTENERS"], "://"+broker+",") {
		t.Errorf("Kafka does not advertise %s", broker)
	}
	database, err := url.Parse(*triager["TRIAGER_DATABASE_URL"])
	if err != nil || database.Host != "postgres" || database.User.Username() != *postgres["POSTGRES_USER"] || *triager["PGPASSWORD"] != *postgres["POSTGRES_PASSWORD"] {
		t.Errorf("%s does not sign in to the postgres service: %v", database, err)
	}
}

func TestTriagerAcceptsTheComposeSettings(t *testing.T) {
	var env []string
	for name, value := range services(t)["triager"].Environment {
		env = append(env, name+"="+*value)
	}
	program := site.Path(t, "bin/triager")
	if out := (site.Command{Args: []string{program, "config", "check"}, Env: env}).Run(t); out != "The settings are valid.\n" {
		t.Errorf("config check says: %s", out)
	}
	if out := (site.Command{Args: []string{program, "config", "show"}, Env: env}).Run(t); !strings.Contains(out, "retention.vault: 7d") {
		t.Error("a variable in .env does not reach the worker")
	}
}

func TestTheHealthCheckFollowsReadiness(t *testing.T) {
	var status atomic.Int32
	worker := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/readyz" {
			w.WriteHeader(int(status.Load()))
		}
	}))
	defer worker.Close()
	check := site.Command{Args: services(t)["triager"].HealthCheck.Test[1:], Env: []string{"TRIAGER_HTTP_ADDR=" + worker.Listener.Addr().String()}}
	status.Store(http.StatusOK)
	check.Run(t)
	status.Store(http.StatusServiceUnavailable)
	check.Refused(t, "")
}
