package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"triager/internal/cli"
)

func runCanary(t *testing.T, stdin string, args ...string) (output string, status int) {
	t.Helper()
	var out strings.Builder
	app := &cli.App{Stdin: strings.NewReader(stdin), Stdout: &out, Stderr: &out}
	root := &cobra.Command{Use: "triager"}
	root.AddCommand(canaryCommand(app))
	status = app.Run(t.Context(), root, append([]string{"canary"}, args...))
	return out.String(), status
}

func TestCanaryCommands(t *testing.T) {
	output, _ := runCanary(t, "Be brief.", "inject", "--prefix", "shop-", "--length", "9")
	var injected struct{ System, Canary string }
	if err := json.Unmarshal([]byte(output), &injected); err != nil {
		t.Fatal(err)
	}
	token := injected.Canary
	if len(token) != len("<<Integrity: shop-012345678>>") || !strings.Contains(injected.System, token) {
		t.Fatalf("inject printed %s", output)
	}
	for _, tc := range []struct {
		stdin  string
		args   []string
		want   string
		status int
	}{
		{"", []string{"generate"}, "<<Integrity: dcv-", cli.ExitOK},
		{"", []string{"generate", "--length", "7"}, "detectors.canary.length", cli.ExitUsage},
		{"Hello. " + token, []string{"check", "--token", token}, `"status": "safe"`, cli.ExitOK},
		{"", []string{"check", "--token", token, "Hello."}, `"status": "unsafe"`, cli.ExitGate},
		{"Hello.", []string{"check"}, "--token", cli.ExitUsage},
		{"Hello. " + token, []string{"clean", "--token", token}, "Hello.\n", cli.ExitOK},
		{"a\x1b " + token, []string{"clean", "--token", token, "-o", "json"}, `"a\u001b"`, cli.ExitOK},
	} {
		if output, status := runCanary(t, tc.stdin, tc.args...); status != tc.status || !strings.Contains(output, tc.want) {
			t.Errorf("%v: status %d, output %q", tc.args, status, output)
		}
	}
}
