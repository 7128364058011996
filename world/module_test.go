package world_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world"
)

// withModule returns the settings of a game that has functions in the global m.
func withModule(t *testing.T, functions map[string]world.Function, script string) world.Config {
	return inTempDir(t, world.Config{Starter: gameOf(script), Modules: []world.Module{{Name: "m", Functions: functions}}})
}

const showValues = `
local function show(value)
  if type(value) == "string" then return "'" .. value .. "'" end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, item in pairs(value) do parts[#parts + 1] = show(key) .. "=" .. show(item) end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end
local function show_all(...)
  local parts = {}
  for i = 1, select("#", ...) do parts[i] = show((select(i, ...))) end
  return table.concat(parts, " ")
end
local cycle = {}
cycle[1] = cycle
local cases = {}
mud.command("case <n>", function(player, args)
  mud.get("hall").last = args.n
  player:send(show_all(cases[tonumber(args.n)](player)))
end)
`

// evaluate runs each case's Lua expression in a command, and wants its values or its
// failure. A failure must also roll the command back.
func evaluate(t *testing.T, functions map[string]world.Function, cases [][2]string) *host {
	script := showValues
	for i, c := range cases {
		script += fmt.Sprintf("cases[%d] = function(player) return %s end\n", i, c[0])
	}
	script += `mud.command("catch <name> <text>", function(_, args) pcall(m[args.name], args.text) end)`
	h := startHost(t, withModule(t, functions, script))
	p := h.join()
	for i, c := range cases {
		t.Run(c[0], func(t *testing.T) {
			p.t = t
			p.want(fmt.Sprint("case ", i), c[1])
			committed := p.do("field last") == fmt.Sprint(i)
			if committed == strings.HasPrefix(c[1], "failed: ") {
				t.Errorf("committed: %v", committed)
			}
		})
	}
	return h
}

func TestACallReadsArguments(t *testing.T) {
	t.Parallel()
	evaluate(t, map[string]world.Function{
		"has":    func(c *world.Call) (any, error) { return c.Has(c.Int(1)), nil },
		"string": func(c *world.Call) (any, error) { return c.String(1), nil },
		"number": func(c *world.Call) (any, error) { return c.Number(1), nil },
		"int":    func(c *world.Call) (any, error) { return c.Int(1), nil },
		"bool":   func(c *world.Call) (any, error) { return c.Bool(1), nil },
		"value":  func(c *world.Call) (any, error) { return fmt.Sprintf("%T %[1]v", c.Value(1)), nil },
		"before": func(c *world.Call) (any, error) { return c.String(-1), nil },
	}, [][2]string{
		{`m.has(2, false)`, `true`},
		{`m.has(2, nil)`, `false`},
		{`m.has(2)`, `false`},
		{`m.has(0)`, `false`},
		{`m.has(-1)`, `false`},
		{`m.before("a")`, `failed: bad argument #-1 to 'before': string expected, got no value`},
		{`m.string("a")`, `'a'`},
		{`m.string(1.5)`, `'1.5'`},
		{`m.string("\0\255") == "\0\255"`, `true`},
		{`m.string()`, `failed: bad argument #1 to 'string': string expected, got no value`},
		{`m.string(nil)`, `failed: string expected, got nil`},
		{`m:string()`, `failed: string expected, got table`},
		{`m.string(player)`, `failed: string expected`},
		{`m.number(-2.5)`, `-2.5`},
		{`m.number("0x10")`, `16`},
		{`m.number("ten")`, `failed: number expected, got string`},
		{`m.number(true)`, `failed: number expected, got boolean`},
		{`m.int("-7")`, `-7`},
		{`m.int(1.5)`, `failed: whole number expected, got 1.5`},
		{`m.int(2^60)`, `failed: whole number expected`},
		{`m.int(0/0)`, `failed: whole number expected`},
		{`m.int(1/0)`, `failed: whole number expected`},
		{`m.int({})`, `failed: number expected, got table`},
		{`m.bool(0), m.bool(""), m.bool(false), m.bool(nil), m.bool()`, `true true false false false`},
		{`m.value()`, `'<nil> <nil>'`},
		{`m.value(false), m.value(2), m.value("2")`, `'bool false' 'float64 2' 'string 2'`},
		{`m.value({ 1, { a = "b" } })`, `'[]interface {} [1 map[a:b]]'`},
		{`m.value({ [1] = 1, [3] = 3 })`, `'map[string]interface {} map[1:1 3:3]'`},
		{`m.value({})`, `'map[string]interface {} map[]'`},
		{`m.value(mud.get("hall"))`, `'string hall'`},
		{`(function() player.bag = { "x" } return m.value(player.bag) end)()`, `'[]interface {} [x]'`},
		{`m.value({ print })`, `failed: a function cannot be given to value`},
		{`m.value(0/0)`, `failed: cannot be given to value`},
		{`m.value(cycle)`, `failed: cyclic`},
	})
}

