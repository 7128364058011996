package sandbox

import (
	"cmp"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
)

// Budget is what one Run or Resume may use. A zero field means its default.
type Budget struct {
	Instructions int // default 5 million; builtins count their work in these too
	StringBytes  int // the longest string it may make; default 1 MiB
	MemoryBytes  int // all it may allocate, garbage included; default 32 MiB
}

// Limits that are the same for every task.
const (
	maxCallDepth   = 256     // frames on one thread
	maxStackValues = 1 << 15 // locals, arguments and results on one thread
	maxResults     = 8000    // from unpack or string.byte
)

// What things are charged in bytes: roughly what they take up.
const (
	valueBytes   = 16
	tableBytes   = 96
	hashBytes    = 600 // the maps that come with a table's first key outside its list
	keyBytes     = 300 // each key after the first few, with the growth of those maps
	fewKeys      = 8
	closureBytes = 64
	upvalueBytes = 56
)

// What work is charged in instructions, so that a budget takes about the same
// time however it is spent.
const (
	callCost     = compile.CallCost
	allocateCost = 4
	newKeyCost   = 24
	failureCost  = 800 // of an error caught by pcall, which uses up a thread
	formatCost   = 12  // of turning a fraction into text

	bytesPerScan = 8  // bytes handled one at a time, for each instruction
	bytesPerCopy = 64 // bytes copied, compared or hashed, for each instruction
)

// meter is what is left of the running task's budget.
type meter struct {
	instructions, memory int
	reserve              int // instructions that a Sampler holds back
	budget               Budget
	fatal                *Error // set once the task must end, whatever catches it
}

// left returns how many instructions the task may still run. It is negative once it has run too many.
func (m *meter) left() int { return m.instructions + m.reserve }

// unmetered applies between tasks, when the host may still call Format and the like.
var unmetered = newMeter(Budget{math.MaxInt, math.MaxInt, math.MaxInt})

func newMeter(b Budget) meter {
	b = Budget{cmp.Or(b.Instructions, 5_000_000), cmp.Or(b.StringBytes, 1<<20), cmp.Or(b.MemoryBytes, 32<<20)}
	return meter{instructions: b.Instructions, memory: b.MemoryBytes, budget: b}
}

// Charge takes work and memory from the task's budget, and ends the task if
// there is not enough.
func (vm *VM) Charge(_ *lua.LState, instructions, bytes int) { vm.charge(instructions, bytes) }

// CheckString charges for a string that is about to be made, and ends the task
// if it would be too long.
func (vm *VM) CheckString(_ *lua.LState, length int) { vm.chargeString(length) }

// Exceed ends the task for passing one of the host's own limits.
func (vm *VM) Exceed(_ *lua.LState, format string, args ...any) { vm.exceed(format, args...) }

func (vm *VM) charge(instructions, bytes int) {
	vm.instructions -= instructions
	vm.memory -= bytes
	if vm.instructions|vm.memory < 0 {
		vm.overdrawn()
	}
}

// overdrawn ends the task, unless it has only come to a sample.
func (vm *VM) overdrawn() {
	if vm.memory >= 0 && vm.left() >= 0 && vm.fatal == nil {
		vm.Sampler.take(&vm.meter, vm.current)
		return
	}
	if vm.memory < 0 {
		vm.exceed("memory limit exceeded: a task may allocate %s", formatBytes(vm.budget.MemoryBytes))
	}
	vm.exceed("instruction limit exceeded: a task may run %d instructions (is there an endless loop?)",
		vm.budget.Instructions)
}

func (vm *VM) chargeString(length int) {
	vm.checkLength(length)
	vm.charge(allocateCost+length/bytesPerCopy, valueBytes+length)
}

func (vm *VM) checkLength(length int) {
	if uint(length) > uint(vm.budget.StringBytes) { // also if the caller's sum overflowed
		tooLong(vm)
	}
}

// tooLong is apart from checkLength so that the check can be inlined.
func tooLong(vm *VM) {
	vm.exceed("string limit exceeded: a string may hold %s", formatBytes(vm.budget.StringBytes))
}

func (vm *VM) exceed(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if vm.current != nil {
		vm.abort(message, true)
	}
	panic(&Error{Message: message, Limit: true})
}

// abort marks the running task as ended. The first reason stands.
func (vm *VM) abort(message string, limit bool) {
	if vm.fatal == nil {
		vm.fatal = vm.newError(message)
		vm.fatal.Limit = limit
	}
	vm.instructions, vm.reserve = -1, vm.left()+1 // in case a Go function recovers
}

func formatBytes(n int) string {
	switch {
	case n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	case n%(1<<10) == 0:
		return fmt.Sprintf("%d KiB", n>>10)
	}
	return fmt.Sprintf("%d bytes", n)
}
