// Package mount shows a builder the game's files as a file system, and turns what their
// editor does to that into saves. It knows no protocol, and never touches the host's disk.
//
// A builder's view has three layers. At the bottom is the running revision, and over it their
// drafts. On top, in memory, is what is loose: files that are being written, empty folders, and
// scratch files, whose names are no part of a game.
//
// Editors save in several steps, and the game must not see the state between them. So removing
// a file, emptying it, or renaming it to a scratch name is only held in the view. It takes effect
// when the view settles: once the builder has been quiet for a moment, or has disconnected.
//
// Names are clean paths with no leading slash, and the root is "". All is called between tasks,
// except the functions that are returned as work.
package mount

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/workspace"
)

// The limits on one builder.
const (
	maxMounts       = 20
	maxOpenFiles    = 256
	maxOpenBytes    = 128 << 20
	maxLoose        = 10_000 // files and folders
	maxScratchBytes = 64 << 20
)

// lingerTime is how long a view outlasts its last mount, so that an upload to a scratch name can be resumed.
const lingerTime = 10 * time.Minute

// Files holds the views of all of a game's builders.
type Files struct {
	engine *engine.Engine
	call   func(func())
	index  index
	views  map[string]*view
	group  store.Group
}

// New returns a game's files. call runs a function between tasks, from any other goroutine.
func New(e *engine.Engine, call func(func())) *Files {
	f := &Files{engine: e, call: call, views: map[string]*view{}}
	f.index.files = f
	return f
}

// Group returns what must be durable before a builder hears of anything that has been done or read so far.
func (f *Files) Group() store.Group { return f.group }

func (f *Files) noteChange() { f.group = f.engine.Store.Committed() }

// A Mount is one connection to a builder's view, which all of theirs share.
type Mount struct {
	view *view
	tell func(string)

	batch    batch
	renaming string // the name that a file is about to be given, while the work for that is done
	unparsed bool   // the work of Prepare has found a syntax error
	failed   bool   // something that it was told had succeeded has since come to nothing
}

// Mount connects to the view of the account with a key. tell shows the client a line.
func (f *Files) Mount(author string, tell func(string)) (*Mount, error) {
	v := f.views[author]
	if v == nil {
		v = newView(f, workspace.Workspace{Engine: f.engine, Author: author})
		f.views[author] = v
	}
	if len(v.mounts) == maxMounts {
		return nil, fmt.Errorf("you have %d connections to the files already, which is the limit", maxMounts)
	}
	m := &Mount{view: v, tell: tell}
	v.mounts = append(v.mounts, m)
	return m, nil
}

// ReportName is the read-only file that says what is not live, and why. It is there only while
// it has something to say. No game can have a file of this name.
const ReportName = "NOT-LIVE.log"

// Finish does at once what is held for a client that has no more to say, and reports whether
// all that it sent is live. What it has left open changes nothing.
func (m *Mount) Finish() (succeeded bool) {
	v := m.view
	m.abandonFiles()
	v.settle(m)
	for _, w := range v.waiting {
		m.failed = m.failed || w.by == m
	}
	return !m.failed
}

// Close ends the mount. If the builder has been put out, what is held for them is forgotten.
func (m *Mount) Close(putOut bool) {
	v := m.view
	m.abandonFiles()
	if putOut {
		v.forgetHeld(m)
	}
	m.stopRenaming()
	v.mounts = slices.DeleteFunc(v.mounts, func(other *Mount) bool { return other == m })
	if len(v.mounts) > 0 {
		return
	}
	for name, e := range v.echoes {
		e.raw = nil
		v.echoes[name] = e
	}
	if v.expiry != nil {
		v.expiry.Stop()
	}
	v.expiry = time.AfterFunc(lingerTime, func() { v.files.call(v.expire) })
}

func (v *view) expire() {
	if f := v.files; len(v.mounts) == 0 && f.views[v.workspace.Author] == v {
		delete(f.views, v.workspace.Author)
		if len(f.views) == 0 {
			f.index = index{files: f}
		}
	}
}

// Room is how large a game may be, and how much it may yet grow by.
type Room struct{ Bytes, Files, FreeBytes, FreeFiles int }

// Room returns the game's.
func (m *Mount) Room() (room Room, err error) {
	err = m.view.index.refresh()
	room.Bytes, room.Files = source.Tree{}.Room()
	room.FreeBytes, room.FreeFiles = m.view.index.tree.Room()
	return room, err
}

// The reasons for refusals that have no counterpart in io/fs.
var (
	errFolder    = errors.New("that is a folder")
	errNotFolder = errors.New("that is not a folder")
	errNotEmpty  = errors.New("the folder is not empty")
)
