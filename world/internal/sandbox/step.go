package sandbox

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// keptTailFrames is the depth up to which a tail call keeps its caller's frame,
// so that an error in "return f()" can name that line. Deeper ones replace it.
const keptTailFrames = 32

// hook is the constant that a function's hooks compare with nil. Scripts never see it.
type hook struct{ vm *VM }

func (hook) String() string { return "hook" }

// Type is how the interpreter calls the sandbox. Any answer but LTNil will do.
func (h hook) Type() lua.LValueType {
	h.vm.current.step()
	return lua.LTChannel
}

// bind returns a copy of a function's prototype whose hooks are h.
func (h hook) bind(proto *lua.FunctionProto) *lua.FunctionProto {
	bound := *proto
	bound.Constants = slices.Clone(proto.Constants)
	bound.Constants[compile.HookConstant] = h
	bound.FunctionPrototypes = slices.Clone(proto.FunctionPrototypes)
	for n, inner := range bound.FunctionPrototypes {
		bound.FunctionPrototypes[n] = h.bind(inner)
	}
	return &bound
}

// interpreted is the set of the opcodes that never concern the sandbox.
const interpreted uint64 = 1<<lua.OP_RETURN | 1<<lua.OP_FORLOOP | 1<<lua.OP_JMP |
	1<<lua.OP_ADD | 1<<lua.OP_SUB | 1<<lua.OP_MUL | 1<<lua.OP_DIV | 1<<lua.OP_UNM | 1<<lua.OP_NOT |
	1<<lua.OP_LOADNIL | 1<<lua.OP_LOADBOOL | 1<<lua.OP_SETUPVAL | 1<<lua.OP_CLOSE

// step counts the hook that the interpreter is at, and carries out what follows as
// far as the next instruction that is the interpreter's. That includes any that
// needs a metamethod or is about to fail.
func (t *thread) step() {
	vm, frame := t.vm, t.view.CurrentFrame
	code := frame.Fn.Proto.Code
	t.count(compile.Instruction(code[frame.Pc-1]))
	for {
		i := compile.Instruction(code[frame.Pc])
		if interpreted>>i.Op()&1 != 0 {
			return
		}
		frame.Pc++
		if i.IsHook() {
			t.count(i)
			continue
		}
		done := true
		switch i.Op() {
		case lua.OP_MOVE:
			t.set(frame, i.A(), t.register(frame, i.B()))
		case lua.OP_LOADK:
			t.set(frame, i.A(), frame.Fn.Proto.Constants[i.Bx()])
		case lua.OP_GETUPVAL:
			t.set(frame, i.A(), frame.Fn.Upvalues[i.B()].Value())
		case lua.OP_GETGLOBAL:
			t.set(frame, i.A(), frame.Fn.Env.RawGetH(frame.Fn.Proto.Constants[i.Bx()]))
		case lua.OP_GETTABLEKS:
			done = t.deliver(frame, i, vm.field(t.state, t.register(frame, i.B()), t.operand(frame, i.C())))
		case lua.OP_SELF:
			object := t.register(frame, i.B())
			if done = t.deliver(frame, i, vm.field(t.state, object, t.operand(frame, i.C()))); done {
				t.set(frame, i.A()+1, object)
			}
		case lua.OP_GETTABLE:
			done = t.deliver(frame, i, vm.item(t.state, t.register(frame, i.B()), t.operand(frame, i.C())))
		case lua.OP_SETTABLE:
			vm.assign(t.state, t.register(frame, i.A()), t.operand(frame, i.B()), t.operand(frame, i.C()))
		case lua.OP_MOD, lua.OP_POW:
			done = t.deliver(frame, i, t.arithmetic(i.Op(), t.operand(frame, i.B()), t.operand(frame, i.C())))
		case lua.OP_CONCAT:
			t.set(frame, i.A(), t.concatenate(frame, i.B(), i.C()))
		case lua.OP_LEN:
			done = t.deliver(frame, i, t.lengthOf(t.register(frame, i.B())))
		case lua.OP_CALL:
			done = t.callLeaf(frame, i)
		case lua.OP_TEST:
			branch(frame, code, isTrue(t.register(frame, i.A())) == (i.C() != 0))
		case lua.OP_TESTSET:
			value := t.register(frame, i.B())
			t.set(frame, i.A(), value) // a temporary, which the other operand may replace
			branch(frame, code, isTrue(value) == (i.C() != 0))
		case lua.OP_EQ, lua.OP_LT, lua.OP_LE:
			var holds bool
			if holds, done = t.compare(i, t.operand(frame, i.B()), t.operand(frame, i.C())); done {
				branch(frame, code, holds == (i.A() != 0))
			}
		default:
			done = t.perform(frame, i)
		}
		if !done {
			frame.Pc--
			return
		}
	}
}

