package workspace

import (
	"errors"
	"maps"
	"slices"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

// maxRounds is how many times one save loads the game with drafts, each time without those that failed.
const maxRounds = 3

// load makes edits that start from the running texts live, with the drafts that load beside them.
func (w Workspace) load(edits []Edit) ([]Problem, error) {
	waiting, err := w.waitingBeside(edits)
	for round := 1; err == nil && len(waiting) > 0; round++ {
		all := slices.Concat(waiting, edits)
		failure := w.revise(all)
		if failure == nil {
			return nil, w.finish(all)
		}
		blamed := problemsByFile(failure)
		rest := slices.DeleteFunc(slices.Clone(waiting), func(e Edit) bool { return blamed[e.Path] != nil })
		if len(rest) == len(waiting) || round == maxRounds {
			if len(edits) == 0 { // or else those may be at fault
				blameAll(blamed, rest, failure)
			}
			rest = nil
		}
		waiting, err = rest, w.explain(blamed)
	}
	if err != nil || len(edits) == 0 {
		return nil, err
	}
	if err := w.revise(edits); err != nil {
		if problems := Problems(err); problems != nil {
			return problems, nil
		}
		return nil, err
	}
	return nil, w.finish(edits)
}

func problemsByFile(err error) map[string][]Problem {
	failures, _ := errors.AsType[program.Errors](err)
	byFile := map[string][]Problem{}
	for _, f := range failures {
		if len(byFile[f.File]) < maxProblems {
			byFile[f.File] = append(byFile[f.File], Problem{f.File, f.Line, f.Message})
		}
	}
	return byFile
}

// blameAll gives edits the first problem of a failure that names none of them.
func blameAll(blamed map[string][]Problem, edits []Edit, failure error) {
	problems := Problems(failure)
	for _, e := range edits {
		if problems != nil {
			blamed[e.Path] = problems[:1]
		} else {
			blamed[e.Path] = []Problem{{e.Path, 1, failure.Error()}}
		}
	}
}

// waitingBeside returns the drafts of other files that might load together with edits. One
// that has come to clash meanwhile is kept as such.
func (w Workspace) waitingBeside(edits []Edit) (waiting []Edit, err error) {
	drafts, err := w.Drafts()
	if err != nil {
		return nil, err
	}
	for _, d := range drafts {
		if d.Clashed || slices.ContainsFunc(edits, func(e Edit) bool { return e.Path == d.Path }) {
			continue
		}
		edit := Edit{Path: d.Path, Base: d.Base, Text: &d.Text}
		if clash := edit.rebase(w.running()); clash == nil {
			waiting = append(waiting, edit)
		} else {
			_ = w.keep([]Edit{edit}, []Problem{*clash}, true) // with no room for both sides, it stays as it was
		}
	}
	return waiting, nil
}

// revise makes a revision of edits that start from the running texts.
func (w Workspace) revise(edits []Edit) error {
	running := w.running()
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
	return w.Engine.Scripts.Revise(tree, w.Author, source.Summary(running, tree))
}

// finish drops the drafts of edits that are live.
func (w Workspace) finish(edits []Edit) error {
	return w.transact(func(r *records) {
		for _, e := range edits {
			w.noteLive(r, e)
			r.discard(e.Path)
		}
	})
}
