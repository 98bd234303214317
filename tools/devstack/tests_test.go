package main

import (
	"strings"
	"testing"
)

func TestReportShowsFailuresSkipsAndUnfinishedTests(t *testing.T) {
	events := `{"Action":"output","Package":"p","Test":"Good","Output":"chatter\n"}
{"Action":"pass","Package":"p","Test":"Good"}
{"Action":"output","Package":"p","Test":"Skipped","Output":"no browser\n"}
{"Action":"skip","Package":"p","Test":"Skipped"}
{"Action":"output","Package":"p","Test":"Bad","Output":"got 1, want 2\n"}
{"Action":"fail","Package":"p","Test":"Bad"}
{"Action":"output","Package":"p","Test":"Hung","Output":"panic: test timed out\n"}
{"Action":"output","Package":"p","Output":"FAIL p\n"}
{"Action":"fail","Package":"p"}
{"Action":"build-output","ImportPath":"q","Output":"q.go:1: undefined\n"}
`
	var out strings.Builder
	if err := report(strings.NewReader(events), &out); err != nil {
		t.Fatal(err)
	}
	want := "p:\nno browser\np:\ngot 1, want 2\nFAIL p\npanic: test timed out\nq.go:1: undefined\n1 passed, 1 failed, 1 skipped\n"
	if out.String() != want {
		t.Errorf("report:\n%s\nwant:\n%s", out.String(), want)
	}
}
