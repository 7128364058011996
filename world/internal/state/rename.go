package state

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// A rename says that what had the definition Old now has New. It is kept for good,
// so that records can be read through it, and need not all be rewritten at once.
// The id of a thing never changes.
type rename struct {
	Old    string `json:"old"`
	New    string `json:"new"`    // equal to Old where an id is taken into use again
	Serial uint64 `json:"serial"` // it applies to what was made up to here
	// Undoes says that New has come back, so what was made as New is that again. If p and q
	// became r, going back gives r→p, and then q→q to take q's things out of that.
	Undoes bool `json:"undoes,omitempty"`
	From   ref  `json:"from,omitempty"` // for a room: its old and new refs
	To     ref  `json:"to,omitempty"`
}

// renames is every rename there has been, oldest first, and what follows from them.
type renames struct {
	all        []rename
	laterIDs   map[string]string // what each id that is out of use has become
	laterRefs  map[ref]ref
	formerRefs map[ref][]ref
	involved   map[string]bool // the ids that any rename starts from
}

func newRenames(all []rename) renames {
	if len(all) == 0 {
		return renames{}
	}
	r := renames{all, map[string]string{}, map[ref]ref{}, map[ref][]ref{}, map[string]bool{}}
	formerIDs := map[string][]string{}
	for _, step := range all {
		r.involved[step.Old] = true
		delete(r.laterIDs, step.New)
		if step.Old == step.New {
			continue
		}
		for _, id := range append(formerIDs[step.Old], step.Old) {
			if id != step.New && (id == step.Old || r.laterIDs[id] == step.Old) {
				r.laterIDs[id], formerIDs[step.New] = step.New, append(formerIDs[step.New], id)
			}
		}
		delete(formerIDs, step.Old)
		if step.From == "" {
			continue
		}
		for _, former := range append(r.formerRefs[step.From], step.From) {
			r.laterRefs[former], r.formerRefs[step.To] = step.To, append(r.formerRefs[step.To], former)
		}
		delete(r.formerRefs, step.From)
	}
	return r
}

func (s *State) loadRenames() {
	var all []rename
	for _, r := range s.scan(store.Range{Prefix: renamePrefix}) {
		var step rename
		if err := json.Unmarshal([]byte(r.Value), &step); err != nil {
			s.fail(fmt.Errorf("%w: a rename cannot be read: %w", store.ErrDamaged, err))
		}
		all = append(all, step)
	}
	s.renames = newRenames(all)
}

// kindNow returns the id of the definition that something made as kind has today.
func (r *renames) kindNow(kind string, serial uint64) string {
	if !r.involved[kind] {
		return kind
	}
	now := kind
	for _, step := range r.all {
		if serial <= step.Serial && (step.Old == now || step.Undoes && step.New == kind) {
			now = step.New
		}
	}
	return now
}

// CurrentID returns what an id has been renamed to, or else the id.
func (s *State) CurrentID(id string) string {
	if later, ok := s.renames.laterIDs[id]; ok {
		return later
	}
	return id
}

// A Renaming is a definition's change of id.
type Renaming struct{ Old, New string }

// Rename carries stored state over to the definitions that Define has just set, as
// part of the transaction. claims is what their "was" fields say, and earlier what
// they said before. An id that was renamed and is now defined again, in place of its
// successor, gets its state back, so that going back a revision works. Rename returns what
// it carried over.
func (s *State) Rename(claims, earlier []Renaming) (done []Renaming) {
	old := s.renames
	all := slices.Clone(old.all)
	s.OnRollback(func() {
		if len(all) > len(old.all) {
			s.setRenames(old)
			for _, reread := range s.reread {
				reread()
			}
		}
	})
	taken := map[string]bool{} // by a rename of this call
	carry := func(from, to string, undoes bool) {
		step := rename{Old: from, New: to, Undoes: undoes}
		if from != to {
			done, taken[from] = append(done, Renaming{from, to}), true
			step.From, step.To = s.moveRoom(from, to)
		}
		step.Serial = s.counters.serial
		text, err := json.Marshal(step)
		s.fail(err)
		s.store.Put(string(binary.BigEndian.AppendUint64([]byte(renamePrefix), uint64(len(all)))), string(text))
		all = append(all, step)
	}
	abandoned := func(id string) bool { return s.Definition(id) == nil && !taken[id] }
	for _, claim := range claims {
		leftOver := old.spent(claim) && slices.Contains(earlier, claim)
		if from := s.CurrentID(claim.Old); abandoned(from) && !leftOver {
			carry(from, claim.New, from != claim.Old && s.CurrentID(claim.New) == from)
		}
	}
	back := map[string]bool{} // the ids whose state has gone back to an earlier one
	for _, id := range newRenames(all).returned(s) {
		switch later := s.CurrentID(id); {
		case abandoned(later):
			carry(later, id, true)
			back[later] = true
		default:
			carry(id, id, back[later])
		}
	}
	if len(all) > len(old.all) {
		s.setRenames(newRenames(all))
	}
	return done
}

