// Package state is the game's data as scripts see it: entities, their stored
// tables and timers, and collections. It is a cache over the store.
//
// Invariants:
//   - A key has at most one object in memory, so handles compare equal. The cache
//     is weak: what no room, session or script holds, such as a player who is
//     offline, is collected and read again when needed.
//   - Every change to an object goes on the undo list, and marks its record to be
//     written at Commit. Indexes are written at once; the store undoes those.
//   - A stored table has one place. Storing it again copies it (see handler), unless it
//     is only moving within its parent (see move).
//   - Every read tells the store which group last changed what was read, so that
//     output can wait for exactly the syncs it depends on.
package state

import (
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/store"
)

// The keys that this package keeps in the store. docs/storage.md has the layout.
const (
	entityPrefix     = "e"
	insidePrefix     = "i"
	duePrefix        = "t"
	parkedPrefix     = "w"
	guestPrefix      = "g"
	itemPrefix       = "c"
	collectionPrefix = "n"
	dugPrefix        = "d"
	exitPrefix       = "o"
	renamePrefix     = "v"
	patchedPrefix    = "l"
	countersKey      = "mcounters"
	clockKey         = "mclock"
)

// Limits bound what scripts can keep.
type Limits struct {
	RecordBytes  int // one entity, or one item of a collection
	Entities     int
	EntityTimers int
	FamilyTimers int // waiting timers that descend from one timer
}

// A State is used by one goroutine. There is always one transaction in progress.
type State struct {
	Observer Observer // may be nil

	store  *store.Store
	vm     *sandbox.VM
	limits Limits
	meta   *lua.LTable // of every handle

	definitions map[string]*Definition
	kinds       map[string]*Kind
	heirs       map[string][]string // see heirsOf
	renames     renames
	names       map[lua.LString]lua.LValue // see intern
	entities    cache[Entity]
	items       cache[record]
	counters    counters
	schedule    schedule
	deaths      deaths
	handler     handler
	defined     int // how often the definitions have been replaced

	undo     []undoStep
	saved    int // the length of undo at the last savepoint
	dirty    []*record
	stirred  []*Entity // their contents changed
	moves    []move
	reread   []func() // read locations again, if a rename is rolled back
	defining bool     // Define has been called
	before   counters
	err      error // a failed read; it fails the transaction
	buffer   []byte
}

type counters struct {
	serial, entities uint64
	migrations       uint32
}

func (s *State) nextSerial() uint64 {
	s.counters.serial++
	return s.counters.serial
}

// A record is what is stored under one key.
type record struct {
	state    *State
	group    store.Group // the last that changed it
	fields   Table
	key      string
	entity   *Entity // nil for an item of a collection
	size     int32   // at least its encoded size
	stored   int32   // its size in the store
	swept    uint32  // the era in which it last had no dead references
	lastUndo int32   // the place in the undo list of its last assignment, if that is still there
	dirty    bool
	changed  bool // dirty, in more than its timers
	readOnly bool
}

// New returns the state kept in db, which it brings up to today's format. Handles
// to entities get the metatable meta.
func New(db *store.Store, vm *sandbox.VM, meta *lua.LTable, limits Limits) (*State, error) {
	s := &State{store: db, vm: vm, meta: meta, limits: limits, kinds: map[string]*Kind{}, names: map[lua.LString]lua.LValue{}}
	s.schedule.families = map[uint64]*family{}
	s.deaths = deaths{era: 1, lately: map[ref]bool{}}
	s.handler = handler{state: s, id: 1, clock: 1}
	if text := s.read(countersKey); text != "" {
		s.fail(s.counters.decode(text))
	}
	s.before = s.counters
	s.loadRenames()
	s.loadClock()
	if db.Format() < store.Format {
		s.upgrade()
		db.Put(countersKey, s.counters.encode()) // so that there is a write, even with nothing to add
	}
	if _, err := s.Commit(); err != nil {
		s.Rollback()
		return nil, err
	}
	return s, nil
}

// Entities returns how many things and players exist.
func (s *State) Entities() int { return int(s.counters.entities) }

// OnRollback arranges for undo to run if the transaction is rolled back.
func (s *State) OnRollback(undo func()) { s.undo = append(s.undo, undoStep{run: undo}) }

// Commit writes what the transaction changed, and returns the group that must
// be durable before anyone learns of it. After an error, call Rollback.
func (s *State) Commit() (store.Group, error) {
	if err := s.split(); err != nil {
		return 0, err
	}
	for _, r := range s.dirty {
		if r.exists() {
			r.sweep()
		}
	}
	s.indexExits()
	if s.err != nil {
		return 0, s.err
	}
	for _, r := range s.dirty {
		// The key of a room that has ended belongs to the next with its id.
		if e := r.entity; r.key == "" || e != nil && e.room != nil && e.destroyed {
			continue
		}
		if s.buffer = r.encode(s.buffer[:0]); len(s.buffer) > r.ceiling() {
			return 0, r.tooLarge()
		}
		s.store.Put(r.key, string(s.buffer))
		r.size = int32(len(s.buffer))
		if s.Observer != nil {
			s.Observer.Storing(r.key, len(r.key)+len(s.buffer))
		}
	}
	for _, r := range s.dirty {
		r.stored, r.swept = r.size, s.deaths.era
		if r.key != "" && r.changed {
			r.group = s.store.Filling()
		}
	}
	for _, e := range s.stirred {
		e.group = s.store.Filling()
	}
	if s.counters != s.before {
		s.before = s.counters
		s.store.Put(countersKey, s.counters.encode())
	}
	s.reset()
	return s.store.Commit(), nil
}

