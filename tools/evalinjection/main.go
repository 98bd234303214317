// Command evalinjection measures the decision on injections with each source scored by a model
// that was trained without it, and fails if a figure is past its guard. It also rebuilds the
// embedded model.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
)

func main() {
	var e experiment
	flag.StringVar(&e.corpora, "corpora", os.Getenv("CORPORA"), "directory of the corpora")
	flag.BoolVar(&e.tuning, "tune", false, "score the training files, to choose a design without seeing the reported rows")
	flag.StringVar(&e.outcomes, "outcomes", "", "also write the decision on each row to this JSON Lines `file`")
	model := flag.String("train", "", "train on all sources and write the model to this `file`")
	flag.Parse()
	var err error
	if *model != "" {
		err = e.train(context.Background(), *model)
	} else {
		err = e.measure(context.Background(), os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "evalinjection:", err)
		os.Exit(1)
	}
}
