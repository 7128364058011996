package sandbox

import (
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestAllowList(t *testing.T) {
	const list = `local function names(t) local all = {} for name in pairs(t) do all[#all + 1] = name end
		table.sort(all) return table.concat(all, " ") end `
	r := newRig()
	r.prints(t, list+`print(names(_G))`, "_G _VERSION ask assert error getmetatable ipairs math next pairs pcall print "+
		"rawequal rawget rawset select setmetatable string table tonumber tostring type unpack xpcall")
	r.prints(t, list+`print(names(string))`, "byte char find format gmatch gsub len lower match rep reverse sub upper")
	r.prints(t, list+`print(names(table))`, "concat foreach foreachi getn insert maxn remove sort")
}

func TestEnvironmentsAreSeparate(t *testing.T) {
	r := newRig()
	first, second := r.env, r.NewEnv()
	second.Set("print", first.Get("print"))
	r.prints(t, `mine, string.upper, string.extra, math.pi, table.concat = 1, nil, string.lower, 3, nil
		print(("Ab"):upper(), ("Ab"):extra(), ("").__index, getmetatable(""), getmetatable(_G), getmetatable(1))`,
		"AB ab nil false false nil")
	r.env = second
	r.prints(t, `print(mine, string.upper("a"), ("").extra, math.pi > 3, table.concat({ 1, 2 }))`, "nil A nil true 12")
	r.fails(t, `setmetatable("", {})`, "table expected, got string")
	r.fails(t, `setmetatable(_G, nil)`, "protected metatable")
}

func TestHostMetatablesAreHidden(t *testing.T) {
	r := newRig()
	r.env.Set("thing", &lua.LUserData{Metatable: r.State().NewTable()})
	r.prints(t, `print(getmetatable(thing))`, "false")
	r.fails(t, `setmetatable(thing, {})`, "table expected, got userdata")
}

func TestSeal(t *testing.T) {
	r := newRig()
	r.prints(t, `old = 1 _G[1] = "one" _G[2] = "two"`, "")
	r.env.Seal(true)
	for _, source := range []string{
		`new = 1`, `old = 2`, `old = nil`, `function new() end`, `local a a, old = 1, 2`, `_G.old = 2`, `_G["new"] = 2`,
		`rawset(_G, "old", 2)`, `table.insert(_G, 1, 0)`, `table.remove(_G, 1)`, `setmetatable({}, { __newindex = _G }).old = 2`,
	} {
		r.fails(t, source, "use a local, or an entity's field")
	}
	r.fails(t, "\nscore = 1", "test.lua:2: cannot assign to global 'score'")
	r.env.Set("hosted", lua.LTrue)
	r.prints(t, `print(old, new, hosted, unpack(_G))`, "1 nil true one two")
	r.env.Seal(false)
	r.prints(t, `old = 3`, "")
	if got := r.env.Get("old"); got != lua.LNumber(3) {
		t.Errorf("old is %v", got)
	}
}

func TestDiceAreSeeded(t *testing.T) {
	roll := func(seed uint64, source string) string {
		vm := New(seed)
		chunk, err := Compile("dice.lua", source+` return math.random(1e9) .. " " .. math.random()`)
		if err != nil {
			t.Fatal(err)
		}
		return vm.Run(Budget{}, vm.NewEnv().Load(chunk)).Values[0].String()
	}
	if a, b, c := roll(1, ""), roll(1, "math.randomseed(5)"), roll(2, ""); a != b || a == c {
		t.Errorf("seeds 1, 1 and 2 gave %q, %q and %q", a, b, c)
	}
	r := newRig()
	r.prints(t, `local seen = {} for _ = 1, 200 do seen[math.random(-1, 1)] = true end
		print(seen[-2], seen[-1], seen[0], seen[1], seen[2])`, "nil true true true nil")
	r.fails(t, `math.random(0)`, "interval is empty")
}

// TestDifferences pins what docs/lua.md lists as differing from Lua 5.1.
func TestDifferences(t *testing.T) {
	r := newRig()
	r.prints(t, `print(0 / 0, -(0 / 0), 0 * -1, tonumber("nan"), tonumber("inf"), tonumber("-f", 16))`, "nan nan 0 nil nil -15")
	r.prints(t, `for k in pairs({ z = 1, "a", m = 2, [0] = 3, "b" }) do print(k) end`, "1\n2\nz\nm\n0")
	r.prints(t, `local t = { "bb", "c", "aa", "a" } table.sort(t, function(a, b) return #a < #b end) print(unpack(t))`, "c a bb aa")
	r.prints(t, `print((function(...) return arg end)(1), ("a\0b"):gsub("\0", "-"))`, "nil a-b 1")
	r.fails(t, `("abc"):match("x[")`, "malformed pattern")
	r.fails(t, `("a"):gsub("a", "100%")`, "write %% for a percent sign")
	r.fails(t, `("%d"):format(1 / 0)`, "number has no integer representation")
	r.fails(t, `("a"):find(("a?"):rep(201))`, "pattern too complex")
	r.fails(t, `("%100d"):format(1)`, "the limit is 99")
}

func TestListsGoOnPastTheListPart(t *testing.T) {
	r := newRig()
	result := r.Run(loadingBudget, r.load(t, "test.lua", `
		local t, n = {}, 2^18 + 5
		for i = 1, n - 10 do t[i] = i end
		for i = n - 9, n do table.insert(t, i) end
		table.insert(t, n - 8, 0)
		local removed, last = table.remove(t, n - 8), 0
		for i in ipairs(t) do last = i end
		print(#t - n, last - n, removed, t[n] - n, next(t, n - 6) - n)`))
	if got := r.output(); result.Err != nil || got != "0 0 0 0 -5" {
		t.Errorf("printed %q, ended with %v", got, result.Err)
	}
}
