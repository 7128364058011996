// Package compile turns Lua 5.1 source into bytecode for gopher-lua's interpreter.
//
// It uses gopher-lua's parser but not its code generator, which gets ordinary
// programs wrong (multiple assignment, and/or, loops, constructors, captured
// locals) and takes quadratic time over constants. The generator here avoids
// those kinds of fault by being plain: it makes one pass, uses registers as a
// stack, and never revises an instruction except to give a jump its target or a
// hook its cost.
//
// [Parse] guards the parser against oversized input. [Compile] generates code,
// with hooks (hook.go) at which the sandbox counts instructions and carries out
// some itself, so the result runs only there. [Describe] works back from a
// failed instruction to the name of the variable at fault.
package compile

import (
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

const (
	maxLocals    = 200
	maxUpvalues  = 200
	maxRegisters = 250
)

// Refusal is a reason to refuse a source file.
type Refusal struct {
	Line    int
	Message string
	Limit   bool // the source is too big or too deep, rather than wrong
}

// fail abandons the compilation.
func fail(line int, format string, args ...any) {
	panic(&Refusal{Line: line, Message: fmt.Sprintf(format, args...)})
}

// Global is one use of a global name.
type Global struct {
	Name                 string
	Line                 int
	Assigned, InFunction bool
}

// Compile generates the code of the file called name, and lists its uses of globals.
func Compile(name string, tree []ast.Stmt) (proto *lua.FunctionProto, globals []Global, refusal *Refusal) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case *Refusal:
			refusal = failure
		default:
			refusal = &Refusal{Line: 1, Message: fmt.Sprint("internal error in the compiler: ", failure)}
		}
	}()
	main := &function{globals: &globals}
	main.generate(name, &ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: tree}, false)
	return main.proto, globals, nil
}

// function is the state of the generator within one Lua function.
type function struct {
	parent    *function
	proto     *lua.FunctionProto
	globals   *[]Global
	constants map[lua.LValue]int
	locals    []local // those in scope; each lives in the register of its index
	upvalues  []variable
	free      int   // the first register that holds nothing
	loop      *loop // the innermost one
	current   block
}

type local struct {
	info     *lua.DbgLocalInfo
	captured bool // by a closure, so it must be closed when its scope ends
}

// variable is what a name refers to.
type variable struct {
	kind  variableKind
	index int
}

type variableKind int

const (
	isGlobal variableKind = iota
	isLocal
	isUpvalue
)

// nilConstant is the operand for nil, which is every function's first constant.
const nilConstant = constantBit

func (f *function) generate(file string, e *ast.FunctionExpr, method bool) {
	f.proto = &lua.FunctionProto{SourceName: file, LineDefined: e.Line(), LastLineDefined: e.LastLine()}
	f.constants = map[lua.LValue]int{}
	f.constant(lua.LNil)
	f.proto.Constants = append(f.proto.Constants, lua.LNil) // the place of HookConstant

	parameters := e.ParList.Names
	if method {
		parameters = append([]string{"self"}, parameters...)
	}
	f.reserve(e.Line(), len(parameters))
	f.declare(e.Line(), parameters...)
	f.proto.NumParameters = uint8(len(parameters))
	if e.ParList.HasVargs {
		f.proto.IsVarArg = lua.VarArgIsVarArg
	}

	f.count(e.Line(), 1+CallCost) // for whichever RETURN runs
	f.statements(e.Stmts)
	last := max(e.LastLine(), 1)
	if f.parent == nil && f.here() > 0 {
		last = f.proto.DbgSourcePositions[f.here()-1]
	}
	f.attach(last, lua.OP_RETURN, 0, 1, 0)
	f.forget(0)
	f.proto.NumUsedRegisters++ // the interpreter's tail call drops the last one
	f.proto.NumUpvalues = uint8(len(f.upvalues))
	peek.IndexConstants(f.proto)
}

