package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"triager/internal/cli"
)

func TestRulesCommands(t *testing.T) {
	dir := t.TempDir()
	file := func(name, meta string) string {
		path := filepath.Join(dir, name+".yar")
		if err := os.WriteFile(path, []byte("\nrule heron { meta: "+meta+` strings: $a = "heron" condition: $a }`), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	good, untested, exported := file("good", `hit = "A HERON" near_miss = "hero"`), file("untested", `signal = "birds"`), filepath.Join(dir, "exported")
	for _, c := range []struct {
		args   []string
		want   string
		status int
	}{
		{[]string{"test"}, "failures: 0, warnings: 0", cli.ExitOK},
		{[]string{"test", good}, "rules: 1, cases: 2, failures: 0", cli.ExitOK},
		{[]string{"test", "--set", "detectors.signature.rules=" + good, "-o", "json"}, `"cases": 2`, cli.ExitOK},
		{[]string{"test", file("miss", `hit = "egret"`)}, `miss.yar:2: rule heron: misses its hit "egret"`, cli.ExitFailed},
		{[]string{"test", file("loose", `near_miss = "herons"`)}, `matches its near miss "herons"`, cli.ExitFailed},
		{[]string{"test", untested}, `signal "birds" has no weight`, cli.ExitOK},
		{[]string{"test", "--strict", untested}, "needs a hit", cli.ExitFailed},
		{[]string{"test", file("broken", "hit =")}, "broken.yar:2: syntax error", cli.ExitUsage},
		{[]string{"list"}, "jailbreak_dan", cli.ExitOK},
		{[]string{"list", good, "-o", "json"}, `"signal": "promptInjection"`, cli.ExitOK},
		{[]string{"export", exported}, "Wrote", cli.ExitOK},
		{[]string{"test", "--strict", exported}, "failures: 0", cli.ExitOK},
		{[]string{"export", exported}, "exists", cli.ExitFailed},
	} {
		if output, status := runScanOrRules(t, "", append([]string{"rules"}, c.args...)...); status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("%v: status %d, output %s", c.args, status, output)
		}
	}
}
