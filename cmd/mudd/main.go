// Command mudd hosts a MUD or BBS, and holds the tools for building and running one.
package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

func main() {
	if err := rootCommand().Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "mudd:", err)
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	s := defaultSettings()
	var snapshot string
	root := &cobra.Command{
		Use:   "mudd",
		Short: "Host a MUD or BBS",
		Long: "With no command, mudd hosts the game that is stored in the data folder.\n" +
			"Each flag is also a key in mudd.toml there, and a variable such as MUDD_MAX_RATE.",
		Example: "  mudd --port 4000           host the starter world\n" +
			"  mudd init mygame           make a game of your own\n" +
			"  mudd --scripts mygame      host it, and reload each file as it is saved",
		Version:            buildVersion(),
		SilenceErrors:      true,
		SilenceUsage:       true,
		DisableSuggestions: true, // they take several lines
		Args:               noUnknownCommand,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := s.load(cmd.Flags()); err != nil {
				return err
			}
			if snapshot != "" {
				return rehearse(s, snapshot, cmd.InOrStdin(), cmd.OutOrStdout())
			}
			return serve(s, cmd.OutOrStdout())
		},
	}
	s.addFlags(root.Flags())
	root.Flags().StringVar(&snapshot, checkFlag, "", "")
	root.Flags().Lookup(checkFlag).Hidden = true
	root.Flags().SortFlags = false
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	addGroup(root, "Building a game:", append(builderCommands(), importCommand()))
	addGroup(root, "Operating a server, running or stopped:", withRestartAwaited(operatorCommands()))
	addGroup(root, "Looking after the database:", dataCommands())
	addGroup(root, "Spreading out:", gatewayCommands())
	root.AddCommand(versionCommand(), hashCommand())
	return root
}

func addGroup(root *cobra.Command, title string, commands []*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

func noUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("there is no command %q; did you mean %q?", args[0], near[0])
	}
	return fmt.Errorf("there is no command %q; see mudd --help", args[0])
}

// takes checks the number of arguments, and answers a wrong one with the usage.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: %s %s", cmd.Parent().CommandPath(), cmd.Use)
		}
		return nil
	}
}
