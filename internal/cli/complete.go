package cli

import (
	"github.com/spf13/cobra"

	"triager/internal/config"
)

// completeSettings has shells offer YAML files for --config, and keys for --set.
func completeSettings(root *cobra.Command) {
	// These fail only for a flag that does not exist.
	_ = root.MarkPersistentFlagFilename("config", "yaml", "yml")
	_ = root.RegisterFlagCompletionFunc("set", func(*cobra.Command, []string, string) (keys []string, _ cobra.ShellCompDirective) {
		for _, s := range config.Default().Settings() {
			keys = append(keys, s.Key+"=")
		}
		return keys, cobra.ShellCompDirectiveNoSpace | cobra.ShellCompDirectiveNoFileComp
	})
}
