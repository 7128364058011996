package outline

import (
	"slices"
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/state"
)

// This is the part of the walker that knows the game's API.

var aPlayer = Subject{Entity: true, ID: state.BasePlayer}

func (w *walker) call(e *ast.FuncCallExpr) Subject {
	c := w.callee(e)
	if c.Name == "mud.room" || c.Name == "mud.thing" || c.Name == "mud.extend" {
		return w.definition(&c)
	}
	if c.Name != "" {
		for _, arg := range c.Args {
			c.Values = append(c.Values, w.value(arg))
		}
		w.Calls = append(w.Calls, c)
	}
	w.arguments(&c)
	switch c.Name {
	case "on":
		if c.On.Entity {
			return c.On
		}
	case "mud.get", "mud.spawn", "mud.dig", "mud.player":
		return Subject{Found: true}
	}
	module := w.required(e)
	return Subject{Plain: module != "", Module: module}
}

// callee walks what is called, and returns the call.
func (w *walker) callee(e *ast.FuncCallExpr) Call {
	c := Call{Place: w.at(e), Name: e.Method, Args: e.Args, InFunction: w.inFunction}
	if len(e.Args) > 0 {
		c.First = lastName(e.Args[0])
	}
	if e.Receiver != nil {
		c.On, c.Receiver = w.subject(e.Receiver), lastName(e.Receiver)
		w.Used[c.Name], w.Read[c.Name] = true, true
		w.noteSentTo(e)
		return c
	}
	c.Name = w.signalFunction(e.Func)
	if c.Name == "" && lastName(e.Func) == "emit" {
		w.noteUnknownSender()
	}
	f, dotted := e.Func.(*ast.AttrGetExpr)
	if !dotted {
		w.values(e.Func)
		return c
	}
	c.On, c.Receiver = w.read(f, true), lastName(f.Object)
	if path := w.path(f); len(path) == 2 && path[0] == "mud" {
		c.Name = strings.Join(path, ".")
	} else if c.Name == "" {
		c.Name, c.Dot = lastName(f), true
	}
	return c
}

// noteSentTo notes a call of a method that treats a parameter as a player.
func (w *walker) noteSentTo(e *ast.FuncCallExpr) {
	name, isName := e.Receiver.(*ast.IdentExpr)
	if !isName || e.Method != "send" && e.Method != "ask" {
		return
	}
	if l := w.local(name.Value); l != nil && l.paramOf.Line > 0 {
		w.SentTo[Param{l.paramOf, l.name}] = true
	}
}

// required returns the path that a call of require names, without ".lua", or "".
func (w *walker) required(e *ast.FuncCallExpr) string {
	if !slices.Equal(w.path(e.Func), []string{"require"}) || len(e.Args) == 0 {
		return ""
	}
	name, _ := literal(e.Args[0])
	return strings.ReplaceAll(strings.TrimSuffix(name, ".lua"), ".", "/")
}

func (w *walker) arguments(c *Call) {
	if strings.HasPrefix(c.Name, "signal.") {
		w.signal(c)
		return
	}
	if id, written := c.Literal(0); c.Name == "mud.dig" && written {
		w.Dug[id] = true
	} else if c.Name == "mud.dig" {
		w.DigsComputed = true
	}
	for i, arg := range c.Args {
		switch fn, isHandler := arg.(*ast.FunctionExpr); {
		case isHandler && c.Name == "on" && c.On.Entity:
			w.verbHandler(c, fn, c.On, aPlayer)
		case isHandler && c.Name == "mud.command":
			w.verbHandler(c, fn, aPlayer)
		case isHandler && c.Name == "mud.on":
			w.function(fn, true)
		case isHandler && c.Name == "mud.migrate":
			id, _ := c.Literal(1)
			w.function(fn, true, Subject{Entity: true, ID: id})
		case c.Name == "mud.spawn" && i < 2, c.Name == "mud.instances" && i == 0, c.Name == "mud.migrate" && i < 2:
			w.reference(arg)
		case c.Name == "mud.spawn" && isTable(arg):
			w.table(arg.(*ast.TableExpr), Subject{Found: true}, 0)
		case c.Name == "mud.dig" && isTable(arg):
			w.dug(arg.(*ast.TableExpr))
		case c.Name == "mud.game":
			w.defining = Settings
			w.values(arg)
			w.defining = ""
		default:
			w.values(arg)
		}
	}
}

