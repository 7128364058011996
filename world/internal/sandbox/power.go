package sandbox

import "math"

// Go's Pow, Exp and Log can be off in the last digits, where C's are not:
// math.Pow(100, 1.5) is just under 1000, so its floor is 999. These work to
// about twice the precision and round once.

// powerCost is what one of them is charged, in instructions.
const powerCost = 30

// wide is a number held as a float64 and what that leaves over.
type wide struct{ high, low float64 }

// Go's constants are exact, so the subtractions give what rounding them loses.
var (
	ln2    = wide{math.Ln2, math.Ln2 - 0x1.62e42fefa39efp-1}
	log10E = wide{math.Log10E, math.Log10E - 0x1.bcb7b1526e50ep-2}
)

func (a wide) plus(b wide) wide {
	sum := a.high + b.high
	fromB := sum - a.high
	return normalize(sum, (a.high-(sum-fromB))+(b.high-fromB)+a.low+b.low)
}

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high) // the conversion forbids fusing it with what follows
	return normalize(product, math.FMA(a.high, b.high, -product)+a.high*b.low+a.low*b.high)
}

func normalize(large, small float64) wide {
	high := large + small
	return wide{high, small - (high - large)}
}

// inverseFactorials are the coefficients of the series for exp. Up to 18!,
// factorials are exact.
var inverseFactorials = func() (terms [19]wide) {
	factorial := 1.0
	for n := range terms {
		factorial *= float64(max(n, 1))
		terms[n] = wide{1 / factorial, math.FMA(-1/factorial, factorial, 1) / factorial}
	}
	return terms
}()

// wideExp takes out a power of two, which leaves the series little to do.
func wideExp(x wide) wide {
	twos := math.Round(x.high / math.Ln2)
	rest := x.plus(ln2.times(wide{high: -twos}))
	var sum wide
	for n := len(inverseFactorials) - 1; n >= 0; n-- {
		sum = sum.times(rest).plus(inverseFactorials[n])
	}
	return wide{math.Ldexp(sum.high, int(twos)), math.Ldexp(sum.low, int(twos))}
}

// wideLog improves Go's answer by one step of Newton's method.
func wideLog(x float64) wide {
	guess := math.Log(x)
	return wideExp(wide{high: -guess}).times(wide{high: x}).plus(wide{high: -1}).plus(wide{high: guess})
}

// isOrdinary reports whether x is positive and far from overflow and underflow.
func isOrdinary(x float64) bool { return x > 1e-280 && x < 1e280 }

func (vm *VM) power(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	vm.charge(allocateCost, 0)
	rough := math.Pow(x, y)
	exact := y == 0.5 || y >= 0 && y == math.Trunc(y) && x == math.Trunc(x) && math.Abs(rough) < 1<<53
	if exact || !isOrdinary(math.Abs(x)) || !isOrdinary(math.Abs(rough)) || math.IsInf(y, 0) || math.Abs(x) == 1 {
		return rough
	}
	vm.charge(2*powerCost, 0)
	return math.Copysign(wideExp(wideLog(math.Abs(x)).times(wide{high: y})).high, rough)
}

func (vm *VM) exp(x float64) float64 {
	if rough := math.Exp(x); !isOrdinary(rough) {
		return rough
	}
	vm.charge(powerCost, 0)
	return wideExp(wide{high: x}).high
}

// logarithm returns the function that multiplies the natural logarithm by scale.
func (vm *VM) logarithm(scale wide) func(float64) float64 {
	return func(x float64) float64 {
		if !isOrdinary(x) {
			return math.Log(x) * scale.high
		}
		vm.charge(powerCost, 0)
		return wideLog(x).times(scale).high
	}
}
