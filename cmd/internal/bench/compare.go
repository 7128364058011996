package bench

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

//go:embed ring.lua
var ring []byte

// A comparison measures servers in turn, so that they share the machine's moods.
type comparison struct {
	*plan
	rounds           int
	mudd, muddFlags  string
	scripts          string
	peer             target
	peerCommand, dir string
	progress         io.Writer
}

func compareCommand(p *plan) *cobra.Command {
	c := comparison{plan: p}
	cmd := &cobra.Command{
		Use:   "compare",
		Short: "Measure mudd, the floor and any peer in turn, on the ring world",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c.progress = cmd.ErrOrStderr()
			return c.compare(cmd.OutOrStdout())
		},
	}
	f := cmd.Flags()
	f.IntVar(&c.rounds, "rounds", 3, "runs of each server; the figures are medians")
	f.StringVar(&c.mudd, "mudd", "mudd", "the `PROGRAM` to measure")
	f.StringVar(&c.muddFlags, "mudd-flags", "", "more `FLAGS` for it")
	f.StringVar(&c.scripts, "scripts", "", "its game's `DIR`, in place of the ring")
	f.StringVar(&c.dir, "dir", "", "keep its database under `DIR`, which should be on a real disk")
	f.StringVar(&c.peer.address, "peer", "", "the loopback `HOST:PORT` of another server with the same world")
	f.IntVar(&c.peer.pid, "peer-pid", 0, "its process id")
	f.StringVar(&c.peerCommand, "peer-command", "", "a shell `COMMAND` that execs it, for a fresh process each round")
	return cmd
}

func (c *comparison) compare(out io.Writer) error {
	servers := []string{"mudd", "floor"}
	err := c.check()
	if c.peer.address != "" {
		servers, err = append(servers, "peer"), errors.Join(err, c.peer.check(false))
	}
	if c.rounds < 1 || c.rounds > 100 {
		err = errors.Join(err, errors.New("--rounds is from 1 to 100"))
	}
	runs := map[string][]result{}
	for round := 1; round <= c.rounds && err == nil; round++ {
		for _, server := range servers {
			fmt.Fprintf(c.progress, "%s, round %d of %d\n", server, round, c.rounds)
			figures, err := c.measure(server)
			if err != nil {
				return fmt.Errorf("%s: %w", server, err)
			}
			runs[server] = append(runs[server], figures)
		}
	}
	if err != nil {
		return err
	}
	return c.report(out, servers, runs)
}

func (c *comparison) measure(server string) (result, error) {
	if server == "peer" && c.peerCommand == "" {
		return c.run(c.peer, c.progress)
	}
	dir, err := os.MkdirTemp(c.dir, "mudbench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	cmd, address, err := c.command(server, dir)
	if err != nil {
		return nil, err
	}
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // it is killed
		close(ended)
	}()
	defer func() {
		_ = cmd.Process.Kill() // it may have ended already
		<-ended
	}()
	if !greets(address, ended) {
		said, _ := os.ReadFile(log.Name())
		return nil, fmt.Errorf("it did not start: %s", said[max(0, len(said)-500):])
	}
	return c.run(target{address, cmd.Process.Pid}, c.progress)
}

func (c *comparison) command(server, dir string) (cmd *exec.Cmd, address string, err error) {
	if server == "peer" {
		return exec.Command("sh", "-c", c.peerCommand), c.peer.address, nil
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, "", err
	}
	free.Close()
	port := strconv.Itoa(free.Addr().(*net.TCPAddr).Port)
	if server == "floor" {
		self, err := os.Executable()
		return exec.Command(self, "floor", "--port", port), free.Addr().String(), err
	}
	scripts := c.scripts
	if scripts == "" {
		scripts = filepath.Join(dir, "ring")
		err = errors.Join(os.Mkdir(scripts, 0o700), os.WriteFile(filepath.Join(scripts, "ring.lua"), ring, 0o600))
	}
	args := []string{"--host", "127.0.0.1", "--port", port, "--data", filepath.Join(dir, "data"), "--scripts", scripts, "--max-per-ip", "0", "--max-rate", "0"}
	return exec.Command(c.mudd, append(args, strings.Fields(c.muddFlags)...)...), free.Addr().String(), err
}

// greets waits until the server says something to a new connection.
func greets(address string, ended <-chan struct{}) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if conn, err := net.Dial("tcp", address); err == nil {
			_ = conn.SetDeadline(deadline) // the read reports any trouble
			_, err = conn.Read(make([]byte, 1))
			conn.Close()
			if err == nil {
				return true
			}
		}
		select {
		case <-ended:
			return false
		case <-time.After(20 * time.Millisecond):
		}
	}
	return false
}
