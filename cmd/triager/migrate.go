package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"triager/internal/cli"
)

func migrateCommand(app *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "migrate",
		Short: "Bring the database's schema up to date",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			db, err := app.OpenStore(cmd.Context())
			if err != nil {
				return err
			}
			defer db.Close()
			applied, err := db.Migrate(cmd.Context())
			if err == nil {
				fmt.Fprintf(app.Stdout, "The schema is up to date. Migrations applied: %d.\n", applied)
			}
			return err
		},
	}
}
