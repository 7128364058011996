package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// The script notes each run, and then does as it is told through a pipe.
const sender = `#!/bin/sh
echo "$1 ${MUDD_LOG_FORMAT:-unset}" >>runs
echo started >notices
read order <orders
case $order in
  copy) cp "$1" sent.db ;;
  fail) yes | head -c 1000000; echo "the line is down" >&2; exit 3 ;;
esac
`

type senderRig struct {
	*server
	orders  *os.File
	notices *screen
}

func startSender(t *testing.T, settings string) senderRig {
	s := &server{t: t, data: t.TempDir(), command: func(args ...string) *exec.Cmd {
		cmd := muddCommand(args...)
		cmd.Env = append(cmd.Env, "MUDD_LOG_FORMAT=text")
		return cmd
	}}
	pipe := func(name string) *os.File {
		must(t, syscall.Mkfifo(filepath.Join(s.data, name), 0o600))
		file, err := os.OpenFile(filepath.Join(s.data, name), os.O_RDWR, 0)
		must(t, err)
		t.Cleanup(func() { file.Close() }) // which ends a script that is waiting
		return file
	}
	r := senderRig{s, pipe("orders"), &screen{}}
	go r.notices.follow(pipe("notices"))
	saveFile(t, filepath.Join(s.data, "send.sh"), sender)
	saveFile(t, filepath.Join(s.data, settingsFile), "backup-command = \"sh send.sh\"\nbackup-keep = 1\n"+settings)
	s.start()
	return r
}

func (r senderRig) backUp() string {
	r.t.Helper()
	return regexp.MustCompile(`/\S+\.db`).FindString(r.operate("backup"))
}

func (r senderRig) order(what string) {
	_, err := r.orders.WriteString(what + "\n")
	must(r.t, err)
}

// ran waits for the script to start, and wants it to have been given these files in all.
func (r senderRig) ran(files ...string) {
	r.t.Helper()
	r.notices.match(r.t, "started\n")
	if got := loadFile(r.t, filepath.Join(r.data, "runs")); got != strings.Join(files, " unset\n")+" unset\n" {
		r.t.Fatalf("it was run on\n%swant %q", got, files)
	}
}

func TestBackupCommand(t *testing.T) {
	t.Parallel()
	r := startSender(t, "metrics-port = 0\n")
	base, first := r.metricsAddress(), r.backUp()
	r.ran(first)

	// While it runs, its file stays, and only the newest of the others waits.
	second, third := r.backUp(), r.backUp()
	if _, err := os.Stat(second); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%s was not pruned: %v", second, err)
	}
	r.order("copy")
	r.log.match(t, "backup-command succeeded")
	succeeds(t, "verify", filepath.Join(r.data, "sent.db"))

	r.ran(first, third)
	r.order("fail")
	if line := r.log.match(t, `backup-command failed.*\n`)[0]; len(line) > 3000 {
		t.Errorf("the log took %d bytes", len(line))
	}
	holds(t, r.operate("status"), "backup-command is failing: sh: exit status 3: ", "the line is down\n")
	holds(t, scrape(t, base+"/metrics"), "\nmudd_backup_command_failing 1\n", "\nmudd_backup_failing 0\n")

	// A start tries again, and so does a restart that has ended it.
	r.stop()
	r.start()
	r.ran(first, third, third)
	r.operate("restart")
	r.log.match(t, "ended backup-command")
	r.ran(first, third, third, third)
	r.order("copy")
	r.log.match(t, "backup-command succeeded")
	r.stop()
	r.start()
	if status := r.health(); len(status.Problems) > 0 || status.BackupCommand.File != third || status.BackupCommand.Running {
		t.Errorf("got %q and %+v", status.Problems, status.BackupCommand)
	}

	// One that outlives a killed server keeps its file, and has no rival.
	fourth := r.backUp()
	r.ran(first, third, third, third, fourth)
	r.kill()
	r.start()
	r.log.match(t, "an earlier server started is still running")
	r.backUp()
	r.log.match(t, "an earlier server started is still running")
	succeeds(t, "verify", fourth)
}

func TestBackupCommandIsEndedInTime(t *testing.T) {
	t.Parallel()
	r := startSender(t, "backup-command-timeout = \"100ms\"\n")
	r.backUp()
	r.log.match(t, "backup-command failed.*ended after 100ms")

	saveFile(t, filepath.Join(r.data, settingsFile), `backup-command = ["./nothing", "hush"]`)
	r.operate("restart")
	holds(t, r.operate("status"), "backup-command is failing", filepath.Join(r.data, "nothing"), "!hush")
}