// count charges for the instructions that a hook stands for.
func (t *thread) count(i compile.Instruction) {
	if t.vm.instructions -= i.Cost(); t.vm.instructions < 0 {
		t.vm.overdrawn()
	}
}

// deliver puts an instruction's result in its register, and reports whether there is one.
func (t *thread) deliver(frame *peek.Frame, i compile.Instruction, result lua.LValue) bool {
	if result != nil {
		t.set(frame, i.A(), result)
	}
	return result != nil
}

// branch takes or skips the jump that follows a test.
func branch(frame *peek.Frame, code []uint32, taken bool) {
	if taken {
		frame.Pc += compile.Instruction(code[frame.Pc]).Distance()
	}
	frame.Pc++
}

// perform carries out an instruction for step, and returns true. Or it returns
// false, having charged for what the interpreter will do with these operands.
func (t *thread) perform(frame *peek.Frame, i compile.Instruction) bool {
	vm, proto, operand := t.vm, frame.Fn.Proto, 0
	if i.Op() == compile.Prefix {
		operand, i = i.Operand(), compile.Instruction(proto.Code[frame.Pc])
		frame.Pc++
	}
	switch i.Op() {
	case lua.OP_TFORLOOP:
		t.iterate(frame, i, operand)
	case lua.OP_NEWTABLE:
		t.set(frame, i.A(), vm.newTable(operand, i.C()))
	case lua.OP_SETLIST:
		registers := t.view.Reg
		first, end := frame.LocalBase+i.A()+1, registers.Top
		if i.B() != 0 {
			end = first + i.B()
		}
		vm.setList(t.state, t.register(frame, i.A()).(*lua.LTable), operand, registers.Array[first:end])
	case lua.OP_TAILCALL:
		// The interpreter cannot report an overflow in the middle of a tail call.
		fn, ok := t.register(frame, i.A()).(*lua.LFunction)
		if frame.Idx >= keptTailFrames && ok && !fn.IsG && t.view.Reg.Top < maxStackValues-1024 {
			vm.instructions += callCost // the function has paid for a return that it will not make
			return false
		}
		vm.charge(1+callCost, 0)
	case lua.OP_SETGLOBAL:
		vm.rawSet(t.state, frame.Fn.Env, proto.Constants[operand], t.register(frame, i.A()))
	case lua.OP_GETGLOBAL:
		t.set(frame, i.A(), frame.Fn.Env.RawGet(proto.Constants[operand]))
	case lua.OP_LOADK:
		t.set(frame, i.A(), proto.Constants[operand])
	default:
		t.prepare(frame, i)
		return false
	}
	return true
}

// prepare charges for an instruction that the interpreter is about to run,
// where its cost depends on its operands.
func (t *thread) prepare(frame *peek.Frame, i compile.Instruction) {
	switch i.Op() {
	case lua.OP_CLOSURE:
		upvalues := int(frame.Fn.Proto.FunctionPrototypes[i.Bx()].NumUpvalues)
		t.vm.charge(allocateCost*(1+upvalues), closureBytes+upvalues*upvalueBytes)
	case lua.OP_VARARG:
		t.vm.charge(frame.NArgs, 0)
	case lua.OP_FORPREP:
		for offset, part := range [...]string{"initial value", "limit", "step"} {
			value := t.register(frame, i.A()+offset)
			if _, ok := value.(lua.LNumber); !ok {
				n, ok := t.vm.ToNumber(value)
				if !ok {
					t.state.RaiseError("'for' %s must be a number", part)
				}
				t.set(frame, i.A()+offset, numberValue(n))
			}
		}
	}
}

// compare returns the result of an EQ, LT or LE, unless that is left to the interpreter.
func (t *thread) compare(i compile.Instruction, left, right lua.LValue) (holds, done bool) {
	switch a := left.(type) {
	case lua.LNumber:
		if b, ok := right.(lua.LNumber); ok {
			return a == b && i.Op() != lua.OP_LT || a < b && i.Op() != lua.OP_EQ, true
		}
	case lua.LString:
		b, ok := right.(lua.LString)
		if i.Op() == lua.OP_EQ {
			if len(a) == len(b) {
				t.vm.charge(len(a)/bytesPerCopy, 0)
			}
			return ok && a == b, true
		}
		t.vm.charge(min(len(a), len(b))/bytesPerScan, 0)
	case *lua.LTable, *lua.LUserData:
		if i.Op() == lua.OP_EQ && !i.HasConstant() {
			return true, left == right || t.vm.objectsEqual(t.state, left, right)
		}
	}
	if i.Op() != lua.OP_EQ {
		return false, false
	}
	return left == right, true
}

