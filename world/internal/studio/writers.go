package studio

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// The bounds on what a writer builds. What is over one already may stay, or shrink.
const (
	maxWriterDefinitions     = 1000 // in each area that they were given
	maxWriterTextBytes       = 16 << 10
	maxWriterDefinitionBytes = 64 << 10
	maxWriterFileBytes       = 4 << 20
)

// writerLimits keep a writer's change inside their areas. A nil one allows anything.
type writerLimits struct {
	*survey
	offered map[string][]struct{ Name string } // by form
}

// limitsOfCaller returns nil for a builder.
func (s *survey) limitsOfCaller() (*writerLimits, error) {
	if s.account.Role.Includes(account.Builder) {
		return nil, nil
	}
	w := &writerLimits{survey: s}
	return w, s.forms.ask(s.caller, "forms", nil, &w.offered)
}

// vet refuses values that do not fit the forms. The library judges that, as it does for @set.
func (w *writerLimits) vet(targets []*target) error {
	if w == nil {
		return nil
	}
	data := func(value any) any { return visible(value, "", func(string) {}) }
	var fields []any
	for _, t := range targets {
		for name, value := range t.shown {
			var old any
			if !t.made {
				old = w.field(t.id, name)
			}
			fields = append(fields, map[string]any{"id": t.id, "room": t.room, "name": name, "old": data(old), "new": data(value)})
		}
	}
	var reply struct{ Problem string }
	err := w.forms.ask(w.caller, "vet", map[string]any{"fields": fields}, &reply)
	if err == nil && reply.Problem != "" {
		err = errors.New(reply.Problem)
	}
	return err
}

// checkEdit refuses a new value for a field, or for the part of it that was old.
func (w *writerLimits) checkEdit(room bool, path []string, old, value any) error {
	if w == nil {
		return nil
	}
	if !w.offers(room, path[0]) {
		return fmt.Errorf("a writer sets only the fields that the forms offer, and %.100q is not one", path[0])
	}
	if err := checkExits(path, old, value); err != nil {
		return err
	}
	had := map[string]bool{}
	for name, part := range parts(old) {
		text, _ := part.(string)
		had[name], had[text] = true, true
	}
	if len(path) == 2 && value != nil {
		had[path[1]] = old != nil
		if err := w.checkText(path[1], had, true); err != nil {
			return err
		}
	}
	for name, part := range parts(value) {
		err := w.checkText(name, had, true)
		if text, ok := part.(string); ok && err == nil {
			err = w.checkText(text, had, false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkExits checks the names of the exits that an edit adds.
func checkExits(path []string, old, value any) error {
	if len(path) == 2 {
		old, value = with(nil, path[1], old), with(nil, path[1], value)
	}
	for name := range named(value) {
		if err := engine.CheckExitName(name); err != nil && path[0] == "exits" && named(old)[name] == nil {
			return err
		}
	}
	return nil
}

func (w *writerLimits) offers(room bool, field string) bool {
	forms := []string{"thing", "creature", "area"}
	if room {
		forms = []string{"room"}
	}
	return field != "was" && slices.ContainsFunc(forms, func(form string) bool {
		return slices.Contains(w.offered[form], struct{ Name string }{field})
	})
}

// checkText refuses a string that was not there before, if it could reach outside the writer's areas.
func (w *writerLimits) checkText(text string, had map[string]bool, isName bool) error {
	switch {
	case had[text] || text == "":
		return nil
	case len(text) > maxWriterTextBytes:
		return fmt.Errorf("a text is over a writer's limit of %d KiB", maxWriterTextBytes>>10)
	case !markup.OnlyShows(text): // a link would run as whoever clicked it
		return fmt.Errorf("a writer's text may have colours, but no links or other control characters: %.60q", text)
	case isName && !strings.Contains(text, "/"): // a door has a "key", whatever ids the game has
		return nil
	case w.isForeign(text):
		return fmt.Errorf("%.200s is outside the areas that you have been given, so you cannot refer to it", text)
	}
	return nil
}

// isForeign reports whether a string is an id that the writer may not build: present, former, or
// yet to come in another's area. The id of one thing or player is never theirs.
func (w *writerLimits) isForeign(text string) bool {
	id, _, single := strings.Cut(text, "#")
	if id == "" || len(id) > state.MaxIDBytes {
		return false
	}
	now := w.state.CurrentID(id)
	exists := now != id || w.program.Definitions[id] != nil || w.state.Get(id) != nil || single && w.state.Get(text) != nil
	inArea := strings.Contains(id, "/") && plainID.MatchString(id) && (w.index.members[prefixOf(id)] != nil || isLibrarys(id))
	return (exists || inArea) && (single || !w.account.MayBuild(now))
}

func (w *writerLimits) checkSize(t *target) error {
	if w == nil {
		return nil
	}
	size := func(fields map[string]any) int {
		text, _ := json.Marshal(fields) // it is plain data
		return len(text)
	}
	fields := map[string]any{}
	if !t.made {
		fields = w.fields(t.id)
	}
	before := size(fields)
	maps.Copy(fields, t.shown)
	if size(fields) > max(before, maxWriterDefinitionBytes) {
		return fmt.Errorf("%s would be over a writer's limit of %d KiB", t.id, maxWriterDefinitionBytes>>10)
	}
	return nil
}

// checkCount refuses a new id, the last of targets, unless one of the writer's areas has space for it.
func (w *writerLimits) checkCount(id string, targets []*target) error {
	if w == nil {
		return nil
	}
	ids := slices.AppendSeq(w.dug(), w.program.IDs())
	for _, t := range targets {
		if t.made {
			ids = append(ids, t.id)
		}
	}
	for _, area := range w.account.Areas {
		outside := func(other string) bool { return !strings.HasPrefix(other, area+"/") }
		if !outside(id) && len(slices.DeleteFunc(slices.Clone(ids), outside)) <= maxWriterDefinitions {
			return nil
		}
	}
	return fmt.Errorf("a writer's area may have %d rooms and things, and there is no space for %s", maxWriterDefinitions, id)
}

func (w *writerLimits) checkFiles(tree source.Tree) error {
	for path, text := range tree {
		if w != nil && len(text) > max(len(w.program.Tree[path]), maxWriterFileBytes) {
			return fmt.Errorf("%s would be over a writer's limit of %d MiB", path, maxWriterFileBytes>>20)
		}
	}
	return nil
}
