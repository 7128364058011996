// Package peek gives access to the few private structures of gopher-lua that
// the sandbox has to see: call frames, registers, and the parts of a table.
//
// Each type here mirrors one of the library's, field for field. This is the
// sandbox's only use of unsafe. The mirrors are compared with the originals
// when the program starts, so a version of gopher-lua with another layout
// stops every test and the server at once instead of corrupting memory.
package peek

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// State mirrors the start of lua.LState.
type State struct {
	_            *lua.Global
	_            *lua.LState
	_            *lua.LTable
	_            func(*lua.LState)
	_            bool
	_            lua.Options
	_            int32
	Reg          *Registers
	_            interface{ Sp() int }
	_            unsafe.Pointer
	CurrentFrame *Frame // nil when nothing is being called
}

// Registers is a thread's stack of values. Those from Top on are not valid.
type Registers struct {
	Array []lua.LValue
	Top   int
}

// Frame is one call in progress.
type Frame struct {
	Idx        int // how many frames are beneath it
	Fn         *lua.LFunction
	Parent     *Frame
	Pc         int // one past the instruction being run
	Base       int
	LocalBase  int // where its register 0 is in Registers.Array
	ReturnBase int
	NArgs      int
	NRet       int // how many results the caller wants, or lua.MultRet
	TailCall   int // how many frames it has replaced
}

// Table mirrors lua.LTable. Keys and K2i order the keys of both maps, and
// include keys that have since been deleted.
type Table struct {
	Metatable lua.LValue
	Array     []lua.LValue // keys 1 to len(Array), gaps filled with lua.LNil
	Dict      map[lua.LValue]lua.LValue
	StrDict   map[string]lua.LValue
	Keys      []lua.LValue
	K2i       map[lua.LValue]int
}

// StateOf returns the inside of a thread.
func StateOf(state *lua.LState) *State { return (*State)(unsafe.Pointer(state)) }

// TableOf returns the inside of a table.
func TableOf(table *lua.LTable) *Table { return (*Table)(unsafe.Pointer(table)) }

// IndexConstants fills in the private copy of a function's string constants,
// from which the interpreter reads the names of globals, fields and methods.
func IndexConstants(proto *lua.FunctionProto) {
	names := make([]string, len(proto.Constants))
	for i, constant := range proto.Constants {
		if name, ok := constant.(lua.LString); ok {
			names[i] = string(name)
		}
	}
	*reflect.NewAt(stringConstants.Type, unsafe.Add(unsafe.Pointer(proto), stringConstants.Offset)).
		Interface().(*[]string) = names
}

var stringConstants, _ = reflect.TypeFor[lua.FunctionProto]().FieldByName("stringConstants")

func init() {
	for _, err := range []error{
		compare(reflect.TypeFor[State](), reflect.TypeFor[lua.LState]()),
		compare(reflect.TypeFor[Table](), reflect.TypeFor[lua.LTable]()),
	} {
		if err != nil {
			panic("the Lua sandbox does not fit this version of gopher-lua: " + err.Error())
		}
	}
}

// compare checks that each named field of mirror has a namesake in original
// with the same place and type, following pointers to other mirrors.
func compare(mirror, original reflect.Type) error {
	for i := range mirror.NumField() {
		ours := mirror.Field(i)
		if ours.Name == "_" {
			continue
		}
		theirs, ok := original.FieldByNameFunc(func(name string) bool { return strings.EqualFold(name, ours.Name) })
		switch {
		case !ok || theirs.Offset != ours.Offset:
			return fmt.Errorf("%v has no field %s at offset %d", original, ours.Name, ours.Offset)
		case ours.Type == theirs.Type:
		case ours.Type == reflect.PointerTo(mirror) && theirs.Type == reflect.PointerTo(original):
		case pointsToStruct(ours.Type) && pointsToStruct(theirs.Type):
			if err := compare(ours.Type.Elem(), theirs.Type.Elem()); err != nil {
				return err
			}
		default:
			return fmt.Errorf("%v.%s is a %v, not a %v", original, theirs.Name, theirs.Type, ours.Type)
		}
	}
	return nil
}

func pointsToStruct(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct
}
