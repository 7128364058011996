package sandbox

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestRefusals(t *testing.T) {
	names := func(n int) string { return "a" + strings.Repeat(", a", n-1) }
	for source, want := range map[string]string{
		"x = 1\ny = = 2":                   "2: syntax error near '='",
		"x = 1\nx + 1":                     "2: syntax error near '+'",
		"if x\n  f()\nend":                 "2: syntax error near 'f'",
		"x = = 1\nend":                     "1: syntax error near '='",
		"function f()\n  if x then\nend\n": "3: 'end' expected (to close 'function' at line 1) before the end of the file",
		"f({\n  a = 1,\n)":                 "3: '}' expected (to close '{' at line 1) before ')'",
		"f()\nend":                         "2: 'end' has nothing to close",
		"x = 1\ny =":                       "2: the file ends in the middle of a statement",
		"x = 1\r\ny = 'abc\r\n":            "2: unterminated string near 'abc'",
		"x = 1\ny = [[abc\n\n":             "2: unterminated multiline string near 'abc'",
		"\n--[[ open\n\n":                  "2: unfinished long comment",
		"\nif a != b then end":             "2: unexpected '!' (write ~= for",
		"\nx = 1e":                         "2: malformed number",
		"\ngoto done":                      "2: goto and labels are not part of Lua 5.1",
		"\n::done::":                       "2: goto and labels are not part of Lua 5.1",
		"\nbreak":                          "2: no loop to break",
		"while x do f(function()\nbreak end) end": "2: no loop to break",
		"function f()\nreturn ... end":            "2: cannot use '...' outside a vararg function",
		"\nlocal " + names(201):                   "2: too many local variables in one function (the limit is 200)",
		"\n" + names(251) + " = 1":                "2: too many variables in one assignment",
		"\nf(" + names(250) + ")":                 "2: too many values at once",
		"\nif x then " + strings.Repeat("f(1, 2, 3, 4, 5, 6, 7, 8) ", 14000) + "end": "2: this block is too long",
		strings.Repeat(" ", 16<<20+1): "1: the file is too big (the limit is 16 MiB)",
	} {
		_, err := Compile("bad.lua", source)
		var refusal *Error
		if !errors.As(err, &refusal) || !strings.HasPrefix(err.Error(), "bad.lua:"+want) {
			t.Errorf("%.80q:\n got %v\nwant %s", source, err, want)
		}
	}
}

func TestGlobalsAreListed(t *testing.T) {
	chunk, err := Compile("a.lua", `local own = first
		function second(own) third, own.field = own, fourth end
		local first = function() return first end
		return first, own:method()`)
	if err != nil {
		t.Fatal(err)
	}
	want := []Global{
		{Name: "first", Line: 1},
		{Name: "fourth", Line: 2, InFunction: true},
		{Name: "third", Line: 2, Assigned: true, InFunction: true},
		{Name: "second", Line: 2, Assigned: true},
		{Name: "first", Line: 3, InFunction: true},
	}
	if !slices.Equal(chunk.Globals, want) {
		t.Errorf("got %+v", chunk.Globals)
	}
}

func TestConstructorsOfEverySize(t *testing.T) {
	r := newRig()
	for _, size := range []int{0, 1, 15, 16, 17, 49, 50, 51, 100, 26000} {
		var items strings.Builder
		for i := range size {
			fmt.Fprint(&items, i+1, ",")
		}
		r.prints(t, fmt.Sprintf(`local function more() return %d + 1, %[1]d + 2 end
			for _, t in ipairs({ { %s more() }, { %[2]s a = more(), b = more() } }) do
				for i, v in ipairs(t) do assert(i == v) end
				print(#t - %[1]d)
			end`, size, &items), "2\n0")
	}
}

func TestLongButReasonableSource(t *testing.T) {
	r := newRig()
	r.prints(t, `print(#(`+strings.Repeat(`"ab" .. `, 900)+`""))`, "1800")
	r.prints(t, `print(`+strings.Repeat(`1 + `, 900)+`0)`, "900")
	r.prints(t, `if x then `+strings.Repeat(`elseif x then `, 900)+`else print("last") end`, "last")
	r.prints(t, strings.Repeat(`math.abs(1 + 1) x = -1 .. "" `, 3000)+`print(x)`, "-1")
}

// The file has 100,000 constructors, and more constants than an instruction can name.
func TestDataFile(t *testing.T) {
	var source strings.Builder
	source.WriteString("local rows = {\n")
	for i := range 100_000 {
		fmt.Fprintf(&source, "{%d,%[1]d.5,'r%[1]d'},\n", i)
	}
	source.WriteString("} last = rows[#rows]\nprint(#rows, last[3]:upper(), last[2])\nunheard.of()")
	r := newRig()
	err := r.Run(loadingBudget, r.load(t, "data.lua", source.String())).Err
	if got := r.output(); got != "100000 R99999 99999.5" {
		t.Errorf("printed %q", got)
	}
	if err == nil || err.Error() != "data.lua:100004: attempt to index global 'unheard' (a nil value)" {
		t.Errorf("ended with %v", err)
	}
}

// Damaged programs are refused or run, but never upset the compiler or the interpreter.
func TestDamagedPrograms(t *testing.T) {
	ran := 0
	for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
		d := dice{rand.New(rand.NewPCG(uint64(seed), 1))}
		g := &generator{dice: d, names: []string{"a", "b", "c", "g1"}}
		words := strings.Fields(g.protected(2))
		words[d.IntN(len(words))] = d.pick(words[d.IntN(len(words))], "", "nil", "\x00", "[[", "--[[", "'", "0x", "...", "\n")
		source := prelude + strings.Join(words, " ")
		chunk, err := Compile("test.lua", source)
		var failure *Error
		if errors.As(err, &failure); err == nil {
			r := newRig()
			failure = r.Run(Budget{Instructions: 100_000}, r.env.Load(chunk)).Err
			ran++
		}
		if failure != nil && (failure.Line < 1 || strings.Contains(failure.Message, "internal error")) {
			t.Errorf("seed %d: %v\n%s", seed, failure, source)
		}
	}
	if ran == 0 {
		t.Error("no program compiled")
	}
}
