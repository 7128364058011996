// Package placement sees that each mud.spawn at the top of a file makes one thing,
// once in the life of the database, however the files are edited.
//
// A line has no name, so a ledger remembers what each has said: its kind, room and
// fields. A reload matches the lines to the ledger, the surest matches first, and
// only a line that is left over makes a thing.
package placement

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	ledgerPrefix  = "q"
	format1Prefix = "p" // room NUL kind NUL number, with no more said
)

// An entry is a placement that has been made.
type entry struct {
	Room   string `json:"room"`
	Fields string `json:"fields,omitempty"` // a Signature, or "" if that is not known
	Thing  string `json:"thing,omitempty"`  // the id of what it made, if that is known
	Listed bool   `json:"listed,omitempty"` // the running files have its line
	// Expected says that an export has its line, which has not yet come back.
	Expected bool `json:"expected,omitempty"`
}

type record struct {
	Entries []*entry `json:"placed"`
}

// A Ledger is read from the store, and lasts for one reload.
type Ledger struct {
	store  *store.Store
	state  *state.State
	byKind map[string][]*entry
	saved  map[string]string // each key's value in the store
}

// Open reads the ledger.
func Open(db *store.Store, s *state.State) (*Ledger, error) {
	l := &Ledger{store: db, state: s, byKind: map[string][]*entry{}, saved: map[string]string{}}
	records, err := db.Scan(store.Range{Prefix: ledgerPrefix})
	if err != nil {
		return nil, err
	}
	for _, r := range records {
		var kept record
		if err := json.Unmarshal([]byte(r.Value), &kept); err != nil {
			return nil, fmt.Errorf("%w: the placements of %s cannot be read: %w", store.ErrDamaged, r.Key, err)
		}
		l.byKind[r.Key], l.saved[ledgerPrefix+r.Key] = kept.Entries, r.Value
	}
	records, err = db.Scan(store.Range{Prefix: format1Prefix})
	for _, r := range records {
		room, rest, _ := strings.Cut(r.Key, "\x00")
		kind, _, _ := strings.Cut(rest, "\x00")
		l.byKind[kind], l.saved[format1Prefix+r.Key] = append(l.byKind[kind], &entry{Room: room}), r.Value
	}
	return l, err
}

// Save writes what has changed, as part of the store's transaction.
func (l *Ledger) Save() error {
	stale := maps.Clone(l.saved)
	for kind, entries := range l.byKind {
		text, err := json.Marshal(record{entries})
		if err != nil {
			return err
		}
		key := ledgerPrefix + kind
		if l.saved[key] != string(text) {
			l.store.Put(key, string(text))
		}
		delete(stale, key)
	}
	for key := range stale {
		l.store.Delete(key)
	}
	return nil
}

// Rename gives a definition the placements of its old id, as a kind and as a room. If
// the new id came first and "was" only later, its lines have made their things again;
// Rename returns those that still exist.
func (l *Ledger) Rename(r state.Renaming) (twins []*state.Entity) {
	if entries, ok := l.byKind[r.Old]; ok {
		rooms := map[string]int{}
		for _, e := range entries {
			rooms[l.state.CurrentID(e.Room)]++
		}
		for _, e := range l.byKind[r.New] {
			if thing := l.thingOf(e); thing != nil && rooms[e.Room] > 0 {
				twins = append(twins, thing)
				rooms[e.Room]--
			}
		}
		l.byKind[r.New] = append(entries, l.byKind[r.New]...)
		delete(l.byKind, r.Old)
	}
	for _, entries := range l.byKind {
		for _, e := range entries {
			if e.Room == r.Old {
				e.Room = r.New
			}
		}
	}
	return twins
}

// A Change is a placement that the game must still carry out.
type Change struct {
	program.Placement
	// From is the room that its line named before, or "" if the line is new.
	From string
	// Thing is what a line that was there before made, if that still exists.
	Thing *state.Entity

	entry *entry
}

// Made records the thing that a new line has made.
func (c Change) Made(thing *state.Entity) { c.entry.Thing = thing.ID() }

// Failed records that a new line made nothing, so that the next load tries again.
func (l *Ledger) Failed(c Change) {
	l.byKind[c.Kind] = slices.DeleteFunc(l.byKind[c.Kind], func(e *entry) bool { return e == c.entry })
}

// A line is a placement, and the entry that it has been matched to.
type line struct {
	program.Placement
	fields string
	entry  *entry
}

