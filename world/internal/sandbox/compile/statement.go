package compile

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// loop is what a break needs to know.
type loop struct {
	outer  *loop
	locals int // how many are in scope outside it
	breaks []int
}

func (f *function) statements(list []ast.Stmt) {
	for _, s := range list {
		f.statement(s)
		f.free = len(f.locals)
	}
}

// block generates statements in a scope of their own, which starts with names.
func (f *function) block(line int, list []ast.Stmt, names ...string) {
	outside := len(f.locals)
	f.reserve(line, len(names))
	f.declare(line, names...)
	f.statements(list)
	f.closeCaptured(line, outside)
	f.forget(outside)
}

func (f *function) statement(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.LocalAssignStmt:
		f.localStatement(s)
	case *ast.AssignStmt:
		f.assignment(s.Line(), s.Lhs, s.Rhs)
	case *ast.FuncDefStmt:
		f.definition(s)
	case *ast.FuncCallStmt:
		f.call(s.Expr.(*ast.FuncCallExpr), 0)
	case *ast.DoBlockStmt:
		f.block(s.Line(), s.Stmts)
	case *ast.IfStmt:
		f.ifStatement(s)
	case *ast.WhileStmt:
		f.inLoop(func() { f.whileLoop(s) })
	case *ast.RepeatStmt:
		f.inLoop(func() { f.repeatLoop(s) })
	case *ast.NumberForStmt:
		f.inLoop(func() { f.numericLoop(s) })
	case *ast.GenericForStmt:
		f.inLoop(func() { f.iteratorLoop(s) })
	case *ast.BreakStmt:
		if f.loop == nil {
			fail(s.Line(), "no loop to break")
		}
		f.closeCaptured(s.Line(), f.loop.locals)
		f.loop.breaks = append(f.loop.breaks, f.jump(s.Line()))
	case *ast.ReturnStmt:
		f.returnStatement(s)
	default:
		fail(s.Line(), "this statement is not part of Lua 5.1")
	}
}

func (f *function) localStatement(s *ast.LocalAssignStmt) {
	// The parser gives "local function f" and "local f = function" the same
	// tree, except that only the first has a last line.
	if s.LastLine() != 0 {
		dest := f.reserve(s.Line(), 1)
		f.declare(s.Line(), s.Names...)
		f.closure(s.Exprs[0].(*ast.FunctionExpr), false, dest)
		return
	}
	f.pushExactly(s.Line(), s.Exprs, len(s.Names))
	f.declare(s.Line(), s.Names...)
}

// target is the left side of an assignment, with its table and key worked out.
type target struct {
	name       *ast.IdentExpr // nil for a field
	table, key int
}

// assignment works out every table, key and value before it stores any.
func (f *function) assignment(line int, left, right []ast.Expr) {
	if len(left) > maxRegisters {
		fail(line, "too many variables in one assignment (the limit is %d)", maxRegisters)
	}
	single := len(left) == 1 && len(right) == 1
	if dest, ok := f.localRegister(left[0]); ok && single {
		f.into(right[0], dest)
		return
	}
	targets := make([]target, len(left))
	for i, e := range left {
		targets[i] = f.target(e, left[i+1:])
	}
	switch {
	case single && targets[0].name == nil:
		f.store(line, targets[0], f.operand(right[0]))
	case single:
		f.store(line, targets[0], f.register(right[0]))
	default:
		first := f.free
		f.pushExactly(line, right, len(left))
		for i, t := range slices.Backward(targets) {
			f.store(line, t, first+i)
		}
	}
}

// target prepares one left side of an assignment, given those after it.
func (f *function) target(e ast.Expr, later []ast.Expr) target {
	field, ok := e.(*ast.AttrGetExpr)
	if !ok {
		return target{name: e.(*ast.IdentExpr)}
	}
	// Stores go from right to left, so a local assigned further right must be copied.
	prepare := func(part ast.Expr, inPlace func(ast.Expr) int) int {
		name, isName := part.(*ast.IdentExpr)
		if isName && slices.ContainsFunc(later, func(other ast.Expr) bool {
			assigned, ok := other.(*ast.IdentExpr)
			return ok && assigned.Value == name.Value
		}) {
			return f.push(part)
		}
		return inPlace(part)
	}
	table := prepare(field.Object, f.register)
	return target{table: table, key: prepare(field.Key, f.operand)}
}

// store assigns value, which may be a constant only if t is a field.
func (f *function) store(line int, t target, value int) {
	if t.name == nil {
		f.emitHooked(line, 0, lua.OP_SETTABLE, t.table, t.key, value)
		return
	}
	switch v := f.resolve(t.name); v.kind {
	case isLocal:
		f.emitMove(line, v.index, value)
	case isUpvalue:
		f.emit(line, lua.OP_SETUPVAL, value, v.index, 0)
	case isGlobal:
		f.noteGlobal(t.name, true)
		f.emitConstant(line, lua.OP_SETGLOBAL, value, lua.LString(t.name.Value))
	}
}

