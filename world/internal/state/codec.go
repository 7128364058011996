package state

import (
	"encoding/binary"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// Each stored value starts with one of these tags. They are part of the format.
const (
	tagEnd     = 0 // of a table; also no value
	tagFalse   = 1
	tagTrue    = 2
	tagInteger = 3
	tagFloat   = 4
	tagString  = 5
	tagEntity  = 6
	tagTable   = 7
	tagPatch   = 8
	tagErased  = 9
	tagGapped  = 10 // its length follows
)

// An entity's record starts with these flags. Those after the first two say which
// optional parts it has.
const (
	flagDug = 1 << iota
	flagRetired
	flagBirth
	flagTemplate
	flagMigrated
	flagDelays // each timer has its delay
)

// encode appends the record, or nothing if it is to be deleted.
func (r *record) encode(b []byte) []byte {
	e := r.entity
	if e == nil {
		if value := r.fields.raw(itemKey); value != nil {
			b = appendValue(b, value)
		}
		return b
	}
	if e.destroyed || e.room != nil && !e.room.dug && e.room.birth == 0 && e.migrated == 0 && len(e.timers) == 0 && e.fields.blank() {
		return b
	}
	flags := e.flags()
	b = binary.AppendUvarint(b, flags)
	if flags&flagBirth != 0 {
		b = binary.AppendUvarint(b, e.room.birth)
	}
	if flags&flagTemplate != 0 {
		b = appendString(b, e.room.template)
	}
	if flags&flagMigrated != 0 {
		b = binary.AppendUvarint(b, uint64(e.migrated))
	}
	location := erased
	if e.location != nil && !e.location.destroyed {
		location = e.location.ref()
	}
	b = binary.AppendUvarint(appendString(b, string(location)), e.order)
	b = binary.AppendUvarint(appendString(b, e.Account), uint64(len(e.timers)))
	for _, t := range e.timers {
		b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(t.due)), uint64(t.every))
		b = binary.AppendUvarint(b, uint64(t.delay/tick))
		b = appendString(binary.AppendUvarint(b, t.family), t.method)
		b = binary.AppendUvarint(b, uint64(len(t.args)))
		for _, arg := range t.args {
			b = appendValue(b, arg)
		}
	}
	return appendEntries(b, &e.fields)
}

func (e *Entity) flags() (flags uint64) {
	set := func(flag uint64, on bool) {
		if on {
			flags |= flag
		}
	}
	if r := e.room; r != nil {
		set(flagDug, r.dug)
		set(flagRetired, r.retired)
		set(flagBirth, r.birth != 0)
		set(flagTemplate, r.template != "")
	}
	set(flagMigrated, e.migrated != 0)
	set(flagDelays, len(e.timers) > 0)
	return flags
}

// decodeHead reads the start of e's record, up to its location.
func (e *Entity) decodeHead(d *decoder) (flags uint64, location ref) {
	flags = d.number()
	if r := e.room; r != nil {
		r.dug, r.retired = flags&flagDug != 0, flags&flagRetired != 0
		if flags&flagBirth != 0 {
			r.birth = d.number()
			r.ref = roomRef(e.ID(), r.birth)
		}
		if flags&flagTemplate != 0 {
			r.template = d.string()
		}
	}
	if flags&flagMigrated != 0 {
		e.migrated = uint32(d.number())
	}
	return flags, ref(d.string())
}

// decode fills e from its record and returns its location, or erased for none.
func (e *Entity) decode(text string) ref {
	d := decoder{text: text, owner: &e.record}
	e.size, e.stored = int32(len(text)), int32(len(text))
	flags, location := e.decodeHead(&d)
	e.order, e.Account = d.number(), d.string()
	for n := d.number(); n > 0 && !d.short; n-- {
		t := timer{due: int64(d.number()), every: int64(d.number())}
		if flags&flagDelays != 0 {
			t.delay = int64(d.number()) * tick
		}
		t.family, t.method = d.number(), d.string()
		for args := d.number(); args > 0 && !d.short; args-- {
			t.args = append(t.args, d.value(nil))
		}
		e.timers = append(e.timers, t)
	}
	d.entries(&e.fields)
	e.state.fail(d.finish(e.key))
	if e.room != nil {
		e.room.exits = e.storedExits()
	}
	return location
}

