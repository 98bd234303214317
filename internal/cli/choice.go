package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// OutputFlag adds --output with a fixed list of forms, the first being the default.
func OutputFlag(cmd *cobra.Command, forms ...string) *string {
	value := &choice{value: forms[0], among: forms}
	cmd.Flags().VarP(value, "output", "o", "`FORM` of the output: "+strings.Join(forms, ", "))
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("output", cobra.FixedCompletions(forms, cobra.ShellCompDirectiveNoFileComp))
	return &value.value
}

type choice struct {
	value string
	among []string
}

func (c *choice) String() string { return c.value }

func (*choice) Type() string { return "string" }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.among, value) {
		return fmt.Errorf("use one of %s", strings.Join(c.among, ", "))
	}
	c.value = value
	return nil
}
