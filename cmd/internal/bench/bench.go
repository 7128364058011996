// Package bench is the mudbench program, which puts a bounded load of players on a
// game and measures how it copes.
//
// A plan is a series of phases (phases.go), played by a crowd of guests (crowd.go),
// some beside clients that misbehave (others.go). A comparison (compare.go) runs one
// workload on several servers in turn. The workloads are the ring (ring.go), which has
// a server that does nothing but write (floor.go); a real game (game.go), which has a
// generated world (world.go); and kernels of game code (kernels.go).
package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Main runs mudbench with the process's arguments, and exits if it fails.
func Main() {
	if err := Command().Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "mudbench:", err)
		os.Exit(1)
	}
}

// Command returns mudbench with all its commands.
func Command() *cobra.Command {
	var p plan
	var t target
	var remote bool
	root := &cobra.Command{
		Use:   "mudbench",
		Short: "Load a game with guests, and measure it",
		Long:  "Start the game with --max-per-ip 0 --max-rate 0, and on a copy of its data: the guests really play.",
		Example: "  mudbench --addr 127.0.0.1:4000 --sessions 1000\n" +
			`  mudbench --pid $(pgrep -x mudd) --command "9:look=Exits: " --command "1:who=online" --json`,
		Args:          cobra.NoArgs,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := errors.Join(p.check(), t.check(remote)); err != nil {
				return err
			}
			figures, err := p.run(t, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			return p.report(cmd.OutOrStdout(), []string{t.address}, map[string][]result{t.address: {figures}})
		},
	}
	root.Flags().StringVar(&t.address, "addr", "127.0.0.1:4000", "the game's `HOST:PORT`")
	root.Flags().IntVar(&t.pid, "pid", 0, "the server's process id, for its CPU and memory (Linux)")
	root.Flags().StringVar(&t.data, "data", "", "the server's data `DIR`, for what is written to its disk (Linux)")
	root.Flags().BoolVar(&remote, "remote", false, "allow an address that is not this machine's loopback; the game must be yours")
	p.addFlags(root.PersistentFlags())
	root.AddCommand(floorCommand(), ringCommand(&p), gameCommand(&p), kernelsCommand(&p), worldCommand())
	return root
}

// A target is a server to measure.
type target struct {
	address string
	pid     int
	data    string // a folder on the disk that it writes to, if that is known
}

func (t *target) check(remote bool) error {
	address, err := net.ResolveTCPAddr("tcp", t.address)
	if err != nil {
		return err
	}
	if !address.IP.IsLoopback() && !remote {
		return fmt.Errorf("%s is not on loopback; if that game is yours, add --remote", t.address)
	}
	t.address = address.String()
	return nil
}

// A plan is the load to apply, phase by phase.
type plan struct {
	sessions, inFlight, shouts int
	rates                      []int
	duration, hold, soak       time.Duration
	warmUp                     time.Duration
	entered                    string // the text that tells a guest that it is in the game
	commands                   []string
	mix                        []command
	from                       string
	stalled, flooders          int
	guessers, churn            int
	login, mccp, json          bool
	byCommand                  bool
}

func (p *plan) addFlags(f *pflag.FlagSet) {
	p.entered = "Exits: "
	f.IntVar(&p.sessions, "sessions", 1000, "guests to log in")
	f.IntSliceVar(&p.rates, "rate", []int{3000, 10_000}, "commands a second, for each paced phase; 0 for none")
	f.IntVar(&p.inFlight, "in-flight", 256, "commands in flight in the saturated phase; 0 skips it")
	f.IntVar(&p.shouts, "shouts", 3, "shouts to time")
	f.DurationVar(&p.duration, "duration", 8*time.Second, "the length of each phase")
	f.DurationVar(&p.warmUp, "warm-up", 0, "first play this long at the first --rate, unmeasured")
	f.DurationVar(&p.hold, "hold", 0, "start the phases this long after starting, so that several runs keep in step")
	f.StringArrayVar(&p.commands, "command", []string{"70:look=Exits: ", "20:say {time}=You say", "10:east=Exits: "},
		"a `WEIGHT:LINE=ANSWER` of the mix, where ANSWER is text that only its answer holds, or * for the next prompt;\n"+
			"{time} in the LINE is a stamp, by which those who overhear it tell its age")
	f.BoolVar(&p.byCommand, "by-command", false, "also give the latency of each command of the mix")
	f.StringVar(&p.from, "from", "", "connect from this local `ADDR`")
	f.BoolVar(&p.login, "login", true, "log in; with --login=false, sessions only wait at the name prompt")
	f.BoolVar(&p.mccp, "mccp", false, "accept MCCP2 compression")
	f.IntVar(&p.stalled, "stalled", 0, "add a paced phase beside this many clients that never read")
	f.IntVar(&p.flooders, "flooders", 0, "add one beside this many that send as fast as they can")
	f.IntVar(&p.guessers, "guessers", 0, "add one beside this many that try passwords; they make accounts")
	f.IntVar(&p.churn, "churn", 0, "add one in which this many guests a second come and go")
	f.DurationVar(&p.soak, "soak", 0, "the length of that phase, if not --duration")
	f.BoolVar(&p.json, "json", false, "print JSON")
}

// report prints the median of each figure for each server, and the first server's
// ratio to the others.
func (p *plan) report(out io.Writer, servers []string, runs map[string][]result) error {
	if !p.json {
		return printTable(out, servers, runs)
	}
	type entry struct {
		Median map[string]float64   `json:"median"`
		Runs   []map[string]float64 `json:"runs"`
	}
	all := map[string]entry{}
	for server, results := range runs {
		e := entry{Median: medians(results).byName()}
		for _, r := range results {
			e.Runs = append(e.Runs, r.byName())
		}
		all[server] = e
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(all)
}
