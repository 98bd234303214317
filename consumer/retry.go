package consumer

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

const (
	retryPause = 250 * time.Millisecond
	// complaintInterval spaces the repeats of a warning about something that stays wrong.
	complaintInterval = 30 * time.Second
)

// A complainer logs a lasting fault now and then, however often it is met.
type complainer struct {
	*slog.Logger
	mu   sync.Mutex
	last map[string]time.Time
}

func (c *complainer) warn(message string, args ...any) { c.warnAbout("", message, args...) }

func (c *complainer) warnAbout(subject, message string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if time.Since(c.last[subject+message]) < complaintInterval {
		return
	}
	if c.last == nil {
		c.last = map[string]time.Time{}
	}
	c.last[subject+message] = time.Now()
	c.Warn(message, args...)
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// signal wakes whoever waits on a channel with room for one.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
