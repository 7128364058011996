package engine

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// bounds says what a writer may change. docs/writers.md gives the rules.
type bounds struct {
	task    *Task
	account *account.Account
	// undoing says that the changes put back what was there before, so only their places count.
	undoing bool
	changed map[string]state.Change // by entity: how it was made, destroyed or moved
	before  *program.Program        // that was running when the changes began
}

func newBounds(t *Task, a *account.Account, undoing bool) *bounds {
	return &bounds{task: t, account: a, undoing: undoing, changed: map[string]state.Change{}, before: t.Program()}
}

// MayBuild reports whether an account may change the entity, or use the definition, with an id.
func (f Fence) MayBuild(a *account.Account, id string) bool {
	s := f.task.State()
	if e := s.Get(id); e != nil && a.Role == account.Writer {
		return newBounds(f.task, a, false).owns(e.ID(), false)
	}
	return a.MayBuild(s.CurrentID(id)) || a.Role == account.Writer && id == state.BaseThing
}

// check returns the first reason to refuse some changes. keys are the store's other records that were written.
func (b *bounds) check(changes []state.Change, keys []string) error {
	// What the writer aimed at explains a refusal better than the bookkeeping that came with it.
	if err := b.checkEach(changes, b.checkPlace, b.checkField, b.checkStore); err != nil {
		return err
	}
	if slices.ContainsFunc(keys, func(key string) bool { return !isStepKey(key) }) {
		return errors.New("a writer cannot change accounts, bans or the server's other records")
	}
	return nil
}

