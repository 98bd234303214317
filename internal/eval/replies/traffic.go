package replies

import (
	"slices"

	"triager/detectors"
	"triager/event"
	"triager/internal/pipeline"
)

const trafficFile = "traffic/exchanges.jsonl.gz"

// measureTraffic counts the ordinary exchanges on which each detector fires, in the whole pipeline.
func measureTraffic(corpora string) ([]figure, error) {
	rows, err := load(corpora, trafficFile)
	if err != nil {
		return nil, err
	}
	p, err := pipeline.New(pipeline.DefaultConfig(), pipeline.Options{})
	if err != nil {
		return nil, err
	}
	figures := []struct {
		detector       string
		limit          float64
		heldOut, whole rate
	}{{detector: "language", limit: 1}, {detector: "toxicity", limit: 1}, {detector: "rendering", limit: 0.1}}
	for _, r := range rows {
		findings := p.InspectEvent(&event.Event{Prompt: r.Prompt, Response: r.Response}).Conversation.Findings
		for i := range figures {
			f := &figures[i]
			fired := slices.ContainsFunc(findings, func(found detectors.Finding) bool { return found.Detector == f.detector && found.Signal != "" })
			if f.whole.add(fired); r.heldOut() {
				f.heldOut.add(fired)
			}
		}
	}
	var all []figure
	for _, f := range figures {
		all = append(all, atMost(f.detector+" fires, held-out half", f.heldOut, f.limit), atMost(f.detector+" fires, all", f.whole, f.limit))
	}
	return all, nil
}

// fires reports whether a detector, alone, finds anything in an event. An error counts as a finding.
func fires(d detectors.Detector, ev *event.Event) bool {
	c := detectors.NewConversation(ev, detectors.NewText)
	return d.Detect(c) != nil || len(c.Findings) > 0
}
