package sandbox

import lua "github.com/yuin/gopher-lua"

// RunInside calls fn as a task within the running one, which pays for it. It gets three
// quarters of what is left, so that the caller can go on even if it passes a limit.
func RunInside(vm *VM, fn lua.LValue) Result {
	outer := vm.meter
	given := meter{instructions: outer.left() / 4 * 3, memory: outer.memory / 4 * 3, budget: outer.budget}
	vm.meter = given
	vm.Sampler.lend(&vm.meter)
	t := vm.takeThread(nil)
	result := vm.outcome(t, t.start(fn, nil))
	outer.instructions, outer.reserve = outer.left()-given.instructions+max(vm.left(), 0), 0
	outer.memory -= given.memory - max(vm.memory, 0)
	vm.meter = outer
	vm.Sampler.lend(&vm.meter)
	return result
}
