package compile

import (
	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// listBatch is how many of a constructor's list items wait in registers.
const listBatch = 16

const shortString = 64

var arithmetic = map[string]int{
	"+": lua.OP_ADD, "-": lua.OP_SUB, "*": lua.OP_MUL, "/": lua.OP_DIV, "%": lua.OP_MOD, "^": lua.OP_POW,
}

var comparisons = map[string]int{
	"==": lua.OP_EQ, "~=": lua.OP_EQ, "<": lua.OP_LT, ">": lua.OP_LT, "<=": lua.OP_LE, ">=": lua.OP_LE,
}

// push puts the value of e in the next free register, and takes that register.
func (f *function) push(e ast.Expr) int {
	f.into(e, f.free)
	return f.reserve(e.Line(), 1)
}

// register is push, except that it uses a local where it is.
func (f *function) register(e ast.Expr) int {
	if r, ok := f.localRegister(e); ok {
		return r
	}
	return f.push(e)
}

// operand is register, except that it may name a constant.
func (f *function) operand(e ast.Expr) int {
	if value := literal(e); value != nil {
		return f.constantOperand(e.Line(), value)
	}
	return f.register(e)
}

// constantOperand loads a long string into a register, where the sandbox charges for comparing it.
func (f *function) constantOperand(line int, value lua.LValue) int {
	text, _ := value.(lua.LString)
	if index := f.constant(value); index < constantBit && len(text) <= shortString {
		return index | constantBit
	}
	r := f.reserve(line, 1)
	f.emitConstant(line, lua.OP_LOADK, r, value)
	return r
}

// literal returns the value that e spells out, or Go's nil.
func literal(e ast.Expr) lua.LValue {
	switch e := e.(type) {
	case *ast.NilExpr:
		return lua.LNil
	case *ast.TrueExpr:
		return lua.LTrue
	case *ast.FalseExpr:
		return lua.LFalse
	case *ast.StringExpr:
		return lua.LString(e.Value)
	case *ast.NumberExpr:
		n, _ := ParseNumber(e.Value) // Parse has refused the malformed ones
		return lua.LNumber(n)
	case *ast.UnaryMinusOpExpr:
		if number, ok := e.Expr.(*ast.NumberExpr); ok {
			return -literal(number).(lua.LNumber)
		}
	}
	return nil
}

// isMultiple reports whether e can give any number of values.
func isMultiple(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

// pushAll pushes every value of a list. It returns how many, or lua.MultRet if
// that is known only at run time.
func (f *function) pushAll(list []ast.Expr) int {
	for i, e := range list {
		if i == len(list)-1 && isMultiple(e) {
			f.multiple(e, lua.MultRet)
			return lua.MultRet
		}
		f.push(e)
	}
	return len(list)
}

// pushExactly evaluates all of a list and pushes want values, padding with nil.
func (f *function) pushExactly(line int, list []ast.Expr, want int) {
	end := f.free + want
	for i, e := range list {
		if i == len(list)-1 && isMultiple(e) {
			missing := max(end-f.free, 0)
			f.multiple(e, missing)
			f.reserve(line, missing)
		} else {
			f.push(e)
		}
	}
	if f.free < end {
		f.emit(line, lua.OP_LOADNIL, f.reserve(line, end-f.free), end-1, 0)
	}
	f.free = end
}

// multiple puts want values of a call or "..." in the free registers.
func (f *function) multiple(e ast.Expr, want int) {
	if call, ok := e.(*ast.FuncCallExpr); ok {
		f.call(call, want)
		return
	}
	if f.proto.IsVarArg == 0 {
		fail(e.Line(), "cannot use '...' outside a vararg function")
	}
	f.emitHooked(e.Line(), 0, lua.OP_VARARG, f.free, want+1, 0)
}

// call puts want results in the free registers.
func (f *function) call(e *ast.FuncCallExpr, want int) {
	base := f.free
	line, count := f.pushCall(e)
	f.count(line, CallCost)
	f.emit(line, lua.OP_CALL, base, count+1, want+1)
	f.free = base
}

// pushCall pushes a function and its arguments, and counts those like pushAll.
func (f *function) pushCall(e *ast.FuncCallExpr) (line, count int) {
	if e.Func != nil {
		f.push(e.Func)
		return e.Line(), f.pushAll(e.Args)
	}
	base := f.free
	receiver := f.register(e.Receiver)
	f.emitHooked(e.Line(), 0, lua.OP_SELF, base, receiver, f.constantOperand(e.Line(), lua.LString(e.Method)))
	f.free = base
	f.reserve(e.Line(), 2)
	if count = f.pushAll(e.Args); count != lua.MultRet {
		count++
	}
	return e.Line(), count
}

// into puts one value of e in dest, which is a local or the first free register.
// A local is written only by the last instruction, since e may read it.
func (f *function) into(e ast.Expr, dest int) {
	line, scratch := e.Line(), f.free
	if value := literal(e); value != nil {
		f.emitConstant(line, lua.OP_LOADK, dest, value)
		return
	}
	switch e := e.(type) {
	case *ast.IdentExpr:
		f.load(e, dest)
	case *ast.AttrGetExpr:
		table := f.register(e.Object)
		if _, named := e.Key.(*ast.StringExpr); named {
			f.emitHooked(e.Key.Line(), 0, lua.OP_GETTABLEKS, dest, table, f.operand(e.Key))
		} else {
			f.emitHooked(e.Key.Line(), 0, lua.OP_GETTABLE, dest, table, f.operand(e.Key))
		}
	case *ast.FunctionExpr:
		f.closure(e, false, dest)
	case *ast.ArithmeticOpExpr:
		left := f.operand(e.Lhs)
		if op, right := arithmetic[e.Operator], f.operand(e.Rhs); op == lua.OP_MOD || op == lua.OP_POW {
			f.emitHooked(line, 0, op, dest, left, right)
		} else {
			f.emit(line, op, dest, left, right)
		}
	case *ast.UnaryMinusOpExpr:
		f.emit(line, lua.OP_UNM, dest, f.register(e.Expr), 0)
	case *ast.UnaryNotOpExpr:
		f.emit(line, lua.OP_NOT, dest, f.register(e.Expr), 0)
	case *ast.UnaryLenOpExpr:
		f.emitHooked(line, 0, lua.OP_LEN, dest, f.register(e.Expr), 0)
	case *ast.StringConcatOpExpr:
		f.concatenation(e, dest)
	case *ast.RelationalOpExpr:
		f.count(line, 1) // for whichever LOADBOOL runs
		holds := f.compare(e, true)
		f.attach(line, lua.OP_LOADBOOL, dest, 0, 1)
		f.land(holds)
		f.attach(line, lua.OP_LOADBOOL, dest, 1, 0)
	case *ast.LogicalOpExpr:
		f.logical(e)
		f.emitMove(line, dest, scratch)
	case *ast.TableExpr:
		f.constructor(e)
		f.emitMove(line, dest, scratch)
	default:
		f.multiple(e, 1)
		f.emitMove(line, dest, scratch)
	}
	f.free = scratch
}

func (f *function) load(name *ast.IdentExpr, dest int) {
	switch v := f.resolve(name); v.kind {
	case isLocal:
		f.emitMove(name.Line(), dest, v.index)
	case isUpvalue:
		f.emit(name.Line(), lua.OP_GETUPVAL, dest, v.index, 0)
	case isGlobal:
		f.noteGlobal(name, false)
		f.emitConstant(name.Line(), lua.OP_GETGLOBAL, dest, lua.LString(name.Value))
	}
}

// concatenation joins a chain in one instruction, if the registers can hold it.
func (f *function) concatenation(e *ast.StringConcatOpExpr, dest int) {
	first := f.push(e.Lhs)
	rest := e.Rhs
	for link, ok := rest.(*ast.StringConcatOpExpr); ok; link, ok = rest.(*ast.StringConcatOpExpr) {
		if last := f.push(link.Lhs); last >= maxRegisters-listBatch {
			f.emitHooked(e.Line(), 0, lua.OP_CONCAT, first, first, last)
			f.free = first + 1
		}
		rest = link.Rhs
	}
	f.emitHooked(e.Line(), 0, lua.OP_CONCAT, dest, first, f.push(rest))
}

// logical puts the value of an "and" or an "or" in the first free register.
func (f *function) logical(e *ast.LogicalOpExpr) {
	dest, decides := f.free, e.Operator == "or"
	left := e.Lhs
	var skipLeft []int
	if guard, ok := left.(*ast.LogicalOpExpr); ok && decides && guard.Operator == "and" {
		// In "a and b or c" the value of a is never the result.
		skipLeft, left = f.jumpIf(guard.Lhs, false), guard.Rhs
	}
	if r, ok := f.localRegister(left); ok {
		f.emitHooked(e.Line(), 0, lua.OP_TESTSET, f.reserve(e.Line(), 1), r, flag(decides))
		f.free = dest
	} else {
		f.into(left, dest)
		f.emitHooked(e.Line(), 0, lua.OP_TEST, dest, 0, flag(decides))
	}
	end := f.attachJump(e.Line(), lua.OP_JMP, 0)
	f.land(skipLeft...)
	f.into(e.Rhs, dest)
	f.land(end)
}

// jumpIf returns jumps that are taken if e's truth is want. Otherwise the code runs on.
func (f *function) jumpIf(e ast.Expr, want bool) []int {
	defer func(free int) { f.free = free }(f.free)
	if value := literal(e); value != nil {
		if lua.LVAsBool(value) != want {
			return nil
		}
		return []int{f.jump(e.Line())}
	}
	switch e := e.(type) {
	case *ast.UnaryNotOpExpr:
		return f.jumpIf(e.Expr, !want)
	case *ast.RelationalOpExpr:
		return []int{f.compare(e, want)}
	case *ast.LogicalOpExpr:
		decides := e.Operator == "or"
		decided := f.jumpIf(e.Lhs, decides)
		jumps := f.jumpIf(e.Rhs, want)
		if decides == want {
			return append(decided, jumps...)
		}
		f.land(decided...)
		return jumps
	}
	f.emitHooked(e.Line(), 0, lua.OP_TEST, f.register(e), 0, flag(want))
	return []int{f.attachJump(e.Line(), lua.OP_JMP, 0)}
}

// compare returns a jump that is taken if the comparison's result is want.
func (f *function) compare(e *ast.RelationalOpExpr, want bool) int {
	left := f.operand(e.Lhs)
	right := f.operand(e.Rhs)
	if e.Operator == ">" || e.Operator == ">=" {
		left, right = right, left
	}
	f.emitHooked(e.Line(), 0, comparisons[e.Operator], flag(want != (e.Operator == "~=")), left, right)
	return f.attachJump(e.Line(), lua.OP_JMP, 0)
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

// constructor builds a table in the first free register.
func (f *function) constructor(e *ast.TableExpr) {
	items := 0
	for i, field := range e.Fields {
		items += flag(field.Key == nil && (i < len(e.Fields)-1 || !isMultiple(field.Value)))
	}
	table := f.reserve(e.Line(), 1)
	f.emitHooked(e.Line(), items, lua.OP_NEWTABLE, table, 0, min(len(e.Fields)-items, constantBit))

	stored, waiting := 0, 0
	flush := func(line, count int) {
		f.emitHooked(line, stored, lua.OP_SETLIST, table, count, 0)
		stored, waiting, f.free = stored+waiting, 0, table+1
	}
	for i, field := range e.Fields {
		line := field.Value.Line()
		switch {
		case field.Key != nil:
			key := f.operand(field.Key)
			f.store(line, target{table: table, key: key}, f.operand(field.Value))
			f.free = table + 1 + waiting
		case i == len(e.Fields)-1 && isMultiple(field.Value):
			f.multiple(field.Value, lua.MultRet)
			flush(line, 0)
		default:
			f.push(field.Value)
			if waiting++; waiting == listBatch {
				flush(line, waiting)
			}
		}
	}
	if waiting > 0 {
		flush(e.Line(), waiting)
	}
}