func TestAFunctionReturnsAnySortOfValue(t *testing.T) {
	t.Parallel()
	type forecast struct {
		Sky    string `json:"sky"`
		Winds  []int
		hidden bool
	}
	cycle := []any{nil}
	cycle[0] = cycle
	functions, cases := map[string]world.Function{}, [][2]string{}
	for name, c := range map[string]struct {
		result any
		want   string
	}{
		"nothing":     {nil, `nil`},
		"no":          {false, `false`},
		"int":         {-3, `-3`},
		"uint8":       {uint8(200), `200`},
		"int64":       {int64(1) << 40, `1099511627776`},
		"big":         {int64(1)<<53 + 1, `failed: 9007199254740993 is too large to be exact`},
		"big_inside":  {[]uint64{1<<53 + 1}, `failed: too large to be exact`},
		"error_first": {errors.New("oops"), `failed: an error is the second result`},
		"float":       {0.25, `0.25`},
		"float32":     {float32(0.5), `0.5`},
		"text":        {"{red}%s", `'{red}%s'`},
		"bytes":       {[]byte("raw"), `'raw'`},
		"strings":     {[]string{"a", "b"}, `{1='a',2='b'}`},
		"holes":       {[]any{1, nil, true}, `{1=1,3=true}`},
		"map":         {map[string]any{"a": []any{}, "b": nil}, `{'a'={}}`},
		"typed_map":   {map[string]int{"a": 1}, `{'a'=1}`},
		"struct":      {&forecast{"grey", []int{4}, true}, `{'Winds'={1=4},'sky'='grey'}`},
		"nil_pointer": {(*forecast)(nil), `nil`},
		"time":        {time.Unix(0, 0).UTC(), `'1970-01-01T00:00:00Z'`},
		"channel":     {make(chan int), `failed: channel returned what Lua cannot hold`},
		"cycle":       {cycle, `failed: cyclic`},
		"huge":        {strings.Repeat("x", 1<<20+1), `failed: string limit exceeded`},
	} {
		functions[name] = func(*world.Call) (any, error) { return c.result, nil }
		cases = append(cases, [2]string{"m." + name + "()", c.want})
	}
	evaluate(t, functions, cases)
}

// mishaps are the ways in which a function, or the work that it waits for, can go wrong.
var mishaps = map[string]func() (any, error){
	"refuse":  func() (any, error) { return "ignored", world.Refusal("not found") },
	"wrapped": func() (any, error) { return nil, fmt.Errorf("looking: %w", world.Refusal("not found")) },
	"fail":    func() (any, error) { return "ignored", errors.New("100% broken") },
	"panic":   func() (any, error) { panic("oh dear") },
	"exit":    func() (any, error) { runtime.Goexit(); return nil, nil },
}

func TestAFunctionRefusesFailsAndPanics(t *testing.T) {
	t.Parallel()
	var kept *world.Call
	evaluate(t, map[string]world.Function{
		"now":  func(c *world.Call) (any, error) { return mishaps[c.String(1)]() },
		"keep": func(c *world.Call) (any, error) { kept = c; return c.Int(1), nil },
		"use":  func(*world.Call) (any, error) { return kept.Has(1), nil },
	}, [][2]string{
		{`m.now("refuse")`, `nil 'not found'`},
		{`m.now("wrapped")`, `nil 'not found'`},
		{`m.now("fail")`, `failed: game.lua:24: 100% broken`},
		{`(pcall(m.now, "fail"))`, `false`},
		{`m.now("panic")`, `failed: oh dear`},
		{`(pcall(m.now, "panic"))`, `failed: oh dear`},
		{`m.keep(1), m.use()`, `failed: used after its function had returned`},
		{`pcall(m.keep), m.use()`, `failed: used after its function had returned`},
	})
}

