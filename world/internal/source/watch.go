package source

import (
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// An editor saves in steps, and between them the file is empty or gone.
	quietFor    = 100 * time.Millisecond
	longestSave = 2 * time.Second
	// Polling covers what sends no events: linked files, network drives, and a
	// folder that is replaced whole.
	pollEvery = 700 * time.Millisecond
	pollShare = 200 // polling takes at most one part in this many of a core
)

// A Watcher tells when a game's folder has changed.
type Watcher struct {
	dir    string
	notify *fsnotify.Watcher // nil if the system has none to give
	read   uint64            // the signature at the last Read
	poll   time.Duration
}

// NewWatcher returns a watcher for dir.
func NewWatcher(dir string) *Watcher {
	notify, _ := fsnotify.NewWatcher() // without it, polling does the work
	return &Watcher{dir: dir, notify: notify}
}

// Close releases the watcher, which may be nil.
func (w *Watcher) Close() {
	if w != nil && w.notify != nil {
		w.notify.Close()
	}
}

// Read returns the folder as it stood at one moment, if it ever stands still.
func (w *Watcher) Read() (tree Tree, err error) {
	for range 5 {
		w.read = w.signature()
		if tree, err = ReadFolder(w.dir); w.signature() == w.read {
			break
		}
		time.Sleep(quietFor)
	}
	return tree, err
}

// signature sums up the files' names, sizes and times. It also watches each
// folder that it passes, so new ones are covered.
func (w *Watcher) signature() uint64 {
	began, sum := time.Now(), fnv.New64a()
	err := Walk(os.DirFS(w.dir), func(name string, info fs.FileInfo) error {
		if !info.IsDir() {
			fmt.Fprintln(sum, name, info.Size(), info.ModTime().UnixNano(), info.Mode())
		} else if w.notify != nil {
			_ = w.notify.Add(filepath.Join(w.dir, name)) // polling covers a failure
		}
		return nil
	})
	fmt.Fprint(sum, err)
	w.poll = max(pollEvery, pollShare*time.Since(began))
	return sum.Sum64()
}

// Wait returns true when the folder may differ from the last Read, or false
// when stop is closed.
func (w *Watcher) Wait(stop <-chan struct{}) bool {
	var events <-chan fsnotify.Event
	var errs <-chan error
	if w.notify != nil {
		events, errs = w.notify.Events, w.notify.Errors
	}
	timer := time.NewTimer(w.poll)
	defer timer.Stop()
	var since time.Time // when a change was first seen
	changing := func() {
		if since.IsZero() {
			since = time.Now()
		}
		timer.Reset(min(quietFor, longestSave-time.Since(since)))
	}
	for {
		select {
		case <-stop:
			return false
		case err := <-errs:
			if err != nil { // events were lost
				changing()
			}
		case event := <-events:
			if name := filepath.Base(event.Name); Belongs(name) || !Hidden(name) && filepath.Ext(name) == "" {
				changing()
			}
		case <-timer.C:
			switch {
			case !since.IsZero():
				return true
			case w.signature() != w.read:
				changing()
			default:
				timer.Reset(w.poll)
			}
		}
	}
}
