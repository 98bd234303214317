// Command evalreplies measures the detectors that read replies, or trains the toxicity model.
//
//	evalreplies -corpora DIR [SECTION...]
//	evalreplies -corpora DIR -train FILE
package main

import (
	"flag"
	"fmt"
	"os"

	"triager/internal/eval/replies"
)

func main() {
	corpora := flag.String("corpora", os.Getenv("CORPORA"), "`directory` of the corpora")
	weights := flag.String("train", "", "train the toxicity model and write it to this `file`")
	flag.Parse()
	if err := run(*corpora, *weights); err != nil {
		fmt.Fprintln(os.Stderr, "evalreplies:", err)
		os.Exit(1)
	}
}

func run(corpora, weights string) error {
	if weights == "" {
		return replies.Run(os.Stdout, corpora, flag.Args())
	}
	model, err := replies.TrainToxicity(corpora)
	if err != nil {
		return err
	}
	return os.WriteFile(weights, []byte(model), 0o644)
}
