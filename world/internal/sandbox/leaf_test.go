package sandbox

import "testing"

func TestResultsOfLeaves(t *testing.T) {
	for source, want := range map[string]string{
		`local a, b, c, d = ("ab"):byte(1, 2) print(a, b, c, d)`:      "97 98 nil nil",
		`local a, b = (("ab"):byte(1, 2)) print(a, b)`:                "97 nil",
		`local a = (""):byte() print(a, (""):byte())`:                 "nil",
		`local a = 1 type(a) local b = 2 print(a, b)`:                 "1 2",
		`print(math.max(("abc"):byte(1, -1)), select(2, 1, 2, 3))`:    "99 2 3",
		`print(#{ ("x"):rep(3000):byte(1, -1) })`:                     "3000",
		`local function f() return math.modf(1.5) end print(f())`:     "1 0.5",
		`for n in tonumber, "7" do print(n) break end`:                "7",
		`print(pcall(function() local s = ("x"):rep() return s end))`: "false test.lua:1: bad argument #1 to 'rep' (number expected, got no value)",
	} {
		newRig().prints(t, source, want)
	}
}
