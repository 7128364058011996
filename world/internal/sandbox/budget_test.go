package sandbox

import (
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// cost returns how many instructions a statement is charged, each time that a loop runs it.
func cost(t *testing.T, statement string) int {
	t.Helper()
	r := newRig()
	r.define("left", func(state *lua.LState) int { return push(state, intValue(r.instructions)) })
	result := r.run(t, `
		local yes, no, x, t = true, false, 0, { 1, 2, 3, a = 1 }
		local function nothing() end
		local function twice(_, n) if n < 2 then return n + 1 end end
		local before = left()
		for _ = 1, 100 do `+statement+` end
		return before - left()`)
	if result.Err != nil {
		t.Fatal(result.Err)
	}
	return int(result.Values[0].(lua.LNumber))/100 - 1 // less the loop's own step
}

func TestOnlyWhatRunsIsCounted(t *testing.T) {
	thousand := strings.Repeat("x = x + 1 ", 1000)
	for statement, want := range map[string]int{
		``:                                 0,
		`x = t.a`:                          1,
		`no = x < 0`:                       2,
		`x = yes or 1`:                     2,
		`nothing()`:                        7,
		`repeat until yes`:                 1,
		`while yes do break end`:           2,
		`for _ = 1, 10 do end`:             14,
		`for _ in twice, nil, 0 do end`:    39,
		thousand:                           1000,
		`if yes then ` + thousand + ` end`: 1001,
		`if no then ` + thousand + ` end`:  1,
		strings.Repeat("if no then t.a = 2 end ", 1000): 1000,
	} {
		if got := cost(t, statement); got != want {
			t.Errorf("%.60s: costs %d, want %d", statement, got, want)
		}
	}
}

func TestCodeBeforeAnErrorIsCounted(t *testing.T) {
	if got := cost(t, `pcall(function() local y = 0 `+strings.Repeat("y = y + 1 ", 5000)+` y = y + nil end)`); got < 5000+failureCost {
		t.Errorf("costs %d", got)
	}
}
