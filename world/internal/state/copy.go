package state

import (
	"errors"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// maxDepth is how deeply stored tables may nest.
const maxDepth = 32

// A copier turns Lua values into stored ones, and ties each table to its copy.
type copier struct {
	state     *State
	owner     *record
	replacing *Table // what the copy is to take the place of, if anything
	forwarded bool   // as for Table.write
	untied    bool   // no script has the source

	path    []lua.LValue // the tables it is inside
	bytes   int          // at least the encoded size of its copies
	entries int
}

func (c *copier) mustCopy(l *lua.LState, value lua.LValue, parent *Table, name lua.LValue) lua.LValue {
	stored, err := c.copy(value, parent)
	c.charge(err)
	if err != nil {
		l.RaiseError("cannot store '%.40s': %v", name.String(), err)
	}
	return stored
}

// charge makes the task pay for the copy. A failure is paid for too, or pcall could
// repeat it for ever, but not so dearly that the budget's message hides its own.
func (c *copier) charge(failure error) {
	cost := c.entries
	if failure != nil {
		cost = min(cost, 100_000)
	}
	c.state.vm.Charge(nil, 20*cost, 64*cost)
}

var errMetatable = errors.New("a table with a metatable cannot be stored")

func (c *copier) copy(value lua.LValue, parent *Table) (lua.LValue, error) {
	c.bytes += sizeOf(value)
	if c.bytes > c.state.limits.RecordBytes {
		return nil, c.owner.tooLarge()
	}
	if source := TableOf(value); source != nil {
		if source.Original() != nil {
			return nil, errMetatable
		}
		if moved := c.state.handler.follow(source); !moved.isStored() {
			source = moved
		}
		source.owner.see()
		if source.owner.swept != c.state.deaths.era {
			c.owner.swept = unswept
		}
		return c.copyTable(source, parent, source.span, source.each)
	}
	switch v := value.(type) {
	case lua.LNumber, ref:
		return value, nil
	case *lua.LTable:
		if sandbox.MetatableOf(v) != nil {
			return nil, errMetatable
		}
		if !c.forwarded {
			c.state.handler.beforeCopy(v, c.replacing)
		}
		return c.copyTable(v, parent, 0, v.ForEach)
	}
	if stored, ok := c.key(value); ok {
		return stored, nil
	}
	return nil, fmt.Errorf("%s cannot be stored; only strings, numbers, booleans, entities and tables of these can", describe(value))
}

// key is toKey, for a stored key too.
func (c *copier) key(value lua.LValue) (lua.LValue, bool) {
	if _, stored := value.(ref); stored {
		return value, true
	}
	if e := EntityOf(value); e != nil && e.destroyed {
		c.owner.swept = unswept
	}
	return toKey(value)
}

func (c *copier) copyTable(source lua.LValue, parent *Table, span int32, each func(add func(key, value lua.LValue))) (lua.LValue, error) {
	if slices.Contains(c.path, source) {
		return nil, errors.New("the table is cyclic: it contains itself")
	}
	t := &Table{parent: parent, owner: c.owner, span: span}
	depth := 0
	for outer := parent; outer != nil; outer = outer.parent {
		depth++
	}
	if depth > maxDepth {
		return nil, fmt.Errorf("the limit is %d tables inside one another", maxDepth)
	}
	c.path = append(c.path, source)
	var err error
	each(func(key, value lua.LValue) {
		if err != nil {
			return
		}
		k, ok := c.key(key)
		if !ok {
			err = fmt.Errorf("a key that is %s cannot be stored", describe(key))
			return
		}
		c.entries++
		c.bytes += sizeOf(k)
		value, err = c.copy(value, t)
		t.hold(value, +1)
		t.entries = append(t.entries, entry{k, value})
	})
	c.path = c.path[:len(c.path)-1]
	if err != nil {
		return nil, err
	}
	t.sort()
	c.entries++
	if !c.untied {
		c.state.handler.tie(source, t)
	}
	return t, nil
}

// sizeOf bounds the encoded size of a value, less a table's entries.
func sizeOf(value lua.LValue) int {
	switch v := value.(type) {
	case lua.LString:
		return 5 + len(v)
	case ref:
		return 5 + len(v)
	case *lua.LUserData:
		if id, ok := toKey(v); ok {
			return sizeOf(id)
		}
	}
	return 9
}
