package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"triager/internal/cli"
	"triager/internal/server"
)

func serveCommand(app *cli.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Migrate, consume and alert; serve health, metrics, the console and the API",
		Long:  "Migrate, consume and alert; serve health, metrics, the console and the API.\nSIGHUP reloads the rule files. SIGTERM stores the batches under way, then stops.",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return serve(cmd.Context(), app) },
	}
	app.SettingFlag(cmd, "brokers", "kafka.brokers", "`LIST` of Kafka brokers")
	app.SettingFlag(cmd, "topics", "kafka.topics", "`LIST` of topics to read")
	app.SettingFlag(cmd, "group", "kafka.group", "consumer `GROUP`")
	app.SettingFlag(cmd, "http-addr", "http.addr", "`ADDRESS` to listen on")
	return cmd
}

func serve(ctx context.Context, app *cli.App) error {
	// First, since SIGHUP would otherwise end the process.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	cfg, err := app.Config()
	if err != nil {
		return err
	}
	db, err := app.OpenStore(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	s, err := server.New(cfg, db, cli.Version(), app.Logger())
	if err != nil {
		return cli.Usage(err)
	}
	go func() {
		for {
			select {
			case <-hangups:
				s.Reload()
			case <-ctx.Done():
				return
			}
		}
	}()
	return s.Run(ctx)
}
