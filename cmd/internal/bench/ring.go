package bench

import (
	_ "embed"
	"errors"
	"os"
	"os/exec"

	"github.com/spf13/cobra"
)

//go:embed ring.lua
var ring string

func ringCommand(p *plan) *cobra.Command {
	c := comparison{plan: p, play: p.run}
	c.writeGame = func(dir string) error { return writeFiles(dir, map[string]string{"ring.lua": ring}) }
	var withFloor bool
	cmd := &cobra.Command{
		Use:   "compare",
		Short: "Measure mudd, the floor and any peer in turn, on the ring world",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !withFloor {
				return c.compare(cmd)
			}
			return c.compare(cmd, server{"floor", func() (result, error) { return c.measure(prepareFloor) }})
		},
	}
	c.addMuddFlags(cmd.Flags())
	c.addPeerFlags(cmd.Flags())
	cmd.Flags().StringVar(&c.scripts, "scripts", "", "the game's `DIR`, in place of the ring")
	cmd.Flags().BoolVar(&withFloor, "floor", true, "measure the floor too")
	return cmd
}

func prepareFloor(string) (*exec.Cmd, target, error) {
	port, portErr := freePort()
	self, err := os.Executable()
	return exec.Command(self, "floor", "--port", port), target{address: "127.0.0.1:" + port}, errors.Join(portErr, err)
}
