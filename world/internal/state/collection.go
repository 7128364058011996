package state

import (
	"encoding/binary"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// maxItemKeyBytes is the longest string that can be a key in a collection.
const maxItemKeyBytes = 500

// itemKey is where an item's record holds its one value.
var itemKey lua.LValue = lua.LString("value")

// A Collection is an ordered map that stays on disk. Keys are numbers, which
// come first, and strings.
type Collection struct {
	state *State
	name  string
}

// Collection returns the collection called name, which must hold no NUL.
func (s *State) Collection(name string) *Collection { return &Collection{s, name} }

func (c *Collection) prefix() string { return itemPrefix + c.name + "\x00" }

// itemKeyOf returns bytes that sort as the key does.
func itemKeyOf(key lua.LValue) (string, error) {
	switch k := key.(type) {
	case lua.LString:
		if len(k) > maxItemKeyBytes {
			return "", fmt.Errorf("a key in a mud.store is limited to %d bytes", maxItemKeyBytes)
		}
		return "s" + string(k), nil
	case lua.LNumber:
		if !math.IsNaN(float64(k)) {
			bits := math.Float64bits(math.Abs(float64(k))) | 1<<63
			if k < 0 {
				bits = ^bits
			}
			return string(binary.BigEndian.AppendUint64([]byte("n"), bits)), nil
		}
	}
	return "", fmt.Errorf("a key in a mud.store is a number or a string, not %s", describe(key))
}

func encodeKey(l *lua.LState, key lua.LValue) string {
	encoded, err := itemKeyOf(key)
	if err != nil {
		l.RaiseError("%v", err)
	}
	return encoded
}

func decodeKey(text string) lua.LValue {
	if text[0] == 's' {
		return lua.LString(text[1:])
	}
	bits := binary.BigEndian.Uint64([]byte(text[1:]))
	if bits&(1<<63) == 0 {
		return lua.LNumber(-math.Float64frombits(^bits &^ (1 << 63)))
	}
	return lua.LNumber(math.Float64frombits(bits &^ (1 << 63)))
}

// item returns the record for a key of the store whose value is text.
func (s *State) item(l *lua.LState, key, text string) *record {
	s.vm.Charge(l, 100+len(text)/16, 0)
	if r := s.items.get(key); r != nil {
		r.see()
		return r
	}
	s.vm.Charge(l, 0, 200+2*len(text))
	r := &record{group: s.store.Seen(), size: int32(len(text)), stored: int32(len(text))}
	r.init(s, key)
	if text != "" {
		d := decoder{text: text, owner: r}
		r.fields.put(itemKey, d.value(&r.fields))
		s.fail(d.finish(key))
	}
	if s.err == nil {
		s.items.put(key, r)
	}
	return r
}

func (c *Collection) find(l *lua.LState, key lua.LValue) *record {
	full := c.prefix() + encodeKey(l, key)
	if r := c.state.items.get(full); r != nil {
		c.state.vm.Charge(l, 100+int(r.stored)/16, 0)
		r.see()
		return r
	}
	return c.state.item(l, full, c.state.read(full))
}

// Get returns the value under key. Changes to a table that it returns are stored.
func (c *Collection) Get(l *lua.LState, key lua.LValue) lua.LValue {
	return c.find(l, key).fields.Get(l, itemKey)
}

// Set stores value under key. Nil deletes it.
func (c *Collection) Set(l *lua.LState, key, value lua.LValue) {
	r := c.find(l, key)
	had := r.fields.raw(itemKey) != nil
	r.fields.Set(l, itemKey, value)
	if had == (value != lua.LNil) {
		return
	}
	count, last := c.header()
	if had {
		c.setHeader(count-1, last)
		c.state.store.Delete(r.key)
		return
	}
	if n, ok := key.(lua.LNumber); ok && n >= 1 && n < 1<<53 {
		last = max(last, uint64(n))
	}
	c.setHeader(count+1, last)
	// Page must find the key now. Its value is the cached one until Commit.
	c.state.store.Put(r.key, "?")
}

// Add stores value under the next whole number, which was never a key before.
func (c *Collection) Add(l *lua.LState, value lua.LValue) lua.LValue {
	_, last := c.header()
	if last+1 >= 1<<53 {
		l.RaiseError("store:add has no number left: the store has had the key %d, and larger numbers are not exact", last)
	}
	key := lua.LNumber(last + 1)
	c.Set(l, key, value)
	return key
}

// Count returns the number of items.
func (c *Collection) Count() int {
	count, _ := c.header()
	return int(count)
}

func (c *Collection) header() (count, last uint64) {
	if text := c.state.read(collectionPrefix + c.name); text != "" {
		d := decoder{text: text}
		count, last = d.number(), d.number()
		c.state.fail(d.finish(collectionPrefix + c.name))
	}
	return count, last
}

func (c *Collection) setHeader(count, last uint64) {
	c.state.store.Put(collectionPrefix+c.name, encodeHeader(count, last))
}

func encodeHeader(count, last uint64) string {
	return string(binary.AppendUvarint(binary.AppendUvarint(nil, count), last))
}

// A Page selects items.
type Page struct {
	After   lua.LValue // start past this key; nil for the first
	Prefix  string     // only string keys that start so
	Limit   int
	Reverse bool
}

// pageChunk is how many items are read before the task pays for them.
const pageChunk = 8

// Page visits the items that p selects, in order.
func (c *Collection) Page(l *lua.LState, p Page, visit func(key, value lua.LValue)) {
	r := store.Range{Prefix: c.prefix(), Reverse: p.Reverse, Limit: pageChunk}
	after := ""
	if p.Prefix != "" {
		r.Prefix += encodeKey(l, lua.LString(p.Prefix))
	}
	if p.After != lua.LNil {
		after = c.prefix() + encodeKey(l, p.After)
		switch inside := len(after) >= len(r.Prefix) && after[:len(r.Prefix)] == r.Prefix; {
		case after == r.Prefix && p.Reverse, !inside && (after < r.Prefix) == p.Reverse:
			return
		case inside:
			r.From = after[len(r.Prefix):]
		}
	}
	for {
		items := c.state.scan(r)
		for _, found := range items {
			if key := r.Prefix + found.Key; key != after && p.Limit > 0 {
				visit(decodeKey(key[len(c.prefix()):]), c.state.item(l, key, found.Value).fields.Get(l, itemKey))
				after, r.From, p.Limit = key, found.Key, p.Limit-1
			}
		}
		// In reverse, an empty From would mean the far end, but nothing comes before it.
		if len(items) < pageChunk || p.Limit == 0 || p.Reverse && r.From == "" {
			return
		}
	}
}
