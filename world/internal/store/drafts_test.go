package store

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestDraftsThatAKillLeftAreRemoved(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{".new-1", ".new-2", ".new-world"} {
		must(t, Create(filepath.Join(dir, name), nil))
	}
	must(t, os.WriteFile(filepath.Join(dir, ".new-3"), []byte("somebody's notes"), 0o600))
	for _, name := range []string{".new-1", ".new-3", ".new-world"} {
		must(t, os.Chtimes(filepath.Join(dir, name), time.Time{}, time.Now().Add(-2*abandonedAfter)))
	}
	must(t, Create(filepath.Join(dir, "next.db"), nil))
	for name, stays := range map[string]bool{".new-1": false, ".new-2": true, ".new-3": true, ".new-world": true} {
		if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != stays {
			t.Errorf("%s: %v", name, err)
		}
	}
}