// dug walks the fields of mud.dig. Its template counts as mentioned, since a player
// in the new room can take the template's exits.
func (w *walker) dug(fields *ast.TableExpr) {
	for _, f := range fields.Fields {
		switch name, named := literal(f.Key); {
		case !named:
			w.values(f.Key, f.Value)
		case name == "is":
			w.noteEntry(w.at(f.Key), name, f.Value)
			template := w.reference(f.Value)
			w.templates[template], w.mentions[template] = true, true
		case name == "exits" && isTable(f.Value):
			w.exits(ExitSite{Assigned: true}, f.Value.(*ast.TableExpr))
		default:
			w.field(w.at(f.Key), Subject{Entity: true, ID: state.BaseRoom}, name, f.Value)
		}
	}
	w.data("", fields)
}

// reference walks an id or a handle that does not count as a mention. It returns
// the id, if that is known.
func (w *walker) reference(e ast.Expr) string {
	if id, ok := literal(e); ok {
		return id
	}
	return w.subject(e).ID
}

func (w *walker) definition(c *Call) Subject {
	id, written := c.Literal(0)
	switch {
	case !written && len(c.Args) > 0:
		w.Computes[w.file] = w.Computes[w.file] || c.Name != "mud.extend"
		w.values(c.Args[0])
	case c.Name != "mud.extend":
		w.Defined[id] = true
	}
	defined := Subject{Entity: true, ID: id}
	outer := w.defining
	w.defining = id
	for _, arg := range c.Args[min(1, len(c.Args)):] {
		if fields, ok := arg.(*ast.TableExpr); ok {
			w.table(fields, defined, c.Line)
			w.data("", fields)
		} else {
			w.values(arg)
		}
	}
	w.defining = outer
	return defined
}

func (w *walker) data(field string, value ast.Expr) {
	switch v := value.(type) {
	case *ast.StringExpr:
		if len(v.Value) <= state.MaxIDBytes {
			w.Data = append(w.Data, Datum{w.at(v), field, v.Value})
		}
	case *ast.TableExpr:
		for _, f := range v.Fields {
			if name, _ := literal(f.Key); f.Key == nil {
				w.data(field, f.Value)
			} else if name != "exits" {
				w.data(name, f.Value)
			}
		}
	}
}

// isReset reports whether a table is an entry in an area's resets. Its room is
// furnished, not gone to.
func isReset(t *ast.TableExpr) bool {
	return slices.ContainsFunc(t.Fields, func(f *ast.Field) bool {
		name, _ := literal(f.Key)
		return name == "spawn" || name == "door"
	})
}

// table walks a constructor, which may hold the fields of a definition made at line call.
func (w *walker) table(t *ast.TableExpr, owner Subject, call int) {
	for _, f := range t.Fields {
		switch name, named := literal(f.Key); {
		case !named:
			w.values(f.Key, f.Value)
		case name == "exits" && isTable(f.Value):
			w.exits(ExitSite{From: owner.ID, Call: call}, f.Value.(*ast.TableExpr))
		case owner.Entity && (name == "is" || name == "name"), name == "room" && isReset(t):
			w.reference(f.Value)
		case name == "action" && scalar(f.Value) != nil && w.defining != "" && !owner.Entity:
			w.noteEntry(w.at(f.Key), name, f.Value)
			w.unquoted(f.Value)
		default:
			if text, ok := literal(f.Value); ok && !owner.Entity {
				w.Written[[2]string{name, text}] = w.at(f.Key)
			}
			w.field(w.at(f.Key), owner, name, f.Value)
		}
	}
}

func (w *walker) exits(site ExitSite, t *ast.TableExpr) {
	for _, f := range t.Fields {
		name, named := literal(f.Key)
		if site.Name, site.Place = name, w.at(f.Value); named {
			site.Place = w.at(f.Key)
		} else {
			w.values(f.Key)
		}
		w.exit(site, f.Value)
	}
}

func (w *walker) exit(site ExitSite, to ast.Expr) {
	site.To, site.Scripted = w.reference(to), site.Assigned && w.inFunction
	// Rooms follows an exit from a known room. Any other may be a way in.
	if from := w.program.Definitions[site.From]; site.To != "" && site.Call == 0 && (from == nil || !from.Room || site.Name == "") {
		w.mentions[site.To] = true
	}
	w.Exits = append(w.Exits, site)
}

// exitsOwner returns the room in room.exits, or nil for any other expression.
func exitsOwner(e ast.Expr) ast.Expr {
	if get, ok := e.(*ast.AttrGetExpr); ok {
		if name, _ := literal(get.Key); name == "exits" {
			return get.Object
		}
	}
	return nil
}
