package outline

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/program"
)

// A walker goes through one file, keeping track of what its locals hold.
type walker struct {
	*Outline
	program               *program.Program
	file                  string
	locals                []local
	inFunction, inHandler bool
	defining              string // the Owner of the table that is being walked
}

type local struct {
	name string
	Subject
	function *Function     // that it holds
	signal   string        // the function of the signal module that it holds
	paramOf  program.Place // the function whose parameter it is
}

func (w *walker) at(node ast.PositionHolder) program.Place {
	return program.Place{File: w.file, Line: node.Line()}
}

func (w *walker) local(name string) *local {
	for i := len(w.locals) - 1; i >= 0; i-- {
		if w.locals[i].name == name {
			return &w.locals[i]
		}
	}
	return nil
}

// block walks statements in a scope of their own, which starts with names.
func (w *walker) block(body []ast.Stmt, names ...string) {
	outer := len(w.locals)
	for _, name := range names {
		w.locals = append(w.locals, local{name: name})
	}
	for _, s := range body {
		w.statement(s)
	}
	w.locals = w.locals[:outer]
}

func (w *walker) statement(statement ast.Stmt) {
	switch s := statement.(type) {
	case *ast.LocalAssignStmt:
		w.declare(s)
	case *ast.AssignStmt:
		for i, target := range s.Lhs {
			var value ast.Expr
			if i < len(s.Rhs) {
				value = s.Rhs[i]
			}
			w.assign(target, value)
		}
		w.values(s.Rhs[min(len(s.Lhs), len(s.Rhs)):]...)
	case *ast.FuncDefStmt:
		if s.Name.Func != nil {
			w.assign(s.Name.Func, s.Func)
			break
		}
		method := *s.Func
		method.ParList = &ast.ParList{Names: append([]string{"self"}, s.Func.ParList.Names...)}
		w.Methods = append(w.Methods, &Function{w.at(s.Func), method.ParList.Names})
		w.assignField(w.at(s), w.subject(s.Name.Receiver), s.Name.Method, &method)
	case *ast.FuncCallStmt:
		w.subject(s.Expr)
	case *ast.DoBlockStmt:
		w.block(s.Stmts)
	case *ast.WhileStmt:
		w.values(s.Condition)
		w.block(s.Stmts)
	case *ast.RepeatStmt: // the condition sees the body's locals
		w.block(append(slices.Clip(s.Stmts), &ast.ReturnStmt{Exprs: []ast.Expr{s.Condition}}))
	case *ast.IfStmt:
		w.values(s.Condition)
		w.block(s.Then)
		w.block(s.Else)
	case *ast.NumberForStmt:
		w.values(s.Init, s.Limit, s.Step)
		w.block(s.Stmts, s.Name)
	case *ast.GenericForStmt:
		w.values(s.Exprs...)
		w.block(s.Stmts, s.Names...)
	case *ast.ReturnStmt:
		w.values(s.Exprs...)
	}
}

func (w *walker) declare(s *ast.LocalAssignStmt) {
	// The tree does not tell "local function f" from "local f = function".
	if len(s.Names) == 1 && len(s.Exprs) == 1 && isFunction(s.Exprs[0]) {
		w.locals = append(w.locals, local{name: s.Names[0]})
	}
	declared := make([]local, max(len(s.Names), len(s.Exprs)))
	for i, e := range s.Exprs {
		declared[i] = local{Subject: w.subject(e), signal: w.signalFunction(e)}
		if isFunction(e) {
			declared[i].function = FunctionOf(w.value(e))
		}
	}
	for i, name := range s.Names {
		declared[i].name = name
		w.locals = append(w.locals, declared[i])
	}
}

func (w *walker) assign(target, value ast.Expr) {
	switch t := target.(type) {
	case *ast.IdentExpr:
		if w.local(t.Value) == nil {
			w.global(t, true)
			w.values(value)
			return
		}
		// Which of its values the local holds at any later line is unknown.
		w.values(value, t)
		*w.local(t.Value) = local{name: t.Value}
	case *ast.AttrGetExpr:
		name, named := literal(t.Key)
		if !named {
			w.values(t.Key)
		}
		if room := exitsOwner(t.Object); room != nil {
			w.exit(ExitSite{Place: w.at(t), From: w.subject(room).ID, Name: name, Assigned: true}, value)
		} else if owner := w.subject(t.Object); name == "exits" && isTable(value) {
			w.exits(ExitSite{From: owner.ID, Assigned: true}, value.(*ast.TableExpr))
		} else {
			w.assignField(w.at(t), owner, name, value)
		}
	}
}

// assignField walks a statement that gives a field a value.
func (w *walker) assignField(at program.Place, owner Subject, name string, value ast.Expr) {
	outer := w.defining
	w.defining = owner.ID
	w.field(at, owner, name, value)
	w.defining = outer
}

