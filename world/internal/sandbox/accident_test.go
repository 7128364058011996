package sandbox

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

const (
	instructionLimit = "instruction limit exceeded"
	memoryLimit      = "memory limit exceeded"
	eitherLimit      = "limit exceeded: a task may" // time and memory run out at about the same point
	stringLimit      = "string limit exceeded"
	stackLimit       = "stack overflow: the limit is"
)

// accidents are one line each. They may use big and twin, two equal strings of
// nearly 1 MiB, and list, a list of 5,000 numbers.
var accidents = []struct{ name, source, limit string }{
	{"empty loop", `while true do end`, instructionLimit},
	{"arithmetic loop", `local n = 0 while true do n = (n * 3 + 1) % 1e308 % 1000003 end`, instructionLimit},
	{"call loop", `local function f(a) return a end while true do f(1) end`, instructionLimit},
	{"builtin loop", `while true do math.sin(math.random(9)) type(1) end`, instructionLimit},
	{"iterator loop", `for _ in function() return 1 end do end`, instructionLimit},
	{"pairs loop", `local t = { a = 1, [2.5] = 2, [{}] = 3, 4 } while true do for _ in pairs(t) do end end`, instructionLimit},
	{"metamethod loop", `local t = setmetatable({}, { __index = function() end }) while true do local _ = t.x end`, instructionLimit},
	{"loop under pcall", `while true do pcall(function() while true do end end) end`, instructionLimit},
	{"loop in a handler", `xpcall(error, function() while true do end end)`, instructionLimit},
	{"successful pcalls", `while true do pcall(type, 1) end`, instructionLimit},
	{"caught errors", `while true do pcall(function() return missing.x end) end`, instructionLimit},
	{"caught errors with a long key", `while true do pcall(function() return missing[big] end) end`, memoryLimit},
	{"caught errors with many values", `while true do pcall(function() error(nil, unpack(list)) end) end`, instructionLimit},
	{"endless tail calls", `local function f() return f() end f()`, instructionLimit},
	{"growing tail calls", `local function f(...) return f(1, ...) end f()`, instructionLimit},

	{"recursion", `local function f() return 1 + f() end f()`, stackLimit},
	{"recursion through pcall", `local function f() pcall(f) pcall(f) end f()`, stackLimit},
	{"recursion through xpcall", `local function f() xpcall(error, f) end f()`, stackLimit},
	{"recursion through a metamethod", `local _ = setmetatable({}, { __index = function(t, k) return t[k] end }).x`, stackLimit},
	{"recursion through tostring", `tostring(setmetatable({}, { __tostring = tostring }))`, stackLimit},
	{"recursion through gsub", `local function f() ("x"):gsub(".", f) end f()`, stackLimit},
	{"recursion through sort", `local function f() table.sort({ 1, 2 }, f) end f()`, stackLimit},
	{"recursion with many values", `local function f(...) f(...) end f(unpack(list))`, stackLimit},
	{"pcalls with many values", `local function f(...) pcall(f, ...) end f(unpack(list))`, stackLimit},
	{"huge unpack", `unpack({}, 1, 1e9)`, "result limit exceeded"},
	{"huge byte", `big:byte(1, -1)`, "result limit exceeded"},

	{"doubling", `local s = "x" while true do s = s .. s end`, stringLimit},
	{"huge rep", `string.rep("x", 1e11)`, stringLimit},
	{"overflowing rep", `big:rep(1e300)`, stringLimit},
	{"huge format", `("%s"):rep(100):format(big, big, big)`, stringLimit},
	{"huge quoting", `("%q"):format(("\0"):rep(5e5))`, stringLimit},
	{"huge concat", `local t = {} for i = 1, 2000 do t[i] = big end table.concat(t)`, stringLimit},
	{"huge separator", `table.concat(list, big)`, stringLimit},
	{"huge gsub", `big:gsub(".", big)`, stringLimit},
	{"appending", `local s = "" while true do s = s .. "0123456789" end`, memoryLimit},
	{"many large strings", `local t = {} while true do t[#t + 1] = big .. #t end`, memoryLimit},
	{"many small strings", `local t = {} while true do t[#t % 1e5 + 1] = #t / 7 .. "" end`, instructionLimit},
	{"changing case", `while true do big:upper() end`, eitherLimit},
	{"formatting large numbers", `while true do ("%.99f"):format(1e308) end`, instructionLimit},
	{"parsing long numbers", `local s = ("1"):rep(1e6) while true do local _ = s + 1 end`, instructionLimit},
	{"ordering long strings", `while big <= twin do end`, instructionLimit},
	{"matching long strings", `while big == twin do end`, instructionLimit},
	{"long keys", `local t = { [big] = 1 } for i = 1, 20 do t["k" .. i] = i end while t[twin] do t[twin] = 1 end`, instructionLimit},

	{"backtracking stars", `("a"):rep(40):find("a*a*a*a*a*a*a*a*a*b")`, instructionLimit},
	{"backtracking dashes", `("a"):rep(5000):find(".-.-b")`, instructionLimit},
	{"backtracking options", `("a"):rep(60):find(("a?"):rep(60) .. ("a"):rep(60))`, instructionLimit},
	{"unbalanced brackets", `("("):rep(1e5):find("%b()")`, instructionLimit},
	{"back references", `big:find("(.*)%1b")`, instructionLimit},
	{"long patterns", `while true do ("x"):match(big) end`, eitherLimit},
	{"new patterns", `for i = 1, 1e9 do ("x"):find("[a-z]+" .. i) end`, instructionLimit},
	{"nearly found", `big:find(("a"):rep(5e5) .. "b", 1, true)`, instructionLimit},
	{"never found", `while true do big:find("aaaaaaab", 1, true) end`, instructionLimit},
	{"many replacements", `while true do big:gsub("a", "") end`, instructionLimit},

	{"many tables", `local t = {} while true do t[#t + 1] = { x = 1 } end`, memoryLimit},
	{"linked tables", `local t while true do t = { t } end`, memoryLimit},
	{"many closures", `local f while true do local g = f f = function() return g end end`, memoryLimit},
	{"many keys", `local t = {} for i = 1, 1e9 do t[i + 0.5] = i end`, memoryLimit},
	{"endless list", `local t = {} while true do table.insert(t, 1) end`, instructionLimit},
	{"giant indexes", `local t = {} for i = 1, 1e9 do t[i * 1e7] = true end`, memoryLimit},
	{"sparse tables", `while true do local t = {} t[200000] = 1 end`, memoryLimit},
	{"filling and clearing a gap", `local t = {} while true do t[200000] = 1 t[200000] = nil end`, instructionLimit},
	{"walking a gap", `local t = { [200000] = 1 } while next(t) do end`, instructionLimit},
	{"length with a gap", `local t = { 1, 2, 3, [200000] = 1 } while #t do end`, instructionLimit},
	{"inserting at the front", `local t = {} while true do table.insert(t, 1, 1) end`, instructionLimit},
	{"inserting far before it", `table.insert({}, -1e12, 1)`, memoryLimit},
	{"churning keys", `local t = {} for i = 1, 1e9 do t[-i] = 1 t[-i] = nil end`, memoryLimit},
	{"sorting", `while true do table.sort(list, function() return math.random(2) == 1 end) end`, instructionLimit},
	{"sorting a long list", `local t = {} for i = 1, 2e5 do t[i] = math.random() end table.sort(t)`, eitherLimit},
	{"powers", `local x = 1.5 while true do x = math.log(x ^ 1.5 + 9) end`, instructionLimit},
	{"slow fmod", `while true do math.fmod(1e308, 3e-308) end`, instructionLimit},
}

