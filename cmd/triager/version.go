package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"triager/internal/cli"
)

func versionCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(*cobra.Command, []string) { fmt.Fprintln(app.Stdout, "triager", cli.Version()) },
	}
}
