package main

import (
	"path/filepath"
	"testing"
)

func TestTheWrongKindOfFileIsNamed(t *testing.T) {
	t.Parallel()
	s, dir := fixtureServer(t), t.TempDir()
	database, dump, other := filepath.Join(s.data, databaseFile), filepath.Join(dir, "dump"), filepath.Join(dir, "other")
	s.operate("dump", dump)
	saveFile(t, other, loadPage(t, "api.md"))
	for _, c := range []struct{ command, file, want string }{
		{"restore", dump, "use mudd load\n"},
		{"verify", dump, "use mudd load\n"},
		{"load", database, "use mudd restore\n"},
		{"restore", "testdata/market.db.gz", "unpack it first\n"},
		{"load", "testdata/market.jsonl.gz", "unpack it first\n"},
		{"restore", other, "is not a mudd database\n"},
	} {
		failsWith(t, c.want, c.command, c.file, "--data", filepath.Join(dir, "data"))
	}
}