func TestChargeEndsATask(t *testing.T) {
	t.Parallel()
	evaluate(t, map[string]world.Function{
		"charge": func(c *world.Call) (any, error) {
			c.Charge(c.Int(1), c.Int(2))
			return "paid", nil
		},
		"most": func(c *world.Call) (any, error) {
			c.Charge(math.MaxInt, math.MaxInt)
			return "paid", nil
		},
		"dodge": func(c *world.Call) (any, error) {
			defer func() { _ = recover() }()
			c.Charge(6e6, 0)
			return "paid", nil
		},
	}, [][2]string{
		{`m.charge(3e6, 2e7)`, `'paid'`},
		{`m.charge(3e6, 0), m.charge(3e6, 0)`, `failed: instruction limit exceeded`},
		{`m.charge(0, 4e7)`, `failed: memory limit exceeded`},
		{`m.charge(-1e9, -1e9), m.charge(6e6, 0)`, `failed: instruction limit exceeded`},
		{`pcall(m.charge, 6e6, 0)`, `failed: instruction limit exceeded`},
		{`m.most()`, `failed: limit exceeded`},
		{`m.dodge()`, `failed: instruction limit exceeded`},
	})
}

func TestBadModulesAreRefused(t *testing.T) {
	t.Parallel()
	fine := func(*world.Call) (any, error) { return nil, nil }
	cfg := inTempDir(t, world.Config{Starter: gameOf("")})
	for want, modules := range map[string][]world.Module{
		`got ""`:                     {{}},
		`got "my-dice"`:              {{Name: "my-dice"}},
		`got "a, b"`:                 {{Name: "a, b"}},
		`got "end"`:                  {{Name: "end"}},
		`mud needs another name`:     {{Name: "mud"}},
		`string needs another name`:  {{Name: "string"}},
		`require needs another name`: {{Name: "require"}},
		`twin needs another name`:    {{Name: "twin"}, {Name: "twin"}},
		`cannot use: "2d6"`:          {{Name: "dice", Functions: map[string]world.Function{"2d6": fine}}},
		`cannot use: "repeat"`:       {{Name: "dice", Functions: map[string]world.Function{"repeat": fine}}},
		`dice.roll is nil`:           {{Name: "dice", Functions: map[string]world.Function{"roll": nil}}},
	} {
		cfg.Modules = modules
		_, err := world.Open(cfg) // a failure must also let go of the database, for the next
		wantError(t, err, want)
	}
}

// waitFor returns a function that waits for work.
func waitFor(work func(ctx context.Context, text string) (any, error)) world.Function {
	return func(c *world.Call) (any, error) {
		text := c.String(1)
		return c.Wait(func(ctx context.Context) (any, error) { return work(ctx, text) })
	}
}

// actOn returns a function that acts after the commit.
func actOn(action func(ctx context.Context, text string)) world.Function {
	return func(c *world.Call) (any, error) {
		text := c.String(1)
		c.AfterCommit(func(ctx context.Context) { action(ctx, text) })
		return nil, nil
	}
}

func TestAGameDoesNotStartWithoutAModuleThatItUses(t *testing.T) {
	t.Parallel()
	const uses = `mud.command("roll", function(player) player:send(m.roll()) end)`
	cfg := withModule(t, map[string]world.Function{"roll": func(*world.Call) (any, error) { return 4, nil }}, uses)
	must(t, startHost(t, cfg).Close())

	cfg.Modules = nil
	h := openHost(t, cfg)
	wantError(t, h.Start(h.server), "the game uses the module m, which this program was built without")
	must(t, h.Close())

	cfg.Scripts = t.TempDir()
	must(t, os.CopyFS(cfg.Scripts, gameOf(`local m = {} mud.command("roll", function(player) player:send(#m) end)`)))
	startHost(t, cfg).join().want("roll", "0")
}

func TestCheckKnowsSlipsWithAModule(t *testing.T) {
	t.Parallel()
	cfg := withModule(t, map[string]world.Function{"roll": func(*world.Call) (any, error) { return 4, nil }}, "")
	for script, want := range map[string]string{
		`mud.command("roll", function(player) player:send(m:roll()) end)`: "'roll' is not a method",
		`m = {}`: "assigning the global 'm' hides the built-in table",
	} {
		cfg.Scripts = t.TempDir()
		must(t, os.CopyFS(cfg.Scripts, gameOf(script)))
		var out strings.Builder
		must(t, world.Check(cfg, &out))
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s: got %q", script, out.String())
		}
	}
}
