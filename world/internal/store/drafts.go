package store

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const (
	draftPattern = ".new-*"
	// abandonedAfter is how long a draft may go unchanged while another process is at work on it.
	abandonedAfter = time.Hour
)

var draftName = regexp.MustCompile(`^\.new-\d+$`)

// removeAbandonedDrafts clears a folder of what publish left there when its process was killed.
// The folder may hold anyone's files, so a name alone is not enough.
func removeAbandonedDrafts(dir string) {
	entries, _ := os.ReadDir(dir) // a folder need not be listable
	for _, entry := range entries {
		if !draftName.MatchString(entry.Name()) || !entry.Type().IsRegular() {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		info, err := entry.Info()
		if err == nil && time.Since(info.ModTime()) > abandonedAfter && errors.Is(kindOfFile(path), ErrDatabase) {
			os.Remove(path)
		}
	}
}
