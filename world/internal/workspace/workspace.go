// Package workspace saves builders' edits to the game's files, from the studio and over SFTP.
//
// A save says which text it started from, so another builder's changes since then are merged
// and not overwritten. What cannot go live, because it clashes with those or does not load, is
// kept as that builder's draft. So a save that returns no error has lost nothing.
package workspace

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

// A Workspace is the game's files as one builder edits them. Its methods are called between tasks.
type Workspace struct {
	Engine *engine.Engine
	Author string // the key of the builder's account
}

// An Edit is a change to one file. A nil text stands for there being no such file.
type Edit struct {
	Path       string
	Base, Text *string

	upload *upload // nil unless it came from the builder's own editor
}

// A Problem is why a save did not go live.
type Problem struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Message string `json:"message"`
}

func (p Problem) String() string { return fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Message) }

// maxProblems is how many of a refused save's problems are kept.
const maxProblems = 20

// Save makes edits live, as one revision. If it returns problems, their texts are drafts
// instead. An error means that nothing was kept.
//
// Files may depend on each other, so the builder's earlier drafts go live too if they now load.
// With no edits, that is all that it does.
func (w Workspace) Save(edits ...Edit) ([]Problem, error) {
	edits, clashes, err := w.rebased(edits)
	if err != nil {
		return nil, err
	}
	if clashes != nil {
		return clashes, w.keep(edits, clashes, true)
	}
	problems, err := w.load(edits)
	if problems != nil {
		return problems, w.keep(edits, problems, false)
	}
	return nil, err
}

// Try is Save, but it keeps no draft of what does not go live.
func (w Workspace) Try(edits ...Edit) ([]Problem, error) {
	edits, clashes, err := w.rebased(edits)
	if err != nil || clashes != nil {
		return clashes, err
	}
	return w.load(edits)
}

// Postpone is Save for one of many files. It loads nothing: a change is kept as a draft, for the next Save.
func (w Workspace) Postpone(edit Edit) ([]Problem, error) {
	edits, clashes, err := w.rebased([]Edit{edit})
	switch {
	case err != nil:
		return nil, err
	case clashes != nil:
		return clashes, w.keep(edits, clashes, true)
	case same(edits[0].Base, edits[0].Text):
		return nil, w.finish(edits)
	}
	return nil, w.keep(edits, []Problem{{edit.Path, 1, "this came with many other files, and is tried at your next save"}}, false)
}

// Reject keeps the text of an edit as a draft, which goes live only when it is saved again.
func (w Workspace) Reject(edit Edit, why Problem) error {
	if err := edit.check(w.running()); err != nil {
		return err
	}
	return w.keep([]Edit{edit}, []Problem{why}, true)
}

func (w Workspace) running() source.Tree {
	running, _ := w.Engine.Scripts.Running()
	return running.Tree
}

// rebased checks edits, and returns them as they are once they start from the running texts.
func (w Workspace) rebased(edits []Edit) (_ []Edit, clashes []Problem, err error) {
	running := w.running()
	edits = slices.Clone(edits)
	for i := range edits {
		if err := edits[i].check(running); err != nil {
			return nil, nil, err
		}
		if clash := edits[i].rebase(running); clash != nil && len(clashes) < maxProblems {
			clashes = append(clashes, *clash)
		}
	}
	return edits, clashes, nil
}

// Problems returns those of a game that does not load, or nil for any other error.
func Problems(err error) (problems []Problem) {
	var failures program.Errors
	errors.As(err, &failures)
	for _, f := range failures[:min(len(failures), maxProblems)] {
		problems = append(problems, Problem{f.File, f.Line, f.Message})
	}
	return problems
}

// TextOf returns a file's text, or nil if tree has no such file.
func TextOf(tree source.Tree, path string) *string {
	if text, has := tree[path]; has {
		return &text
	}
	return nil
}

func same(a, b *string) bool { return a == b || a != nil && b != nil && *a == *b }

func (e *Edit) check(running source.Tree) error {
	if e.Text == nil {
		return nil
	}
	if len(*e.Text) > source.MaxFileBytes {
		return fmt.Errorf("%s is over the limit of %d MiB for one file; split it", e.Path, source.MaxFileBytes>>20)
	}
	if _, exists := running[e.Path]; exists {
		return nil
	}
	return source.CheckPath(e.Path)
}

// rebase makes an edit start from the running text. If that cannot be done cleanly it says
// why, and Text then holds both sides for the builder to choose from.
func (e *Edit) rebase(running source.Tree) *Problem {
	base, theirs := e.Base, TextOf(running, e.Path)
	e.Base = theirs
	switch {
	case same(base, theirs) || same(e.Text, theirs):
	case theirs != nil && same(e.Text, base):
		e.Text = theirs
	case e.Text == nil:
		return &Problem{e.Path, 1, "someone has changed this file since you read it, so it was not removed"}
	case theirs == nil:
		return &Problem{e.Path, 1, "someone has removed this file since you read it; save again to bring it back"}
	case !source.HasLines(e.Path):
		return &Problem{e.Path, 1, "someone has changed this picture since you read it; save again to replace theirs"}
	default:
		if base == nil {
			base = new("")
		}
		merged, _ := source.MergeLines(*base, *e.Text, *theirs)
		e.Text = &merged
	}
	if e.Text == nil || !hasMarks(e.Path, *e.Text) || same(e.Text, theirs) {
		return nil
	}
	return &Problem{e.Path, source.ClashLine(*e.Text),
		"someone else has changed these lines too; keep what you want of the two versions, delete the three lines of marks, and save again"}
}
