package engine

import (
	"maps"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

// maxCostRows bounds each table of a profile.
const maxCostRows = 10_000

type costKey struct {
	name string
	at   program.Place
	rest bool
}

type costTable map[costKey]*Cost

func (t costTable) row(name string, at program.Place) *Cost {
	key := costKey{name: name, at: at}
	row := t[key]
	if row == nil && len(t) >= maxCostRows {
		key = costKey{rest: true}
		row = t[key]
	}
	if row == nil {
		row = &Cost{Name: quote(key.name), Place: program.Place{File: quote(key.at.File), Line: key.at.Line}, Rest: key.rest}
		t[key] = row
	}
	return row
}

// A site is the rows that some running code counts towards. Any may be nil.
type site struct{ line, ownLine, listener *Cost }

func (s site) add(instructions, bytes int) {
	for _, row := range [...]*Cost{s.line, s.ownLine, s.listener} {
		if row != nil {
			row.Instructions += instructions
			row.Bytes += bytes
		}
	}
}

// A recording is a profile as it is being made.
type recording struct {
	engine      *Engine
	began, ends time.Time
	finished    bool

	revision int
	program  *program.Program
	events   map[*lua.LFunction]string // by listener

	total                                        Cost
	commands, timers, listeners, lines, ownLines costTable

	// A record is stored whole, so its size is shared among the task's lines by what each added.
	shares map[share]int
	added  map[string]int // by record, the sum of its shares
	stored map[string]int // by record
}

type share struct {
	record string
	site   site
}

func newRecording(e *Engine, length time.Duration) *recording {
	now := e.Now()
	r := &recording{engine: e, began: now, ends: now.Add(length),
		commands: costTable{}, timers: costTable{}, listeners: costTable{}, lines: costTable{}, ownLines: costTable{},
		shares: map[share]int{}, added: map[string]int{}, stored: map[string]int{}}
	r.follow(e.Scripts)
	return r
}

func (r *recording) tables() map[string]costTable {
	return map[string]costTable{"commands": r.commands, "timers": r.timers, "listeners": r.listeners, "lines": r.lines, "own_lines": r.ownLines}
}

// finish lets go of all but the figures.
func (r *recording) finish(at time.Time) {
	r.ends, r.finished = at, true
	r.program, r.events, r.shares, r.added, r.stored = nil, nil, nil, nil, nil
}

// follow takes up the running program. The rows in files that have changed start afresh,
// as their lines may have moved.
func (r *recording) follow(sc *Scripts) {
	if r.program == sc.program {
		return
	}
	if r.program != nil {
		changed := map[string]bool{}
		for _, path := range source.Changed(r.program.Tree, sc.program.Tree) {
			changed[path] = true
		}
		for _, table := range r.tables() {
			maps.DeleteFunc(table, func(key costKey, _ *Cost) bool { return changed[key.at.File] })
		}
	}
	r.program, r.revision, r.events = sc.program, sc.revision, map[*lua.LFunction]string{}
	for _, event := range Events {
		if listeners := r.program.Listeners[event]; listeners != nil {
			listeners.ForEach(func(_, fn lua.LValue) { r.events[fn.(*lua.LFunction)] = event })
		}
	}
}

// here returns the site of the code that is running.
func (r *recording) here() (s site) {
	e := r.engine
	var inner, own program.Place
	for fn, line := range e.vm.Stack().Lines {
		at := program.Place{File: fn.Proto.SourceName, Line: line}
		if inner.File == "" || inner.File == PreludeFile && at.File != PreludeFile {
			inner = at
		}
		if own.File == "" && isOwn(e, at.File) {
			own = at
		}
		if event := r.events[fn]; event != "" && s.listener == nil {
			s.listener = r.listeners.row(event, placeOf(fn))
		}
	}
	if inner.File == "" {
		return s
	}
	s.line = r.lines.row("", inner)
	if own.File == "" {
		own = e.task.cause.ownPlace(e)
	}
	if own.File != "" {
		s.ownLine = r.ownLines.row("", own)
	}
	return s
}

func (r *recording) sample(instructions int) { r.here().add(instructions, 0) }

// Changing is for state.Observer.
func (r *recording) Changing(key string, bytes int) {
	if s := r.here(); key != "" && s.line != nil {
		r.shares[share{key, s}] += max(bytes, 1)
		r.added[key] += max(bytes, 1)
	}
}

// Storing is for state.Observer.
func (r *recording) Storing(key string, bytes int) { r.stored[key] = bytes }

func (r *recording) endTask(instructions, bytes int, committed bool) {
	c := &r.engine.task.cause
	rows := []*Cost{&r.total}
	switch c.task {
	case commandTask:
		rows = append(rows, r.commands.row(c.handlerName(), c.place(r.engine)))
	case timerTask:
		rows = append(rows, r.timers.row(c.handlerName(), c.place(r.engine)))
	}
	for _, row := range rows {
		row.Runs++
		row.Instructions += instructions
		row.Bytes += bytes
	}
	for s, added := range r.shares {
		if committed {
			s.site.add(0, int(int64(r.stored[s.record])*int64(added)/int64(r.added[s.record])))
		}
	}
	r.shares, r.added, r.stored = emptied(r.shares), emptied(r.added), emptied(r.stored)
}