// field walks the value that is given to a field.
func (w *walker) field(at program.Place, owner Subject, name string, value ast.Expr) {
	w.Assigned[name] = true
	w.noteEntry(at, name, value)
	if owner.Entity || owner.Found {
		f := Field{Place: at, On: owner, Name: name, Constant: isConstant(value), InFunction: w.inFunction}
		if f.InFunction {
			f.Value = w.value(value)
		}
		w.Fields = append(w.Fields, f)
	} else if !isConstant(value) {
		w.Plain[name] = w.Plain[name] || !owner.Plain
	}
	if fn, ok := value.(*ast.FunctionExpr); ok && owner.Entity && slices.Index(fn.ParList.Names, "self") == 0 {
		w.function(fn, true, owner)
	} else {
		w.values(value)
	}
}

// function walks a function whose first parameters are known to be given subjects.
func (w *walker) function(fn *ast.FunctionExpr, handler bool, given ...Subject) {
	outer := *w
	w.inFunction, w.inHandler = true, w.inHandler || handler
	w.defining = ""
	for i, name := range fn.ParList.Names {
		param := local{name: name, paramOf: w.at(fn)}
		if i < len(given) {
			param.Subject = given[i]
		}
		w.locals = append(w.locals, param)
	}
	w.block(fn.Stmts)
	w.locals, w.inFunction, w.inHandler = w.locals[:len(outer.locals)], outer.inFunction, outer.inHandler
	w.defining = outer.defining
}

// values walks expressions whose values may go anywhere.
func (w *walker) values(all ...ast.Expr) {
	for _, e := range all {
		if s := w.subject(e); s.ID != "" && !isSelf(e) {
			w.mentions[s.ID] = true
		}
	}
}

// subject walks an expression, which may be nil, and returns what it is known to be.
func (w *walker) subject(expression ast.Expr) Subject {
	switch e := expression.(type) {
	case *ast.IdentExpr:
		if l := w.local(e.Value); l != nil {
			if l.args != nil {
				l.args.MayChange = true
			}
			return l.Subject
		}
		w.global(e, false)
		return Subject{Plain: w.program.Env.Get(e.Value).Type() != lua.LTUserData}
	case *ast.StringExpr:
		w.noteString(e.Value)
	case *ast.AttrGetExpr:
		holder := w.read(e, false)
		return Subject{Plain: holder.Plain && lastName(e) != ""}
	case *ast.FuncCallExpr:
		return w.call(e)
	case *ast.FunctionExpr:
		w.function(e, false)
	case *ast.TableExpr:
		w.table(e, Subject{}, 0)
		return Subject{Plain: true}
	case *ast.StringConcatOpExpr:
		if start, ok := literal(e.Lhs); ok {
			w.prefixes[start] = true
		}
		w.values(e.Lhs, e.Rhs)
	case *ast.LogicalOpExpr:
		w.values(e.Lhs, e.Rhs)
	case *ast.RelationalOpExpr:
		w.noteComparison(e.Lhs, e.Rhs)
		w.noteComparison(e.Rhs, e.Lhs)
		w.values(e.Lhs, e.Rhs)
	case *ast.ArithmeticOpExpr:
		w.values(e.Lhs, e.Rhs)
	case *ast.UnaryMinusOpExpr:
		w.values(e.Expr)
	case *ast.UnaryNotOpExpr:
		w.values(e.Expr)
	case *ast.UnaryLenOpExpr:
		w.values(e.Expr)
	}
	return Subject{}
}

func (w *walker) global(e *ast.IdentExpr, assigned bool) {
	g := Global{Place: w.at(e), Name: e.Value, Assigned: assigned, InFunction: w.inFunction, InHandler: w.inHandler}
	if w.program.Env.Get(e.Value) == lua.LNil {
		for _, l := range w.locals {
			g.Locals = append(g.Locals, l.name)
		}
	} else if !assigned {
		return
	}
	w.Globals = append(w.Globals, g)
}

// read walks a.b, and returns what a is.
func (w *walker) read(e *ast.AttrGetExpr, called bool) Subject {
	name, named := literal(e.Key)
	if !named {
		w.values(e.Key)
		return w.subject(e.Object)
	}
	w.Used[name], w.Read[name] = true, true
	if args, use := w.slot(e); args != nil {
		args.Reads = append(args.Reads, use)
		return Subject{}
	}
	if path := w.path(e.Object); path != nil {
		w.Members = append(w.Members, Member{w.at(e), path, name, called})
	}
	return w.subject(e.Object)
}

// path returns the names in a global or a chain of its fields, or nil.
func (w *walker) path(expression ast.Expr) []string {
	switch e := expression.(type) {
	case *ast.IdentExpr:
		if w.local(e.Value) == nil {
			return []string{e.Value}
		}
	case *ast.AttrGetExpr:
		if name, ok := literal(e.Key); ok {
			if outer := w.path(e.Object); outer != nil {
				return append(outer, name)
			}
		}
	}
	return nil
}

func isFunction(e ast.Expr) bool {
	_, ok := e.(*ast.FunctionExpr)
	return ok
}

func isConstant(e ast.Expr) bool {
	switch e.(type) {
	case *ast.StringExpr, *ast.NumberExpr, *ast.TrueExpr, *ast.FalseExpr, *ast.TableExpr:
		return true
	}
	return false
}

func isTable(e ast.Expr) bool {
	_, ok := e.(*ast.TableExpr)
	return ok
}

func isSelf(e ast.Expr) bool {
	name, ok := e.(*ast.IdentExpr)
	return ok && name.Value == "self"
}
