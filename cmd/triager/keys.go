package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"triager/internal/cli"
	"triager/store"
)

func keysCommand(app *cli.App) *cobra.Command {
	cmd := &cobra.Command{Use: "keys", Short: "Manage the secret key"}
	cmd.AddCommand(&cobra.Command{
		Use:   "rotate",
		Short: "Encrypt under secret_key all that is under one of previous_secret_keys",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return app.WithStore(cmd.Context(), func(db *store.Store) error {
				done, err := db.Rotate(cmd.Context())
				fmt.Fprintf(app.Stdout, "Values encrypted again: %d.\n", done.Resealed)
				if err == nil && done.Unreadable > 0 {
					return fmt.Errorf("%d values are under a key that is not in previous_secret_keys, and were left as they are", done.Unreadable)
				}
				return err
			})
		},
	})
	return cmd
}
