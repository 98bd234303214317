package site

import (
	"strings"
	"testing"

	"github.com/moby/buildkit/frontend/dockerfile/instructions"
	"github.com/moby/buildkit/frontend/dockerfile/linter"
	"github.com/moby/buildkit/frontend/dockerfile/parser"
	"github.com/moby/patternmatcher"
	"github.com/moby/patternmatcher/ignorefile"
)

// Stages reads the Dockerfile with BuildKit's parser, whose warnings fail the test.
func Stages(t testing.TB) (build, final instructions.Stage) {
	t.Helper()
	parsed, err := parser.Parse(strings.NewReader(Read(t, Path(t, "Dockerfile"))))
	if err != nil {
		t.Fatal(err)
	}
	for _, warning := range parsed.Warnings {
		t.Error("Dockerfile:", warning.Short)
	}
	stages, _, err := instructions.Parse(parsed.AST, linter.New(&linter.Config{
		Warn: func(rule, _, _, message string, _ []parser.Range) { t.Errorf("Dockerfile: %s: %s", rule, message) },
	}))
	if err != nil || len(stages) != 2 {
		t.Fatalf("Dockerfile: %d stages, %v", len(stages), err)
	}
	return stages[0], stages[1]
}

// All returns a stage's instructions of one kind.
func All[T instructions.Command](stage instructions.Stage) (found []T) {
	for _, command := range stage.Commands {
		if one, ok := command.(T); ok {
			found = append(found, one)
		}
	}
	return found
}

// BuildContext returns a test of whether .dockerignore lets a file of the repository through.
func BuildContext(t testing.TB) func(name string) bool {
	t.Helper()
	patterns, err := ignorefile.ReadAll(strings.NewReader(Read(t, Path(t, ".dockerignore"))))
	if err != nil {
		t.Fatal(err)
	}
	matcher, err := patternmatcher.New(patterns)
	if err != nil {
		t.Fatal(err)
	}
	return func(name string) bool {
		ignored, err := matcher.MatchesOrParentMatches(name)
		if err != nil {
			t.Fatal(err)
		}
		return !ignored
	}
}
