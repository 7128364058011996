package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// startWithDoors starts a game in which "play NAME" opens a door, and returns a player of it.
// The server's command is changed by adjust, which may use namespaces.
func startWithDoors(t *testing.T, settings string, adjust func(*exec.Cmd)) (*server, *client) {
	t.Helper()
	probe := exec.Command(needs(t, "unshare"), "--map-root-user", "--pid", "--fork", "--mount-proc", "true")
	if out, err := probe.CombinedOutput(); err != nil && os.Getenv("CI") != "true" {
		t.Skipf("this test needs user namespaces: %s", out)
	}
	game := gameFolder(t, map[string]string{"game.lua": `
mud.game{ name = "Doors", start = "hall" }
mud.room("hall", { name = "Hall", desc = "Bare." })
mud.command("play <name>", function(player, args) player:send("Back: " .. tostring(player:door(args.name))) end)`})
	s := &server{t: t, data: filepath.Join(t.TempDir(), "data"), args: []string{"--scripts", game}}
	s.command = func(args ...string) *exec.Cmd {
		cmd := muddCommand(args...)
		adjust(cmd)
		return cmd
	}
	s.writeSettings(settings)
	s.start()
	return s, s.join("guest")
}

// asTheUnit gives the server what the systemd unit does: an ordinary user, and one ambient capability.
func asTheUnit(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  unix.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: 4000, HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: 4000, HostID: os.Getgid(), Size: 1}},
		AmbientCaps: []uintptr{unix.CAP_NET_BIND_SERVICE},
	}
}

func TestTheBackupCommandHasNoCapability(t *testing.T) {
	t.Parallel()
	s, _ := startWithDoors(t, `backup-command = ["sh", "-c", "grep CapAmb /proc/self/status; exit 1"]`, asTheUnit)
	s.operate("backup")
	holds(t, s.log.match(t, `CapAmb: \d{16}`)[0], "0000000000000000")
}

func TestTheDocumentedBwrapDoorRunsUnderTheUnitsCapability(t *testing.T) {
	t.Parallel()
	needs(t, "bwrap")
	examples := blocksOf(loadPage(t, "doors.md"), "toml")
	example := examples[slices.IndexFunc(examples, func(block string) bool { return strings.Contains(block, "bwrap") })]
	look := `"/bin/sh", "-c", 'sed -n 4p "$DOOR32"; test -e /var || echo confined'`
	s, guest := startWithDoors(t, strings.Replace(example, `"/usr/games/bsdgames-adventure"`, look, 1), asTheUnit)
	holds(t, guest.do("play adventure", "Back: true"), "mudd", "confined", "!bwrap:")

	// A restart keeps only what the thread that runs it has, and any thread may.
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", s.cmd.Process.Pid))
	if len(threads) == 0 {
		t.Fatal("the server has no threads")
	}
	for _, thread := range threads {
		if status, err := os.ReadFile(thread); err == nil {
			holds(t, string(status), "CapAmb:\t0000000000000400")
		}
	}
}

func TestAsProcessOneTheServerReapsWhatDoorsLeave(t *testing.T) {
	t.Parallel()
	unshare := needs(t, "unshare")
	_, guest := startWithDoors(t, `
[doors.litter]
command = "/bin/sh"
args = ["-c", "trap '' HUP; (true &); (sleep 600 & sleep 600) & echo parent $PPID."]
[doors.count]
command = "/bin/sh"
args = ["-c", "cat /proc/[0-9]*/stat"]
`, func(cmd *exec.Cmd) {
		cmd.Path = unshare
		cmd.Args = append([]string{unshare, "--map-root-user", "--pid", "--kill-child", "--mount-proc"}, cmd.Args...)
	})
	guest.do("play litter", "parent 1.", "Back: true")
	holds(t, guest.do("play count", "Back: true"), "(sh)", "!) Z ", "!(sleep)")
}
