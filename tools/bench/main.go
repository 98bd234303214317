// Command bench measures Triager beside its peers in one run. `make bench` builds what it needs.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
)

type bench struct {
	bin, python string
	rounds      int
	scratch     string
	traffic     *traffic
}

func main() {
	var b bench
	flag.StringVar(&b.bin, "bin", "bin", "directory of triager, replay and gitleaks")
	flag.StringVar(&b.python, "python", "", "interpreter that has the Python stack; without it that is left out")
	flag.IntVar(&b.rounds, "rounds", 5, "rounds of each short measurement, of which the median is reported")
	parts := flag.String("parts", "peers,scaling,worker", "what to measure, from peers, scaling, worker and memory")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() != 1 {
		log.Fatal("usage: bench [flags] LOG")
	}
	if err := b.run(flag.Arg(0), strings.Split(*parts, ",")); err != nil {
		log.Fatal("bench: ", err)
	}
}

func (b *bench) run(path string, parts []string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if b.scratch, err = os.MkdirTemp("", "triager-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if b.traffic, err = b.readTraffic(ctx, path); err != nil {
		return err
	}
	fmt.Printf("%d events, %d bytes each on average; %d cores, %s/%s, %s\n",
		len(b.traffic.events), len(b.traffic.lines)/len(b.traffic.events), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	for _, name := range parts {
		part := map[string]func(context.Context) error{"peers": b.peers, "scaling": b.scaling, "worker": b.worker, "memory": b.memory}[name]
		if part == nil {
			return fmt.Errorf("no part %q", name)
		}
		fmt.Printf("\n%s\n", name)
		if err := part(ctx); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func report(what, format string, values ...any) {
	fmt.Printf("  %-62s %s\n", what, fmt.Sprintf(format, values...))
}
