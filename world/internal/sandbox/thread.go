package sandbox

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

const maxIdleThreads = 16

// thread runs a task, or one pcall within a task.
type thread struct {
	vm    *VM
	state *lua.LState
	view  *peek.State
	leaf  peek.Frame // see callLeaf

	caller  *thread    // the thread whose pcall this is, or nil for the task's own
	depth   int        // frames in all the callers
	held    int        // values in all the callers
	handler lua.LValue // xpcall's, or nil
	handles bool       // it is running an error handler
	parked  bool       // suspended, in a Go function whose frame has been removed
	want    int        // how many results that function owes, or lua.MultRet
}

func (vm *VM) takeThread(caller *thread) *thread {
	var t *thread
	if last := len(vm.idle) - 1; last >= 0 {
		t, vm.idle[last] = vm.idle[last], nil
		vm.idle = vm.idle[:last]
	} else {
		state, _ := vm.root.NewThread()
		t = &thread{vm: vm, state: state, view: peek.StateOf(state)}
		state.Panic = func(state *lua.LState) { panic(raised{state.Get(-1)}) }
	}
	if t.caller = caller; caller != nil {
		t.depth, t.held = caller.depth+1, caller.held+caller.view.Reg.Top
		if frame := caller.view.CurrentFrame; frame != nil {
			t.depth += frame.Idx
		}
	}
	return t
}

// release makes a thread that ended without an error ready for use again.
func (vm *VM) release(t *thread) {
	t.state.SetTop(0)
	t.caller, t.depth, t.held, t.handler, t.handles = nil, 0, 0, nil, false
	if len(vm.idle) < maxIdleThreads {
		vm.idle = append(vm.idle, t)
	}
}

// start calls fn on an empty thread. It returns the value of the error that
// ended it, or nil if it finished or was parked. The results are then t.values.
func (t *thread) start(fn lua.LValue, args []lua.LValue) lua.LValue {
	return t.run(fn, args, len(args))
}

// resume continues a parked thread as if its Go function had returned values.
//
// LState.Resume would allocate, leave missing results unset and spoil the frames
// of an error. Instead this calls a Lua function that returns the values, having
// cleared MainThread, which tells Call to run on until no frame is left.
func (t *thread) resume(values []lua.LValue) lua.LValue {
	count := t.want
	if count == lua.MultRet {
		count = len(values)
	}
	t.parked = false
	shared := t.state.G
	shared.MainThread = nil
	failure := t.run(t.vm.identity, values, count)
	shared.MainThread, shared.CurrentThread = t.vm.root, t.vm.root
	return failure
}

// run calls fn with args, cut or padded to count. No panic gets past it.
func (t *thread) run(fn lua.LValue, args []lua.LValue, count int) (failure lua.LValue) {
	previous := t.vm.current
	t.vm.current = t
	defer func() {
		if panicked := recover(); panicked != nil {
			failure = t.fail(panicked)
		}
		t.vm.current = previous
	}()
	t.state.Push(orNil(fn))
	for i := range count {
		if i < len(args) {
			t.state.Push(orNil(args[i]))
		} else {
			t.state.Push(lua.LNil)
		}
	}
	t.state.Call(count, lua.MultRet)
	return nil
}

// values returns what the thread holds: once it has finished, its results.
func (t *thread) values() []lua.LValue { return t.view.Reg.Array[:t.view.Reg.Top] }

// park stops the thread. The Go function running on it must return the result.
func (t *thread) park() int {
	t.parked, t.want = true, t.view.CurrentFrame.NRet
	t.state.Parent = t.vm.root // yielding leaves a value there, which outcome removes
	return t.state.Yield()
}

// shrink gives up the registers that a parked thread is not using.
func (t *thread) shrink() {
	registers := t.view.Reg
	if size := registers.Top + 16; len(registers.Array) > 2*size {
		smaller := make([]lua.LValue, size)
		copy(smaller, t.values())
		registers.Array = smaller
	}
}

// obstacle names what keeps the thread from being parked, if anything does: a
// call that was made from Go, and so has state on Go's stack.
func (t *thread) obstacle() string {
	if t.handles {
		return "an error handler"
	}
	for frame := t.view.CurrentFrame.Parent; frame != nil; frame = frame.Parent {
		if frame.Fn.IsG {
			if _, name := calledAs(frame); name != "" {
				return "a call made by '" + name + "'"
			}
			return "a call made by a built-in function"
		}
		if instructionOf(frame).Op() != lua.OP_CALL {
			return "a metamethod"
		}
	}
	return ""
}

// instructionOf returns what a Lua frame is running.
func instructionOf(frame *peek.Frame) compile.Instruction {
	return compile.Instruction(frame.Fn.Proto.Code[max(frame.Pc-1, 0)])
}

func orNil(v lua.LValue) lua.LValue {
	if v == nil {
		return lua.LNil
	}
	return v
}
