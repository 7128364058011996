package state

import (
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// An Entity is a room, a thing or a player.
//
// A room's id is its definition's, or the one that it was dug with. Anything else is
// "kind#serial", with the kind that it was made as, and a serial is never used twice.
type Entity struct {
	// What going through a crowd reads of each comes first, to share a cache line.
	next *Entity // in the location's contents
	// Session is the game's note of who is playing. It is not stored.
	Session any
	ownName string // its stored name, if that is text and has been read

	record
	// Account is the key of the account that a player belongs to, or "".
	Account string

	kind   *Kind
	handle *lua.LUserData
	timers []timer // earliest first; replaced, never changed in place

	location *Entity
	inside   *contents // nil until something is
	prev     *Entity
	order    uint64 // of arrival in the location

	room     *room  // nil unless it is one
	migrated uint32 // the number of the last migration that it has had

	isPlayer  bool
	destroyed bool
	listed    bool // its things have been read
	linked    bool // it is in the list of its location
	present   bool // a player who is online
}

// newEntity returns a blank entity, which has no Kind until bind is called.
func (s *State) newEntity(id string) *Entity {
	e := &Entity{isPlayer: strings.HasPrefix(id, BasePlayer+"#")}
	e.init(s, entityPrefix+id)
	e.entity, e.fields.patch = e, true
	if !isSpawned(id) {
		e.room = &room{ref: ref(e.ID())}
	}
	return e
}

func isSpawned(id string) bool { return strings.Contains(id, "#") }

// load returns the entity called id, or nil. For a room's id it is State.room.
func (s *State) load(id string) *Entity {
	if isSpawned(id) {
		return s.fetch(id)
	}
	return s.room(id)
}

// fetch returns an entity from the cache, or else from the store.
func (s *State) fetch(id string) *Entity {
	if e := s.entities.get(id); e != nil {
		e.see()
		return e
	}
	text := s.read(entityPrefix + id)
	if text == "" && isSpawned(id) {
		return nil
	}
	e, location := s.newEntity(id), erased
	if text != "" {
		location = e.decode(text)
	}
	e.bind()
	if s.err != nil {
		e.destroyed = true
		return e
	}
	e.group = s.store.Seen()
	s.entities.put(e.ID(), e)
	if location != erased {
		e.location = s.resolve(location)
	}
	if e.location != nil && e.location.ref() != location {
		s.reread = append(s.reread, func() { e.location = s.resolve(location) })
	}
	return e
}

// Get returns the entity called id, or nil if there is none. A room also answers
// to an id that it had before.
func (s *State) Get(id string) *Entity {
	if len(id) > MaxIDBytes+len("#18446744073709551615") {
		return nil
	}
	if e := s.load(s.CurrentID(id)); e != nil && e.Exists() {
		return e
	}
	return nil
}

// MaxIDBytes is the longest id of a definition.
const MaxIDBytes = 200

// EntityOf returns the entity that a Lua value is a handle to, or nil.
func EntityOf(value lua.LValue) *Entity {
	if handle, ok := value.(*lua.LUserData); ok {
		switch target := handle.Value.(type) {
		case *Entity:
			for target.destroyed && target.room != nil && target.room.successor != nil {
				target = target.room.successor
			}
			target.see()
			return target
		case *Kind:
			return target.Entity()
		}
	}
	return nil
}

// Spawn makes a thing or a player, in no location.
func (s *State) Spawn(l *lua.LState, kind *Kind) *Entity {
	if int(s.counters.entities) >= s.limits.Entities {
		s.vm.Exceed(l, "the world has reached its limit of %d entities", s.limits.Entities)
	}
	s.vm.Charge(l, 200, 1000)
	s.counters.entities++
	e := s.newEntity(kind.ID + "#" + strconv.FormatUint(s.nextSerial(), 10))
	e.kind, e.listed = kind, true
	e.migrated, e.swept = s.counters.migrations, s.deaths.era
	e.markDirty()
	s.entities.put(e.ID(), e)
	s.OnRollback(func() { e.destroyed = true })
	return e
}

// MarkGuest lists a player in Guests until it is destroyed.
func (e *Entity) MarkGuest() { e.state.store.Put(guestPrefix+e.ID(), "g") }

// Guests returns the ids of the temporary players.
func (s *State) Guests() (ids []string) {
	for _, r := range s.scan(store.Range{Prefix: guestPrefix}) {
		ids = append(ids, r.Key)
	}
	return ids
}

// Destroy ends e and the things inside it. Players inside are left nowhere.
// A room must not have a definition.
func (e *Entity) Destroy(l *lua.LState) {
	s := e.state
	s.vm.Charge(l, 100, 300)
	for inside := e.Players().First(); inside != nil; inside = e.Players().First() {
		inside.Move(l, nil)
	}
	for inside := e.Things().First(); inside != nil; inside = e.Things().First() {
		inside.Destroy(l)
	}
	e.Move(l, nil)
	e.setTimers(nil)
	s.noteDeath(e)
	if e.room != nil {
		e.endRoom()
		return
	}
	e.markDirty()
	if e.isPlayer {
		s.store.Delete(guestPrefix + e.ID())
	}
	s.counters.entities--
	s.OnRollback(func() { e.destroyed = false })
	e.destroyed = true
}

// ID returns the entity's id.
func (e *Entity) ID() string { return e.key[len(entityPrefix):] }

// Size returns about how many bytes the entity's record has.
func (e *Entity) Size() int { return int(e.size) }

// Kind returns what the entity is.
func (e *Entity) Kind() *Kind { return e.kind }

// IsRoom reports whether e is a room.
func (e *Entity) IsRoom() bool { return e.room != nil }

// IsPlayer reports whether e is a player.
func (e *Entity) IsPlayer() bool { return e.isPlayer }

// Exists reports whether scripts can find e.
func (e *Entity) Exists() bool {
	return !e.destroyed && (e.room == nil || e.room.dug || e.kind.isRoom())
}

// Definition returns the entity's definition, or its base if it has none.
func (e *Entity) Definition() *Definition {
	switch d := e.kind.Definition; {
	case d != nil && (d.Room == e.IsRoom() || e.readOnly):
		return d
	case e.IsRoom():
		return e.state.Definition(BaseRoom)
	default:
		return e.state.Definition(BaseThing)
	}
}

// Handle returns e as a Lua value, or nil for no entity.
func (e *Entity) Handle() lua.LValue {
	if e == nil {
		return lua.LNil
	}
	if e.handle == nil {
		e.handle = &lua.LUserData{Value: e, Metatable: e.state.meta}
	}
	e.see()
	return e.handle
}

// Fields returns the entity's own fields, laid over its definition's.
func (e *Entity) Fields() *Table {
	e.fields.base = e.Definition().fields()
	return &e.fields
}

// Field reads one field.
func (e *Entity) Field(name lua.LValue) lua.LValue {
	e.see()
	return e.Fields().read(nil, name)
}

// NameKey is the field that Name reads.
var NameKey lua.LValue = lua.LString("name")

// Name is a quick way to read a player's name as text.
func (e *Entity) Name() string {
	if e.see(); e.ownName != "" {
		return e.ownName
	}
	name, _ := e.fields.raw(NameKey).(lua.LString)
	if e.ownName = string(name); name != "" {
		return e.ownName
	}
	return lua.LVAsString(e.Field(NameKey))
}

// CheckWritable raises unless a script may change e.
func (e *Entity) CheckWritable(l *lua.LState) { e.checkWritable(l) }

// See makes the transaction depend on e, as reading a field does.
func (e *Entity) See() { e.see() }
