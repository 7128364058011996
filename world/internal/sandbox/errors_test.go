package sandbox

import (
	"fmt"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func errorRig(t *testing.T) *rig {
	t.Helper()
	r := newRig()
	r.Library = func(file string) bool { return strings.HasPrefix(file, "lib/") }
	r.define("raise", func(state *lua.LState) int { state.RaiseError("no room %q", "attic"); return 0 })
	r.define("check", func(state *lua.LState) int { state.CheckString(2); return 0 })
	r.define("crash", func(state *lua.LState) int { return []int{}[state.GetTop()] })
	r.define("where", func(state *lua.LState) int {
		file, line := r.Where(state)
		return push(state, lua.LString(fmt.Sprint(file, "@", line)))
	})
	library := r.load(t, "lib/std.lua", `std = { check = check }
		function std.index(x) return x.name end
		function std.blameCaller() error("bad exit", 2) end
		function std.rethrow(f) error(select(2, pcall(f)), 0) end
		function std.where() return where() end`)
	if err := r.Run(Budget{}, library).Err; err != nil {
		t.Fatal(err)
	}
	return r
}

func TestErrorsAreClean(t *testing.T) {
	r := errorRig(t)
	for source, want := range map[string]string{
		"\nerror('boom')":                            "test.lua:2: boom",
		"\nerror('boom', 0)":                         "test.lua:2: boom",
		"\nerror('at 10:30: lunch', 0)":              "test.lua:2: at 10:30: lunch",
		"\nerror({})":                                "test.lua:2: error raised with a table value",
		"\nerror()":                                  "test.lua:2: error raised with a nil value",
		"\nassert(nil)":                              "test.lua:2: assertion failed!",
		"\nraise()":                                  `test.lua:2: no room "attic"`,
		"\nreturn raise()":                           `test.lua:2: no room "attic"`,
		"\ncheck(1, {})":                             "test.lua:2: bad argument #2 to 'check' (string expected, got table)",
		"\nstd:check({})":                            "test.lua:2: bad argument #1 to 'check' (string expected, got table)",
		"\nstd:snd()":                                "test.lua:2: attempt to call method 'snd' (a nil value)",
		"\nfor _ in std do end":                      "test.lua:2: attempt to loop over a table value (use pairs or ipairs)",
		"\nstd.index()":                              "test.lua:2: attempt to index local 'x' (a nil value)",
		"\nreturn std.index()":                       "test.lua:2: attempt to index local 'x' (a nil value)",
		"\nstd.blameCaller()":                        "test.lua:2: bad exit",
		"std.rethrow(function()\nx() end)":           "test.lua:2: attempt to call global 'x' (a nil value)",
		"\nstd.rethrow(std.index)":                   "test.lua:2: attempt to index local 'x' (a nil value)",
		"local function f() error('up', 2) end\nf()": "test.lua:2: up",
		"\nerror(setmetatable({}, { __tostring = function() return 'own' end }))": "test.lua:2: own",
		"\nerror(setmetatable({}, { __tostring = ask }))":                         "test.lua:2: error raised with a table value",
		"\nerror(('é'):rep(5000))":                                                "test.lua:2: " + strings.Repeat("é", 1000) + "...",
	} {
		if err := r.run(t, source).Err; err == nil || err.Error() != want || err.Limit {
			t.Errorf("%q:\n got %v\nwant %s", source, err, want)
		}
	}
}

func TestLibraryIsBlamedWhenAlone(t *testing.T) {
	r := errorRig(t)
	index := r.run(t, `return std.index`).Values[0]
	if err := r.Run(Budget{}, index).Err; err == nil || err.File != "lib/std.lua" || err.Line != 2 {
		t.Errorf("got %v", err)
	}
	r.prints(t, "\n\nprint(std.where(), select(2, pcall(std.where)))", "test.lua@3 test.lua@3")
	if file, _ := r.Where(r.State()); file != "" {
		t.Errorf("between tasks, Where gave %q", file)
	}
}

func TestTraceback(t *testing.T) {
	err := errorRig(t).run(t, `local function dig(n)
		if n == 0 then std.index() end
		dig(n - 1)
	end
	table.sort({ 1, 2 }, function() dig(3) end)`).Err
	const want = `stack traceback:
	lib/std.lua:2: in function 'index'
	test.lua:2: in function 'dig'
	test.lua:3: in function 'dig' (3 times)
	test.lua:5: in the function at line 5
	[built-in]: in function 'sort'
	test.lua:5: in main chunk`
	if err == nil || err.Traceback != want {
		t.Errorf("got %#v", err)
	}
}

func TestGoPanicEndsTheTask(t *testing.T) {
	r := errorRig(t)
	for _, source := range []string{"\ncrash()", "\npcall(crash) print('on')", "ask() pcall(function() ask()\ncrash() end) print('on')"} {
		_, result := r.converse(t, source)
		err := result.Err
		if err == nil || !strings.HasPrefix(err.Error(), "test.lua:2: internal error: runtime error: index out of range") ||
			strings.Contains(err.Message, "\n") || !strings.Contains(err.Traceback, "errors_test.go") || r.output() != "" {
			t.Errorf("%q: got %#v", source, err)
		}
	}
}

func TestRunningWhatIsNotAFunction(t *testing.T) {
	for _, value := range []lua.LValue{nil, lua.LNil, lua.LNumber(1)} {
		if err := New(1).Run(Budget{}, value).Err; err == nil || err.Error() != "attempt to call a value that is not a function" {
			t.Errorf("%v: got %v", value, err)
		}
	}
}
