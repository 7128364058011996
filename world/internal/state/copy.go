package state

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// maxDepth is how deeply stored tables may nest.
const maxDepth = 32

// A copier turns Lua values into stored ones.
type copier struct {
	state   *State
	owner   *record
	path    []lua.LValue // the tables it is inside
	bytes   int          // at least the encoded size of its copies
	entries int
}

func (c *copier) mustCopy(l *lua.LState, value lua.LValue, parent *Table, name lua.LValue) lua.LValue {
	stored, err := c.copy(value, parent)
	// A failure is paid for too, or pcall could repeat it for ever. Its own message
	// comes first, though, as it says more than that the budget ran out.
	cost := c.entries
	if err != nil {
		cost = min(cost, 100_000)
	}
	if c.state.vm.Charge(l, 20*cost, 64*cost); err != nil {
		l.RaiseError("cannot store '%.40s': %v", name.String(), err)
	}
	return stored
}

func (c *copier) copy(value lua.LValue, parent *Table) (lua.LValue, error) {
	if c.bytes += sizeOf(value); c.bytes > c.state.limits.RecordBytes {
		return nil, c.owner.tooLarge()
	}
	if source := TableOf(value); source != nil {
		return c.copyTable(source, parent, func(add func(key, value lua.LValue)) {
			for key := source.after(nil); key != nil; key = source.after(key) {
				if value := source.lookup(key); value != nil {
					add(key, value)
				}
			}
		})
	}
	switch v := value.(type) {
	case lua.LNumber, ref:
		return value, nil
	case *lua.LTable:
		if v.Metatable != lua.LNil && v.Metatable != nil {
			return nil, errors.New("a table with a metatable cannot be stored")
		}
		return c.copyTable(v, parent, v.ForEach)
	}
	if stored, ok := toKey(value); ok {
		return stored, nil
	}
	return nil, fmt.Errorf("%s cannot be stored; only strings, numbers, booleans, entities and tables of these can", describe(value))
}

func (c *copier) copyTable(source lua.LValue, parent *Table, each func(add func(key, value lua.LValue))) (lua.LValue, error) {
	if slices.Contains(c.path, source) {
		return nil, errors.New("the table is cyclic: it contains itself")
	}
	t := &Table{parent: parent, owner: c.owner}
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
		if _, stored := key.(ref); !stored {
			k, ok := toKey(key)
			if !ok {
				err = fmt.Errorf("a key that is %s cannot be stored", describe(key))
				return
			}
			key = k
		}
		c.entries++
		c.bytes += sizeOf(key)
		value, err = c.copy(value, t)
		t.entries = append(t.entries, entry{key, value})
	})
	c.path = c.path[:len(c.path)-1]
	if err == nil {
		t.sort()
	}
	return t, err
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

// An origin is a plain table that was assigned to a field. A script may go on
// filling it, as Lua allows, and would lose that unless Commit looked again.
type origin struct {
	plain       *lua.LTable
	fingerprint uint64
	parent      *Table
	key         lua.LValue
	copy        *Table
	file        string
	line        int
}

func (s *State) watch(l *lua.LState, plain *lua.LTable, parent *Table, key lua.LValue, stored *Table) {
	file, line := s.vm.Where(l)
	s.origins = append(s.origins, origin{plain, s.fingerprint(plain), parent, key, stored, file, line})
}

var fingerprintSeed = maphash.MakeSeed()

func (s *State) fingerprint(plain *lua.LTable) uint64 {
	left := s.limits.RecordBytes // entries; the table may have become cyclic
	var sum func(t *lua.LTable, depth int) uint64
	sum = func(t *lua.LTable, depth int) (total uint64) {
		t.ForEach(func(key, value lua.LValue) {
			if number, ok := value.(lua.LNumber); ok && math.IsNaN(float64(number)) {
				value = erased // NaN hashes at random
			}
			total += maphash.Comparable(fingerprintSeed, entry{key, value})
			if inner, ok := value.(*lua.LTable); ok && depth < maxDepth && left > 0 {
				total += 31 * sum(inner, depth+1)
			}
			left -= 16
		})
		return total
	}
	return sum(plain, 0)
}

// settle brings the transaction's tables to the form in which they are stored.
func (s *State) settle() error {
	if s.err != nil {
		return s.err
	}
	used := 0
	for _, o := range s.origins {
		if o.parent.raw(o.key) != lua.LValue(o.copy) || s.fingerprint(o.plain) == o.fingerprint {
			continue
		}
		err := errors.New("it was then changed both through the field and through its old name; use one of them")
		if !o.copy.edited {
			err = s.recopy(o.parent, o.key, o.plain, &used)
		}
		if err != nil {
			return &sandbox.Error{File: o.file, Line: o.line, Message: fmt.Sprintf("cannot store the table '%.40s': %v", o.key.String(), err)}
		}
	}
	// A table that a list now holds twice becomes two, as it would on a restart.
	done := map[*Table]bool{}
	for _, list := range s.shuffled {
		if done[list] {
			continue
		}
		done[list] = true
		held := map[*Table]bool{}
		for _, e := range list.entries {
			if child, ok := e.value.(*Table); ok && !held[child] {
				held[child] = true
			} else if ok {
				if err := s.recopy(list, e.key, child, &used); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// recopy replaces a stored table. used is shared by the calls of one Commit, to
// bound work that no budget is watching.
func (s *State) recopy(parent *Table, key, source lua.LValue, used *int) error {
	c := copier{state: s, owner: parent.owner, bytes: *used}
	stored, err := c.copy(source, parent)
	if *used = c.bytes; err == nil {
		parent.assign(key, stored)
	}
	return err
}
