package replay

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

const (
	barWidth  = 30
	redraw    = 200 * time.Millisecond
	clearLine = "\r\x1b[K"
)

// A Progress draws a bar on a terminal. Lines written to it appear above the bar.
type Progress struct {
	mu       sync.Mutex
	terminal io.Writer
	stop     chan struct{}
	drawing  sync.WaitGroup
}

// ShowProgress draws until Close is called.
func ShowProgress(terminal io.Writer, source Source) *Progress {
	p := &Progress{terminal: terminal, stop: make(chan struct{})}
	start := time.Now()
	p.drawing.Go(func() {
		for {
			select {
			case <-p.stop:
				return
			case <-time.After(redraw):
				done, total := source.Progress()
				fmt.Fprint(p, bar(done, total, time.Since(start)))
			}
		}
	})
	return p
}

func (p *Progress) Write(line []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, err := fmt.Fprintf(p.terminal, "%s%s", clearLine, line)
	return len(line), err
}

// Close takes the bar away.
func (p *Progress) Close() {
	close(p.stop)
	p.drawing.Wait()
	fmt.Fprint(p.terminal, clearLine)
}

func bar(done, total int64, elapsed time.Duration) string {
	if done <= 0 {
		return "Starting…"
	}
	if total <= 0 { // only a pipe has no known end
		return fmt.Sprintf("%.1f MB read in %s", float64(done)/1e6, elapsed.Round(time.Second))
	}
	share := min(float64(done)/float64(total), 1)
	filled := int(share * barWidth)
	left := time.Duration(float64(elapsed) * (1 - share) / share).Round(time.Second)
	return fmt.Sprintf("%s%s %3.0f%%  %s left", strings.Repeat("█", filled), strings.Repeat("░", barWidth-filled), 100*share, left)
}
