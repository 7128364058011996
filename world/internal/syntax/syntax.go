// Package syntax goes through the syntax tree of a Lua file.
package syntax

import (
	"reflect"

	"github.com/yuin/gopher-lua/ast"
)

// Walk calls visit with each statement and expression, and goes inside it if that returns true.
func Walk(tree []ast.Stmt, visit func(node ast.PositionHolder) bool) {
	walk(reflect.ValueOf(tree), visit)
}

func walk(value reflect.Value, visit func(ast.PositionHolder) bool) {
	switch value.Kind() {
	case reflect.Interface:
		walk(value.Elem(), visit)
	case reflect.Slice:
		for i := range value.Len() {
			walk(value.Index(i), visit)
		}
	case reflect.Pointer:
		if value.IsNil() {
			return
		}
		if node, ok := value.Interface().(ast.PositionHolder); ok && !visit(node) {
			return
		}
		for field, inner := range value.Elem().Fields() {
			if !field.Anonymous { // those hold only lines
				walk(inner, visit)
			}
		}
	default:
	}
}

// Literal returns the text of a string that is written out, whole or as "a" .. "b".
func Literal(e ast.Expr) (string, bool) {
	switch e := e.(type) {
	case *ast.StringExpr:
		return e.Value, true
	case *ast.StringConcatOpExpr:
		if left, ok := Literal(e.Lhs); ok {
			right, ok := Literal(e.Rhs)
			return left + right, ok
		}
	}
	return "", false
}

// Path returns an expression such as mud.game or require("a.b").c with dots between its
// names: "mud.game", "a.b.c". It returns "" for any other.
func Path(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.IdentExpr:
		return e.Value
	case *ast.AttrGetExpr:
		if key, ok := Literal(e.Key); ok {
			if outer := Path(e.Object); outer != "" {
				return outer + "." + key
			}
		}
	case *ast.FuncCallExpr:
		if name, ok := e.Func.(*ast.IdentExpr); ok && name.Value == "require" && len(e.Args) == 1 {
			if module, ok := Literal(e.Args[0]); ok {
				return module
			}
		}
	}
	return ""
}

// Bindings calls bind with each local's name and the expression that it starts as, whatever its scope.
func Bindings(tree []ast.Stmt, bind func(name string, value ast.Expr)) {
	Walk(tree, func(node ast.PositionHolder) bool {
		if s, ok := node.(*ast.LocalAssignStmt); ok {
			for i := range min(len(s.Names), len(s.Exprs)) {
				bind(s.Names[i], s.Exprs[i])
			}
		}
		return true
	})
}
