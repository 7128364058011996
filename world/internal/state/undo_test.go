package state

import (
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestRepeatedAssignmentsRollBack(t *testing.T) {
	r := newRig(t, "a")
	e := r.Get("a")
	want := func(values string) {
		t.Helper()
		if got := r.run("return e.n, e.m, e.t.n", e, lua.LNil); got != values {
			t.Errorf("got %s, want %s", got, values)
		}
	}
	r.run("e.n, e.m, e.t = 0, 0, { n = 0 }", e, lua.LNil)
	r.commit()

	r.run("for i = 1, 100 do e.n = i end", e, lua.LNil)
	if len(r.undo) != 1 {
		t.Errorf("%d steps undo one field", len(r.undo))
	}
	rollBack := r.Savepoint()
	for range 2 {
		r.run("for i = 1, 3 do e.n = -i e.n = 'x' e.t.n = i e.m = i end e.n = nil e.n = 5 e.n = 6", e, lua.LNil)
		want("6 3 3")
		rollBack()
		want("100 0 0")
	}
	r.Rollback()
	want("0 0 0")
}