func (f *function) definition(s *ast.FuncDefStmt) {
	if s.Name.Func != nil {
		f.assignment(s.Line(), []ast.Expr{s.Name.Func}, []ast.Expr{s.Func})
		return
	}
	table := f.register(s.Name.Receiver)
	key := f.constantOperand(s.Line(), lua.LString(s.Name.Method))
	method := f.reserve(s.Line(), 1)
	f.closure(s.Func, true, method)
	f.store(s.Line(), target{table: table, key: key}, method)
}

func (f *function) ifStatement(s *ast.IfStmt) {
	otherwise := f.jumpIf(s.Condition, false)
	f.block(s.Line(), s.Then)
	if len(s.Else) == 0 {
		f.land(otherwise...)
		return
	}
	end := f.jump(s.Line())
	f.land(otherwise...)
	f.block(s.Line(), s.Else)
	f.land(end)
}

// inLoop runs generate as the loop that break leaves.
func (f *function) inLoop(generate func()) {
	f.loop = &loop{outer: f.loop, locals: len(f.locals)}
	generate()
	f.forget(f.loop.locals)
	f.land(f.loop.breaks...)
	f.loop = f.loop.outer
}

func (f *function) whileLoop(s *ast.WhileStmt) {
	start := f.label()
	done := f.jumpIf(s.Condition, false)
	f.block(s.Line(), s.Stmts)
	f.aim(start, f.jump(s.Line()))
	f.land(done...)
}

// repeatLoop keeps the body's locals in scope for the condition.
func (f *function) repeatLoop(s *ast.RepeatStmt) {
	start, line := f.label(), s.Condition.Line()
	f.statements(s.Stmts)
	again := f.jumpIf(s.Condition, false)
	if !f.anyCaptured(f.loop.locals) {
		f.aim(start, again...)
		return
	}
	f.closeCaptured(line, f.loop.locals)
	done := f.jump(line)
	f.land(again...)
	f.closeCaptured(line, f.loop.locals)
	f.aim(start, f.jump(line))
	f.land(done)
}

func (f *function) numericLoop(s *ast.NumberForStmt) {
	base := f.push(s.Init)
	f.push(s.Limit)
	if s.Step != nil {
		f.push(s.Step)
	} else {
		f.emitConstant(s.Line(), lua.OP_LOADK, f.reserve(s.Line(), 1), lua.LNumber(1))
	}
	f.declare(s.Line(), "(for index)", "(for limit)", "(for step)")
	f.emitHooked(s.Line(), 0, lua.OP_FORPREP, base, 0, 0)
	enter := f.label() - 1
	f.count(s.Line(), 1) // for the FORLOOP, which may be in a block of its own
	f.block(s.Line(), s.Stmts, s.Name)
	f.land(enter)
	f.aim(enter+1, f.attachJump(s.Line(), lua.OP_FORLOOP, base))
}

// iteratorLoop calls the iterator with an ordinary CALL, beneath which a task
// can be suspended. The TFORLOOP before it only sets up the arguments, or takes
// the whole step if the iterator is that of pairs or ipairs.
func (f *function) iteratorLoop(s *ast.GenericForStmt) {
	line, base := s.Line(), f.free
	f.pushExactly(line, s.Exprs, 3)
	f.declare(line, "(for iterator)", "(for state)", "(for control)")
	enter := f.jump(line)
	f.block(line, s.Stmts, s.Names...)
	f.land(enter)
	first := f.reserve(line, 3)
	f.emitHooked(line, enter+1, lua.OP_TFORLOOP, base, 0, len(s.Names))
	f.attach(line, lua.OP_CALL, first, 3, len(s.Names)+1)
	f.attach(line, lua.OP_MOVE, base+2, first, 0)
	f.attach(line, lua.OP_EQ, 0, first, nilConstant)
	f.aim(enter+1, f.attachJump(line, lua.OP_JMP, 0))
}

func (f *function) returnStatement(s *ast.ReturnStmt) {
	first := f.free
	if len(s.Exprs) == 1 {
		if !isMultiple(s.Exprs[0]) {
			f.attach(s.Line(), lua.OP_RETURN, f.register(s.Exprs[0]), 2, 0)
			return
		}
		if call, ok := s.Exprs[0].(*ast.FuncCallExpr); ok {
			// The sandbox chooses between the tail call and the ordinary one.
			line, count := f.pushCall(call)
			f.emitHooked(line, 0, lua.OP_TAILCALL, first, count+1, 0)
			f.attach(line, lua.OP_CALL, first, count+1, 0)
			f.attach(line, lua.OP_RETURN, first, 0, 0)
			return
		}
	}
	f.attach(s.Line(), lua.OP_RETURN, first, f.pushAll(s.Exprs)+1, 0)
}
