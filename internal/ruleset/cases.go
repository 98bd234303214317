package ruleset

import (
	"fmt"
	"slices"

	"triager/detectors"
)

// A Report is the result of running a set's test cases.
type Report struct {
	Rules    int      `json:"rules"`
	Cases    int      `json:"cases"`
	Failures []string `json:"failures"`
	Warnings []string `json:"warnings"`
}

// Test runs each rule on its hits and near misses, as the worker would see them. With strict, a
// warning or a rule without both kinds of case is a failure.
func (s *Set) Test(strict bool) Report {
	report := Report{Rules: len(s.Rules), Failures: []string{}, Warnings: append([]string{}, s.Warnings...)}
	for _, rule := range s.Rules {
		prefix := rule.Position() + ": rule " + rule.Name + ": "
		if len(rule.Hits) == 0 || len(rule.NearMisses) == 0 {
			report.Warnings = append(report.Warnings, prefix+"needs a hit and a near_miss case")
		}
		for i, text := range slices.Concat(rule.Hits, rule.NearMisses) {
			report.Cases++
			if problem := s.runCase(rule, text, i < len(rule.Hits)); problem != "" {
				report.Failures = append(report.Failures, prefix+problem)
			}
		}
	}
	if strict {
		report.Failures, report.Warnings = append(report.Failures, report.Warnings...), []string{}
	}
	return report
}

func (s *Set) runCase(rule *Rule, text string, want bool) string {
	matches, _, err := s.Match(detectors.NewText(rule.Origins[0], text))
	got := slices.ContainsFunc(matches, func(m Match) bool { return m.Rule == rule && !m.Mentioned })
	switch {
	case err != nil:
		return fmt.Sprintf("case %q: %v", text, err)
	case want && !got:
		return fmt.Sprintf("misses its hit %q", text)
	case got && !want:
		return fmt.Sprintf("matches its near miss %q", text)
	}
	return ""
}
