package sandbox

import (
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestSamplingChangesNoBudgetAndFindsTheLines(t *testing.T) {
	chunk, err := Compile("a.lua", `local n = 0
for i = 1, 5000 do
  n = n + 1 + 1 * i + 2 * i + 3 * i + 4 * i + 5 * i + 6 * i + 7 * i
  n = n - i - i
end
return ("a"):rep(3000):find("a-b"), n`)
	if err != nil {
		t.Fatal(err)
	}
	vm := New(1)
	run := func(instructions int) Result {
		return vm.Run(Budget{Instructions: instructions}, vm.NewEnv().Load(chunk))
	}
	needed := run(1e8).Instructions
	lines, sum := map[int]int{}, 0
	vm.Sampler = NewSampler(50, func(instructions int) {
		for _, line := range vm.Stack().Lines {
			lines[line] += instructions
			sum += instructions
		}
	})
	if result := run(needed); result.Err != nil || result.Instructions != needed {
		t.Fatalf("with a budget of %d, it used %d: %v", needed, result.Instructions, result.Err)
	}
	if sum < needed*9/10 || sum > needed*11/10 || lines[4] == 0 || lines[3] < 4*lines[4] {
		t.Errorf("of %d instructions, the samples have %d: %v", needed, sum, lines)
	}
	if result := run(needed - 1); result.Err == nil || !result.Err.Limit {
		t.Errorf("with one instruction too few: %v", result.Err)
	}
}

func TestSamplingLeavesATaskInsideAnotherItsShare(t *testing.T) {
	chunk, err := Compile("a.lua", `for i = 1, 5000 do end`)
	if err != nil {
		t.Fatal(err)
	}
	vm := New(1)
	outer := vm.State().NewFunction(func(*lua.LState) int {
		if inner := RunInside(vm, vm.NewEnv().Load(chunk)); inner.Err != nil {
			t.Error(inner.Err)
		}
		return 0
	})
	needed := vm.Run(Budget{}, outer).Instructions
	vm.Sampler = NewSampler(50, func(int) {})
	if used := vm.Run(Budget{}, outer).Instructions; used != needed {
		t.Errorf("it used %d instructions, and %d with no samples", used, needed)
	}
}
