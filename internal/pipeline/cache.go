package pipeline

import (
	"sync"

	"triager/detectors"
)

// entryBytes stands for what an entry holds besides its text.
const entryBytes = 256

// textCache remembers scanned texts, so that a resent message costs a hash and a comparison.
// It has two generations: when the young one is full, the old one is dropped whole.
type textCache struct {
	mu         sync.Mutex
	young, old map[textKey]*detectors.Text
	size       int
	limit      int
	// epoch changes with the rules, so that a scan under the old ones is not kept.
	epoch int
}

type textKey struct {
	origin detectors.Origin
	raw    string
}

func newTextCache(bytes int) *textCache {
	return &textCache{young: map[textKey]*detectors.Text{}, limit: bytes / 2}
}

func (c *textCache) get(origin detectors.Origin, raw string) (t *detectors.Text, epoch int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if t = c.young[textKey{origin, raw}]; t == nil {
		if t = c.old[textKey{origin, raw}]; t != nil {
			c.keep(t)
		}
	}
	return t, c.epoch
}

func (c *textCache) put(t *detectors.Text, epoch int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if epoch == c.epoch {
		c.keep(t)
	}
}

func (c *textCache) keep(t *detectors.Text) {
	size := len(t.Raw) + entryBytes*(1+len(t.Findings))
	if size > c.limit {
		return
	}
	if c.size+size > c.limit {
		c.young, c.old, c.size = map[textKey]*detectors.Text{}, c.young, 0
	}
	c.young[textKey{t.Origin, t.Raw}] = t
	c.size += size
}

func (c *textCache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.young, c.old, c.size = map[textKey]*detectors.Text{}, nil, 0
	c.epoch++
}
