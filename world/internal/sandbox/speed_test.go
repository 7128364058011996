package sandbox

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"
)

// workloads each return a function, and avoid what gopher-lua miscompiles.
var workloads = []struct{ name, source string }{
	{"command", `
		local room = { name = "Hall", desc = "A long hall.", exits = { "north", "south" }, people = {} }
		for i = 1, 10 do room.people[i] = { name = "Player" .. i, heard = "" } end
		local function send(who, text) who.heard = text end
		return function()
			local player = room.people[1]
			local verb, rest = ("Say hello there"):match("^(%S+)%s*(.*)$")
			if verb:lower() ~= "say" then return end
			local text = player.name .. ' says, "' .. rest .. '"'
			for _, other in ipairs(room.people) do
				if other ~= player then send(other, text) end
			end
			return send(player, room.name .. "\n" .. room.desc .. "\nExits: " .. table.concat(room.exits, ", "))
		end`},
	{"calls", `
		local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
		return function() fib(12) end`},
	{"arithmetic", `
		return function() local x = 0 for i = 1, 500 do x = x + i * 2 - 1 if x > 1000 then x = x / 2 end end end`},
	{"fields", `
		local t = { a = 1, b = 2 }
		function t:bump() self.a = self.b self.b = self.a end
		return function() for _ = 1, 200 do t:bump() end end`},
	{"lists", `
		return function()
			local t, sum = {}, 0
			for i = 1, 200 do t[#t + 1] = i end
			for i = 1, #t do sum = sum + t[i] end
		end`},
	{"records", `
		return function() for i = 1, 20 do for _ in pairs({ id = i, name = "x", weight = 2 }) do i = i end end end`},
	{"strings", `
		return function() for i = 1, 50 do local _ = ("%s has %d"):format("item " .. i, i):upper():sub(2) end end`},
}

// BenchmarkAgainstPlain reports the sandbox's time as a multiple of that of
// gopher-lua with its own compiler and library and no budget. They take turns.
func BenchmarkAgainstPlain(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			r, plain := newRig(), lua.NewState()
			defer plain.Close()
			if err := plain.DoString(w.source); err != nil {
				b.Fatal(err)
			}
			ours, theirs := r.run(b, w.source).Values[0], lua.P{Fn: plain.Get(-1), Protect: true}
			const turn = 50
			var sandboxed, unguarded time.Duration
			for b.Loop() {
				start := time.Now()
				for range turn {
					if err := r.Run(Budget{}, ours).Err; err != nil {
						b.Fatal(err)
					}
				}
				middle := time.Now()
				for range turn {
					if err := plain.CallByParam(theirs); err != nil {
						b.Fatal(err)
					}
				}
				sandboxed, unguarded = sandboxed+middle.Sub(start), unguarded+time.Since(middle)
			}
			b.ReportMetric(float64(sandboxed)/float64(b.N*turn), "ns/op")
			b.ReportMetric(float64(sandboxed)/float64(unguarded), "x-plain")
		})
	}
}

func BenchmarkSuspendAndResume(b *testing.B) {
	r := newRig()
	fn := r.load(b, "test.lua", `local answer = ask() return answer`)
	for b.Loop() {
		if result := r.Resume(r.Run(Budget{}, fn).Suspended, Budget{}, lua.LTrue); result.Err != nil {
			b.Fatal(result.Err)
		}
	}
}

func TestAllocations(t *testing.T) {
	for _, c := range []struct {
		body string
		want float64
	}{
		{``, 0},
		{`return a, b, #a`, 0},
		{`for i, v in ipairs(t) do t[i] = v end for k, v in pairs(t) do t[k] = v end`, 0},
		{`return pcall(type, a)`, 0},
		{`return a:find("%a+"), a:lower(), math.floor(2.5), 7 % 4`, 0},
		{`return a .. ", " .. b .. 12 .. "!"`, 2}, // the bytes, and the interface that holds them
		{`return table.concat(t, ", ")`, 2},
		{`return ("%s: %5d"):format(a, 12)`, 2},
		{`return a:match("^(..)(..)")`, 2},
		{`return a:sub(1, 1):upper()`, 0},
		{`return { a, b }`, 2},
	} {
		r := newRig()
		fn := r.run(t, `local t = { 1, 2, 3, x = 4 } return function(a, b) `+c.body+` end`).Values[0]
		var a, b lua.LValue = lua.LString("alpha"), lua.LString("beta")
		got := testing.AllocsPerRun(200, func() {
			if err := r.Run(Budget{}, fn, a, b).Err; err != nil {
				t.Fatal(err)
			}
		})
		if got != c.want {
			t.Errorf("%s: %v allocations, want %v", c.body, got, c.want)
		}
	}
}

func TestSuspendedTasksAreSmall(t *testing.T) {
	r := newRig()
	fn := r.load(t, "test.lua", `
		local function deep(n) if n > 0 then return 1 + deep(n - 1) end return 0 end
		local function prompt() local answer = ask() return answer end
		return deep(200) + prompt() + deep(200)`)
	tasks := make([]*Task, 200)
	before := liveHeap()
	for i := range tasks {
		tasks[i] = r.Run(Budget{}, fn).Suspended
	}
	each := (liveHeap() - before) / len(tasks)
	t.Logf("%d bytes each", each)
	if each > 3<<10 {
		t.Errorf("a suspended task holds %d bytes", each)
	}
	for _, task := range tasks {
		if result := r.Resume(task, Budget{}, lua.LNumber(1)); result.Err != nil || result.Values[0] != lua.LNumber(401) {
			t.Fatalf("resumed to %+v", result)
		}
	}
	runtime.KeepAlive(r)
}

// dataFile returns a file of records, each with three constants of its own.
func dataFile(records int) string {
	var source strings.Builder
	source.WriteString("local rooms = {\n")
	for i := range records {
		fmt.Fprintf(&source, "{ id = \"room/%d\", name = \"Room %[1]d\", size = %[1]d.5 },\n", i)
	}
	source.WriteString("}\nlast = rooms[#rooms]\n")
	return source.String()
}

var loadingBudget = Budget{Instructions: 100e6, MemoryBytes: 512 << 20}

func BenchmarkDataFile(b *testing.B) {
	for _, records := range []int{10_000, 100_000} {
		source := dataFile(records)
		b.Run(fmt.Sprint("compile ", records), func(b *testing.B) {
			b.SetBytes(int64(len(source)))
			r := newRig()
			for b.Loop() {
				r.load(b, "data.lua", source)
			}
		})
		b.Run(fmt.Sprint("run ", records), func(b *testing.B) {
			r := newRig()
			fn := r.load(b, "data.lua", source)
			for b.Loop() {
				if err := r.Run(loadingBudget, fn).Err; err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
