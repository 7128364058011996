package peek

import (
	"reflect"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestMirrorsShowTheOriginals(t *testing.T) {
	state := lua.NewState()
	defer state.Close()
	state.Register("look", func(state *lua.LState) int {
		view := StateOf(state)
		frame := view.CurrentFrame
		if frame.NArgs != 2 || frame.NRet != 3 || frame.Parent.Fn.IsG || view.Reg.Array[frame.LocalBase] != lua.LString("first") {
			t.Errorf("frame is %+v", frame)
		}
		if table := TableOf(state.CheckTable(2)); len(table.Array) != 1 || table.StrDict["name"] != lua.LTrue || len(table.Keys) != 2 {
			t.Errorf("table is %+v", table)
		}
		return 0
	})
	if err := state.DoString(`local a, b, c = look("first", { 1, name = true, [0.5] = 2 })`); err != nil {
		t.Fatal(err)
	}
}

func TestAnotherLayoutIsNoticed(t *testing.T) {
	type inner struct{ Top int32 }
	for name, mirror := range map[string]reflect.Type{
		"moved":   reflect.TypeFor[struct{ Parent *lua.LState }](),
		"missing": reflect.TypeFor[struct{ Absent int }](),
		"retyped": reflect.TypeFor[struct{ G int }](),
		"nested":  reflect.TypeFor[struct{ G *inner }](),
	} {
		if compare(mirror, reflect.TypeFor[lua.LState]()) == nil {
			t.Errorf("a %s field passed", name)
		}
	}
}
