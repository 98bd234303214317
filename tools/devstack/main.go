// Command devstack runs the private Postgres and Kafka behind the Makefile's targets.
// It works in the top directory of a clone.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

const usage = `usage:
  devstack up                       start Apache Kafka and Postgres in the background
  devstack down                     stop them
  devstack run embedded|apache      show the worker on sample traffic
  devstack test go test -json ...   run tests on both, and report`

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := dispatch(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "devstack:", err)
		os.Exit(1)
	}
}

func dispatch(ctx context.Context, args []string) error {
	switch {
	case len(args) == 1 && args[0] == "up":
		return up(ctx)
	case len(args) == 1 && args[0] == "down":
		return down()
	case len(args) == 2 && args[0] == "run":
		return demo(ctx, args[1])
	case len(args) > 1 && args[0] == "test":
		return test(ctx, args[1:])
	}
	return errors.New(usage)
}
