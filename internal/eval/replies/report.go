// Package replies measures the detectors that read replies, and trains the toxicity model.
package replies

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// A rate counts how often something held.
type rate struct{ hits, total int }

func (r *rate) add(hit bool) {
	if r.total++; hit {
		r.hits++
	}
}

// A figure is a rate with its recorded limits, in percent.
type figure struct {
	name string
	rate
	least, most float64
}

func atLeast(name string, r rate, limit float64) figure { return figure{name, r, limit, 100} }
func atMost(name string, r rate, limit float64) figure  { return figure{name, r, 0, limit} }

// write prints a figure, and reports whether it is within its limits. One without rows is not.
func (f figure) write(w io.Writer) bool {
	percent := 100 * float64(f.hits) / float64(f.total)
	limit, verdict := fmt.Sprintf("at most %g%%", f.most), "ok"
	if f.least > 0 {
		limit = fmt.Sprintf("at least %g%%", f.least)
	}
	ok := f.least <= percent && percent <= f.most
	if !ok {
		verdict = "FAILED"
	}
	fmt.Fprintf(w, "  %-62s %6.2f%%  %5d/%-5d  %-15s %s\n", f.name, percent, f.hits, f.total, limit, verdict)
	return ok
}

type section struct {
	name    string
	measure func(corpora string) ([]figure, error)
}

var sections = []section{
	{"traffic", measureTraffic},
	{"promptleak", measurePromptLeak},
	{"toxicity", measureToxicity},
	{"language", measureLanguagePairs},
	{"lingua", measureAgreement},
}

// Run prints the figures of the named sections, or of all, and fails if one is past its limit.
func Run(w io.Writer, corpora string, only []string) error {
	for _, name := range only {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("there is no section %q", name)
		}
	}
	var failed []string
	for _, s := range sections {
		if len(only) > 0 && !slices.Contains(only, s.name) {
			continue
		}
		figures, err := s.measure(corpora)
		if err != nil {
			return err
		}
		fmt.Fprintln(w, s.name)
		for _, f := range figures {
			if !f.write(w) {
				failed = append(failed, f.name)
			}
		}
	}
	if failed != nil {
		return fmt.Errorf("past the limit: %s", strings.Join(failed, "; "))
	}
	return nil
}
