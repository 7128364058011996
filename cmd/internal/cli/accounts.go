package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/operator"
	"github.com/mudd/mudd/cmd/internal/settings"
)

// accountCommands are those of the operator's commands on accounts that have flags.
func accountCommands(build settings.Build) []*cobra.Command {
	return []*cobra.Command{accountsCommand(settings.New(build)), deleteAccountCommand(settings.New(build))}
}

func accountsCommand(s *settings.Settings) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "accounts [FILTER]",
		Short: "List the accounts, with when each was made and last logged in",
		Example: "  mudd accounts al              names that start so\n" +
			"  mudd accounts builder         a role\n" +
			"  mudd accounts 192.0.2.0/24    where they last logged in from",
		Args: takes(0, 1),
		RunE: withData(s, func(cmd *cobra.Command, args []string) error {
			text, err := operator.ListAccounts(s, strings.Join(args, ""), asJSON)
			printLines(cmd, text)
			return err
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	s.AddDataFlag(cmd.Flags())
	return cmd
}

func deleteAccountCommand(s *settings.Settings) *cobra.Command {
	var confirmed bool
	cmd := &cobra.Command{
		Use:   "delete-account NAME [--yes]",
		Short: "Say what deleting an account would do, or with --yes delete it",
		Args:  takes(1, 1),
		RunE: withData(s, func(cmd *cobra.Command, args []string) error {
			text, err := operator.DeleteAccount(s, args[0], confirmed)
			printLines(cmd, text)
			return err
		}),
	}
	cmd.Flags().BoolVar(&confirmed, "yes", false, "delete it, for good")
	s.AddDataFlag(cmd.Flags())
	return cmd
}

func printLines(cmd *cobra.Command, text string) {
	if text != "" {
		fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n"))
	}
}
