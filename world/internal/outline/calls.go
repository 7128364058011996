package outline

import (
	"slices"
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/state"
)

// This is the part of the walker that knows the game's API.

var aPlayer = Subject{true, state.BasePlayer}

func (w *walker) call(e *ast.FuncCallExpr) Subject {
	c := Call{Place: w.at(e), Name: e.Method, Args: e.Args, InFunction: w.inFunction}
	switch f, dotted := e.Func.(*ast.AttrGetExpr); {
	case e.Receiver != nil:
		c.On, w.Used[c.Name] = w.subject(e.Receiver), true
	case !dotted:
		w.values(e.Func)
	default:
		if c.On = w.read(f, true); c.On.Entity {
			c.Name, _ = literal(f.Key)
			c.Dot = true
		} else if path := w.path(f); len(path) == 2 && path[0] == "mud" {
			c.Name = strings.Join(path, ".")
		}
	}
	if c.Name == "mud.room" || c.Name == "mud.thing" || c.Name == "mud.extend" {
		return w.definition(&c)
	}
	if c.Name != "" {
		w.Calls = append(w.Calls, c)
	}
	w.arguments(&c)
	if c.Name == "on" {
		return c.On
	}
	return Subject{}
}

func (w *walker) arguments(c *Call) {
	if id, written := c.Literal(0); c.Name == "mud.dig" && written {
		w.Dug[id] = true
	} else if c.Name == "mud.dig" {
		w.DigsComputed = true
	}
	for i, arg := range c.Args {
		switch fn, isHandler := arg.(*ast.FunctionExpr); {
		case isHandler && c.Name == "on" && c.On.Entity:
			w.function(fn, true, c.On, aPlayer)
		case isHandler && c.Name == "mud.command":
			w.function(fn, true, aPlayer)
		case isHandler && c.Name == "mud.on":
			w.function(fn, true)
		case c.Name == "mud.spawn" && i < 2:
			w.reference(arg)
		default:
			w.values(arg)
		}
	}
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
	defined := Subject{true, id}
	for _, arg := range c.Args[min(1, len(c.Args)):] {
		if fields, ok := arg.(*ast.TableExpr); ok {
			w.table(fields, defined, c.Line)
			w.data("", fields)
		} else {
			w.values(arg)
		}
	}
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
