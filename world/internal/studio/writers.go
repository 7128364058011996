package studio

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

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
	maxWriterNumber          = 1e9
	maxWriterCount           = 100 // of things that one entry of a list makes
)

// writerLimits keep a writer's change inside their areas. A nil one allows anything.
type writerLimits struct {
	*survey
	forms map[string][]struct{ Name string }
}

// checkEdit refuses a new value for a field, or for the part of it that was old.
func (w *writerLimits) checkEdit(t *target, field string, old, value any, path []string) error {
	if w == nil {
		return nil
	}
	if !w.offers(t.room, field) {
		return fmt.Errorf("a writer sets only the fields that the forms offer, and %.100q is not one", field)
	}
	had := map[any]bool{}
	for name, part := range parts(old) {
		had[name] = true
		switch part.(type) {
		case string:
			had[part] = true
		case float64:
			had[[2]any{name, part}] = true
		}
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
		limit := float64(maxWriterNumber)
		if name == "count" {
			limit = maxWriterCount
		}
		if number, ok := part.(float64); ok && math.Abs(number) > limit && !had[[2]any{name, part}] {
			return fmt.Errorf("%v is over a writer's limit of %.0f there", number, limit)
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
		return slices.Contains(w.forms[form], struct{ Name string }{field})
	})
}

// checkText refuses a string that was not there before, if it could reach outside the writer's areas.
func (w *writerLimits) checkText(text string, had map[any]bool, isName bool) error {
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
