package bench

import (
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
	"github.com/spf13/pflag"
)

// A comparison measures servers in turn, so that they share the machine's moods.
type comparison struct {
	*plan
	rounds           int
	mudd, muddFlags  string
	baseline         string
	syncDelay        time.Duration
	peer             target
	peerCommand, dir string
	progress         io.Writer

	// These are the workload.
	scripts   string                 // the game's folder
	writeGame func(dir string) error // makes the game, if there is no such folder
	gameFlags []string               // what mudd needs to run it
	play      func(target, io.Writer) (result, error)
}

// A server is one column of the report.
type server struct {
	name    string
	measure func() (result, error)
}

func (c *comparison) addMuddFlags(f *pflag.FlagSet) {
	f.IntVar(&c.rounds, "rounds", 3, "runs of each server; the figures are medians")
	f.StringVar(&c.mudd, "mudd", "mudd", "the `PROGRAM` to measure")
	f.StringVar(&c.baseline, "baseline", "", "another mudd `PROGRAM` to compare it with")
	f.StringVar(&c.muddFlags, "mudd-flags", "", "more `FLAGS` for both")
	f.StringVar(&c.dir, "dir", "", "keep their databases under `DIR`, which should be on a real disk")
	f.DurationVar(&c.syncDelay, "sync-delay", 0, "have strace add this to each of their syncs; it implies --by-command")
}

func (c *comparison) addPeerFlags(f *pflag.FlagSet) {
	f.StringVar(&c.peer.address, "peer", "", "the loopback `HOST:PORT` of another server with the same world")
	f.IntVar(&c.peer.pid, "peer-pid", 0, "its process id")
	f.StringVar(&c.peerCommand, "peer-command", "", "a shell `COMMAND` that execs it, for a fresh process each round")
}

// compare measures mudd, any baseline, the others and any peer, and prints the report.
func (c *comparison) compare(cmd *cobra.Command, others ...server) error {
	c.progress = cmd.ErrOrStderr()
	c.byCommand = c.byCommand || c.syncDelay > 0
	servers := []server{c.muddServer("mudd", c.mudd)}
	if c.baseline != "" {
		servers = append(servers, c.muddServer("baseline", c.baseline))
	}
	servers = append(servers, others...)
	err := c.check()
	if c.peer.address != "" {
		servers = append(servers, server{"peer", c.measurePeer})
		err = errors.Join(err, c.peer.check(false))
	}
	if c.rounds < 1 || c.rounds > 100 {
		err = errors.Join(err, errors.New("--rounds is from 1 to 100"))
	}
	if c.syncDelay < 0 || c.syncDelay > time.Second {
		err = errors.Join(err, errors.New("--sync-delay is from 0 to 1s"))
	}
	if err != nil {
		return err
	}
	runs := map[string][]result{}
	for round := 1; round <= c.rounds; round++ {
		for _, s := range servers {
			fmt.Fprintf(c.progress, "%s, round %d of %d\n", s.name, round, c.rounds)
			figures, err := s.measure()
			if err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
			runs[s.name] = append(runs[s.name], figures)
		}
	}
	var names []string
	for _, s := range servers {
		names = append(names, s.name)
	}
	return c.report(cmd.OutOrStdout(), names, runs)
}

func (c *comparison) measurePeer() (result, error) {
	if c.peerCommand == "" {
		return c.play(c.peer, c.progress)
	}
	return c.measure(func(string) (*exec.Cmd, target, error) {
		return exec.Command("sh", "-c", c.peerCommand), c.peer, nil
	})
}

func (c *comparison) muddServer(name, program string) server {
	return server{name, func() (result, error) {
		return c.measure(func(dir string) (*exec.Cmd, target, error) { return c.muddCommand(program, dir) })
	}}
}

func (c *comparison) muddCommand(program, dir string) (*exec.Cmd, target, error) {
	scripts := c.scripts
	if scripts == "" {
		scripts = filepath.Join(dir, "game")
		if err := c.writeGame(scripts); err != nil {
			return nil, target{}, err
		}
	}
	port, err := freePort()
	args := []string{program, "--host", "127.0.0.1", "--port", port, "--data", filepath.Join(dir, "data"), "--scripts", scripts, "--max-per-ip", "0", "--max-rate", "0"}
	args = append(args, c.gameFlags...)
	args = append(args, strings.Fields(c.muddFlags)...)
	if c.syncDelay > 0 {
		args = append(slowDisk(c.syncDelay), args...)
	}
	return exec.Command(args[0], args[1:]...), target{address: "127.0.0.1:" + port, data: dir}, err
}

func freePort() (string, error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return strconv.Itoa(free.Addr().(*net.TCPAddr).Port), free.Close()
}

// measure starts a server with a folder of its own, plays the workload on it, and kills it.
func (c *comparison) measure(prepare func(dir string) (*exec.Cmd, target, error)) (result, error) {
	dir, err := os.MkdirTemp(c.dir, "mudbench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	cmd, t, err := prepare(dir)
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
	if !greets(t.address, ended) {
		said, _ := os.ReadFile(log.Name())
		return nil, fmt.Errorf("it did not start: %s", said[max(0, len(said)-500):])
	}
	t.pid = cmd.Process.Pid
	return c.play(t, c.progress)
}

// writeFiles makes a folder of the files, which are given by name.
func writeFiles(dir string, files map[string]string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return err
		}
	}
	return nil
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
