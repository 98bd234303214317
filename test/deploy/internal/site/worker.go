package site

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
)

// A Worker is a `triager serve` process.
type Worker struct {
	Addr string

	process *os.Process
	done    chan struct{}
	exit    error
}

var listening = regexp.MustCompile(`"msg":"listening","addr":"([^"]+)"`)

// Serve starts the command on a free loopback port, whatever its settings say, and returns once it listens.
func Serve(t testing.TB, c Command) *Worker {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	cmd := c.prepare(t)
	cmd.Env, cmd.Stderr = append(cmd.Env, "TRIAGER_HTTP_ADDR=127.0.0.1:0"), log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	w := &Worker{process: cmd.Process, done: make(chan struct{})}
	go func() {
		w.exit = cmd.Wait()
		close(w.done)
	}()
	t.Cleanup(func() {
		if <-w.done; t.Failed() {
			t.Log("the worker's log:\n" + Read(t, log.Name()))
		}
	})
	Eventually(t, "the worker to listen", func() bool {
		select {
		case <-w.done:
			t.Fatalf("the worker ended: %v", w.exit)
		default:
		}
		if match := listening.FindStringSubmatch(Read(t, log.Name())); match != nil {
			w.Addr = match[1]
		}
		return w.Addr != ""
	})
	return w
}

// Await returns the body of a path once it answers 200.
func (w *Worker) Await(t testing.TB, path string) (body string) {
	t.Helper()
	Eventually(t, path+" to answer 200", func() bool {
		response, err := (&http.Client{Timeout: patience}).Get("http://" + w.Addr + path)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		data, err := io.ReadAll(response.Body)
		body = string(data)
		return err == nil && response.StatusCode == http.StatusOK
	})
	return body
}

// Stop sends SIGTERM, which must be a clean end.
func (w *Worker) Stop(t testing.TB) {
	t.Helper()
	if err := w.process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if <-w.done; w.exit != nil {
		t.Errorf("after SIGTERM: %v", w.exit)
	}
}