func (b *bounds) checkEach(changes []state.Change, checks ...func(state.Change) error) error {
	for _, c := range changes {
		if c.Kind == state.Made || c.Kind == state.Destroyed || c.Kind == state.Moved {
			b.changed[c.ID] = c
		}
	}
	for _, check := range checks {
		for _, c := range changes {
			if err := check(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// isWriter reports whether an id is that of the player whose command is being judged.
func (b *bounds) isWriter(id string) bool {
	s := b.task.fence.session
	return s != nil && s.player != nil && s.player.ID() == id
}

func (b *bounds) checkPlace(c state.Change) error {
	isPlayer := c.Definition == state.BasePlayer
	switch {
	case c.Kind == state.ItemChanged:
		return nil
	case b.account.Role != account.Writer:
		return errors.New("you are no longer a writer")
	case isPlayer && c.Kind == state.Moved && b.isWriter(c.ID):
		return errors.New("you can go only to a room in your areas")
	case isPlayer:
		return errors.New("a writer cannot change a player")
	case c.Kind == state.Made && !b.owns(c.ID, false) && !b.ownsKind(c.Definition):
		return outside(c.Definition)
	case c.Kind != state.Destroyed && !b.owns(c.ID, false), b.changed[c.ID].Kind != state.Made && !b.owns(c.ID, true):
		return outside(c.ID)
	}
	return nil
}

func outside(id string) error { return fmt.Errorf("%s is outside your areas", id) }

func (b *bounds) ownsKind(id string) bool { return id == state.BaseThing || b.account.MayBuild(id) }

// owns reports whether an entity is the writer's, now or as it was before the changes: whether
// it is one of their rooms, or a thing of one of their kinds in something else of theirs.
func (b *bounds) owns(id string, before bool) bool {
	definition, place := b.about(id, before)
	if !strings.Contains(id, "#") {
		dugFromAnother := b.changed[id].Kind == state.Made && !b.account.MayBuild(definition)
		return b.account.MayBuild(id) && (!dugFromAnother || b.undoing)
	}
	return (b.ownsKind(definition) || b.comesWithHolder(id)) && b.owns(place, before)
}

// comesWithHolder reports whether a thing is made or destroyed along with one of the writer's kinds
// that it is in: what a file gives a guard to carry may be of any area. So that a chest does not
// take players' things with it, what is destroyed must be of a kind that the holder's file names.
func (b *bounds) comesWithHolder(id string) bool {
	thing := b.changed[id]
	for c := thing; thing.Kind == state.Made || thing.Kind == state.Destroyed; {
		if c = b.changed[cmp.Or(c.To, c.From)]; c.Kind != thing.Kind || !strings.Contains(c.ID, "#") {
			break
		}
		def := b.before.Definitions[c.Definition]
		if def != nil && b.account.MayBuild(c.Definition) && (c.Kind == state.Made || b.undoing || names(def.Fields, thing.Definition, 0)) {
			return true
		}
	}
	return false
}

// names reports whether a definition's table has an id in it, or in the tables near its top.
func names(fields *state.Table, id string, depth int) (found bool) {
	const deepest = 4 // the tables may be cyclic
	fields.Each(func(_, value lua.LValue) {
		if inner, ok := value.(*state.Table); ok {
			found = found || depth < deepest && names(inner, id, depth+1)
		} else {
			found = found || program.IDOf(value) == id
		}
	})
	return found
}

// about returns the ids of an entity's definition and location.
func (b *bounds) about(id string, before bool) (definition, place string) {
	if c, changed := b.changed[id]; changed && before {
		return c.Definition, c.From
	} else if changed {
		return c.Definition, c.To
	}
	e := b.task.State().Get(id)
	switch {
	case e == nil:
		return "", ""
	case e.Location() == nil:
		return e.Kind().ID, ""
	}
	return e.Kind().ID, e.Location().ID()
}

func (b *bounds) checkStore(c state.Change) error {
	if c.Kind != state.ItemChanged {
		return nil
	}
	allowed := false
	if names, ok := b.task.Program().Settings.RawGetString("writer_stores").(*lua.LTable); ok {
		names.ForEach(func(_, name lua.LValue) { allowed = allowed || name == lua.LString(c.ID) })
	}
	if !allowed {
		return fmt.Errorf("a writer cannot change the store %s", c.ID)
	}
	return nil
}

func (b *bounds) checkField(c state.Change) error {
	if c.Kind != state.FieldChanged || !c.Stored || b.undoing {
		return nil
	}
	field := c.Path[0].String()
	if b.isMethod(c.ID, field) {
		return fmt.Errorf("%s is not a field that a writer can set", field)
	}
	if field == "exits" {
		if err := checkExits(c.Path[1:], c.Old, c.New); err != nil {
			return err
		}
	}
	old, now := mentions{}, mentions{}
	old.addAt(c.Path, c.Old)
	now.addAt(c.Path, c.New)
	for _, id := range slices.Sorted(maps.Keys(now)) {
		switch {
		case old[id]:
		case !markup.OnlyShows(id): // a link would run as whoever clicked it
			return errors.New("a writer's text may have colours, but no links or other control codes")
		case !b.mayName(id, field == "exits"):
			return outside(id)
		}
	}
	return nil
}

// isMethod reports whether a field would hide code, or be taken for it. A description may be
// text in place of a function.
func (b *bounds) isMethod(id, field string) bool {
	defined := b.task.State().Get(id).Definition().Fields.Defined(lua.LString(field))
	return defined != nil && defined.Type() == lua.LTFunction && field != "desc" ||
		strings.HasPrefix(field, "on_") || strings.HasPrefix(field, "can_") || b.task.engine.prelude.IsBuiltIn(field)
}

// mayName reports whether text may be stored. It may not if it is the id of something that
// is not the writer's, as play would then reach that: by an exit, a key, wares or a trigger.
func (b *bounds) mayName(text string, isExit bool) bool {
	s := b.task.State()
	id := s.CurrentID(text)
	switch e := s.Get(id); {
	case isExit:
		return b.account.MayBuild(id)
	case e != nil:
		return b.owns(id, false) || b.isWriter(id)
	}
	return s.Definition(id) == nil || b.account.MayBuild(id) || account.IsBuiltIn(id)
}

// mentions are the texts in a value that might be ids, or have codes in them.
type mentions map[string]bool

// prose are the keys whose values are only ever shown, so that a room may be called "hall".
var prose = []string{"name", "desc", "aliases"}

// addAt adds those of a value, and of the keys that lead to it.
func (m mentions) addAt(path []lua.LValue, value lua.LValue) {
	if value == lua.LNil {
		return
	}
	seen, isExit := map[*lua.LTable]bool{}, path[0] == lua.LString("exits")
	var add func(key, value lua.LValue, isProse bool)
	add = func(key, value lua.LValue, isProse bool) {
		m.add(key, true)
		isProse = isProse || !isExit && slices.Contains(prose, key.String())
		if table, ok := value.(*lua.LTable); !ok {
			m.add(value, isProse)
		} else if !seen[table] {
			seen[table] = true
			table.ForEach(func(key, value lua.LValue) { add(key, value, isProse) })
		}
	}
	for _, key := range path {
		m.add(key, true)
	}
	add(path[len(path)-1], value, false)
}

// add adds text or an entity. Text that is most likely a word counts only if it has a "/".
func (m mentions) add(value lua.LValue, likelyWord bool) {
	text, isText := value.(lua.LString)
	if isText && (!likelyWord || strings.Contains(string(text), "/") || !markup.OnlyShows(string(text))) || state.EntityOf(value) != nil {
		m[program.IDOf(value)] = true
	}
}