// sourceAccidents are refused by Compile, at line 2.
var sourceAccidents = []struct{ name, start, repeated string }{
	{"brackets", "x = ", "("},
	{"constructors", "x = ", "{"},
	{"blocks", "", "do "},
	{"functions", "", "return function() "},
	{"nots", "x = ", "not "},
	{"minuses", "x = ", "- "},
	{"sum", "x = ", "1 + "},
	{"concatenation", "x = ", "a .. "},
	{"powers", "x = ", "2 ^ "},
	{"ands", "x = ", "function() end and "},
	{"nots in functions", "x = ", strings.Repeat("not ", 900) + "function() return "},
	{"sums of constructors", "x = " + strings.Repeat("{", 150), "0" + strings.Repeat(" + 1", 900) + ", 0 } + "},
	{"fields", "x = a", ".b"},
	{"calls", "f", "()"},
	{"string calls", "f", `""`},
	{"table calls", "f", "{}"},
	{"elseifs", "if a then ", "x = 1 elseif a then "},
}

func accidentRig(t testing.TB) *rig {
	t.Helper()
	r := newRig()
	if err := r.run(t, `big, twin, list = ("a"):rep(1e6), ("a"):rep(1e6), {} for i = 1, 5000 do list[i] = i end`).Err; err != nil {
		t.Fatal(err)
	}
	return r
}

