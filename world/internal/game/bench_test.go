package game

import (
	"fmt"
	"log/slog"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// A rig is the engine and the whole standard library, with no sockets.
type rig struct {
	testing.TB
	*Game
	budget   sandbox.Budget
	path     string
	files    source.Tree
	now      time.Time
	guests   int
	terminal netcore.Terminal
}

func (*rig) Send([]netcore.Output) {}

// ringOf returns a ring of rooms, a hundred to a file, that guests fill in turn.
func ringOf(rooms, perRoom int) source.Tree {
	files := source.Tree{"game.lua": fmt.Sprintf(`
		mud.game({ start = function()
		  local first = mud.get("ring/0")
		  first.joined = (first.joined or -1) + 1
		  return "ring/" .. math.floor(first.joined / %d)
		end })
		local pebble = mud.thing("pebble", { name = "a pebble" })
		function pebble:tick() self:after(1000, "tick") end
		mud.command("scatter <room> <count>", function(_, args)
		  for _ = 1, args.count do mud.spawn("pebble", "ring/" .. args.room):after(1 + math.random() * 999, "tick") end
		end)`, perRoom)}
	for n := range rooms {
		files[fmt.Sprintf("zone%d.lua", n/100)] += fmt.Sprintf(
			"mud.room('ring/%d', { name = 'Room %[1]d', desc = 'A bare room.', exits = { east = 'ring/%d', west = 'ring/%d' } })\n",
			n, (n+1)%rooms, (n+rooms-1)%rooms)
	}
	return files
}

func newRig(t testing.TB, files source.Tree, guests int) *rig {
	return newRigWithin(t, sandbox.Budget{Instructions: 5e6, MemoryBytes: 32 << 20}, files, guests)
}

func newRigWithin(t testing.TB, budget sandbox.Budget, files source.Tree, guests int) *rig {
	r := &rig{TB: t, budget: budget, path: filepath.Join(t.TempDir(), "world.db"), files: files, now: time.Unix(2e9, 0)}
	r.boot()
	t.Cleanup(func() { r.Store.Close() })
	r.admit(guests)
	return r
}

func (r *rig) must(err error) {
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) boot() {
	library, err := source.Read(scripts.Library())
	r.must(err)
	db, err := store.OpenScratch(r.path)
	r.must(err)
	r.Game, err = New(Config{Config: engine.Config{
		Store: db, Library: library, Log: slog.New(slog.DiscardHandler), Now: func() time.Time { return r.now },
		OnError: func(e *sandbox.Error) { r.Fatal(e) },
		Limits:  engine.Limits{State: state.Limits{RecordBytes: 4 << 20, Entities: 5e6, EntityTimers: 1000, FamilyTimers: 1e4}, OutputBytes: 768 << 10, Task: r.budget},
	}})
	r.must(err)
	r.SendTo(r)
	r.must(r.Start(nil, r.files))
}

func (r *rig) admit(guests int) {
	for range guests {
		r.guests++
		r.Handle(&netcore.Event{Kind: netcore.Opened, Session: netcore.SessionID(r.guests), Terminal: &r.terminal})
		r.line(r.guests-1, "guest")
	}
	r.must(r.Sync())
}

// line has the nth guest, counting round and round, type something.
func (r *rig) line(n int, text string) {
	r.Handle(&netcore.Event{Kind: netcore.Line, Session: netcore.SessionID(n%r.guests + 1), Text: text})
	if n%64 == 0 {
		r.turn()
	}
}

func (r *rig) turn() {
	select {
	case report := <-r.Store.Reports():
		r.Accept(report)
	default:
	}
	if r.Flush(); r.Store.Backlog() > 32<<20 {
		r.must(r.Sync())
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // weak pointers let go a cycle late
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func (r *rig) benchmark(b *testing.B, lines ...string) {
	for _, line := range lines {
		b.Run(line, func(b *testing.B) {
			b.ReportAllocs()
			for n := 0; b.Loop(); n++ {
				r.line(n*7919, line)
			}
		})
	}
}

// The ceilings are what the commands take now: a rise must be chosen.
func TestAllocationsOnTheHotPath(t *testing.T) {
	r := newRig(t, ringOf(10, 10), 100)
	for line, most := range map[string]float64{"look": 13, "say hello there": 17, "east": 36} {
		n := 0
		if got := testing.AllocsPerRun(1000, func() { n++; r.line(n, line) }); got > most {
			t.Errorf("%s allocates %v times, and the most allowed is %v", line, got, most)
		}
	}
}

func BenchmarkRing(b *testing.B) {
	newRig(b, ringOf(1900, 10), 19_000).benchmark(b, "look", "say hello there", "east")
}

func BenchmarkLogin(b *testing.B) {
	for _, c := range [][2]int{{19_000, 10}, {100, 100}, {1000, 1000}} {
		b.Run(fmt.Sprintf("%d guests, %d a room", c[0], c[1]), func(b *testing.B) {
			var took time.Duration
			var heap float64
			for b.Loop() {
				r := newRig(b, ringOf(1900, c[1]), 0)
				before, began := liveHeap(), time.Now()
				r.admit(c[0])
				took, heap = time.Since(began), liveHeap()-before
			}
			b.ReportMetric(float64(took.Microseconds())/float64(c[0]), "µs/guest")
			b.ReportMetric(heap/float64(c[0]), "heap-B/guest")
		})
	}
}

func BenchmarkCrowd(b *testing.B) {
	for _, players := range []int{100, 1000} {
		b.Run(fmt.Sprint(players), func(b *testing.B) {
			newRig(b, ringOf(2, players), players).benchmark(b, "look", "say hello there", "east")
		})
	}
}

func BenchmarkHeapOfThings(b *testing.B) {
	for _, things := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(things), func(b *testing.B) {
			r := newRig(b, ringOf(2, 1), 1)
			for range things / 1000 {
				r.line(0, "scatter 0 1000")
			}
			r.benchmark(b, "look", "say hello there", "get nothing")
		})
	}
}

// Each world has ten entities to a room, each with a timer.
func BenchmarkLargeWorld(b *testing.B) {
	for _, rooms := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(rooms), func(b *testing.B) {
			before := liveHeap()
			r := newRig(b, ringOf(rooms, 10), 1)
			for room := range rooms {
				r.line(room, fmt.Sprint("scatter ", room, " 10"))
			}
			b.Run("start", func(b *testing.B) {
				for b.Loop() {
					r.must(r.Store.Close())
					r.guests = 0
					r.boot()
				}
				b.ReportMetric((liveHeap()-before)/(1<<20), "heap-MiB")
			})
			r.admit(1000)
			b.Run("reload one file", func(b *testing.B) {
				for b.Loop() {
					r.files["zone0.lua"] += "\n"
					r.Scripts.Feed(r.files)
				}
			})
			r.benchmark(b, "look", "east")
			b.Run("timer", func(b *testing.B) {
				for n := 0; b.Loop(); n++ {
					for !r.FireTimer() {
						r.now, _ = r.NextTimer()
					}
					if n%64 == 0 {
						r.turn()
					}
				}
			})
		})
	}
}
