package outline

import (
	"github.com/yuin/gopher-lua/ast"
)

// signalModule is the library's file through which signals are sent.
const signalModule = "lib/util/signal"

// Names holds the names that are given in one place of some calls.
type Names struct {
	Written  map[string]bool
	Computed bool // some call gives one that is not written out
}

func newNames() Names { return Names{Written: map[string]bool{}} }

func (n *Names) note(c *Call, argument int) {
	if name, written := c.Literal(argument); written {
		n.Written[name] = true
	} else {
		n.Computed = true
	}
}

// signalFunction returns "signal.on", "signal.emit" or "signal.ask" if that is what
// an expression is, or else "".
func (w *walker) signalFunction(expression ast.Expr) string {
	switch e := expression.(type) {
	case *ast.IdentExpr:
		if l := w.local(e.Value); l != nil {
			return l.signal
		}
	case *ast.AttrGetExpr:
		name, _ := literal(e.Key)
		if (name == "on" || name == "emit" || name == "ask") && w.isSignalModule(e.Object) {
			return "signal." + name
		}
	}
	return ""
}

// isSignalModule goes by the name where it cannot follow the module, as into a global.
func (w *walker) isSignalModule(expression ast.Expr) bool {
	switch e := expression.(type) {
	case *ast.FuncCallExpr:
		return w.required(e) == signalModule
	case *ast.IdentExpr:
		if l := w.local(e.Value); l != nil {
			return l.Module == signalModule
		}
	}
	return lastName(expression) == "signal"
}

// signal walks the arguments of a call of the signal module.
func (w *walker) signal(c *Call) {
	if c.Name == "signal.on" {
		w.Heard.note(c, 0)
	} else {
		w.Sent.note(c, 0)
		if name, written := c.Literal(0); name == "did" || !written {
			w.Actions.note(c, 2)
		}
	}
	if len(c.Args) > 0 {
		w.unquoted(c.Args[0])
		w.values(c.Args[1:]...)
	}
}

// unquoted walks the name of a signal or an action. It is left out of Quoted, so that
// a slip cannot vouch for itself.
func (w *walker) unquoted(e ast.Expr) {
	if name, written := literal(e); written {
		w.Used[name], w.mentions[name] = true, true
	} else {
		w.values(e)
	}
}

// noteUnknownSender allows for a function called emit that may be the signal module's.
func (w *walker) noteUnknownSender() {
	w.Sent.Computed = true
	w.Actions.Computed = true
}
