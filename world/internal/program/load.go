package program

import (
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// A Loader makes Programs. Only Compile is safe beside its other methods.
type Loader struct {
	VM      *sandbox.VM
	State   *state.State
	Library source.Tree
	Budget  sandbox.Budget      // for one file
	NewEnv  func() *sandbox.Env // with the API in it
	Events  []string            // what mud.on accepts

	Catalogs  fs.FS                         // the library again, for its .po files; it may be nil
	OnMessage func(key po.Key, file string) // see NoteMessage

	mutex    sync.Mutex
	compiled map[string]compiled

	keepCode bool // the game changes built-in globals, so every file runs at each load

	loading  *Program // nil between loads
	unparsed Errors
	unit     *unit
	open     map[*state.Kind]*draft // for handles that have come from another file
}

type compiled struct {
	text  string
	chunk *sandbox.Chunk // nil for a file of plain data that has run
	err   error
}

// libraryChunks spares each transcript the compiling of the library again.
var libraryChunks sync.Map // path to compiled

// Loading returns the program whose files are running, or nil.
func (ld *Loader) Loading() *Program { return ld.loading }

// Compile does the slow part of loading tree ahead of time.
func (ld *Loader) Compile(tree source.Tree) {
	for path, text := range tree {
		if _, known := ld.cached(path, text); !known && source.IsScript(path) {
			ld.compile(path, text)
		}
	}
}

func (ld *Loader) cached(path, text string) (compiled, bool) {
	ld.mutex.Lock()
	defer ld.mutex.Unlock()
	c, known := ld.compiled[path]
	return c, known && c.text == text
}

func (ld *Loader) compile(path, text string) compiled {
	c, known := ld.cached(path, text)
	if known && (c.chunk != nil || c.err != nil) {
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

// Load runs the library and tree. Given the program now running, it need not run
// again the files of plain data that have not changed. On failure the error is an
// Errors, and the program, which must not be installed, holds what did load.
func (ld *Loader) Load(tree source.Tree, running *Program) (*Program, error) {
	assumed := catalog.English
	if running != nil {
		assumed = running.Catalog.Code
	}
	p, err := ld.loadIn(assumed, tree, running, running != nil)
	if p.Settings == nil { // it was not linked
		return p, err
	}
	code, warning := ld.language(p)
	if code != assumed {
		p, err = ld.loadIn(code, tree, p, false)
	}
	p.warnOfLanguage(warning)
	return p, err
}

// loadIn is Load in one language. It takes plain data from earlier, which may be nil.
func (ld *Loader) loadIn(language string, tree source.Tree, earlier *Program, hurried bool) (*Program, error) {
	p := &Program{Tree: tree, Catalog: catalog.Load(language, ld.Catalogs, tree), units: map[string]*unit{}}
	for path, text := range ld.Library {
		if !IsOptional(path) || p.holdsForms(path) {
			p.units[path] = &unit{path: path, text: text, library: true}
		}
	}
	for path, text := range tree {
		_, replaces := ld.Library[path]
		p.units[path] = &unit{path: path, text: text, replaces: replaces}
	}
	maps.DeleteFunc(p.units, func(path string, _ *unit) bool { return !source.IsScript(path) })
	ld.mutex.Lock()
	maps.DeleteFunc(ld.compiled, func(path string, _ compiled) bool { return p.units[path] == nil })
	ld.mutex.Unlock()

	p.reuse(earlier)
	ld.unparsed = nil
	// A saved file with a syntax error need not hold up the game any longer.
	if hurried {
		for _, u := range p.inOrder() {
			ld.prepare(u)
		}
		if len(ld.unparsed) > 0 {
			return p, ld.unparsed
		}
	}
	failures := ld.runUnrun(p)
	problems := slices.Concat(ld.unparsed, failures)
	// A file that failed would make false errors of what it did not define.
	if unlinked := ld.link(p); len(problems) == 0 {
		problems = unlinked
	}
	if len(problems) > 0 {
		return p, problems
	}
	return p, nil
}

// prepare gives a file its code. One that has a syntax error counts as having run.
func (ld *Loader) prepare(u *unit) {
	if u.chunk != nil {
		return
	}
	c := ld.compile(u.path, u.text)
	var problem *sandbox.Error
	if u.chunk = c.chunk; errors.As(c.err, &problem) {
		ld.unparsed = append(ld.unparsed, problem)
		u.chunk, u.result = &sandbox.Chunk{Name: u.path}, lua.LTrue
	}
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

// run runs the files that have not run yet, and freezes what they define.
func (ld *Loader) run(p *Program, builtins *builtins) (problems Errors) {
	ld.loading, ld.open = p, map[*state.Kind]*draft{}
	ld.VM.MakeConstants(true)
	fresh := slices.DeleteFunc(p.inOrder(), func(u *unit) bool { return u.result != nil })
	for _, u := range fresh {
		ld.prepare(u)
		if u.result != nil || u.running { // it was required
			continue
		}
		ld.enter(u)
		result := ld.VM.Run(ld.Budget, p.Env.Load(u.chunk), u.moduleName())
		ld.finish(u, result.Values...)
		if result.Err != nil {
			problems = append(problems, result.Err)
		}
		if u.reusable && builtins.intact() {
			ld.shrink(u)
		}
	}
	ld.VM.MakeConstants(false)
	p.Env.Seal(true)
	ld.loading, ld.unit, ld.open = nil, nil, nil

	all := p.inOrder() // with the optional files that were required
	ld.freeze(all, all)
	return problems
}

// freeze freezes what the units have defined, unless that is done. A room that is a key
// in one of their tables must be defined by one of all.
func (ld *Loader) freeze(units, all []*unit) {
	rooms := sync.OnceValue(func() map[string]bool { return roomIDs(all) }) // few files have such keys
	freezer := ld.State.NewFreezer(func(id string) bool { return rooms()[id] })
	for _, u := range units {
		if u.open == nil {
			continue
		}
		for _, d := range u.drafts {
			freezer.Freeze(d.fields)
		}
		u.open = nil
	}
}

func roomIDs(units []*unit) map[string]bool {
	rooms := map[string]bool{}
	for _, u := range units {
		for _, d := range u.drafts {
			rooms[d.id] = rooms[d.id] || d.room
		}
	}
	return rooms
}

func (ld *Loader) enter(u *unit) {
	ld.unit, u.running, u.open = u, true, map[*state.Kind]*draft{}
	u.reusable = isData(u.chunk)
}

// moduleName is what a file gets as "...": the name that would require it, with dots.
func (u *unit) moduleName() lua.LValue {
	stem := strings.TrimSuffix(strings.TrimSuffix(u.path, path.Ext(u.path)), "/init")
	return lua.LString(strings.ReplaceAll(stem, "/", "."))
}

func (ld *Loader) finish(u *unit, values ...lua.LValue) {
	u.running, u.result = false, lua.LTrue
	if len(values) > 0 && values[0] != lua.LNil {
		// Other files may change what it returns, and add to its definitions.
		u.result, u.reusable = values[0], false
		maps.Copy(ld.open, u.open)
	}
}
