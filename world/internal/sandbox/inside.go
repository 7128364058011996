package sandbox

import lua "github.com/yuin/gopher-lua"

// RunInside calls fn as a task within the running one, which pays for it. It gets three
// quarters of what is left, so that the caller can go on even if it passes a limit.
func RunInside(vm *VM, fn lua.LValue) Result {
	outer := vm.meter
	given := meter{instructions: outer.instructions / 4 * 3, memory: outer.memory / 4 * 3, budget: outer.budget}
	vm.meter = given
	t := vm.takeThread(nil)
	result := vm.outcome(t, t.start(fn, nil))
	outer.instructions -= given.instructions - max(vm.instructions, 0)
	outer.memory -= given.memory - max(vm.memory, 0)
	vm.meter = outer
	return result
}
