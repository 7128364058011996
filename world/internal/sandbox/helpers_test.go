package sandbox

import (
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// rig is a VM and an environment with print, and an ask that suspends.
type rig struct {
	*VM
	env     *Env
	printed strings.Builder
	asked   []lua.LValue // the arguments of the last ask
}

func newRig() *rig {
	r := &rig{VM: New(1)}
	r.env = r.NewEnv()
	r.define("print", func(state *lua.LState) int {
		for n := 1; n <= state.GetTop(); n++ {
			if n > 1 {
				r.printed.WriteByte(' ')
			}
			r.printed.WriteString(r.ToString(state, state.Get(n)))
		}
		r.printed.WriteByte('\n')
		return 0
	})
	r.define("ask", func(state *lua.LState) int {
		r.asked = slices.Clone(argsAfter(state, 0))
		return r.Suspend(state, "ask")
	})
	return r
}

func (r *rig) define(name string, fn lua.LGFunction) { r.env.Set(name, r.State().NewFunction(fn)) }

func (r *rig) load(t testing.TB, name, source string) *lua.LFunction {
	t.Helper()
	chunk, err := Compile(name, source)
	if err != nil {
		t.Fatalf("%v\n%.2000s", err, source)
	}
	return r.env.Load(chunk)
}

// run runs source as test.lua, with the default budget.
func (r *rig) run(t testing.TB, source string) Result {
	t.Helper()
	return r.Run(Budget{}, r.load(t, "test.lua", source))
}

// output returns what has been printed since it was last called.
func (r *rig) output() string {
	defer r.printed.Reset()
	return strings.TrimSuffix(r.printed.String(), "\n")
}

// prints checks that source succeeds and prints want.
func (r *rig) prints(t *testing.T, source, want string) {
	t.Helper()
	if err := r.run(t, source).Err; err != nil {
		t.Errorf("%.300s\nfailed: %v", source, err)
	}
	if got := r.output(); got != want {
		t.Errorf("%.300s\n got %q\nwant %q", source, got, want)
	}
}

// fails checks that source ends with an error that contains want.
func (r *rig) fails(t *testing.T, source, want string) {
	t.Helper()
	if err := r.run(t, source).Err; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.300s\n got %v\nwant %q", source, err, want)
	}
}