func (c counters) encode() string {
	b := binary.AppendUvarint(binary.AppendUvarint(nil, c.serial), c.entities)
	if c.migrations > 0 {
		b = binary.AppendUvarint(b, uint64(c.migrations))
	}
	return string(b)
}

func (c *counters) decode(text string) error {
	d := decoder{text: text}
	c.serial, c.entities = d.number(), d.number()
	if d.text != "" {
		c.migrations = uint32(d.number())
	}
	return d.finish(countersKey)
}

func appendString(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

func appendEntries(b []byte, t *Table) []byte {
	for _, e := range t.entries {
		if len(b) > t.owner.ceiling() {
			break // it will be refused; a list can hold one large table many times
		}
		if !isBlank(e.value) {
			b = appendValue(appendValue(b, e.key), e.value)
		}
	}
	return append(b, tagEnd)
}

func appendValue(b []byte, value lua.LValue) []byte {
	switch v := value.(type) {
	case lua.LBool:
		if v {
			return append(b, tagTrue)
		}
		return append(b, tagFalse)
	case lua.LNumber:
		if bits := math.Float64bits(float64(v)); math.Abs(float64(v)) > 1<<53 || math.Float64bits(float64(int64(v))) != bits {
			return binary.BigEndian.AppendUint64(append(b, tagFloat), bits)
		}
		return binary.AppendVarint(append(b, tagInteger), int64(v))
	case lua.LString:
		return appendString(append(b, tagString), string(v))
	case ref:
		if v == erased {
			return append(b, tagErased)
		}
		return appendString(append(b, tagEntity), string(v))
	case *Table:
		if v.patch {
			return appendEntries(append(b, tagPatch), v)
		}
		if v.span > 0 {
			return appendEntries(binary.AppendUvarint(append(b, tagGapped), uint64(v.span)), v)
		}
		return appendEntries(append(b, tagTable), v)
	}
	return append(b, tagEnd)
}

// A decoder reads a record. Past a fault it returns zeroes, and finish reports it.
type decoder struct {
	text  string
	owner *record
	short bool
}

func (d *decoder) finish(key string) error {
	if d.short || d.text != "" {
		return fmt.Errorf("%w: record %q cannot be read", store.ErrDamaged, key)
	}
	return nil
}

func (d *decoder) take(n uint64) (text string) {
	if d.short = d.short || n > uint64(len(d.text)); !d.short {
		text, d.text = d.text[:n], d.text[n:]
	}
	return text
}

func (d *decoder) number() uint64 {
	value, n := binary.Uvarint([]byte(d.text[:min(len(d.text), binary.MaxVarintLen64)]))
	if d.short = d.short || n <= 0; d.short {
		return 0
	}
	d.text = d.text[n:]
	return value
}

func (d *decoder) string() string { return d.take(d.number()) }

func (d *decoder) entries(t *Table) {
	for key := d.value(nil); key != nil; key = d.value(nil) {
		if d.owner != nil {
			key = d.owner.state.intern(key)
		}
		value := d.value(t)
		if child, ok := value.(*Table); ok {
			child.holders = 1
		}
		t.entries = append(t.entries, entry{key, value})
	}
}

func (d *decoder) value(parent *Table) lua.LValue {
	switch tag := d.number(); tag {
	case tagEnd:
	case tagFalse, tagTrue:
		return lua.LBool(tag == tagTrue)
	case tagInteger:
		zigzag := d.number()
		return lua.LNumber(int64(zigzag>>1) ^ -int64(zigzag&1))
	case tagFloat:
		if bits := d.take(8); !d.short {
			return lua.LNumber(math.Float64frombits(binary.BigEndian.Uint64([]byte(bits))))
		}
	case tagString:
		return lua.LString(d.string())
	case tagEntity:
		return ref(d.string())
	case tagErased:
		return erased
	case tagTable, tagPatch, tagGapped:
		t := &Table{parent: parent, owner: d.owner, patch: tag == tagPatch}
		length := 0
		if tag == tagGapped {
			length = int(min(d.number(), math.MaxInt32))
		}
		d.entries(t)
		if length > 0 {
			t.span = t.spanOf(length)
		}
		return t
	default:
		d.short = true
	}
	return nil
}
