package program

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
)

// A Loader makes Programs. Only Compile is safe beside its other methods.
type Loader struct {
	VM      *sandbox.VM
	State   *state.State
	Library source.Tree
	Budget  sandbox.Budget      // for one file
	NewEnv  func() *sandbox.Env // with the API in it
	Events  []string            // what mud.on accepts

	mutex    sync.Mutex
	compiled map[string]compiled

	loading *Program // nil between loads
	unit    *unit
	open    map[*state.Kind]*draft // where def.x = y and def:on go
}

type compiled struct {
	text  string
	chunk *sandbox.Chunk
	err   error
}

// libraryChunks spares each transcript the compiling of the library again.
var libraryChunks sync.Map // path to compiled

// Loading returns the program whose files are running, or nil.
func (ld *Loader) Loading() *Program { return ld.loading }

// Compile does the slow part of loading tree ahead of time.
func (ld *Loader) Compile(tree source.Tree) {
	for path, text := range tree {
		if source.IsScript(path) {
			ld.compile(path, text)
		}
	}
}

func (ld *Loader) compile(path, text string) compiled {
	ld.mutex.Lock()
	c, known := ld.compiled[path]
	ld.mutex.Unlock()
	if known && c.text == text {
		return c
	}
	c = compiled{text: text}
	if shared, ok := libraryChunks.Load(path); ok && shared.(compiled).text == text {
		return shared.(compiled)
	}
	if c.chunk, c.err = sandbox.Compile(path, text); ld.Library[path] == text {
		libraryChunks.Store(path, c)
	}
	ld.mutex.Lock()
	defer ld.mutex.Unlock()
	if ld.compiled == nil {
		ld.compiled = map[string]compiled{}
	}
	ld.compiled[path] = c
	return c
}

// Load runs the library and tree. Given the program now running, it runs only
// the files that changed if those stand alone. On failure the error is an
// Errors, and the program, which must not be installed, holds what did load.
func (ld *Loader) Load(tree source.Tree, running *Program) (*Program, error) {
	p := &Program{Tree: tree, units: map[string]*unit{}}
	for path, text := range ld.Library {
		p.units[path] = &unit{path: path, text: text, library: true}
	}
	for path, text := range tree {
		p.units[path] = &unit{path: path, text: text, replaces: p.units[path] != nil}
	}
	maps.DeleteFunc(p.units, func(path string, _ *unit) bool { return !source.IsScript(path) })
	ld.mutex.Lock()
	maps.DeleteFunc(ld.compiled, func(path string, _ compiled) bool { return p.units[path] == nil })
	ld.mutex.Unlock()

	var problems Errors
	for _, u := range p.inOrder() {
		c := ld.compile(u.path, u.text)
		var problem *sandbox.Error
		if u.chunk = c.chunk; errors.As(c.err, &problem) {
			problems = append(problems, problem)
			u.chunk, u.result = &sandbox.Chunk{Name: u.path}, lua.LTrue
		}
	}
	// A saved file with a syntax error need not hold up the game any longer.
	if running != nil && len(problems) > 0 {
		return p, problems
	}
	if more, done := ld.runChanged(p, running); done {
		if problems = more; len(problems) == 0 && p.relink(running) {
			return p, nil
		}
	} else {
		p.Env = ld.NewEnv()
		problems = append(problems, ld.run(p)...)
	}
	// A file that failed would make false errors of what it did not define.
	if unlinked := ld.link(p); len(problems) == 0 {
		problems = unlinked
	}
	if len(problems) > 0 {
		return p, problems
	}
	return p, nil
}

// inOrder returns the library's files and then the game's, each by path. A file
// that replaces one of the library's takes its place.
func (p *Program) inOrder() []*unit {
	units := slices.Collect(maps.Values(p.units))
	rank := func(u *unit) string {
		if strings.HasPrefix(u.path, "lib/") {
			return "0" + u.path
		}
		return "1" + u.path
	}
	slices.SortFunc(units, func(a, b *unit) int { return strings.Compare(rank(a), rank(b)) })
	return units
}

// run runs the files that have not run yet.
func (ld *Loader) run(p *Program) (problems Errors) {
	ld.loading, ld.open = p, map[*state.Kind]*draft{}
	p.Env.Seal(false)
	var fresh []*unit
	for _, u := range p.inOrder() {
		if u.result == nil {
			fresh = append(fresh, u)
		}
	}
	for _, u := range fresh {
		if u.result != nil || u.running { // it was required
			continue
		}
		ld.unit, u.running = u, true
		result := ld.VM.Run(ld.Budget, p.Env.Load(u.chunk))
		if u.finish(result.Values...); result.Err != nil {
			problems = append(problems, result.Err)
		}
	}
	p.Env.Seal(true)
	ld.loading, ld.unit, ld.open = nil, nil, nil

	seen := map[*lua.LTable]*state.Table{}
	for _, u := range fresh {
		for _, d := range u.drafts {
			ld.State.Freeze(d.fields, seen)
		}
	}
	return problems
}

func (u *unit) finish(values ...lua.LValue) {
	if u.running, u.result = false, lua.LTrue; len(values) > 0 && values[0] != lua.LNil {
		u.result = values[0]
	}
}

// Require is require for p, whether it is loading or running.
func (ld *Loader) Require(l *lua.LState, p *Program) int {
	name := l.CheckString(1)
	stem := strings.TrimPrefix(strings.TrimSuffix(name, ".lua"), "./")
	var u *unit
	for _, path := range []string{stem, strings.ReplaceAll(stem, ".", "/"), strings.ReplaceAll(stem, ".", "/") + "/init"} {
		if u == nil {
			u = p.units[path+".lua"]
		}
	}
	if u == nil {
		l.RaiseError("require: the game has no file for %q%s", name, suggest.Hint(strings.ReplaceAll(stem, ".", "/")+".lua", maps.Keys(p.units)))
	}
	if u.shared = true; u.running {
		l.RaiseError("require: %s has not finished loading; it failed, or it and this file require each other", u.path)
	}
	if u.result == nil {
		outer := ld.unit
		defer func() { ld.unit = outer }()
		ld.unit, u.running = u, true
		u.finish(ld.VM.Call(l, p.Env.Load(u.chunk)))
	}
	l.Push(u.result)
	return 1
}
