package sandbox

import (
	lua "github.com/yuin/gopher-lua"
)

// Result is how a Run or Resume ended. At most one of the first three fields is set.
type Result struct {
	Values    []lua.LValue // valid until the next Run or Resume
	Suspended *Task
	Err       *Error

	Instructions int // that it used of its budget
}

// Task is a suspended run. It can be resumed once, or simply dropped.
type Task struct {
	innermost *thread
}

// Run calls fn as a new task. A Go function may call it from within another.
func (vm *VM) Run(b Budget, fn lua.LValue, args ...lua.LValue) Result {
	outer := vm.meter
	vm.meter = newMeter(b)
	vm.Sampler.lend(&vm.meter)
	t := vm.takeThread(nil)
	result := vm.outcome(t, t.start(fn, args))
	result.Instructions = vm.budget.Instructions - max(vm.left(), 0)
	vm.meter = outer
	return result
}

// Resume continues a task, with values as the results of the function that suspended it.
func (vm *VM) Resume(task *Task, b Budget, values ...lua.LValue) Result {
	t := task.innermost
	if t == nil {
		return Result{Err: &Error{Message: "the task has already been resumed"}}
	}
	task.innermost = nil
	outer := vm.meter
	vm.meter = newMeter(b)
	vm.Sampler.lend(&vm.meter)
	failure := t.resume(values)
	for t.caller != nil && !t.parked && vm.fatal == nil {
		// A pcall that was suspended has ended. Its caller gets the results.
		caller := t.caller
		if results := vm.endProtected(t, failure, nil); vm.fatal == nil {
			t, failure = caller, caller.resume(results)
		}
	}
	result := vm.outcome(t, failure)
	result.Instructions = vm.budget.Instructions - max(vm.left(), 0)
	vm.meter = outer
	return result
}

// outcome makes the result of a task whose thread t has stopped.
func (vm *VM) outcome(t *thread, failure lua.LValue) Result {
	innermost := vm.suspended
	if innermost != nil {
		vm.suspended = nil
		vm.root.SetTop(0)
	}
	switch {
	case vm.fatal != nil:
		return Result{Err: vm.fatal}
	case failure != nil:
		return Result{Err: vm.uncaught(t, failure)}
	case t.parked:
		for t = innermost; t != nil; t = t.caller {
			t.shrink()
		}
		return Result{Suspended: &Task{innermost}}
	}
	clear(vm.results)
	vm.results = append(vm.results[:0], t.values()...)
	vm.release(t)
	return Result{Values: vm.results}
}

// Suspend suspends the task. The Go function that calls it must return its
// result at once. Where that is impossible, it raises an error that names what.
func (vm *VM) Suspend(state *lua.LState, what string) int {
	for t := vm.current; t != nil && !t.parked; t = t.caller {
		if obstacle := t.obstacle(); obstacle != "" {
			state.RaiseError("%s cannot wait inside %s", what, obstacle)
		}
	}
	vm.suspended = vm.current
	return vm.current.park()
}

// Call calls fn from a Go function, as part of the same task, and returns its
// first result. Errors pass through. The task cannot be suspended meanwhile.
func (vm *VM) Call(state *lua.LState, fn lua.LValue, args ...lua.LValue) lua.LValue {
	vm.charge(2*callCost, 0)
	state.Push(orNil(fn))
	for _, arg := range args {
		state.Push(orNil(arg))
	}
	state.Call(len(args), 1)
	result := state.Get(-1)
	state.Pop(1)
	return result
}

// protectedCall is the body of pcall, and with a handler of xpcall.
func (vm *VM) protectedCall(state *lua.LState, fn, handler lua.LValue, args []lua.LValue) int {
	vm.charge(4*callCost+len(args), 0)
	caller := vm.current
	t := vm.takeThread(caller)
	if t.depth > 2*maxCallDepth {
		vm.exceed("%s", stackOverflow)
	}
	if t.held > maxStackValues {
		vm.exceed("%s", tooManyValues)
	}
	t.handler = handler
	failure := t.start(fn, args)
	if t.parked && vm.fatal == nil {
		return caller.park()
	}
	var buffer [8]lua.LValue
	results := vm.endProtected(t, failure, buffer[:0])
	if vm.fatal != nil {
		panic(vm.fatal)
	}
	return push(state, results...)
}

// endProtected appends what pcall returns, now that its thread has ended. It
// does not raise, since Resume calls it outside any thread.
func (vm *VM) endProtected(t *thread, failure lua.LValue, results []lua.LValue) []lua.LValue {
	if failure == nil {
		results = append(append(results, lua.LTrue), t.values()...)
		vm.instructions -= len(results)
		vm.release(t)
		return results
	}
	vm.instructions -= failureCost
	if t.handler != nil && vm.fatal == nil {
		h := vm.takeThread(t.caller)
		h.handles = true
		if again := h.start(t.handler, []lua.LValue{failure}); again != nil {
			vm.instructions -= failureCost
			failure = again
		} else {
			failure = h.state.Get(1)
			vm.release(h)
		}
	}
	return append(results, lua.LFalse, failure)
}
