package cli

import (
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/server"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// serverCommand is mudd with no command.
func serverCommand(build settings.Build) *cobra.Command {
	s := settings.New(build)
	var trialSnapshot string
	cmd := &cobra.Command{
		Use:   "mudd",
		Short: "Host a MUD or BBS",
		Long: "With no command, mudd hosts the game that is stored in the data folder.\n" +
			"Each flag is also a key in mudd.toml there, and a variable such as MUDD_MAX_RATE.",
		Example: "  mudd --port 4000           host the starter world\n" +
			"  mudd init mygame           make a game of your own\n" +
			"  mudd --scripts mygame      host it, and reload each file as it is saved",
		RunE: withSettings(s, func(cmd *cobra.Command, _ []string) error {
			if trialSnapshot != "" {
				return server.Trial(s, trialSnapshot, cmd.InOrStdin(), cmd.OutOrStdout())
			}
			return server.Run(s, cmd.OutOrStdout())
		}),
	}
	s.AddServerFlags(cmd.Flags())
	cmd.Flags().StringVar(&trialSnapshot, copyover.TrialFlag, "", "")
	cmd.Flags().Lookup(copyover.TrialFlag).Hidden = true
	cmd.Flags().SortFlags = false
	return cmd
}

func gatewayCommand(build settings.Build) *cobra.Command {
	s := settings.New(build)
	cmd := &cobra.Command{
		Use:   "gateway --nats URL",
		Short: "Hold players' connections for a world in another process",
		Long: "A gateway takes connections as mudd does, and passes them over NATS to the\n" +
			"world that was started with the same --nats. Its players stay connected while\n" +
			"that world restarts. Passwords cross NATS, and whoever can publish there is trusted.",
		Example: "  nats-server --addr 127.0.0.1\n" +
			"  mudd --nats 127.0.0.1\n" +
			"  mudd gateway --nats 127.0.0.1 --port 4001",
		Args: takes(0, 0),
		RunE: withSettings(s, func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed(copyover.TrialFlag) {
				return server.GatewayTrial(s, cmd.InOrStdin(), cmd.OutOrStdout())
			}
			return server.RunGateway(s, cmd.OutOrStdout())
		}),
	}
	s.AddGatewayFlags(cmd.Flags())
	cmd.Flags().String(copyover.TrialFlag, "", "")
	cmd.Flags().Lookup(copyover.TrialFlag).Hidden = true
	cmd.Flags().SortFlags = false
	return cmd
}

const hashPasswords = "hash-passwords"

// hashPasswordsCommand is what a server runs as a child process while people log in.
func hashPasswordsCommand() *cobra.Command {
	return &cobra.Command{
		Use:    hashPasswords,
		Hidden: true,
		RunE:   func(*cobra.Command, []string) error { return world.HashPasswords(os.Stdin, os.Stdout) },
	}
}

// HashCommand returns the world.Config.HashCommand for a program that calls Run.
func HashCommand() []string {
	if runtime.GOOS == "linux" {
		return []string{"/proc/self/exe", hashPasswords} // this version, even if the file has been replaced
	}
	self, _ := os.Executable() // if it is not found, the server does the work itself
	return []string{self, hashPasswords}
}
