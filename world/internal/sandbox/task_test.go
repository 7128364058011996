package sandbox

import (
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// converse answers every question with the same values, until the task ends.
func (r *rig) converse(t *testing.T, source string, answers ...lua.LValue) (questions int, result Result) {
	t.Helper()
	for result = r.run(t, source); result.Suspended != nil && questions < 1000; questions++ {
		r.run(t, `pcall(error) return pcall(type, 1)`) // other tasks run meanwhile
		result = r.Resume(result.Suspended, Budget{}, answers...)
	}
	return questions, result
}

func TestSuspend(t *testing.T) {
	for _, c := range []struct {
		source    string
		questions int
		want      string
	}{
		{`local a, b, c = ask() print(a, b, c)`, 1, "x y nil"},
		{`ask() print((ask()), ask())`, 3, "x x y"},
		{`local function f() return ask() end print(f())`, 1, "x y"},
		{`local function f(n) if n == 0 then return ask() end return f(n - 1) end print(f(500))`, 1, "x y"},
		{`local function f(n) if n == 0 then return ask() end return f(n - 1) .. "" end print(f(200))`, 1, "x"},
		{`print(pcall(ask))`, 1, "true x y"},
		{`print(pcall(pcall, pcall, ask))`, 1, "true true true x y"},
		{`print(pcall(function() return ask() .. select(2, pcall(ask)) .. ask() end))`, 3, "true xxx"},
		{`print(pcall(function() error(ask(), 0) end)) print(ask())`, 2, "false x\nx y"},
		{`print(xpcall(function() error(ask(), 0) end, string.upper))`, 1, "false X"},
		{`local n = 0 pcall(function() n = 1 ask() n = n + 1 ask() error() end) print(n)`, 2, "2"},
		{`local n = 0 for a, b in ask do n = n + 1 if n == 3 then print(a, b) break end end`, 3, "x y"},
		{`print(setmetatable({}, { __call = function() return ask() end })())`, 1, "x y"},
		{`print(pcall(function() ask() error("level", 2) end))`, 1, "false level"},
	} {
		r := newRig()
		questions, result := r.converse(t, c.source, lua.LString("x"), lua.LString("y"))
		if got := r.output(); result.Err != nil || questions != c.questions || got != c.want {
			t.Errorf("%s: asked %d times, printed %q, ended with %v", c.source, questions, got, result.Err)
		}
	}
}

func TestResumeWithNothing(t *testing.T) {
	r := newRig()
	_, result := r.converse(t, `local a, b = ask() print(a, b, select("#", ask()), pcall(ask)) return ask()`)
	if got := r.output(); result.Err != nil || got != "nil nil 0 true" || len(result.Values) != 0 {
		t.Errorf("printed %q, ended with %+v", got, result)
	}
}

func TestTaskThatIsOnlyAGoFunction(t *testing.T) {
	r := newRig()
	task := r.Run(Budget{}, r.env.Get("pcall"), r.env.Get("ask")).Suspended
	result := r.Resume(task, Budget{}, lua.LNumber(4), nil)
	if len(result.Values) != 3 || result.Values[0] != lua.LTrue || result.Values[1] != lua.LNumber(4) || result.Values[2] != lua.LNil {
		t.Errorf("got %+v", result)
	}
	if err := r.Resume(task, Budget{}).Err; err == nil || !strings.Contains(err.Message, "already") {
		t.Errorf("a second Resume gave %v", err)
	}
}

func TestSuspendIsRefused(t *testing.T) {
	r := newRig()
	r.define("require", func(state *lua.LState) int { return push(state, r.Call(state, state.Get(1))) })
	for source, inside := range map[string]string{
		`return setmetatable({}, { __index = ask }).x`:                                   "a metamethod",
		`setmetatable({}, { __newindex = function() ask() end }).x = 1`:                  "a metamethod",
		`return setmetatable({}, { __concat = function() return ask() end }) .. ""`:      "a metamethod",
		`return -setmetatable({}, { __unm = function() assert(pcall(ask)) end })`:        "a metamethod",
		`ask() table.sort({ 1, 2 }, ask)`:                                                "a call made by 'sort'",
		`("x"):gsub(".", function() return ask() end)`:                                   "a call made by 'gsub'",
		`tostring(setmetatable({}, { __tostring = ask }))`:                               "a call made by 'tostring'",
		`require(function() assert(pcall(ask)) end)`:                                     "a call made by 'require'",
		`assert(xpcall(error, ask))`:                                                     "an error handler",
		`assert(xpcall(function() ask() error() end, ask))`:                              "an error handler",
		`assert(pcall(function() ask() table.sort({ 1, 2 }, function() ask() end) end))`: "a call made by 'sort'",
	} {
		_, result := r.converse(t, source)
		if want := "ask cannot wait inside " + inside; result.Err == nil || !strings.HasSuffix(result.Err.Message, want) {
			t.Errorf("%s: got %v, want %q", source, result.Err, want)
		}
	}
}

func TestEachResumeHasItsOwnBudget(t *testing.T) {
	r := newRig()
	small := Budget{Instructions: 1500}
	result := r.Run(small, r.load(t, "test.lua", "pcall(function()\nfor _ = 1, 5 do for _ = 1, 1000 do end ask() end\nwhile true do end end) print('on')"))
	for range 5 {
		if result.Suspended == nil {
			t.Fatalf("ended early: %+v", result)
		}
		result = r.Resume(result.Suspended, small)
	}
	if err := result.Err; err == nil || !err.Limit || err.Line != 3 || !strings.Contains(err.Message, "1500") || r.output() != "" {
		t.Errorf("got %+v", result)
	}
}

func TestHostLimits(t *testing.T) {
	r := newRig()
	r.define("work", func(state *lua.LState) int { r.Charge(state, state.CheckInt(1), state.CheckInt(2)); return 0 })
	r.define("text", func(state *lua.LState) int { r.CheckString(state, state.CheckInt(1)); return 0 })
	r.define("flood", func(state *lua.LState) int { r.Exceed(state, "more than %d timers", 9); return 0 })
	r.define("careless", func(state *lua.LState) int {
		defer func() { _ = recover() }()
		r.Exceed(state, "swallowed")
		return 0
	})
	r.prints(t, `work(1e6, 1e6) text(2^20) print("fits")`, "fits")
	for call, want := range map[string]string{
		"work, 6e6, 0": instructionLimit, "work, 0, 4e7": memoryLimit, "text, 2^20 + 1": stringLimit,
		"flood": "more than 9 timers", "careless": "swallowed",
	} {
		err := r.run(t, "\nreturn pcall("+call+")").Err
		if err == nil || !err.Limit || err.Line != 2 || !strings.HasPrefix(err.Message, want) {
			t.Errorf("%s: got %v, want %q", call, err, want)
		}
	}
}

func TestRunWithinRun(t *testing.T) {
	r := newRig()
	r.define("apart", func(state *lua.LState) int {
		return push(state, lua.LString(r.Run(Budget{Instructions: 100}, state.Get(1)).Err.Error()[:30]))
	})
	r.prints(t, `print(apart(function() while true do end end)) for _ = 1, 1000 do end`, "test.lua:1: instruction limit ")
}

func TestOverflowAtATailCall(t *testing.T) {
	r := newRig()
	locals := "local _" + strings.Repeat(", _", 189)
	r.fails(t, `local function wide() `+locals+` end
		local function hop() return wide() end
		local function fill(...) hop() fill(...) end
		fill(unpack({}, 1, 150))`, tooManyValues)
}

func TestCallIsBounded(t *testing.T) {
	r := newRig()
	r.define("again", func(state *lua.LState) int { return push(state, r.Call(state, r.env.Get("again"))) })
	r.fails(t, `pcall(again)`, "test.lua:1: "+stackLimit)
}
