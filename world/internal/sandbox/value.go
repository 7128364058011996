package sandbox

import (
	"math"
	"strconv"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
)

// TypeName returns what Lua's type function says of v.
func TypeName(v lua.LValue) string { return typeValue(v).String() }

// typeNames are the results of type, made once.
var typeNames = func() (names [lua.LTChannel + 1]lua.LValue) {
	for kind := range names {
		names[kind] = lua.LString(lua.LValueType(kind).String())
	}
	return names
}()

func typeValue(v lua.LValue) lua.LValue {
	if asStored(v) != nil {
		return typeNames[lua.LTTable]
	}
	return typeNames[orNil(v).Type()]
}

// FormatNumber returns n as Lua 5.1 prints it, to 14 digits.
func FormatNumber(n float64) string {
	var buffer [24]byte
	return string(appendNumber(buffer[:0], n))
}

func appendNumber(text []byte, n float64) []byte {
	switch {
	case isSmallWhole(n):
		return strconv.AppendInt(text, int64(n), 10)
	case math.IsNaN(n):
		return append(text, "nan"...)
	case math.IsInf(n, 1):
		return append(text, "inf"...)
	case math.IsInf(n, -1):
		return append(text, "-inf"...)
	}
	return strconv.AppendFloat(text, n, 'g', 14, 64)
}

// isSmallWhole reports whether n prints as an integer does. Negative zero
// counts: the interpreter drops that sign in some operations and not in others.
func isSmallWhole(n float64) bool { return math.Abs(n) < 1e14 && n == math.Trunc(n) }

// ToString is Lua's tostring.
func (vm *VM) ToString(state *lua.LState, v lua.LValue) string {
	text, ok := vm.toText(vm.tostring(state, orNil(v)))
	if !ok {
		state.RaiseError("'__tostring' must return a string")
	}
	return text
}

func (vm *VM) tostring(state *lua.LState, v lua.LValue) lua.LValue {
	if method := metamethod(v, "__tostring"); !isNil(method) {
		return vm.Call(state, method, v)
	}
	if _, ok := v.(lua.LString); ok {
		return v
	}
	text, ok := vm.toText(v)
	if !ok {
		vm.charge(formatCost, 0)
		text = v.String()
	}
	if asStored(v) != nil {
		text = "table" + text[len("userdata"):]
	}
	return vm.newString(text)
}

// toText converts a string or a number.
func (vm *VM) toText(v lua.LValue) (string, bool) {
	switch v := v.(type) {
	case lua.LString:
		return string(v), true
	case lua.LNumber:
		vm.charge(formatCost, 0)
		return FormatNumber(float64(v)), true
	}
	return "", false
}

// ToNumber converts a number or a string that spells one.
func (vm *VM) ToNumber(v lua.LValue) (float64, bool) {
	switch v := v.(type) {
	case lua.LNumber:
		return float64(v), true
	case lua.LString:
		vm.charge(2*allocateCost+len(v), 0)
		return compile.ParseNumber(string(v))
	}
	return 0, false
}

// join concatenates strings and numbers.
func (vm *VM) join(parts []lua.LValue) lua.LValue {
	text := vm.scratch[:0]
	for _, part := range parts {
		text = vm.appendText(text, part)
	}
	vm.scratch = text
	return vm.finish(text)
}

// appendText appends a string or a number.
func (vm *VM) appendText(text []byte, v lua.LValue) []byte {
	if s, ok := v.(lua.LString); ok {
		return vm.appendString(text, string(s))
	}
	n := float64(v.(lua.LNumber))
	if !isSmallWhole(n) {
		vm.charge(formatCost, 0)
	}
	return appendNumber(text, n)
}

// appendString appends, unless the result would be too long for a string.
func (vm *VM) appendString(text []byte, s string) []byte {
	vm.checkLength(len(text) + len(s))
	return append(text, s...)
}

// finish charges for text and returns a copy as a string.
func (vm *VM) finish(text []byte) lua.LValue {
	vm.chargeString(len(text))
	if len(text) == 1 {
		return oneByteStrings[text[0]]
	}
	return lua.LString(text)
}

// newString charges for a string that is known to be small, or part of another.
func (vm *VM) newString(s string) lua.LValue {
	vm.charge(allocateCost, valueBytes+min(len(s), bytesPerCopy))
	if len(s) == 1 {
		return oneByteStrings[s[0]]
	}
	return lua.LString(s)
}

// oneByteStrings saves allocating for scripts that take text apart.
var oneByteStrings = func() (values [256]lua.LValue) {
	for b := range values {
		values[b] = lua.LString([]byte{byte(b)})
	}
	return values
}()

// smallInts saves allocating for the commonest numbers.
var smallInts = func() (values [1024]lua.LValue) {
	for n := range values {
		values[n] = lua.LNumber(n)
	}
	return values
}()

func intValue(n int) lua.LValue {
	if n >= 0 && n < len(smallInts) {
		return smallInts[n]
	}
	return lua.LNumber(n)
}

func numberValue(n float64) lua.LValue {
	if n >= 0 && n < float64(len(smallInts)) && n == float64(int(n)) {
		return smallInts[int(n)]
	}
	return lua.LNumber(n)
}

// isNil is quicker than comparing with lua.LNil.
func isNil(v lua.LValue) bool {
	_, ok := v.(*lua.LNilType)
	return ok
}

// isTrue is quicker than lua.LVAsBool.
func isTrue(v lua.LValue) bool {
	if b, ok := v.(lua.LBool); ok {
		return bool(b)
	}
	return !isNil(v)
}

func isText(v lua.LValue) bool { return lua.LVCanConvToString(v) }
