package program

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// Most of a large world is files of plain data. Running one again would declare
// just what it did before, so a reload takes that from the running program. Every
// other file runs afresh, in new globals, and so a quick reload gives the same game
// as a full one.

// dataGlobals are the globals that a file of plain data may read.
var dataGlobals = []string{"mud", "string", "table", "math", "pairs", "ipairs", "next", "select", "unpack",
	"type", "tonumber", "tostring", "assert", "error"}

// varyingFunctions name the built-in functions whose answers may differ from one load to the next.
var varyingFunctions = []string{"random", "now", "language", "translate", "vocabulary", "fit"}

// isData reports whether a file can neither affect another nor be affected by one,
// and leaves nothing behind that could change, provided that the built-in globals
// are what they seem.
func isData(chunk *sandbox.Chunk) bool {
	entangled := func(g sandbox.Global) bool { return g.Assigned || !slices.Contains(dataGlobals, g.Name) }
	varies := slices.ContainsFunc(varyingFunctions, chunk.Mentions)
	return !chunk.HasFunctions() && !slices.ContainsFunc(chunk.Globals, entangled) && !varies
}

// reuse takes from running, which may be nil, the files of plain data that are unchanged.
func (p *Program) reuse(running *Program) {
	if running == nil {
		return
	}
	for path, u := range p.units {
		if old := running.units[path]; old != nil && old.reusable && old.text == u.text && old.library == u.library {
			p.units[path] = old
		}
	}
}

// runUnrun runs the files that were not reused. If those change a built-in global,
// no file is plain data, and all are run again.
func (ld *Loader) runUnrun(p *Program) Errors {
	reused := slices.ContainsFunc(p.inOrder(), func(u *unit) bool { return u.reusable })
	p.Env = ld.NewEnv()
	builtins := watchBuiltins(p.Env)
	ld.VM.Watch(builtins)
	problems := ld.run(p, builtins)
	ld.VM.Watch(nil)
	ld.keepCode = !builtins.intact()
	if builtins.intact() {
		return problems
	}
	if reused {
		for path, u := range p.units {
			p.units[path] = &unit{path: path, text: u.text, library: u.library, replaces: u.replaces}
		}
		return ld.runUnrun(p)
	}
	for _, u := range p.units {
		u.reusable = false
	}
	return problems
}

// shrink frees the code and the Lua tables of a file of plain data as soon as it has run.
// They are several times the size of what stays, and a heap keeps the gaps of its peak.
func (ld *Loader) shrink(u *unit) {
	// Only the other files can tell whether what an extension names is a room.
	if !slices.ContainsFunc(u.drafts, func(d *draft) bool { return d.extension }) {
		ld.freeze([]*unit{u}, []*unit{u})
	}
	if ld.keepCode {
		return
	}
	u.chunk = &sandbox.Chunk{Name: u.path}
	ld.mutex.Lock()
	defer ld.mutex.Unlock()
	if c, known := ld.compiled[u.path]; known && c.text == u.text {
		ld.compiled[u.path] = compiled{text: u.text}
	}
}

// builtins is a sandbox.Watcher that notices any change to what dataGlobals hold.
type builtins struct {
	globals *lua.LTable
	tables  []*lua.LTable
	changed bool
}

func watchBuiltins(env *sandbox.Env) *builtins {
	b := &builtins{globals: env.Get("_G").(*lua.LTable)}
	for _, name := range dataGlobals {
		if table, ok := env.Get(name).(*lua.LTable); ok {
			b.tables = append(b.tables, table)
		}
	}
	return b
}

func (b *builtins) Watches(table *lua.LTable) bool {
	return table == b.globals || slices.Contains(b.tables, table)
}

func (b *builtins) Changing(_ *lua.LState, table *lua.LTable, key, _ lua.LValue) {
	b.changed = b.changed || table != b.globals || slices.Contains(dataGlobals, key.String())
}

func (b *builtins) intact() bool {
	return !b.changed && !slices.ContainsFunc(b.tables, func(t *lua.LTable) bool { return sandbox.MetatableOf(t) != nil })
}