// Rollback takes back everything that the transaction changed.
func (s *State) Rollback() {
	s.undoTo(0)
	// A script may still hold a handle made in this transaction, so its serial
	// number is not used again.
	s.before.serial = s.counters.serial
	s.counters = s.before
	s.reset()
	s.store.Rollback()
}

// Savepoint returns a function that takes back what the transaction changes from now on.
func (s *State) Savepoint() (rollBack func()) {
	undo, counters, rollBackStore := len(s.undo), s.counters, s.store.Savepoint()
	s.saved = undo
	return func() {
		s.undoTo(undo)
		rollBackStore()
		counters.serial = s.counters.serial
		s.counters = counters
	}
}

func (s *State) undoTo(count int) {
	for _, step := range slices.Backward(s.undo[count:]) { // what these add is dropped
		step.undo()
	}
	for _, r := range s.dirty {
		markStale(r.entity)
	}
	clear(s.undo[count:])
	s.undo = s.undo[:count]
}

func (s *State) reset() {
	for _, r := range s.dirty {
		r.dirty, r.changed = false, false
	}
	s.undo, s.dirty, s.stirred = emptied(s.undo), emptied(s.dirty), emptied(s.stirred)
	s.saved = 0
	s.moves, s.reread, s.defining, s.err = nil, nil, false, nil
}

// emptied keeps a list's memory for the next transaction, unless it is large.
func emptied[T any](list []T) []T {
	if cap(list) > 4096 {
		return nil
	}
	clear(list)
	return list[:0]
}

// Err returns why a read has failed, if one has. The transaction cannot then commit.
func (s *State) Err() error { return s.err }

func (s *State) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *State) read(key string) string {
	value, err := s.store.Get(key)
	s.fail(err)
	return value
}

func (s *State) scan(r store.Range) []store.Record {
	found, err := s.store.Scan(r)
	s.fail(err)
	return found
}

func (r *record) init(s *State, key string) {
	r.state, r.key, r.fields.owner = s, key, r
}

func (r *record) see() { r.state.store.See(r.group) }

func (r *record) markDirty() {
	r.changed = true
	markStale(r.entity)
	r.rewrite()
}

// rewrite has Commit write the record, for a change that only a reader of timers can see.
func (r *record) rewrite() {
	if !r.dirty {
		r.dirty = true
		r.state.dirty = append(r.state.dirty, r)
		if r.state.Observer != nil {
			r.state.Observer.Changing(r.key, 0)
		}
	}
}

func (r *record) exists() bool { return r.entity == nil || r.entity.Exists() }

// checkWritable raises unless a script may change the record.
func (r *record) checkWritable(l *lua.LState) {
	switch {
	case r.readOnly && r.entity == nil:
		l.RaiseError("a setting cannot be changed in play; keep what changes in an entity's field or a mud.store")
	case r.readOnly:
		l.RaiseError("%s is a definition, which only its file can change; change an entity made by mud.spawn", r)
	case !r.exists():
		l.RaiseError("%s has been destroyed", r)
	}
}

// grow raises if adding about n bytes made the record too large.
func (r *record) grow(l *lua.LState, n int) {
	s := r.state
	s.vm.Charge(l, 0, n)
	if s.Observer != nil {
		s.Observer.Changing(r.key, n)
	}
	if r.size += int32(n); int(r.size) > s.limits.RecordBytes {
		s.buffer = r.encode(s.buffer[:0])
		s.vm.Charge(l, len(s.buffer)/8, 0)
		if r.size = int32(len(s.buffer)); len(s.buffer) > max(s.limits.RecordBytes, int(r.stored)) {
			s.vm.Exceed(l, "%v", r.tooLarge())
		}
	}
}

// ceiling is the most that Commit accepts. A record that is over the limit already
// must still be able to move, and to have its timers fired.
func (r *record) ceiling() int { return max(r.state.limits.RecordBytes, int(r.stored)) + 1024 }

func (r *record) tooLarge() error {
	return fmt.Errorf("%s would be larger than the limit of %d bytes for one record; keep large data in mud.store, in many items",
		r, r.state.limits.RecordBytes)
}

func (r *record) String() string {
	if r.entity != nil {
		return r.entity.ID()
	}
	if r.key == "" {
		return "a session's fields"
	}
	return "an item of a mud.store"
}

func (s *State) scratchRecord() *record {
	r := &record{}
	r.init(s, "")
	return r
}

// Scratch returns a table that takes part in transactions but is not stored.
func (s *State) Scratch() *Table {
	holder := s.scratchRecord()
	t := &Table{owner: holder, parent: &holder.fields}
	holder.fields.put(itemKey, t)
	return t
}