func (s *State) setRenames(r renames) {
	s.renames, s.heirs = r, nil
	s.rebind()
}

// spent reports whether a claim has been met already. If its old id has since been used
// for something else, a "was" that was merely left in a file must not take that too.
func (r renames) spent(claim Renaming) bool {
	met := false
	for _, step := range r.all {
		if step.Old == claim.Old && step.New != step.Old {
			met = step.New == claim.New || r.laterIDs[step.New] == claim.New
		}
		if step.New == claim.Old && step.Undoes {
			met = false
		}
	}
	return met
}

// returned lists the ids that were renamed but are defined again, latest first.
func (r renames) returned(s *State) (ids []string) {
	for _, step := range slices.Backward(r.all) {
		if r.laterIDs[step.Old] != "" && s.Definition(step.Old) != nil && !slices.Contains(ids, step.Old) {
			ids = append(ids, step.Old)
		}
	}
	return ids
}

// moveRoom gives a room the state of another, which ends, and returns their refs.
// It does nothing unless the definition called newID is a room.
func (s *State) moveRoom(oldID, newID string) (was, is ref) {
	if !s.Kind(newID).isRoom() {
		return "", ""
	}
	from, to := s.room(oldID), s.room(newID)
	for _, inside := range []func() List{from.Things, from.Players} {
		for e := inside().First(); e != nil; e = inside().First() {
			e.relocate(to)
		}
	}
	for e := range s.entities.all() { // a player who is offline, and not in memory, follows when read
		if e.location == from {
			e.relocate(to)
		}
	}
	to.fields.merge(&from.fields)
	to.adoptTimers(from)
	to.SetMigrated(max(to.migrated, from.migrated))
	to.swept = unswept
	for _, neighbour := range s.Entrances(oldID, 0) {
		neighbour.redirectExits(oldID, to)
	}

	from.endRoom()
	from.room.successor = to
	s.OnRollback(func() { from.room.successor = nil })
	return from.ref(), to.ref()
}

// merge copies another patch into t. Where both have changed a value, the other wins.
func (t *Table) merge(other *Table) {
	for _, e := range other.entries {
		mine, _ := t.raw(e.key).(*Table)
		switch theirs, _ := e.value.(*Table); {
		case isBlank(e.value):
		case mine != nil && theirs != nil && mine.patch && theirs.patch:
			mine.merge(theirs)
		default:
			t.assign(e.key, t.owner.clone(e.value, t))
		}
	}
}

// clone returns a stored value of another record as one of r's, patches and all.
func (r *record) clone(value lua.LValue, parent *Table) lua.LValue {
	d := decoder{text: string(appendValue(nil, value)), owner: r}
	r.size += int32(len(d.text))
	return d.value(parent)
}

func (e *Entity) redirectExits(oldID string, to *Entity) {
	exits, _ := e.fields.raw(exitsKey).(*Table)
	if exits == nil {
		return
	}
	for _, exit := range slices.Clone(exits.entries) {
		switch exit.value {
		case lua.LString(oldID):
			exits.assign(exit.key, lua.LString(to.ID()))
		case e.state.room(oldID).ref():
			exits.assign(exit.key, to.ref())
		}
	}
}
