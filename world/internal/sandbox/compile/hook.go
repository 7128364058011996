package compile

import lua "github.com/yuin/gopher-lua"

// This file places hooks, the instructions that give control to the sandbox.
//
// A hook compares the constant at HookConstant with nil. To do so the interpreter
// asks the constant for its type, and the sandbox has put a value of its own there.
// The code between hooks runs at the interpreter's full speed.
//
// A hook comes before each instruction that the sandbox carries out or prices, and
// before each test.
// Hooks also count instructions: in each block of code that has no jump into or
// out of its middle, one hook carries the cost of the whole block.

// HookConstant is the index, in every function, of the constant that hooks use.
const HookConstant = 1

// CallCost is what a call or a return costs, on top of its instruction.
const CallCost = 2

const (
	// A hook's A is its cost plus hookBias, since an A of 1 would skip an instruction.
	hookBias = 2
	hookWord = Instruction(lua.OP_EQ<<26 | nilConstant<<9 | constantBit | HookConstant)
	costUnit = 1 << 18

	maxHookCost = 200 // leaves room in A for what must follow without a hook
	maxUnpaid   = 16  // instructions that may run, and perhaps fail, before they are counted
)

// IsHook reports whether the instruction is a hook.
func (i Instruction) IsHook() bool { return i&^(0xff*costUnit) == hookWord }

// Cost returns how many instructions a hook counts.
func (i Instruction) Cost() int { return i.A() - hookBias }

// block is the account of the block of code that is being generated.
type block struct {
	eager  bool // it follows a test, so a hook at its start is reached without the interpreter
	hooked bool
	hook   int // the place of the hook that pays, if hooked
	unpaid int // the cost so far, if not
}

// emitHook emits a hook, which pays for its block from here on.
func (f *function) emitHook(line int) {
	f.emitWord(line, uint32(hookWord)+uint32(hookBias+f.current.unpaid)*costUnit)
	f.current = block{hooked: true, hook: f.here() - 1}
}

// count adds to the cost of the block. It may emit a hook.
func (f *function) count(line, cost int) {
	if f.current.hooked && Instruction(f.proto.Code[f.current.hook]).Cost() < maxHookCost {
		f.proto.Code[f.current.hook] += uint32(cost) * costUnit
		return
	}
	f.current.unpaid += cost
	if f.current.hooked || f.current.eager || f.current.unpaid > maxUnpaid {
		f.emitHook(line)
	}
}

// pay sees that the block so far is paid for, before control leaves it.
func (f *function) pay(line int) {
	if f.current.unpaid > 0 {
		f.emitHook(line)
	}
}

// label starts a block, and returns its place for jumps to aim at.
func (f *function) label(line int) int {
	f.pay(line)
	f.current = block{}
	return f.here()
}
