package mount

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/workspace"
)

// quietTime is longer than any editor takes between the steps of a save.
const quietTime = 2 * time.Second

// A removal is held until the view settles.
type removal struct {
	by     *Mount
	text   *string // that was running then, or nil if there was only a draft
	backup *node   // what the file was renamed to, or nil
}

// touch notes a change, and has the view settle when there has been none for a while.
func (v *view) touch() {
	v.changes++
	if v.quiet == nil {
		v.quiet = time.AfterFunc(quietTime, v.settleIfQuiet)
	} else {
		v.quiet.Reset(quietTime)
	}
}

// settleIfQuiet runs on the timer's goroutine.
func (v *view) settleIfQuiet() {
	changes, work := 0, func() {}
	v.files.call(func() {
		if v.quiet.Stop() { // there has been a change since it fired
			v.touch()
		} else {
			changes, work = v.changes, v.prepareSettling()
		}
	})
	work()
	v.files.call(func() {
		if v.changes == changes {
			v.settle(nil)
		}
	})
}

// hasUntried reports whether drafts have been left that the builder has not been told of.
func (v *view) hasUntried(of func(*Mount) bool) bool {
	for _, w := range v.waiting {
		if !w.told && of(w.by) {
			return true
		}
	}
	return false
}

func (v *view) prepareSettling() (work func()) {
	if !v.hasUntried(func(*Mount) bool { return true }) {
		return func() {}
	}
	texts, scripts := v.draftTexts(), v.files.engine.Scripts
	return func() { scripts.Compile(texts) }
}

// settle carries out what is held for one mount, or for all if that is nil.
func (v *view) settle(only *Mount) {
	of := func(m *Mount) bool { return only == nil || m == only }
	defer v.files.noteChange()
	for _, m := range v.mounts {
		if of(m) {
			m.batch = batch{}
		}
	}
	emptied, removals := v.takeEmptied(of), v.takeRemovals(of)
	if emptied != nil {
		if _, err := v.workspace.Save(emptied...); err != nil {
			v.refuseAll(emptied, "saved", err, only)
		}
	}
	if removals != nil {
		problems, err := v.workspace.Try(removals...)
		if problems != nil {
			err = errors.New(problems[0].String())
		}
		if err != nil {
			v.refuseAll(removals, "removed", err, only)
		}
	}
	var err error
	if v.hasUntried(of) {
		_, err = v.workspace.Save()
		v.reviewDrafts(true)
	} else {
		v.reviewDrafts(false)
	}
	v.tellOfScratch(of)
	if err := errors.Join(err, v.publishTimes()); err != nil {
		v.tell("Your files could not all be saved: " + err.Error())
	}
}

// takeEmptied returns the edits for the game's files that have been closed with nothing in them.
func (v *view) takeEmptied(of func(*Mount) bool) (edits []workspace.Edit) {
	for name, n := range v.loose {
		if n.folder || n.scratch || n.writers > 0 || !of(n.by) {
			continue
		}
		v.revert(n)
		edit, err := v.workspace.Upload(name, "")
		if err != nil {
			_ = v.refuse(name, fmt.Errorf("%s was not saved: %w", name, err)) // nobody waits for it
			continue
		}
		edits = append(edits, edit)
		v.waiting[name] = waiter{by: n.by}
		v.echoes[name] = echo{digest: workspace.Digest(""), time: after(v.index.stamps[name].time, n.time), owed: true}
	}
	return edits
}

// takeRemovals returns the edits for the files that have been removed, and not written again.
func (v *view) takeRemovals(of func(*Mount) bool) (edits []workspace.Edit) {
	var discarded, restored []string
	for _, name := range slices.Sorted(maps.Keys(v.removed)) {
		r := v.removed[name]
		if !of(r.by) || v.isBeingReplaced(name) {
			continue
		}
		delete(v.removed, name)
		delete(v.report.notes, name)
		switch d, err := v.workspace.Peek(name); {
		case r.backup != nil && r.backup.scratch:
			restored, r.by.failed = append(restored, name), true
			v.note(name, name+" stays, as a file cannot be kept under the name "+r.backup.name+".")
		case err == nil && d == nil:
			edits = append(edits, workspace.Edit{Path: name, Base: r.text})
			delete(v.echoes, name)
		case err == nil && v.workspace.Discard(name) == nil:
			discarded = append(discarded, name)
			delete(v.waiting, name)
			delete(v.echoes, name)
		}
	}
	if discarded != nil {
		v.tell("Your draft of " + some(discarded) + " is discarded. The game's own text, if it has one, is unchanged.")
	}
	if restored != nil {
		v.tell("Back under its old name, as the new one is no part of a game: " + some(restored) + ". To be rid of a file, delete it.")
	}
	return edits
}

func (v *view) isBeingReplaced(name string) bool {
	return v.loose[name] != nil || slices.ContainsFunc(v.mounts, func(m *Mount) bool { return m.renaming == name })
}

// refuseAll tells of edits that have come to nothing.
func (v *view) refuseAll(edits []workspace.Edit, done string, cause error, only *Mount) {
	var names []string
	for _, e := range edits {
		names = append(names, e.Path)
		v.note(e.Path, fmt.Sprintf("%s was not %s: %v", e.Path, done, cause))
	}
	v.tell(fmt.Sprintf("%s could not be %s: %v", some(names), done, cause))
	if only != nil {
		only.failed = true
	}
}

// forgetHeld undoes all that is held for a mount. What it has gathered stays as drafts.
func (v *view) forgetHeld(m *Mount) {
	maps.DeleteFunc(v.removed, func(_ string, r removal) bool { return r.by == m })
	maps.DeleteFunc(v.waiting, func(_ string, w waiter) bool { return w.by == m })
	maps.DeleteFunc(v.loose, func(_ string, n *node) bool { return n.by == m && !n.scratch && n.writers == 0 })
}
