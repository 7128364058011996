package compile

import lua "github.com/yuin/gopher-lua"

// Instruction is one word of gopher-lua's bytecode.
type Instruction uint32

// Prefix is the opcode that hands the instruction after it to the sandbox. The
// interpreter does nothing for it. What the prefix's Operand holds depends on
// the instruction that follows:
//
//	LOADK, GETGLOBAL   a constant's index, when it is too big for Bx
//	SETGLOBAL          a constant's index
//	NEWTABLE           how many list items the constructor has
//	SETLIST            how many list items are already stored
//	TFORLOOP           where the loop's body starts
//	GETTABLE, GETTABLEKS, SELF, SETTABLE, MOD, POW, LEN, CONCAT, TAILCALL   nothing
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

// Operand returns A, B and C as one number.
func (i Instruction) Operand() int { return int(i) & maxOperand }

// HasConstant reports whether B or C names a constant.
func (i Instruction) HasConstant() bool { return (i.B()|i.C())&constantBit != 0 }

// Constant returns the index of the constant that a B or C names, if it names one.
func Constant(argument int) (index int, ok bool) {
	return argument &^ constantBit, argument&constantBit != 0
}

func (f *function) emit(line, op, a, b, c int) {
	f.proto.Code = append(f.proto.Code, uint32(op<<26|a<<18|c<<9|b))
	f.proto.DbgSourcePositions = append(f.proto.DbgSourcePositions, line)
}

func (f *function) emitBx(line, op, a, bx int) { f.emit(line, op, a, bx, 0) }

func (f *function) emitPrefixed(line, operand, op, a, b, c int) {
	f.emit(line, Prefix, 0, operand, 0)
	f.emit(line, op, a, b, c)
}

// emitConstant emits an instruction whose Bx is a constant.
func (f *function) emitConstant(line, op, a int, value lua.LValue) {
	if index := f.constant(value); index > maxBx || op == lua.OP_SETGLOBAL {
		f.emitPrefixed(line, index, op, a, 0, 0)
	} else {
		f.emitBx(line, op, a, index)
	}
}

func (f *function) emitMove(line, to, from int) {
	if to != from {
		f.emit(line, lua.OP_MOVE, to, from, 0)
	}
}

// here returns the place of the next instruction.
func (f *function) here() int { return len(f.proto.Code) }

// emitJump emits a jumping instruction and returns its place, for aim or land.
func (f *function) emitJump(line, op, a int) int {
	f.emit(line, op, a, 0, 0)
	return f.here() - 1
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
func (f *function) land(jumps ...int) { f.aim(f.here(), jumps...) }
