package main

import (
	"io"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestCopiesNeedNoRoomOnTheServersDisk(t *testing.T) {
	t.Parallel()
	s, dir := fixtureServer(t), t.TempDir()
	alice := s.showsEverything()
	alice.do("@lua for i = 1, 8 do mud.store('big'):add(('x'):rep(5e5)) end me.mark = 'before'", "Done.")
	s.limit(unix.RLIMIT_FSIZE, 1)
	s.operate("backup", filepath.Join(dir, "copy.db"))
	holds(t, s.operate("verify"), "records are whole", "pages were not checked")
	if s.operate("dump") != succeeds(t, "dump", "--data", restored(t, filepath.Join(dir, "copy.db"))) {
		t.Error("the backup differs from the database")
	}
	s.limit(unix.RLIMIT_FSIZE, unix.RLIM_INFINITY)

	// A reader that has stopped holds up neither play nor the server's end, and is told.
	dump, complaints := muddCommand("dump", "--data", s.data), &screen{}
	out, err := dump.StdoutPipe()
	must(t, err)
	dump.Stderr = complaints
	must(t, dump.Start())
	_, err = io.CopyN(io.Discard, out, 1)
	must(t, err)
	alice.do("@lua me.mark = 'after'", "Done.")
	s.stop()
	_, _ = io.Copy(io.Discard, out)
	if dump.Wait() == nil {
		t.Error("a dump that was cut short succeeded")
	}
	holds(t, complaints.String(), "the server broke off")
}

// restored returns a new data folder that has been made from a backup.
func restored(t *testing.T, file string) string {
	data := t.TempDir()
	succeeds(t, "restore", file, "--data", data)
	return data
}
