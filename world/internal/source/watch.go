package source

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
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
	// A file can change and keep its size and time: a copy may preserve the time, and
	// some file systems keep it only roughly. So the texts are compared too, less often.
	compareEvery = 2 * time.Second
	// A large game is compared no faster than this many bytes a second.
	compareRate = 100 << 10
	// Polling takes at most one part in this many of a core.
	pollShare = 1000
)

// A Watcher tells when a game's folder has changed.
type Watcher struct {
	dir    string
	notify *fsnotify.Watcher // nil if the system has none to give

	// What the last Read found.
	listed listing
	tree   Tree
	err    error

	poll      time.Duration
	compareAt time.Time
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
func (w *Watcher) Read() (Tree, error) {
	for range 5 {
		w.listed = w.list()
		w.tree, w.err = w.read()
		if !w.listingDiffers() {
			break
		}
		time.Sleep(quietFor)
	}
	return w.tree, w.err
}

// list lists the game, and watches each of its folders, so new ones are covered.
func (w *Watcher) list() listing {
	began := time.Now()
	found := list(os.DirFS(w.dir))
	if w.notify != nil {
		for _, name := range found.folders {
			_ = w.notify.Add(filepath.Join(w.dir, name)) // polling covers a failure
		}
	}
	w.poll = max(pollEvery, pollShare*time.Since(began))
	return found
}

// read reads the game, and sets when its texts are next compared.
func (w *Watcher) read() (Tree, error) {
	tree, err := ReadFolder(w.dir)
	size := 0
	for _, text := range tree {
		size += len(text)
	}
	w.compareAt = time.Now().Add(max(compareEvery, time.Duration(size/compareRate)*time.Second))
	return tree, err
}

func (w *Watcher) listingDiffers() bool {
	now := w.list()
	return !slices.EqualFunc(w.listed.files, now.files, file.unchanged) || !sameError(w.listed.err, now.err)
}

func (w *Watcher) textDiffers() bool {
	tree, err := w.read()
	return !maps.Equal(w.tree, tree) || !sameError(w.err, err)
}

func sameError(a, b error) bool { return fmt.Sprint(a) == fmt.Sprint(b) }

// Wait returns true when a file of the game has changed since the last Read, or
// false when stop is closed.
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
			if name := filepath.Base(event.Name); Belongs(Languages+name) || !Hidden(name) && filepath.Ext(name) == "" {
				changing()
			}
		case <-timer.C:
			suspected := !since.IsZero()
			compare := suspected || time.Now().After(w.compareAt)
			changed := w.listingDiffers() || compare && w.textDiffers()
			switch {
			case !changed:
				since = time.Time{}
				timer.Reset(w.poll)
			case suspected:
				return true
			default:
				changing()
			}
		}
	}
}
