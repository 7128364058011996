package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/cmd/internal/operator"
	"github.com/mudd/mudd/cmd/internal/settings"
)

func downtimeCommands(build settings.Build) []*cobra.Command {
	return []*cobra.Command{
		downtimeCommand(build, "stop", "Stop the server, and wait until it has gone", operator.Stop),
		downtimeCommand(build, "restart", "Run the binary that is now on disk, keeping telnet players connected", operator.Restart),
	}
}

// downtimeCommand returns a command that calls now, unless it is to start or cancel a countdown.
func downtimeCommand(build settings.Build, verb, short string, now func(datadir.Dir) (string, error)) *cobra.Command {
	s := settings.New(build)
	cmd := &cobra.Command{
		Use:   verb + " [--in TIME [REASON] | --cancel]",
		Short: short,
		Example: fmt.Sprintf("  mudd %[1]s\n"+
			"  mudd %[1]s --in 5m \"Back in a moment.\"\n"+
			"  mudd %[1]s --cancel", verb),
	}
	in := cmd.Flags().String("in", "", "warn the players, and do it after `TIME`, such as 30s or 5m; returns at once")
	cancel := cmd.Flags().Bool("cancel", false, "call off a countdown")
	s.AddDataFlag(cmd.Flags())
	run := func(reason []string) (string, error) {
		switch later := cmd.Flags().Changed("in"); {
		case later && *cancel:
			return "", errors.New("give --in or --cancel, not both")
		case later:
			return operator.CountDown(s.Data, verb, *in, strings.Join(reason, " "))
		case len(reason) > 0: // "mudd stop 5m" and "mudd stop cancel" must not stop it
			return "", fmt.Errorf("usage: %s %s", cmd.Parent().CommandPath(), cmd.Use)
		case *cancel:
			return operator.CancelCountdown(s.Data)
		}
		return now(s.Data)
	}
	cmd.RunE = withData(s, func(cmd *cobra.Command, args []string) error {
		text, err := run(args)
		if err == nil {
			fmt.Fprintln(cmd.OutOrStdout(), text)
		}
		return err
	})
	return cmd
}
