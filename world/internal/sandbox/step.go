package sandbox

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// price is what an instruction costs, by opcode, and whether it needs more than counting.
var price = func() (table [64]struct {
	cost    uint8
	watched bool
}) {
	for op := range table {
		table[op].cost = 1
	}
	table[lua.OP_CALL].cost += callCost
	table[lua.OP_RETURN].cost += callCost
	for _, op := range []int{compile.Prefix, lua.OP_GETTABLE, lua.OP_EQ, lua.OP_LT, lua.OP_LE, lua.OP_CLOSURE, lua.OP_VARARG, lua.OP_FORPREP} {
		table[op].watched = true
	}
	return table
}()

// keptTailFrames is the depth up to which a tail call keeps its caller's frame,
// so that an error in "return f()" can name that line. Deeper ones replace it.
const keptTailFrames = 32

// Done is called by the interpreter after it fetches an instruction and before
// it runs it. It stops a task by panicking, so the channel is always nil.
func (t *thread) Done() <-chan struct{} {
	frame := t.view.CurrentFrame
	i := compile.Instruction(frame.Fn.Proto.Code[frame.Pc-1])
	p := price[i.Op()]
	if t.vm.instructions -= int(p.cost); t.vm.instructions < 0 {
		t.vm.overdrawn()
	}
	switch {
	case !p.watched:
	case i.Op() == compile.Prefix:
		t.perform(frame, i.Operand())
	case i.Op() >= lua.OP_EQ && i.Op() <= lua.OP_LE && i.HasConstant(): // constant operands are short
	default:
		t.prepare(frame, i)
	}
	return nil
}

// prepare charges for an instruction that the interpreter is about to run,
// where its cost depends on its operands.
func (t *thread) prepare(frame *peek.Frame, i compile.Instruction) {
	switch i.Op() {
	case lua.OP_GETTABLE:
		if table, ok := t.register(frame, i.B()).(*lua.LTable); ok && MetatableOf(table) != nil {
			t.vm.chargeChain(table)
		}
		if key, ok := t.operand(frame, i.C()).(lua.LString); ok {
			t.vm.charge(len(key)/bytesPerCopy, 0)
		}
	case lua.OP_EQ:
		t.prepareEquals(frame, i)
	case lua.OP_LT, lua.OP_LE:
		if a, ok := t.operand(frame, i.B()).(lua.LString); ok {
			b, _ := t.operand(frame, i.C()).(lua.LString)
			t.vm.charge(min(len(a), len(b))/bytesPerScan, 0)
		}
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

func (t *thread) prepareEquals(frame *peek.Frame, i compile.Instruction) {
	left, right := t.operand(frame, i.B()), t.operand(frame, i.C())
	if a, ok := left.(lua.LString); ok {
		if b, ok := right.(lua.LString); ok && len(a) == len(b) {
			t.vm.charge(len(a)/bytesPerCopy, 0)
		}
	} else if t.vm.objectsEqual(t.state, left, right) {
		// The interpreter is about to find them unequal, so make up for what it will do.
		if skipsIfUnequal := i.A() == 1; skipsIfUnequal {
			frame.Pc--
		} else {
			frame.Pc++
		}
	}
}

// perform carries out the instruction after a prefix, and moves past it. Where
// the interpreter would do right, it may step back and leave it to that.
func (t *thread) perform(frame *peek.Frame, operand int) {
	vm, proto := t.vm, frame.Fn.Proto
	i := compile.Instruction(proto.Code[frame.Pc])
	frame.Pc++
	switch i.Op() {
	case lua.OP_GETTABLEKS, lua.OP_SELF:
		object := t.register(frame, i.B())
		value := vm.field(t.state, object, t.operand(frame, i.C()))
		if value == nil {
			frame.Pc--
			return
		}
		if t.set(frame, i.A(), value); i.Op() == lua.OP_SELF {
			t.set(frame, i.A()+1, object)
		}
	case lua.OP_GETTABLE:
		value := vm.item(t.state, t.register(frame, i.B()), t.operand(frame, i.C()))
		if value == nil {
			frame.Pc--
			return
		}
		t.set(frame, i.A(), value)
	case lua.OP_SETTABLE:
		vm.assign(t.state, t.register(frame, i.A()), t.operand(frame, i.B()), t.operand(frame, i.C()))
	case lua.OP_CONCAT:
		t.set(frame, i.A(), t.concatenate(frame, i.B(), i.C()))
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
	case lua.OP_LEN:
		switch value := t.register(frame, i.B()).(type) {
		case *lua.LTable:
			t.set(frame, i.A(), intValue(vm.length(value)))
		case lua.LString:
			t.set(frame, i.A(), intValue(len(value)))
		default:
			frame.Pc--
		}
	case lua.OP_MOD, lua.OP_POW:
		a, aIsNumber := t.operand(frame, i.B()).(lua.LNumber)
		b, bIsNumber := t.operand(frame, i.C()).(lua.LNumber)
		switch {
		case !aIsNumber || !bIsNumber:
			frame.Pc--
		case i.Op() == lua.OP_MOD:
			t.set(frame, i.A(), numberValue(modulo(float64(a), float64(b))))
		default:
			t.set(frame, i.A(), numberValue(vm.power(float64(a), float64(b))))
		}
	case lua.OP_TAILCALL:
		// The interpreter cannot report an overflow in the middle of a tail call.
		fn, ok := t.register(frame, i.A()).(*lua.LFunction)
		if frame.Idx >= keptTailFrames && ok && !fn.IsG && t.view.Reg.Top < maxStackValues-1024 {
			frame.Pc--
		}
	case lua.OP_SETGLOBAL:
		vm.rawSet(t.state, frame.Fn.Env, proto.Constants[operand], t.register(frame, i.A()))
	case lua.OP_GETGLOBAL:
		t.set(frame, i.A(), frame.Fn.Env.RawGet(proto.Constants[operand]))
	case lua.OP_LOADK:
		t.set(frame, i.A(), proto.Constants[operand])
	}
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
		t.set(frame, base+3, iterator)
		t.set(frame, base+4, subject)
		t.set(frame, base+5, control)
		return
	}
	if value == lua.LNil {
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
	if at >= len(registers.Array) {
		t.state.SetTop(r + 1)
	}
	registers.Array[at] = value
	registers.Top = max(registers.Top, at+1)
}

// modulo is Lua 5.1's definition. The conversion keeps the compiler from fusing
// the last two operations, which would round differently.
func modulo(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }
