// Package cli is mudd's command line: the names, flags and help of its commands.
// The work of each is done by another package.
package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world/text"
)

// Run runs the command that the process's arguments name.
func Run(build settings.Build) error { return Command(build).Execute() }

// Command returns mudd with all its commands.
func Command(build settings.Build) *cobra.Command {
	root := serverCommand(build)
	root.Version = build.Version
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.DisableSuggestions = true // cobra's take several lines
	root.Args = noUnknownCommand
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	addGroup(root, "Building a game:",
		initCommand(build.World), checkCommand(build), testCommand(build), mapCommand(build),
		libCommand(build.World), messagesCommand(build), importCommand())
	addGroup(root, "Operating a server, running or stopped:", append(operatorCommands(build), statusCommand(build))...)
	addGroup(root, "Managing accounts:", accountCommands(build)...)
	addGroup(root, "Stopping and restarting it:", downtimeCommands(build)...)
	addGroup(root, "Looking after the database:", databaseCommands(build)...)
	addGroup(root, "Spreading out:", gatewayCommand(build))
	root.AddCommand(versionCommand(build.Version), hashPasswordsCommand())
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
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
	var names []string
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			names = append(names, sub.Name())
		}
	}
	hint := text.DidYouMean(args[0], slices.Values(names))
	return fmt.Errorf("there is no command %q%s", args[0], cmp.Or(hint, "; see mudd --help"))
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

// withSettings returns a command's RunE, which completes s from the environment and
// mudd.toml before it calls run.
func withSettings(s *settings.Settings, run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := s.Load(cmd.Flags()); err != nil {
			return err
		}
		return run(cmd, args)
	}
}

// withData is withSettings for a command that needs only the data folder, and so must
// work whatever is wrong in mudd.toml.
func withData(s *settings.Settings, run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		s.FindData(cmd.Flags())
		return run(cmd, args)
	}
}

func versionCommand(version string) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  takes(0, 0),
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintf(cmd.OutOrStdout(), "mudd %s (%s, %s/%s)\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
