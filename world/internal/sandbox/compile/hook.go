package compile

import lua "github.com/yuin/gopher-lua"

// This file places hooks, the instructions that give control to the sandbox.
//
// A hook compares the constant at HookConstant with nil. To do so the interpreter
// asks the constant for its type, and the sandbox has put a value of its own there.
//
// Each block of code, which has no jump into or out of its middle, starts with a hook
// that carries the cost of the whole block. From a hook the sandbox keeps control
// through loads and through the instructions that concern it. One of those that
// comes after anything else has a further hook before it.

// HookConstant is the index, in every function, of the constant that hooks use.
const HookConstant = 1

// CallCost is what a call or a return costs, on top of its instruction.
const CallCost = 2

const (
	hookWord = Instruction(lua.OP_EQ<<26 | nilConstant<<9 | constantBit | HookConstant)

	// A hook's A is its cost plus hookBias, since an A of 1 would skip an instruction.
	hookBias    = 2
	costUnit    = 1 << 18
	maxHookCost = 250
)

// loads is the set of the opcodes that only copy a value into a register.
const loads uint64 = 1<<lua.OP_MOVE | 1<<lua.OP_LOADK | 1<<lua.OP_GETUPVAL | 1<<lua.OP_GETGLOBAL

// IsHook reports whether the instruction is a hook.
func (i Instruction) IsHook() bool { return i&^(0xff*costUnit) == hookWord }

// Cost returns how many instructions a hook counts.
func (i Instruction) Cost() int { return i.A() - hookBias }

// block is the state of the block of code that is being generated.
type block struct {
	started bool
	hook    int  // the place of its last hook, if it has started
	held    bool // only loads have come since, so the sandbox is sure to have control
}

func (f *function) emitHook(line int) {
	f.current = block{started: true, hook: f.here(), held: true}
	f.emitWord(line, uint32(hookWord+hookBias*costUnit))
}

// count adds to the cost of the block. It may emit a hook.
func (f *function) count(line, cost int) {
	if !f.current.started || Instruction(f.proto.Code[f.current.hook]).Cost()+cost > maxHookCost {
		f.emitHook(line)
	}
	f.proto.Code[f.current.hook] += uint32(cost) * costUnit
}

// label ends the block, and returns the place of the next for jumps to aim at.
func (f *function) label() int {
	f.current = block{}
	return f.here()
}
