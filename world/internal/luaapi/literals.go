package luaapi

import (
	"math"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/sandbox"
)

const errNotLiteral = engine.Refusal(`a value is a number, true, false, nil, "text in quotes" or { a table of these }`)

// literals binds mud.literal, which reads a value as Lua writes it, and runs nothing.
type literals struct{ *API }

func (a literals) register() { a.addToMud(a.wrap(a.bind(map[string]Function{"literal": a.literal}))) }

func (a literals) literal(c *Call) (any, error) {
	text := c.String(1)
	if len(text) > maxSnippetBytes {
		return nil, engine.Refusal("the value is over the limit of 64 KiB")
	}
	c.Charge(1000+30*len(text), 200*len(text))
	tree, err := sandbox.Parse("value", "return "+text)
	if err != nil || len(tree) != 1 {
		return nil, errNotLiteral
	}
	values := tree[0].(*ast.ReturnStmt).Exprs
	if len(values) != 1 {
		return nil, errNotLiteral
	}
	if value, ok := a.value(values[0]); ok {
		return value, nil
	}
	return nil, errNotLiteral
}

func (a literals) value(expr ast.Expr) (lua.LValue, bool) {
	switch e := expr.(type) {
	case *ast.NilExpr:
		return lua.LNil, true
	case *ast.TrueExpr:
		return lua.LTrue, true
	case *ast.FalseExpr:
		return lua.LFalse, true
	case *ast.StringExpr:
		return lua.LString(e.Value), true
	case *ast.NumberExpr:
		number, ok := a.vm.ToNumber(lua.LString(e.Value))
		return lua.LNumber(number), ok && !math.IsInf(number, 0)
	case *ast.UnaryMinusOpExpr:
		value, ok := a.value(e.Expr)
		number, isNumber := value.(lua.LNumber)
		return -number, ok && isNumber
	case *ast.TableExpr:
		return a.tableOf(e)
	}
	return nil, false
}

func (a literals) tableOf(expr *ast.TableExpr) (lua.LValue, bool) {
	table, length := a.vm.State().CreateTable(0, 0), 0
	for _, field := range expr.Fields {
		key, keyOK := lua.LValue(lua.LNumber(length+1)), true
		if field.Key == nil {
			length++
		} else {
			key, keyOK = a.value(field.Key)
		}
		value, ok := a.value(field.Value)
		if !ok || !keyOK || key == lua.LNil {
			return nil, false
		}
		a.vm.RawSet(table, key, value)
	}
	return table, true
}
