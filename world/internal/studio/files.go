package studio

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/workspace"
)

func (s *Studio) workspace(c caller) workspace.Workspace {
	return workspace.Workspace{Engine: s.game.Engine, Author: c.account.Key}
}

// listFiles returns the paths of the game's files, and of the caller's drafts.
func (s *Studio) listFiles(c caller, _ none) (any, error) {
	running, _ := s.game.Scripts.Running()
	drafts, err := s.workspace(c).Drafts()
	paths := []string{}
	for _, d := range drafts {
		paths = append(paths, d.Path)
	}
	return map[string]any{"files": slices.Sorted(maps.Keys(running.Tree)), "drafts": paths}, err
}

// A file is what the editor shows of one.
type file struct {
	Text     string              `json:"text"`
	Revision int                 `json:"revision"`
	Library  bool                `json:"library,omitempty"` // it is built in, and the game has no copy
	Draft    bool                `json:"draft,omitempty"`
	Problems []workspace.Problem `json:"problems,omitempty"` // that keep a draft from going live
}

var errArt = errors.New("ANSI art cannot be edited here; use an art editor, over SFTP")

type pathArgs struct{ Path string }

// readFile returns the caller's draft of a file, or else its running text.
func (s *Studio) readFile(c caller, args pathArgs) (any, error) {
	running, revision := s.game.Scripts.Running()
	draft, err := s.workspace(c).Draft(args.Path)
	own, inGame := running.Tree[args.Path]
	builtIn, inLibrary := s.game.Library[args.Path]
	switch {
	case err != nil:
		return nil, err
	case !source.HasLines(args.Path):
		return nil, errArt
	case draft != nil:
		return file{Text: draft.Text, Revision: revision, Draft: true, Problems: draft.Problems}, nil
	case inGame:
		return file{Text: own, Revision: revision}, nil
	case inLibrary:
		return file{Text: builtIn, Revision: revision, Library: true}, nil
	}
	return nil, fmt.Errorf("there is no file %.200q", args.Path)
}

type saveArgs struct {
	Path string
	Text *string // nil removes the file
	// These are as readFile gave them, and say what the editor started from. For a new file they are zero.
	Revision int
	Draft    bool
}

// saveFile returns the file as it is afterwards, with anything that was merged into it.
func (s *Studio) saveFile(c caller, args saveArgs) (any, error) {
	w, edit := s.workspace(c), workspace.Edit{Path: args.Path, Text: args.Text}
	draft, err := w.Draft(args.Path)
	switch {
	case err != nil:
		return nil, err
	case args.Text != nil && !source.HasLines(args.Path):
		return nil, errArt
	case args.Text != nil && strings.Contains(*args.Text, "\x00"):
		return nil, errors.New("the text has a NUL character in it, which no file of a game may")
	case args.Draft && draft != nil:
		edit.Base = draft.Base
	default:
		base, _ := s.game.Scripts.Tree(args.Revision) // if it has been pruned, every line that differs clashes
		edit.Base = workspace.TextOf(base, args.Path)
	}
	problems, err := w.Save(edit)
	switch {
	case err != nil:
		return nil, err
	case args.Text != nil:
		return s.readFile(c, pathArgs{args.Path})
	case problems != nil:
		return nil, fmt.Errorf("the file was not removed: %v", problems[0])
	}
	return nil, nil
}

func (s *Studio) discardDraft(c caller, args pathArgs) (any, error) {
	return nil, s.workspace(c).Discard(args.Path)
}

// maxRevisions is how far back the page lists.
const maxRevisions = 1000

func (s *Studio) history(_ caller, args struct{ Limit int }) (any, error) {
	return s.game.Scripts.History(min(max(args.Limit, 1), maxRevisions))
}

type revisionArgs struct{ Number int }

// maxDiffBytes is as much of a diff as anyone would read.
const maxDiffBytes = 1 << 20

// diff returns what a revision changed.
func (s *Studio) diff(_ caller, args revisionArgs) (any, error) {
	text, err := s.game.Scripts.Diff(max(args.Number, 0), 0)
	return map[string]any{"text": text[:min(len(text), maxDiffBytes)], "cut": len(text) > maxDiffBytes}, err
}

func (s *Studio) rollBack(c caller, args revisionArgs) (any, error) {
	return s.game.Scripts.RollBack(args.Number, c.account.Key)
}