// closure puts a new function in register dest.
func (f *function) closure(e *ast.FunctionExpr, method bool, dest int) {
	child := &function{parent: f, globals: f.globals}
	child.generate(f.proto.SourceName, e, method)
	if len(f.proto.FunctionPrototypes) > maxBx {
		fail(e.Line(), "too many functions in one file (the limit is %d)", maxBx)
	}
	f.emitHooked(e.Line(), 0, lua.OP_CLOSURE, dest, len(f.proto.FunctionPrototypes), 0)
	f.proto.FunctionPrototypes = append(f.proto.FunctionPrototypes, child.proto)
	for _, captured := range child.upvalues {
		op := lua.OP_GETUPVAL
		if captured.kind == isLocal {
			op = lua.OP_MOVE
		}
		f.attach(e.Line(), op, 0, captured.index, 0)
	}
}

func (f *function) constant(value lua.LValue) int {
	key := value
	if n, ok := value.(lua.LNumber); ok && n == 0 && math.Signbit(float64(n)) {
		key = nil // as a map key, -0 would be taken for 0
	}
	index, ok := f.constants[key]
	if !ok {
		index = len(f.proto.Constants)
		f.constants[key] = index
		f.proto.Constants = append(f.proto.Constants, value)
	}
	return index
}

// reserve takes the next n registers and returns the first.
func (f *function) reserve(line, n int) int {
	first := f.free
	if f.free += n; f.free > maxRegisters {
		fail(line, "too many values at once (the limit is %d, counting local variables)", maxRegisters)
	}
	f.proto.NumUsedRegisters = max(f.proto.NumUsedRegisters, uint8(f.free))
	return first
}

// declare names the registers that follow the locals already in scope.
func (f *function) declare(line int, names ...string) {
	for _, name := range names {
		if len(f.locals) == maxLocals {
			fail(line, "too many local variables in one function (the limit is %d)", maxLocals)
		}
		info := &lua.DbgLocalInfo{Name: name, StartPc: f.here()}
		f.proto.DbgLocals = append(f.proto.DbgLocals, info)
		f.locals = append(f.locals, local{info: info})
	}
}

// forget ends the scope of all but the first keep locals.
func (f *function) forget(keep int) {
	for _, l := range f.locals[keep:] {
		l.info.EndPc = f.here()
	}
	f.locals, f.free = f.locals[:keep], keep
}

// anyCaptured reports whether a closure uses a local other than the first keep.
func (f *function) anyCaptured(keep int) bool {
	return slices.ContainsFunc(f.locals[keep:], func(l local) bool { return l.captured })
}

// closeCaptured detaches closures from the locals other than the first keep.
func (f *function) closeCaptured(line, keep int) {
	if f.anyCaptured(keep) {
		f.emit(line, lua.OP_CLOSE, keep, 0, 0)
	}
}

// resolve finds what a name refers to, capturing it if it is an outer local.
func (f *function) resolve(name *ast.IdentExpr) variable {
	for i, l := range slices.Backward(f.locals) {
		if l.info.Name == name.Value {
			return variable{isLocal, i}
		}
	}
	if f.parent == nil {
		return variable{kind: isGlobal}
	}
	outer := f.parent.resolve(name)
	switch outer.kind {
	case isGlobal:
		return outer
	case isLocal:
		f.parent.locals[outer.index].captured = true
	}
	index := slices.Index(f.upvalues, outer)
	if index < 0 {
		if index = len(f.upvalues); index == maxUpvalues {
			fail(name.Line(), "a function uses too many outer local variables (the limit is %d)", maxUpvalues)
		}
		f.upvalues = append(f.upvalues, outer)
		f.proto.DbgUpvalues = append(f.proto.DbgUpvalues, name.Value)
	}
	return variable{isUpvalue, index}
}

// localRegister returns the register of e, if e is the name of a local.
func (f *function) localRegister(e ast.Expr) (int, bool) {
	name, ok := e.(*ast.IdentExpr)
	if !ok {
		return 0, false
	}
	v := f.resolve(name)
	return v.index, v.kind == isLocal
}

func (f *function) noteGlobal(name *ast.IdentExpr, assigned bool) {
	*f.globals = append(*f.globals, Global{name.Value, name.Line(), assigned, f.parent != nil})
}