// TestAccidents runs itself again in a process that dies if it uses too much memory.
func TestAccidents(t *testing.T) {
	const marker = "SANDBOX_TEST_UNDER_CAP"
	if os.Getenv(marker) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestAccidents$", "-test.timeout=5m", "-test.v")
		child.Env = append(os.Environ(), marker+"=1", "GOMAXPROCS=2") // threads' stacks count towards the cap
		if output, err := child.CombinedOutput(); err != nil || !strings.Contains(string(output), "--- PASS: TestAccidents") {
			t.Fatalf("%v\n%.4000s", err, output)
		}
		return
	}
	budget, headroom := Budget{}, 256<<20
	if underRaceDetector() { // which is twenty times slower, and shadows all memory
		budget, headroom = Budget{Instructions: 5_000_000 / 8, MemoryBytes: 4 << 20}, 768<<20
	}
	capMemory(t, headroom)
	r := accidentRig(t)
	for _, a := range accidents {
		err := r.Run(budget, r.load(t, "oops.lua", "pcall(function()\n"+a.source+"\nend)\nprint('carried on')")).Err
		if err == nil || !err.Limit || err.File != "oops.lua" || err.Line != 2 || !strings.Contains(err.Message, a.limit) {
			t.Errorf("%s: got %v, want %q at oops.lua:2", a.name, err, a.limit)
		}
		r.prints(t, `print(pcall(string.rep, "ok", 2))`, "true okok")
	}
	for _, a := range sourceAccidents {
		_, err := Compile("deep.lua", "\n"+a.start+strings.Repeat(a.repeated, 3<<20/len(a.repeated)))
		var refusal *Error
		if !errors.As(err, &refusal) || !refusal.Limit || refusal.Line != 2 || !strings.Contains(refusal.Message, "the limit is") {
			t.Errorf("deep %s: got %v, want a limit at line 2", a.name, err)
		}
	}
	if kept := liveHeap(); kept > 16<<20 {
		t.Errorf("%d bytes are still in use", kept)
	}
	runtime.KeepAlive(r)
}

// capMemory makes this process die if its writable memory grows by more than headroom.
func capMemory(t *testing.T, headroom int) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Log("running without a cap, which only Linux enforces")
		return
	}
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		t.Fatal(err)
	}
	pages, err := strconv.Atoi(strings.Fields(string(statm))[5])
	if err != nil {
		t.Fatal(err)
	}
	limit := uint64(pages*os.Getpagesize() + headroom)
	if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: limit, Max: limit}); err != nil {
		t.Fatal(err)
	}
}

func underRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first leaves what is in sync.Pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// TestChargesCoverWhatIsKept checks the prices of memory against Go's heap.
func TestChargesCoverWhatIsKept(t *testing.T) {
	const allowed = 2 << 20
	for _, fill := range []string{
		`kept = { kept }`,
		`kept = { next = kept }`,
		`kept = { a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, next = kept }`,
		`kept = { [kept] = 1, a = 2, 3 }`,
		`kept = { [true] = kept, a = nil, b = nil, c = nil, d = nil, e = nil, f = nil, g = nil, h = nil, i = nil, j = nil }`,
		`local t = {} t[1], t.x = kept, i kept = t`,
		`kept[i] = i + 0.5`,
		`kept[-i] = i`,
		`kept["key" .. i] = true`,
		`kept[i] = (("x"):rep(2000) .. i):sub(1, 3)`,
		`kept[i] = (("x"):rep(250) .. i):match("^...")`,
		`kept[i] = ("x"):gmatch("[a][b][c][d]" .. i)`,
		`local a, b = kept, i kept = function() return a, b end`,
	} {
		r := newRig()
		fn := r.load(t, "test.lua", "kept = {} for i = 1, 1e9 do "+fill+" end")
		before := liveHeap()
		err := r.Run(Budget{Instructions: 1e9, MemoryBytes: allowed}, fn).Err
		if kept := liveHeap() - before; err == nil || !strings.Contains(err.Message, memoryLimit) || kept > allowed*3/2 {
			t.Errorf("%s: kept %d bytes of the %d allowed, and ended with %v", fill, kept, allowed, err)
		}
		runtime.KeepAlive(r)
	}
}

func TestDeletedKeysAreForgotten(t *testing.T) {
	r := newRig()
	r.prints(t, `cache, count = { keep = 1 }, 0`, "")
	before := liveHeap()
	for range 5 {
		r.prints(t, `for i = 1, 10000 do count = count + 1 cache["k" .. count] = i cache["k" .. count] = nil end`, "")
	}
	if grown := liveHeap() - before; grown > 200<<10 {
		t.Errorf("a table with one key grew by %d bytes", grown)
	}
	r.prints(t, `for k, v in pairs(cache) do print(k, v) end`, "keep 1")
}

// BenchmarkAccident reports how long each accident takes to be stopped.
func BenchmarkAccident(b *testing.B) {
	for _, a := range accidents {
		b.Run(a.name, func(b *testing.B) {
			r := accidentRig(b)
			fn := r.load(b, "oops.lua", a.source)
			b.ReportAllocs()
			for b.Loop() {
				if err := r.Run(Budget{}, fn).Err; err == nil || !err.Limit {
					b.Fatalf("ended with %v", err)
				}
			}
		})
	}
	for _, a := range sourceAccidents {
		b.Run("deep "+a.name, func(b *testing.B) {
			source := a.start + strings.Repeat(a.repeated, 3<<20/len(a.repeated))
			for b.Loop() {
				if _, err := Compile("deep.lua", source); err == nil {
					b.Fatal("compiled")
				}
			}
		})
	}
}
