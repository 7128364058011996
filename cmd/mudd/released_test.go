package main

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"
)

// Games that were made with release 80b5a62 must play unchanged. The archive has that
// release's two starters, with their transcripts, and must never be made again.
func TestReleasedStartersStillPlay(t *testing.T) {
	t.Parallel()
	archive, err := zip.OpenReader("testdata/starters-80b5a62.zip")
	must(t, err)
	defer archive.Close()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, archive))
	for game, want := range map[string]string{"starter": "\n2 passed, 0 failed\n", "bbs": "\n6 passed, 0 failed\n"} {
		holds(t, succeeds(t, "test", filepath.Join(dir, game)), want)
		holds(t, succeeds(t, "check", filepath.Join(dir, game)), "no errors")
	}
}
