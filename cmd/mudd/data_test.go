package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const everything = "cellar hall gone ab 1 1 -2.5 true inf é 255 true false cellar table 0.1 a bag a box 2 2 3100000000 2 Alice value admin 1 1 end"

// fixtureServer returns a stopped server whose database is the one that was
// made when format 1 was settled. That file must never be made again.
func fixtureServer(t *testing.T) *server {
	packed, err := os.Open("testdata/format1.db.gz")
	must(t, err)
	defer packed.Close()
	unpacked, err := gzip.NewReader(packed)
	must(t, err)
	data, err := io.ReadAll(unpacked)
	must(t, err)
	s := &server{t: t, data: t.TempDir(), command: muddCommand, password: "secret"}
	must(t, os.WriteFile(filepath.Join(s.data, databaseFile), data, 0o600))
	return s
}

func (s *server) showsEverything() *client {
	s.t.Helper()
	s.start()
	alice := s.join("alice")
	holds(s.t, alice.do("show", " end\r\n"), everything)
	return alice
}

func TestFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	s := fixtureServer(t)
	holds(t, s.operate("verify"), "records are whole")
	s.showsEverything()
	s.stop()
	holds(t, s.operate("compact"), "Compacted")
	s.showsEverything()
}

func TestBackupAndRestore(t *testing.T) {
	t.Parallel()
	s, dir := fixtureServer(t), t.TempDir()
	running, stopped := filepath.Join(dir, "running.db"), filepath.Join(dir, "stopped.db")
	s.showsEverything().do("@lua me.mark = 'backed up'", "Done.")
	s.operate("backup", running)
	failsWith(t, "nothing is overwritten", "backup", running, "--data", s.data)
	failsWith(t, "stop it first", "restore", running, "--replace", "--data", s.data)
	failsWith(t, "in use by another mudd", "compact", "--data", s.data)
	s.join("alice").do("@lua me.mark = 'later'", "Done.")
	s.stop()
	s.operate("backup", stopped)

	failsWith(t, "add --replace", "restore", running, "--data", s.data)
	whole, err := os.ReadFile(stopped)
	must(t, err)
	must(t, os.WriteFile(stopped, whole[:len(whole)/8], 0o600))
	failsWith(t, "damaged", "restore", stopped, "--replace", "--data", s.data)
	failsWith(t, "damaged", "verify", stopped)
	s.operate("restore", running, "--replace")
	s.showsEverything().do("@lua me.mark", "backed up")
	if kept, _ := filepath.Glob(filepath.Join(s.data, "world.db.before-*")); len(kept) != 1 || !fileHolds(t, kept[0], "later") {
		t.Errorf("what was replaced is in %v", kept)
	}
}

func TestDumpAndLoad(t *testing.T) {
	t.Parallel()
	s := fixtureServer(t)
	s.showsEverything()
	dumped := s.operate("dump")
	holds(t, dumped, `"exits":{"$patch":{"down":"cellar","west":null}}`, `{"store":"notes","key":"key","value":"value"}`)

	file, loaded := filepath.Join(t.TempDir(), "dump.jsonl"), &server{t: t, data: t.TempDir(), command: muddCommand, password: s.password}
	for text, want := range map[string]string{
		dumped[:strings.LastIndex(dumped, `{"end"`)]:      "cut short",
		strings.Replace(dumped, `"entity"`, `"entty"`, 1): `unknown field "entty"`,
		strings.Replace(dumped, `dump":2`, `dump":3`, 1):  "newer mudd",
		strings.Replace(dumped, `"box#4"`, `"box#3"`, 1):  `already an entity "box#3"`,
		"name,age\n": "line 1: this is not a dump",
	} {
		must(t, os.WriteFile(file, []byte(text), 0o600))
		failsWith(t, want, "load", file, "--data", loaded.data)
	}
	if left, _ := os.ReadDir(loaded.data); len(left) > 0 {
		t.Errorf("a failed load left %v", left)
	}
	must(t, os.WriteFile(file, append([]byte("\ufeff"), bytes.ReplaceAll([]byte(dumped), []byte("\n"), []byte("\r\n"))...), 0o600))
	loaded.operate("load", file)
	if again := loaded.operate("dump"); again != dumped {
		t.Errorf("the dump changed from\n%s\nto\n%s", dumped, again)
	}
	loaded.showsEverything()
}

func TestScheduledBackupsRotate(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "world-mine.db"), nil, 0o600))
	s := startServer(t, "--backup-every", "10ms", "--backup-keep", "2", "--backup-dir", dir)
	for range 4 {
		s.log.match(t, "backed up")
	}
	s.stop()
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(files) != 3 {
		t.Fatalf("kept %v", files)
	}
	succeeds(t, "verify", files[0])
}