// arithmetic returns a % b or a ^ b, or Go's nil unless both are numbers.
func (t *thread) arithmetic(op int, a, b lua.LValue) lua.LValue {
	x, aIsNumber := a.(lua.LNumber)
	y, bIsNumber := b.(lua.LNumber)
	switch {
	case !aIsNumber || !bIsNumber:
		return nil
	case op == lua.OP_MOD:
		return numberValue(modulo(float64(x), float64(y)))
	}
	return numberValue(t.vm.power(float64(x), float64(y)))
}

// lengthOf returns #v, or Go's nil if that takes a metamethod or fails.
func (t *thread) lengthOf(v lua.LValue) lua.LValue {
	switch v := v.(type) {
	case *lua.LTable:
		return intValue(t.vm.length(v))
	case lua.LString:
		return intValue(len(v))
	}
	return nil
}

// iterate takes a step of a "for ... in" loop whose body starts at body. For
// pairs, and ipairs over a plain table, that needs no call. Otherwise it sets up
// the call that the next instruction makes.
func (t *thread) iterate(frame *peek.Frame, i compile.Instruction, body int) {
	vm, base := t.vm, i.A()
	iterator, subject, control := t.register(frame, base), t.register(frame, base+1), t.register(frame, base+2)
	fn, _ := iterator.(*lua.LFunction)
	table, isTable := subject.(*lua.LTable)
	index, isIndex := control.(lua.LNumber)

	var key, value lua.LValue
	switch {
	case isTable && fn == vm.next:
		key, value = vm.nextKey(t.state, table, control)
	case isTable && isIndex && fn == vm.nextItem:
		key, value = intValue(int(index)+1), rawItem(table, int(index)+1)
	case fn == vm.next && asStored(subject) != nil:
		vm.charge(callCost, 0)
		key, value = anyTable{vm, t.state, nil, asStored(subject)}.next(control)
	default:
		vm.charge(compile.LoopTail+callCost, 0)
		t.set(frame, base+3, iterator)
		t.set(frame, base+4, subject)
		t.set(frame, base+5, control)
		return
	}
	if isNil(value) {
		frame.Pc += compile.LoopTail
		return
	}
	t.set(frame, base+2, key)
	t.set(frame, base+3, key)
	for name := 1; name < i.C(); name++ {
		t.set(frame, base+3+name, value)
		value = lua.LNil
	}
	frame.Pc = body
}

// concatenate joins registers first to last, from the right as Lua does. Each
// run of strings and numbers is joined in one piece.
func (t *thread) concatenate(frame *peek.Frame, first, last int) lua.LValue {
	for last > first {
		start := last + 1
		for start > first && isText(t.register(frame, start-1)) {
			start--
		}
		var joined lua.LValue
		if start < last {
			joined = t.vm.join(t.view.Reg.Array[frame.LocalBase+start : frame.LocalBase+last+1])
		} else {
			start = last - 1
			joined = t.concatenateObjects(frame, start)
		}
		t.set(frame, start, joined)
		last = start
	}
	return t.register(frame, first)
}

// concatenateObjects joins a register and the next by their __concat.
func (t *thread) concatenateObjects(frame *peek.Frame, left int) lua.LValue {
	a, b := t.register(frame, left), t.register(frame, left+1)
	method := metamethod(a, "__concat")
	if method == lua.LNil {
		method = metamethod(b, "__concat")
	}
	if method == lua.LNil {
		if isText(a) {
			left++
		}
		t.state.RaiseError("%s", t.misuse(frame, "concatenate", left))
	}
	return t.vm.Call(t.state, method, a, b)
}

func (t *thread) register(frame *peek.Frame, r int) lua.LValue {
	return t.view.Reg.Array[frame.LocalBase+r]
}

// operand returns the register or constant that an instruction's B or C names.
func (t *thread) operand(frame *peek.Frame, argument int) lua.LValue {
	if index, ok := compile.Constant(argument); ok {
		return frame.Fn.Proto.Constants[index]
	}
	return t.register(frame, argument)
}

func (t *thread) set(frame *peek.Frame, r int, value lua.LValue) {
	registers, at := t.view.Reg, frame.LocalBase+r
	if at >= registers.Top {
		if at >= len(registers.Array) {
			t.state.SetTop(r + 1)
		}
		registers.Top = at + 1
	}
	registers.Array[at] = value
}

// modulo is Lua 5.1's definition. The conversion keeps the compiler from fusing
// the last two operations, which would round differently.
func modulo(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }
