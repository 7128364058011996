package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/operator"
	"github.com/mudd/mudd/cmd/internal/settings"
)

func operatorCommands(build settings.Build) (commands []*cobra.Command) {
	for _, c := range operator.Commands() {
		if c.Short == "" {
			continue
		}
		s := settings.New(build)
		cmd := &cobra.Command{Use: c.Use, Short: c.Short, Example: c.Example, Args: takes(c.MinArgs, c.MaxArgs)}
		cmd.RunE = withData(s, func(cmd *cobra.Command, args []string) error {
			text, err := c.Run(s, args)
			if err == nil && text != "" {
				fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n"))
			}
			return err
		})
		s.AddDataFlag(cmd.Flags())
		commands = append(commands, cmd)
	}
	return commands
}
