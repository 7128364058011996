// Package outline reads a game's scripts without running them. It finds what
// loading cannot show: what handlers will do, and the line where each thing is said.
package outline

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// An Outline is what a set of files says.
type Outline struct {
	Globals []Global
	Members []Member
	Calls   []Call
	Fields  []Field
	Exits   []ExitSite
	Data    []Datum
	Args    []*Args
	Methods []*Function // those that are declared with a colon, whose Params start with self

	Sent, Heard Names // signals
	Actions     Names // what the signal "did" is sent with, for quests

	Used     map[string]bool // names that are called, read as a field, or written as a string
	Read     map[string]bool // names that are called or read as a field
	Quoted   map[string]bool // strings, but for those that only name a signal or a step's action
	Assigned map[string]bool // names of fields and methods that anything is given
	Defined  map[string]bool // ids written out in mud.room and mud.thing
	Dug      map[string]bool // ids written out in mud.dig
	// Computes holds the files that define ids that are not written out.
	Computes     map[string]bool
	DigsComputed bool // mud.dig is given such an id

	// Plain holds the names that may be functions in tables that are not entities. It is
	// false for one that is only assigned to a table in a local, as a module's are.
	Plain map[string]bool
	// SentTo holds the parameters that are sent text or asked a question.
	SentTo map[Param]bool

	// Written holds the line of each name = "text" in a table, which may become an exit.
	Written map[[2]string]program.Place

	entries   map[entry][]Origin // in order of file and line
	templates map[string]bool    // the ids that mud.dig inherits from
	mentions  map[string]bool    // strings and rooms that code holds, and could send a player to
	prefixes  map[string]bool    // strings that something is joined to
}

// A Subject is what an expression is known to be. The zero Subject may be anything.
type Subject struct {
	Entity bool
	ID     string // of its definition, if that is known too
	Found  bool   // it came from mud.get or the like, and so is an entity or nil
	Plain  bool   // it is a module, a table or a global that is no entity, or is in one
	Module string // the path that was required, without ".lua"

	args *Args // set if it is the table of a pattern's slots
}

// A Param is a parameter of the function that starts at a line.
type Param struct {
	program.Place
	Name string
}

// A Global is one use of a name that is not a local.
type Global struct {
	program.Place
	Name                            string
	Assigned, InFunction, InHandler bool
	Locals                          []string // in scope, if the name is not defined
}

// A Member is a read of a global table's field, such as mud.spawn.
type Member struct {
	program.Place
	Table  []string // the path to it, such as mud, scripts
	Name   string
	Called bool
}

// A Call is a call of a method, of a function in a table, or of one of mud's functions.
type Call struct {
	program.Place
	On         Subject
	Name       string // such as "after", "mud.spawn" or "signal.on"
	Args       []ast.Expr
	Values     []lua.LValue // as much of each argument as is written out
	Dot        bool         // written e.name(...)
	InFunction bool

	// These are the last names in the receiver and in the first argument, if they
	// end in one: "location" for player.location.
	Receiver, First string
}

// Literal returns argument n, from 0, if it is a string that is written out.
func (c *Call) Literal(n int) (string, bool) {
	if n >= len(c.Args) {
		return "", false
	}
	return literal(c.Args[n])
}

// A Field is a field given to an entity or a definition.
type Field struct {
	program.Place
	On       Subject
	Name     string
	Constant bool // its value is written out, and is not a function
	// InFunction is set where loading may not have seen the field. Value is then as
	// much of it as is written out.
	InFunction bool
	Value      lua.LValue
}

// A Datum is a string in a definition's fields, at any depth.
type Datum struct {
	program.Place
	Field, Text string // Field is its key, or that of the list that holds it
}

// An ExitSite is a place where an exit is written.
type ExitSite struct {
	program.Place
	From     string // the room's id, if known
	Name     string // "" if it is computed
	To       string // "" if it is computed
	Call     int    // the line of the mud.room that holds it, or 0
	Assigned bool   // by a statement, not in a table that is passed to something
	Scripted bool   // assigned inside a function
}

// Read outlines the files, which p has loaded. It passes over those that do not parse.
func Read(p *program.Program, files source.Tree) *Outline {
	o := &Outline{
		Sent: newNames(), Heard: newNames(), Actions: newNames(),
		Used: map[string]bool{}, Read: map[string]bool{}, Quoted: map[string]bool{}, Assigned: map[string]bool{},
		Defined: map[string]bool{}, Dug: map[string]bool{}, Computes: map[string]bool{},
		Plain: map[string]bool{}, SentTo: map[Param]bool{}, Written: map[[2]string]program.Place{},
		entries: map[entry][]Origin{}, templates: map[string]bool{}, mentions: map[string]bool{}, prefixes: map[string]bool{},
	}
	for _, path := range files.Paths() {
		if !source.IsScript(path) {
			continue
		}
		if tree, err := sandbox.Parse(path, files[path]); err == nil {
			w := walker{Outline: o, program: p, file: path}
			w.block(tree)
		}
	}
	return o
}

// Builds reports whether some code joins text to the start of name, and so may compute it.
func (o *Outline) Builds(name string) bool {
	for end := 2; end <= len(name); end++ {
		if o.prefixes[name[:end]] {
			return true
		}
	}
	return false
}

// Mentions reports whether code holds the room's id or handle, other than to
// define it, furnish it or give a known room an exit to it.
func (o *Outline) Mentions(id string) bool {
	return o.mentions[id] || o.Builds(id) || o.mentions[id[max(strings.LastIndex(id, "/"), 0):]]
}

func (o *Outline) noteString(text string) {
	if len(text) <= state.MaxIDBytes {
		o.Used[text], o.Quoted[text], o.mentions[text] = true, true, true
		if start, _, formats := strings.Cut(text, "%"); formats {
			o.prefixes[start] = true
		}
	}
}

// lastName returns the name that an expression ends in, or "".
func lastName(expression ast.Expr) (name string) {
	switch e := expression.(type) {
	case *ast.IdentExpr:
		name = e.Value
	case *ast.AttrGetExpr:
		name, _ = literal(e.Key)
	}
	return name
}

func literal(e ast.Expr) (string, bool) {
	if text, ok := e.(*ast.StringExpr); ok {
		return text.Value, true
	}
	return "", false
}
