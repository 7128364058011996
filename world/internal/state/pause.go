package state

import (
	"slices"
	"weak"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// EndHandler unties the running handler's tables. What runs next is another handler.
func (s *State) EndHandler() {
	h := &s.handler
	if len(h.ties) > 0 {
		for _, t := range h.ties {
			h.hide(t)
		}
		s.vm.Watch(nil)
		clear(h.ties)
		if len(h.origins) > 64 {
			h.ties, h.origins = nil, nil
		}
		clear(h.origins)
	}
	if h.clock++; h.clock == nobody {
		h.clock++
	}
	h.id = h.clock
}

// A Paused is a handler that is waiting. It holds its tables weakly, so one that
// asks questions for ever keeps no more than its script does.
type Paused struct {
	id   uint32
	ties []pausedTie
}

type pausedTie struct {
	plain   weak.Pointer[lua.LTable] // the source is one of these two
	stored  weak.Pointer[Table]
	copies  []*Table              // that are stored
	cut     []weak.Pointer[Table] // that are not, but that the script may put back
	lastCut *Table                // which the source reads as, if it has no stored copy
	lost    bool
}

// PauseHandler is EndHandler for a handler that may go on. Call it after Commit.
func (s *State) PauseHandler() Paused {
	h := &s.handler
	paused := Paused{id: h.id}
	outcomes := map[*tie]outcome{}
	for source, t := range h.ties {
		p := pausedTie{lost: t.lost}
		for _, c := range t.copies {
			if c.isStored() {
				p.copies = append(p.copies, c)
			} else if c.owner.exists() {
				p.cut = append(p.cut, weak.Make(c))
			}
		}
		// The tables in between may go from memory, so the last of them is held itself.
		if o := h.outcomeOf(t, outcomes); !o.stored {
			p.lastCut = o.table
		} else if !slices.Contains(p.copies, o.table) {
			p.copies = append(p.copies, o.table)
		}
		if plain, ok := source.(*lua.LTable); ok {
			p.plain = weak.Make(plain)
		} else {
			p.stored = weak.Make(source.(*Table))
		}
		paused.ties = append(paused.ties, p)
	}
	s.EndHandler()
	return paused
}

// An outcome is what has become of a source.
type outcome struct {
	table  *Table // a stored table that descends from it, or else the last that was cut out
	stored bool
}

// outcomeOf remembers its answers in known, so that a long chain of moves is followed once.
func (h *handler) outcomeOf(t *tie, known map[*tie]outcome) outcome {
	o, done := known[t]
	if done {
		return o
	}
	for _, c := range t.copies {
		next := outcome{c, c.isStored()}
		if tie := h.ties[c]; !next.stored && tie != nil && h.outcomeOf(tie, known).table != nil {
			next = known[tie]
		}
		if next.table.owner.exists() && (next.stored || !o.stored) {
			o = next
		}
	}
	known[t] = o
	return o
}

// ResumeHandler makes a paused handler the running one. Its plain tables then show
// what others have done to their copies.
func (s *State) ResumeHandler(paused Paused) {
	h := &s.handler
	h.id = paused.id
	var plains []*tie
	for _, p := range paused.ties {
		had := len(p.copies)
		t := &tie{copies: slices.DeleteFunc(p.copies, func(c *Table) bool { return !c.isStored() })}
		t.lost = p.lost || had > 0 && len(t.copies) == 0
		for _, cut := range p.cut {
			if c := cut.Value(); c != nil && c != p.lastCut {
				t.copies = append(t.copies, c)
			}
		}
		if p.lastCut != nil {
			t.copies = append(t.copies, p.lastCut)
		}
		if plain := p.plain.Value(); plain != nil {
			t.source, t.lost = plain, t.lost && !sandbox.IsConstant(plain)
			plains = append(plains, t)
		} else if stored := p.stored.Value(); stored != nil {
			t.source = stored
		} else {
			continue
		}
		h.add(t)
	}
	for _, t := range plains {
		for _, c := range t.copies {
			h.origins[c] = t // it may descend from a table in between, too
		}
	}
	for _, t := range plains {
		if only := h.only(t); only != nil {
			h.showAll(t.source.(*lua.LTable), only)
		}
	}
}

func (h *handler) showAll(plain *lua.LTable, t *Table) {
	if mirror, _ := h.mirrored(t); mirror == nil {
		return
	}
	t.owner.see()
	var keys []lua.LValue
	plain.ForEach(func(key, _ lua.LValue) { keys = append(keys, key) })
	t.each(func(key, _ lua.LValue) { keys = append(keys, h.state.export(key)) })
	for _, key := range keys {
		if _, ok := toKey(key); ok {
			h.show(nil, t, key)
		}
	}
}
