// Package detectors defines what a detector reads and reports. Each subpackage is one detector.
//
// There are three kinds, run in this order: a Scanner reads one text, a Detector reads a whole
// conversation, and a Profiler compares conversations with stored history. All are safe for
// concurrent use. An error means "not inspected", never "clean".
package detectors

// A Scanner reports what it sees in one text, through Text.Add. Its result depends on nothing
// but the text and its origin, so that a resent message is scanned only once.
type Scanner interface {
	Name() string
	Scan(t *Text) error
}

// A Detector reads a conversation and the findings so far. It adds findings, or decides that
// earlier ones fire a signal.
type Detector interface {
	Name() string
	Detect(c *Conversation) error
}

// A Profiler compares conversations with the history of their user or app.
type Profiler interface {
	// Name also keeps this profiler's stored profiles apart from the others'. It never changes.
	Name() string
	// Subject returns whose profile, within the tenant, a conversation belongs to, or "" for none.
	Subject(c *Conversation) string
	// Observe reads a subject's stored profile (empty at first), adds findings to the conversations
	// in order, and returns the new profile. How conversations are split over calls changes nothing.
	// An empty result is not stored.
	Observe(profile []byte, conversations []*Conversation) ([]byte, error)
}

// A SelfTester checks at start-up that it still finds a sample of what it is for.
type SelfTester interface {
	SelfTest() error
}
