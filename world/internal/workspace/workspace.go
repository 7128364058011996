// Package workspace saves builders' edits to the game's files, from the studio and over SFTP.
//
// A save says which text it started from, so another builder's changes since then are merged
// and not overwritten. What cannot go live, because it clashes with those or does not load, is
// kept as that builder's draft. So a save that returns no error has lost nothing.
package workspace

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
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
func (w Workspace) Save(edits ...Edit) (problems []Problem, err error) {
	running, _ := w.Engine.Scripts.Running()
	edits = slices.Clone(edits)
	for i := range edits {
		if err := edits[i].check(running.Tree); err != nil {
			return nil, err
		}
		if clash := edits[i].rebase(running.Tree); clash != nil {
			problems = append(problems, *clash)
		}
	}
	if problems != nil {
		return problems, w.keep(edits, problems, true)
	}
	waiting, err := w.waitingBeside(edits, running.Tree)
	if err != nil {
		return nil, err
	}
	if waiting != nil && w.apply(append(waiting, edits...), running.Tree) == nil {
		return nil, nil
	}
	err = w.apply(edits, running.Tree)
	if problems = Problems(err); problems != nil {
		return problems, w.keep(edits, problems, false)
	}
	return nil, err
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
	if e.Text == nil || !source.HasClash(*e.Text) {
		return nil
	}
	above, _, _ := strings.Cut(*e.Text, "<<<<<<<")
	return &Problem{e.Path, 1 + strings.Count(above, "\n"),
		"someone else has changed these lines too; keep what you want of the two versions, delete the three lines of marks, and save again"}
}

// waitingBeside returns the drafts of other files that might load together with edits.
func (w Workspace) waitingBeside(edits []Edit, running source.Tree) (waiting []Edit, err error) {
	drafts, err := w.Drafts()
	for _, d := range drafts {
		edit := Edit{d.Path, d.Base, &d.Text}
		if d.Clashed || slices.ContainsFunc(edits, func(e Edit) bool { return e.Path == d.Path }) || edit.rebase(running) != nil {
			continue
		}
		if source.IsScript(d.Path) {
			if _, err := sandbox.Compile(d.Path, *edit.Text); err != nil {
				continue
			}
		}
		waiting = append(waiting, edit)
	}
	return waiting, err
}

// apply makes a revision of edits that start from running, and drops their drafts.
func (w Workspace) apply(edits []Edit, running source.Tree) error {
	tree := maps.Clone(running)
	for _, e := range edits {
		if e.Text == nil {
			delete(tree, e.Path)
		} else {
			tree[e.Path] = *e.Text
		}
	}
	if err := tree.CheckSize(); err != nil {
		return err
	}
	if err := w.Engine.Scripts.Revise(tree, w.Author, source.Summary(running, tree)); err != nil {
		return err
	}
	var err error
	for _, e := range edits {
		err = errors.Join(err, w.Discard(e.Path))
	}
	return err
}
