// Package program runs a game's files and collects what they define.
//
// Loading changes nothing that the running game can see. It yields a Program,
// which the game may then install or drop, so a reload is all or nothing. Two
// programs share only what cannot change: compiled code, and the frozen output of
// files that are plain data (reuse.go).
package program

import (
	"fmt"
	"iter"
	"maps"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/verb"
)

// A Program is the loaded library and game. It does not change.
type Program struct {
	Tree        source.Tree // the game's own files
	Env         *sandbox.Env
	Definitions map[string]*state.Definition
	Commands    map[string][]*verb.Verb // by first word; under "" those that start with a slot
	Roles       map[*verb.Verb]account.Role
	VerbWords   map[string]bool        // the first words of definitions' verbs, as for Commands
	Listeners   map[string]*lua.LTable // lists of functions, by event
	Settings    *lua.LTable            // the calls to mud.game, merged
	Placements  []Placement
	Beats       []Beat
	Migrations  []Migration
	Claims      []state.Renaming // all that the "was" fields say
	Renames     []state.Renaming // the claims that can be met
	Warnings    Errors

	Catalog          *catalog.Catalog
	LanguageWarnings Errors // those of Warnings that are about the catalog

	units  map[string]*unit
	placed map[string]map[string]int // by room and kind, how many placements there are
}

// A Place is a line of a file.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

func (p Place) errorf(format string, args ...any) *sandbox.Error {
	return &sandbox.Error{File: p.File, Line: p.Line, Message: fmt.Sprintf(format, args...)}
}

// A Placement is a mud.spawn at the top of a file: the Nth thing of its Kind
// that is to be put in Room, once. Fields is a table or nil.
type Placement struct {
	Place
	Kind, Room string
	Nth        int
	Fields     lua.LValue
}

// A Beat is a room's every at the top of a file.
type Beat struct {
	Place
	Room, Method string
	Seconds      float64
}

// A Migration is a mud.migrate: a function to call once on each entity of a definition.
type Migration struct {
	Place
	Name, Definition string
	Function         *lua.LFunction
}

// Errors is everything found wrong with a tree.
type Errors []*sandbox.Error

func (e Errors) Error() string {
	if len(e) > 1 {
		return fmt.Sprintf("%v (and %d more)", e[0], len(e)-1)
	}
	return e[0].Error()
}

// A unit is one file and what running it declared.
type unit struct {
	path, text string
	library    bool
	replaces   bool // a file of the library
	chunk      *sandbox.Chunk
	running    bool
	result     lua.LValue // for require; nil until it has run
	reusable   bool       // see reuse.go

	drafts     []*draft
	commands   []command
	listeners  []listener
	settings   []setting
	placements []Placement
	beats      []Beat
	migrations []Migration
	forms      []string // that translations may use

	open map[*state.Kind]*draft // until it is frozen: where def.x = y and def:on go
}

// A draft is one call of mud.room, mud.thing or mud.extend.
type draft struct {
	Place
	id              string
	room, extension bool
	override        bool // an extension that wins over the others
	fields          *state.Table
	verbs           []*verb.Verb
}

type command struct {
	verb *verb.Verb
	role account.Role
}

type listener struct {
	event   string
	handler *lua.LFunction
}

type setting struct {
	Place
	key, value lua.LValue
}

// IsLibrary reports whether a file is the library's, and not replaced.
func (p *Program) IsLibrary(path string) bool {
	u := p.units[path]
	return u != nil && u.library
}

// Scripts returns every loaded file's path and text.
func (p *Program) Scripts() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for path, u := range p.units {
			if !yield(path, u.text) {
				return
			}
		}
	}
}

// Globals returns each use of a global name in a file, or nothing if it is plain data.
func (p *Program) Globals(path string) []sandbox.Global { return p.units[path].chunk.Globals }

// IDs returns the ids of the definitions.
func (p *Program) IDs() iter.Seq[string] { return maps.Keys(p.Definitions) }

// Placed returns how many things the files put in a room, by kind.
func (p *Program) Placed(room string) map[string]int { return p.placed[room] }

// Setting returns a string given to mud.game, or "".
func (p *Program) Setting(name string) string {
	text, _ := p.Settings.RawGetString(name).(lua.LString)
	return string(text)
}

// UsesUndefined returns a place where a file reads a global that nothing has defined.
func (p *Program) UsesUndefined(name string) (Place, bool) {
	if p.Env == nil || p.Env.Get(name) != lua.LNil {
		return Place{}, false
	}
	for _, u := range p.inOrder() {
		for i := 0; u.chunk != nil && i < len(u.chunk.Globals); i++ {
			if g := u.chunk.Globals[i]; g.Name == name && !g.Assigned {
				return Place{u.path, g.Line}, true
			}
		}
	}
	return Place{}, false
}
