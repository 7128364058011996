package sandbox

import (
	"math"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) mathLibrary() functions {
	library := functions{
		"random": vm.mathRandom,
		"min":    vm.mathExtreme(func(x, best float64) bool { return x < best }),
		"max":    vm.mathExtreme(func(x, best float64) bool { return x > best }),
		// The host seeds the dice, which all scripts share.
		"randomseed": func(state *lua.LState) int {
			vm.numberArg(state, 1)
			return 0
		},
		"modf": func(state *lua.LState) int {
			whole, fraction := math.Modf(vm.numberArg(state, 1))
			if math.IsInf(whole, 0) {
				fraction = 0
			}
			return push(state, numberValue(whole), numberValue(fraction))
		},
		"frexp": func(state *lua.LState) int {
			fraction, exponent := math.Frexp(vm.numberArg(state, 1))
			return push(state, numberValue(fraction), intValue(exponent))
		},
		"ldexp": func(state *lua.LState) int {
			return push(state, numberValue(math.Ldexp(vm.numberArg(state, 1), vm.intArg(state, 2))))
		},
	}
	for name, fn := range map[string]func(float64) float64{
		"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "sqrt": math.Sqrt,
		"exp": vm.exp, "log": vm.logarithm(wide{high: 1}), "log10": vm.logarithm(log10E),
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"deg": func(x float64) float64 { return x / (math.Pi / 180) },
		"rad": func(x float64) float64 { return x * (math.Pi / 180) },
	} {
		library[name] = func(state *lua.LState) int {
			vm.charge(callCost, 0)
			return push(state, numberValue(fn(vm.numberArg(state, 1))))
		}
	}
	for name, fn := range map[string]func(x, y float64) float64{"atan2": math.Atan2, "pow": vm.power, "fmod": vm.fmod} {
		library[name] = func(state *lua.LState) int {
			vm.charge(callCost, 0)
			return push(state, numberValue(fn(vm.numberArg(state, 1), vm.numberArg(state, 2))))
		}
	}
	return library
}

func addMathConstants(library *lua.LTable) {
	library.RawSetString("huge", lua.LNumber(math.Inf(1)))
	library.RawSetString("pi", lua.LNumber(math.Pi))
}

// fmod charges for math.Mod, which takes a step for each bit of the quotient.
func (vm *VM) fmod(x, y float64) float64 {
	_, high := math.Frexp(x)
	_, low := math.Frexp(y)
	vm.charge(max(high-low, 0), 0)
	return math.Mod(x, y)
}

func (vm *VM) mathExtreme(beats func(x, best float64) bool) lua.LGFunction {
	return func(state *lua.LState) int {
		best := vm.numberArg(state, 1)
		for n := 2; n <= state.GetTop(); n++ {
			if x := vm.numberArg(state, n); beats(x, best) {
				best = x
			}
		}
		return push(state, numberValue(best))
	}
}

func (vm *VM) mathRandom(state *lua.LState) int {
	vm.charge(callCost, 0)
	low, count := 1, state.GetTop()
	switch count {
	case 0:
		return push(state, lua.LNumber(vm.random.Float64()))
	case 1:
	case 2:
		low = vm.intArg(state, 1)
	default:
		state.RaiseError("wrong number of arguments")
	}
	high := vm.intArg(state, count)
	if high < low {
		state.ArgError(count, "interval is empty")
	}
	return push(state, intValue(low+vm.random.IntN(high-low+1)))
}