// Match makes the ledger say what the lines do, and returns, in their order, those
// that are new or have changed room.
func (l *Ledger) Match(placements []program.Placement) (changes []Change) {
	lines := l.pair(placements, true)
	owned := map[string]bool{}
	for _, entries := range l.byKind {
		for _, e := range entries {
			e.Listed, owned[e.Thing] = false, true
		}
	}
	strays := strays{state: l.state, owned: owned, byPlace: map[[2]string][]*state.Entity{}}
	for _, line := range lines {
		e := line.entry
		switch {
		case e == nil:
			e = &entry{}
			if line.fields != "" {
				e.Thing = strays.adopt(line.Placement, line.Nth)
			}
			l.byKind[line.Kind] = append(l.byKind[line.Kind], e)
			if e.Thing == "" {
				changes = append(changes, Change{Placement: line.Placement, entry: e})
			}
		case e.Room != line.Room:
			changes = append(changes, Change{line.Placement, e.Room, l.thingOf(e), e})
		case e.Thing == "" && isUnproven(e):
			e.Thing = strays.adopt(line.Placement, 1)
		}
		e.Room, e.Fields, e.Listed, e.Expected = line.Room, line.fields, true, false
	}
	return changes
}

func (l *Ledger) thingOf(e *entry) *state.Entity {
	if e.Thing == "" {
		return nil
	}
	return l.state.Get(e.Thing)
}

// Expect takes the lines of an export, which describes things that exist already. If
// those lines come back in a file, they make nothing.
func (l *Ledger) Expect(placements []program.Placement) {
	for _, line := range l.pair(placements, false) {
		if line.entry == nil {
			l.byKind[line.Kind] = append(l.byKind[line.Kind], &entry{Room: line.Room, Fields: line.fields, Expected: true})
		}
	}
}

// A rule says what a line and an entry must have in common to be the same placement.
type rule struct {
	room, fields bool
	takes        func(*entry) bool
}

var rules = []rule{
	{room: true, fields: true, takes: isListed},    // the line is unchanged
	{room: true, fields: true, takes: isUnlisted},  // it has been put back
	{room: false, fields: true, takes: isListed},   // its room has changed
	{room: true, fields: false, takes: isListed},   // its fields have
	{room: true, fields: false, takes: isUnproven}, // it may never have been written just so
	{room: false, fields: false, takes: isListed},  // both have
}

func isListed(e *entry) bool   { return e.Listed }
func isUnlisted(e *entry) bool { return !e.Listed }
func isUnproven(e *entry) bool { return e.Fields == "" || e.Expected }

// pair matches lines to entries, each rule taking what those before it have left.
func (l *Ledger) pair(placements []program.Placement, mayMove bool) []line {
	lines := make([]line, len(placements))
	for i, p := range placements {
		fields, _ := p.Signature() // one that has none cannot be placed, and that will say why
		lines[i] = line{Placement: p, fields: fields}
	}
	taken := map[*entry]bool{}
	for _, r := range rules {
		if !r.room && !mayMove || len(taken) == len(lines) {
			continue
		}
		key := func(kind, room, fields string) string {
			return kind + "\x00" + onlyIf(r.room, room) + "\x00" + onlyIf(r.fields, fields)
		}
		free := map[string][]*entry{}
		for kind, entries := range l.byKind {
			for _, e := range entries {
				if !taken[e] && r.takes(e) {
					k := key(kind, e.Room, e.Fields)
					free[k] = append(free[k], e)
				}
			}
		}
		for i, line := range lines {
			if k := key(line.Kind, line.Room, line.fields); line.entry == nil && len(free[k]) > 0 {
				lines[i].entry, taken[free[k][0]], free[k] = free[k][0], true, free[k][1:]
			}
		}
	}
	return lines
}

func onlyIf(wanted bool, text string) string {
	if wanted {
		return text
	}
	return ""
}

// strays finds things that stand where a line says, though no line is known to have
// made them: those made in the game, and those placed under format 1.
type strays struct {
	state   *state.State
	owned   map[string]bool
	byPlace map[[2]string][]*state.Entity
}

// adopt returns the id of a stray that fits a line, or "". The room must hold at
// least count of its kind.
func (s *strays) adopt(p program.Placement, count int) string {
	place := [2]string{p.Room, p.Kind}
	things, known := s.byPlace[place]
	if !known {
		for thing := s.state.Get(p.Room).Things().First(); thing != nil; thing = thing.Next() {
			if thing.Kind().ID == p.Kind {
				things = append(things, thing)
			}
		}
		s.byPlace[place] = things
	}
	for i := 0; i < len(things) && len(things) >= count; i++ {
		if id := things[i].ID(); !s.owned[id] && fits(things[i], p.Fields) {
			s.owned[id] = true
			return id
		}
	}
	return ""
}

// fits reports whether a thing has the text, numbers and booleans that a line gives it.
func fits(thing *state.Entity, fields lua.LValue) bool {
	same := true
	if table, ok := fields.(*lua.LTable); ok {
		table.ForEach(func(key, value lua.LValue) {
			switch value.(type) {
			case lua.LString, lua.LNumber, lua.LBool:
				same = same && key.Type() == lua.LTString && thing.Field(key) == value
			}
		})
	}
	return same
}
