// Package site runs Triager's programs as a user would, on the Kafka and Postgres that the make targets name.
package site

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Path returns the absolute path of a file of the repository. Tests run three directories below its top.
func Path(t testing.TB, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("../../..", name))
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Need returns a variable that the make targets set.
func Need(t testing.TB, variable string) string {
	t.Helper()
	value := os.Getenv(variable)
	if value == "" {
		t.Fatalf("%s is not set; run make check-deploy or make check-release", variable)
	}
	return value
}

// A Command is a program and all of its environment.
type Command struct {
	Args, Env  []string
	Dir, Stdin string
}

// Try returns the standard output, and on a failure the standard error too.
func (c Command) Try(t testing.TB) (string, error) {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := c.prepare(t)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return stdout.String() + stderr.String(), err
	}
	return stdout.String(), nil
}

// Run is Try for a command that must succeed.
func (c Command) Run(t testing.TB) string {
	t.Helper()
	out, err := c.Try(t)
	if err != nil {
		t.Fatalf("%s: %v\n%s", c.Args, err, out)
	}
	return out
}

// Refused expects the command to fail, with a message that holds the text.
func (c Command) Refused(t testing.TB, text string) {
	t.Helper()
	if out, err := c.Try(t); err == nil || !strings.Contains(out, text) {
		t.Errorf("%s: want a failure that says %q, got %v\n%.1500s", c.Args, text, err, out)
	}
}

func (c Command) prepare(t testing.TB) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), c.Args[0], c.Args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdin = c.Dir, append([]string{}, c.Env...), strings.NewReader(c.Stdin)
	return cmd
}

// In returns a command that runs in a directory with the test's environment, less what the outer make added.
func In(dir string, args ...string) Command {
	return Command{Dir: dir, Args: args, Env: append(os.Environ(), "MAKEFLAGS=", "MAKELEVEL=")}
}

// Read returns a file's text.
func Read(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Write makes a file and its directories.
func Write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}
