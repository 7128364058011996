package studio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// A change has three steps. This file works out what each definition is to become. rewrite.go
// edits the files, and verify.go loads them to see that they say so.

const (
	maxEdits          = 200
	maxDepth          = 8 // of the tables in a value
	maxSummaryLetters = 120
	maxAuthorships    = 1000
)

type changeArgs struct {
	Summary string
	Edits   []edit
}

// An edit does one of four things to an id: Make, Path, Unplace or Remove.
type edit struct {
	ID   string
	Make string // "room" or "thing"

	Path     []string
	From, To any  // nil is absent
	Item     bool // they are one item of the list at Path

	Unplace string // the kind of thing
	Remove  bool
}

// A change is some edits, applied in order to a survey.
type change struct {
	*survey
	authors  map[fieldOf]authorship
	limits   *writerLimits // nil for a builder
	targets  []*target
	unplaced []placing
}

// A target is a definition as a change leaves it.
type target struct {
	id            string
	room          bool
	def           *state.Definition // that it had; for one that is new to the files, what it inherits
	fresh         bool              // no file has it yet
	made, removed bool

	// These are by field, and have only those that are edited.
	shown map[string]any   // what a form will show
	want  map[string]any   // what the files must say
	keys  map[string][]any // the entries that are edited, unless it is the whole field
}

type placing struct{ kind, room string }

type fieldOf struct{ id, name string }

// An authorship is who last gave a field a value with a form.
type authorship struct {
	name  string
	value any
}

func (f *forms) change(s *survey, args changeArgs) (any, error) {
	if len(args.Edits) > maxEdits {
		return nil, fmt.Errorf("the limit is %d edits in one change", maxEdits)
	}
	limits, err := s.limitsOfCaller()
	if err != nil {
		return nil, err
	}
	c := &change{survey: s, authors: f.authors, limits: limits}
	for _, e := range args.Edits {
		if err := c.apply(e); err != nil {
			return nil, err
		}
	}
	if err := limits.vet(c.targets); err != nil {
		return nil, err
	}
	tree, err := c.write(f.game.Scripts.Inspect)
	if err != nil {
		return nil, err
	}
	summary := cmp.Or(cleanSummary(args.Summary), source.Summary(s.program.Tree, tree))
	if err := f.game.Scripts.Amend(c.amendment(tree, summary)); err != nil {
		return nil, explain(err)
	}
	if len(f.authors) > maxAuthorships {
		clear(f.authors)
	}
	for _, t := range c.targets {
		for name, value := range t.shown {
			f.authors[fieldOf{t.id, name}] = authorship{s.account.Name, value}
		}
	}
	_, revision := f.game.Scripts.Running()
	return map[string]int{"revision": revision}, nil
}

func cleanSummary(text string) string {
	letters := slices.DeleteFunc([]rune(plainLine(text)), func(r rune) bool { return !unicode.IsGraphic(r) })
	return strings.TrimSpace(string(letters[:min(len(letters), maxSummaryLetters)]))
}

// amendment says what the stored game must do, once the files are tree.
func (c *change) amendment(tree source.Tree, summary string) engine.Amendment {
	rooms := []any{}
	a := engine.Amendment{Tree: tree, Author: c.account.Key, Summary: summary, Player: c.session.Player(), Topic: "filed"}
	for _, t := range c.targets {
		switch {
		case t.removed && t.room:
			a.Rooms = append(a.Rooms, t.id)
		case t.removed:
			a.Things = append(a.Things, t.id)
		}
		if t.room {
			fields := map[string]any{}
			for name := range t.want {
				fields[name] = true
				if t.keys[name] != nil {
					fields[name] = t.keys[name]
				}
			}
			rooms = append(rooms, map[string]any{"id": t.id, "fields": fields, "dug": t.fresh && !t.made, "removed": t.removed})
		}
	}
	a.Request = map[string]any{"rooms": rooms}
	return a
}

func (c *change) apply(e edit) error {
	if err := c.mayBuild(e.ID); err != nil {
		return err
	}
	if isLibrarys(e.ID) {
		return fmt.Errorf("%.200q is an id of the library's, which the forms do not change", e.ID)
	}
	actions := slices.DeleteFunc([]bool{e.Make != "", e.Path != nil, e.Unplace != "", e.Remove}, func(asked bool) bool { return !asked })
	if len(actions) != 1 {
		return errors.New("an edit must have exactly one of make, path, unplace and remove")
	}
	if e.Make != "" {
		return c.make(e.ID, e.Make)
	}
	t, err := c.target(e.ID)
	switch {
	case err != nil:
		return err
	case e.Unplace != "":
		c.unplaced = append(c.unplaced, placing{e.Unplace, e.ID})
	case e.Remove:
		t.removed = true
	default:
		return c.set(t, e)
	}
	return nil
}

// targeted returns the target with an id, or nil.
func (c *change) targeted(id string) *target {
	if i := slices.IndexFunc(c.targets, func(t *target) bool { return t.id == id }); i >= 0 {
		return c.targets[i]
	}
	return nil
}

func (c *change) add(id string, def *state.Definition) *target {
	t := &target{id: id, room: def.Room, def: def, shown: map[string]any{}, want: map[string]any{}, keys: map[string][]any{}}
	c.targets = append(c.targets, t)
	return t
}

// target returns the target with an id, which it starts if need be. A dug room brings all that it was given.
func (c *change) target(id string) (*target, error) {
	if t := c.targeted(id); t != nil && t.removed {
		return nil, fmt.Errorf("%s is edited after it is removed", id)
	} else if t != nil {
		return t, nil
	}
	def, err := c.find(id)
	if err != nil {
		return nil, err
	}
	t := c.add(id, def)
	if t.fresh = c.isDug(id); !t.fresh {
		return t, nil
	}
	// A field can do more in a file than on a room, so what a writer could not put there stays stored.
	for _, name := range slices.AppendSeq([]string{"exits"}, maps.Keys(c.built[id].Fields)) {
		value := c.field(id, name)
		if luaedit.IsData(value) && name != "is" && name != "was" && (c.limits == nil || c.limits.offers(true, name)) {
			t.shown[name], t.want[name] = value, value
		}
	}
	return t, nil
}

var plainID = regexp.MustCompile(`^[\pL\pN][\pL\pN_-]*(/[\pL\pN][\pL\pN_-]*)*$`)

func (c *change) make(id, kind string) error {
	switch {
	case kind != "room" && kind != "thing":
		return fmt.Errorf(`a form makes a "room" or a "thing", not %.40q`, kind)
	case len(id) > state.MaxIDBytes || !plainID.MatchString(id):
		return fmt.Errorf("%.200q is not a plain id such as keep/great-hall: use up to %d letters, digits, - and _, with / after the area",
			id, state.MaxIDBytes)
	case c.targeted(id) != nil || c.definition(id) != nil || c.state.Get(id) != nil || c.state.CurrentID(id) != id:
		return fmt.Errorf("the id %s is taken; choose another", id)
	}
	t := c.add(id, c.base(kind == "room"))
	t.fresh, t.made = true, true
	return c.limits.checkCount(id, c.targets)
}
