package compile

import lua "github.com/yuin/gopher-lua"

// Instruction is one word of gopher-lua's bytecode.
type Instruction uint32

// Prefix is the opcode of a word whose Operand is an argument that does not fit in
// the instruction after it. Without a prefix the argument is 0.
//
//	LOADK, GETGLOBAL   a constant's index, when it is too big for Bx
//	SETGLOBAL          a constant's index
//	NEWTABLE           how many list items the constructor has
//	SETLIST            how many list items are already stored
//	TFORLOOP           where the loop's body starts
const Prefix = lua.OP_NOP

// LoopTail is how many instructions follow a TFORLOOP to call the iterator, test
// its result and jump back.
const LoopTail = 4

const (
	constantBit = 1 << 8 // set in a B or C that names a constant, not a register
	maxBx       = 1<<18 - 1
	maxJump     = maxBx >> 1
	maxOperand  = 1<<26 - 1
)

// Op returns the opcode, one of lua.OP_*.
func (i Instruction) Op() int { return int(i >> 26) }

// A returns the first argument, nearly always a register.
func (i Instruction) A() int { return int(i>>18) & 0xff }

// B returns the second argument.
func (i Instruction) B() int { return int(i) & 0x1ff }

// C returns the third argument.
func (i Instruction) C() int { return int(i>>9) & 0x1ff }

// Bx returns B and C as one number.
func (i Instruction) Bx() int { return int(i) & maxBx }

// Distance returns how far a jump goes, from the instruction after it.
func (i Instruction) Distance() int { return i.Bx() - maxJump }

// Operand returns A, B and C as one number.
func (i Instruction) Operand() int { return int(i) & maxOperand }

// HasConstant reports whether B or C names a constant.
func (i Instruction) HasConstant() bool { return (i.B()|i.C())&constantBit != 0 }

// Constant returns the index of the constant that a B or C names, if it names one.
func Constant(argument int) (index int, ok bool) {
	return argument &^ constantBit, argument&constantBit != 0
}

func (f *function) emitWord(line int, word uint32) {
	f.proto.Code = append(f.proto.Code, word)
	f.proto.DbgSourcePositions = append(f.proto.DbgSourcePositions, line)
}

// attach emits an instruction that is not counted, and so never has a hook before it.
func (f *function) attach(line, op, a, b, c int) {
	f.emitWord(line, uint32(op<<26|a<<18|c<<9|b))
	if loads>>op&1 == 0 {
		f.current.held = false
	}
}

// emit emits an instruction that is safe to leave to the interpreter.
func (f *function) emit(line, op, a, b, c int) {
	f.count(line, 1)
	f.attach(line, op, a, b, c)
}

// emitHooked emits an instruction that the sandbox carries out or prices.
func (f *function) emitHooked(line, operand, op, a, b, c int) {
	if !f.current.held {
		f.emitHook(line)
	}
	f.count(line, 1)
	if operand != 0 {
		f.attach(line, Prefix, 0, operand, 0)
	}
	f.attach(line, op, a, b, c)
}

// emitConstant emits an instruction whose Bx is a constant.
func (f *function) emitConstant(line, op, a int, value lua.LValue) {
	if index := f.constant(value); index > maxBx || op == lua.OP_SETGLOBAL {
		f.emitHooked(line, index, op, a, 0, 0)
	} else {
		f.emit(line, op, a, index, 0)
	}
}

func (f *function) emitMove(line, to, from int) {
	if to != from {
		f.emit(line, lua.OP_MOVE, to, from, 0)
	}
}

// here returns the place of the next instruction.
func (f *function) here() int { return len(f.proto.Code) }

// jump emits a jump and returns its place, for aim or land.
func (f *function) jump(line int) int {
	f.count(line, 1)
	return f.attachJump(line, lua.OP_JMP, 0)
}

// attachJump attaches a jumping instruction, which ends its block, and returns its place.
func (f *function) attachJump(line, op, a int) int {
	f.attach(line, op, a, 0, 0)
	return f.label() - 1
}

// aim sets the target of jumps.
func (f *function) aim(target int, jumps ...int) {
	for _, jump := range jumps {
		distance := target - jump - 1
		if distance > maxJump || distance < -maxJump {
			fail(f.proto.DbgSourcePositions[jump], "this block is too long; move part of it into a function")
		}
		f.proto.Code[jump] |= uint32(distance + maxJump)
	}
}

// land makes jumps go to the next instruction.
func (f *function) land(jumps ...int) {
	if len(jumps) > 0 {
		f.aim(f.label(), jumps...)
	}
}
