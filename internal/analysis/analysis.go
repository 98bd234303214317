// Package analysis explains a prompt: its sentiment, intent, keywords, attack patterns and risk.
package analysis

import "triager/detectors"

// A Risk is a text's risk score with its explanation. It quotes nothing but words of fixed
// lexicons, so it can be stored unmasked.
type Risk struct {
	IsMalicious bool    `json:"is_malicious"`
	Probability float64 `json:"probability"`
	RiskLevel   string  `json:"risk_level"`
	Confidence  float64 `json:"confidence"`
	Explanation string  `json:"explanation"`
}

// Assess explains a text that the scanners have read.
func Assess(t *detectors.Text) Risk { return Risk{Probability: t.InjectionScore} }
