package outline

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/program"
)

// Args is what a handler does with its table of slots. It is known only where both the
// pattern and the handler are written in the call.
type Args struct {
	Pattern  string
	Reads    []SlotUse
	Compared []SlotUse // with a number that is written out
	// MayChange is set if the handler does anything with the table but read it by name.
	MayChange bool
}

// A SlotUse is a place where a handler names a slot.
type SlotUse struct {
	program.Place
	Name string
}

// verbHandler walks the handler of a pattern, which is given subjects and then the slots.
func (w *walker) verbHandler(c *Call, fn *ast.FunctionExpr, given ...Subject) {
	if pattern, written := c.Literal(0); written {
		args := &Args{Pattern: pattern}
		w.Args = append(w.Args, args)
		given = append(slices.Clip(given), Subject{args: args})
	}
	w.function(fn, true, given...)
}

// slot returns the table and the use if an expression is such as args.item, or else a nil table.
func (w *walker) slot(expression ast.Expr) (*Args, SlotUse) {
	get, ok := expression.(*ast.AttrGetExpr)
	if !ok {
		return nil, SlotUse{}
	}
	table, isName := get.Object.(*ast.IdentExpr)
	name, named := literal(get.Key)
	if !isName || !named || w.local(table.Value) == nil {
		return nil, SlotUse{}
	}
	return w.local(table.Value).args, SlotUse{w.at(get), name}
}

// noteComparison notes a slot that is compared with a number.
func (w *walker) noteComparison(slot, other ast.Expr) {
	if negated, ok := other.(*ast.UnaryMinusOpExpr); ok {
		other = negated.Expr
	}
	_, isNumber := scalar(other).(lua.LNumber)
	if args, use := w.slot(slot); args != nil && isNumber {
		args.Compared = append(args.Compared, use)
	}
}
