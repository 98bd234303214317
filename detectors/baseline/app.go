package baseline

import (
	"fmt"
	"slices"
	"time"

	"triager/detectors"
	"triager/scoring"
)

// maxTools bounds an app's known tools. An app with more makes up their names, so none is new.
const maxTools = 512

// apps profiles which tools each app calls, and how often.
type apps struct{ cfg ToolsConfig }

type appProfile struct {
	keys, tools []uint32
	calls       activity
	// events counts up to the number that learning takes.
	events uint32
}

func (*apps) Name() string { return "tools" }

func (*apps) Subject(c *detectors.Conversation) string {
	for i := range c.Parts {
		if c.Parts[i].Origin == detectors.FromToolCall {
			// The prefix gives events without an app a subject too.
			return "app:" + c.Event.App
		}
	}
	return ""
}

func (p *apps) Observe(profile []byte, conversations []*detectors.Conversation) ([]byte, error) {
	var app appProfile
	r := newReader(profile)
	app.keys, app.tools = r.hashes(make([]uint32, 0, maxKeys), maxKeys), r.hashes(make([]uint32, 0, 32), maxTools)
	app.events = r.number()
	app.calls.read(&r)
	if !r.complete() {
		app = appProfile{}
	}

	for _, c := range conversations {
		var retry bool
		if app.keys, retry = isRetry(app.keys, c); !retry {
			p.observe(&app, c)
		}
	}

	b := append(make([]byte, 0, len(profile)+64), profileVersion)
	b = appendNumbers(appendHashes(appendHashes(b, app.keys), app.tools), app.events)
	return app.calls.append(b), nil
}

func (p *apps) observe(app *appProfile, c *detectors.Conversation) {
	second := eventSecond(c)
	n := app.calls.norm(second)
	// Two hours of activity can be one real hour and one wrong clock.
	learned := second != 0 && int(app.events) >= p.cfg.LearningEvents &&
		time.Duration(n.span)*time.Hour >= p.cfg.LearningPeriod && (n.hours > 2 || p.cfg.LearningPeriod < 2*time.Hour)
	if int(app.events) < p.cfg.LearningEvents {
		app.events++
	}

	var calls uint32
	for i := range c.Parts {
		part := &c.Parts[i]
		if part.Origin != detectors.FromToolCall {
			continue
		}
		if !part.History {
			calls++
		}
		// A name is new only once, so history needs no exception; and a log of whole
		// conversations has all its calls there.
		if tool := hash(part.Tool); len(app.tools) < maxTools && !slices.Contains(app.tools, tool) {
			app.tools = append(app.tools, tool)
			if learned {
				c.Add(toolFinding("new_tool", detectors.Place{Part: i, End: len(part.Raw)}, "This app has not called this tool before"))
			}
		}
	}
	if second == 0 {
		return
	}

	t := app.calls.add(second, calls)
	if !learned || n.minutes == 0 || float64(t.rate) < n.limit(p.cfg.Factor, p.cfg.MinCalls) {
		t.settleNormal(!learned)
	} else if t.settleBurst() {
		detail := fmt.Sprintf("%d tool calls in a minute; this app's usual volume is %.1f", t.rate, n.usual())
		c.Add(toolFinding("call_volume", detectors.Place{Part: detectors.NoPart}, detail))
	}
}

func toolFinding(rule string, place detectors.Place, detail string) detectors.Finding {
	return detectors.Finding{
		Detector: "toolbaseline", Rule: rule, Label: "tool_baseline", Place: place,
		Confidence: 0.6, Severity: detectors.SeverityLow, Signal: scoring.ToolMisuse, Detail: detail,
		OWASP: []string{"LLM06:2025"}, ATLAS: []string{"AML.T0053"},
	}
}
