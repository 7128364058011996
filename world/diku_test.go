package world_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mudd/mudd/cmd"
	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/transcript"
)

// These tests play testdata/diku, or the imported game that -diku.game names. The other defaults suit the first.
var (
	dikuGame     = flag.String("diku.game", "", "the folder of an imported game")
	dikuRoute    = flag.String("diku.route", "north", "commands, with ; between, that lead from the start to where beginners fight")
	dikuFetch    = flag.String("diku.fetch", "west;get whistle", "commands that fetch the teleporter")
	dikuTeleport = flag.String("diku.teleport", "blow isle;blow crag", "the teleporter's commands, one for each destination")
	dikuTraps    = flag.String("diku.traps", "room/3007", "rooms with no way back to try, besides a sample")
	dikuSeed     = flag.Uint64("diku.seed", 1, "the seed of the dice")
)

const beMudd = "WORLD_TEST_IS_MUDD"

func TestMain(m *testing.M) {
	if os.Getenv(beMudd) != "" {
		cmd.Main()
		return
	}
	m.Run()
}

func commandsIn(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ';' })
}

// importedGame returns the files of the game that is to be played.
func importedGame(t *testing.T) source.Tree {
	t.Helper()
	tree, err := readImport()
	must(t, err)
	return maps.Clone(tree)
}

var readImport = sync.OnceValues(func() (source.Tree, error) {
	if *dikuGame != "" {
		return source.ReadFolder(*dikuGame)
	}
	dir, err := os.MkdirTemp("", "mudd-test-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	game := filepath.Join(dir, "game")
	mudd := exec.Command(os.Args[0], "import", "testdata/diku", game)
	mudd.Env = append(os.Environ(), beMudd+"=1")
	if printed, err := mudd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w\n%s", err, printed)
	}
	return source.ReadFolder(game)
})

func startImported(t *testing.T, tree source.Tree) *transcript.Stepper {
	t.Helper()
	game, err := world.NewStepper(tree, *dikuSeed)
	must(t, err)
	t.Cleanup(game.Close)
	return game
}

// A probed game has testdata/diku_probe.lua.
type probed struct {
	*transcript.Stepper
	t       *testing.T
	stocked map[string]bool // the objects that resets make
}

var resetPattern = regexp.MustCompile(`spawn = "(obj/\d+)"`)

func startProbed(t *testing.T) probed {
	t.Helper()
	tree := importedGame(t)
	probe, err := os.ReadFile("testdata/diku_probe.lua")
	must(t, err)
	tree["probe.lua"] = string(probe)
	p := probed{startImported(t, tree), t, map[string]bool{}}
	for _, text := range tree {
		for _, found := range resetPattern.FindAllStringSubmatch(text, -1) {
			p.stocked[found[1]] = true
		}
	}
	return p
}

// ask puts a question to the probe, and returns the words of each line of its answer.
func (p probed) ask(format string, args ...any) (rows [][]string) {
	if !p.Connected("probe") {
		must(p.t, p.Do("connect probe"))
	}
	p.Read("probe")
	must(p.t, p.Do("gmcp probe "+fmt.Sprintf(format, args...)))
	for row := range strings.Lines(strings.TrimSpace(p.Read("probe"))) {
		rows = append(rows, strings.Fields(row))
	}
	return rows
}

// askAll goes through the pages of an answer. The question has a %q for the last id that has been seen.
func (p probed) askAll(question string) (rows [][]string) {
	for page := p.ask(question, ""); page != nil; page = p.ask(question, rows[len(rows)-1][0]) {
		rows = append(rows, page...)
	}
	return rows
}

func (p probed) where(name string) string { return p.ask("Where %q", name)[0][0] }

// exits returns, by room, the rooms next to it through doors in certain states. A door is "locked" if it can be picked
// or a reset makes its key, "sealed" if it has any other lock, and else "open".
func (p probed) exits(states ...string) map[string][]string {
	next := map[string][]string{}
	for _, row := range p.askAll("Exits %q") {
		next[row[0]] = nil
		for _, exit := range row[1:] {
			to, state, _ := strings.Cut(exit, ":")
			if p.stocked[state] {
				state = "locked"
			} else if strings.HasPrefix(state, "obj/") {
				state = "sealed"
			}
			if slices.Contains(states, state) {
				next[row[0]] = append(next[row[0]], to)
			}
		}
	}
	return next
}

func reachedFrom(next map[string][]string, rooms ...string) map[string]bool {
	reached := map[string]bool{}
	for queue := slices.Clone(rooms); len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]], queue = true, append(queue, next[queue[0]]...)
		}
	}
	return reached
}

// The game is as the import left it, with no probe. With -v it reports how long each class took.
func TestImportedWorldIsPlayedToLevelFive(t *testing.T) {
	t.Parallel()
	tree := importedGame(t)
	for _, class := range dikuClasses {
		t.Run(class, func(t *testing.T) {
			game := startImported(t, tree)
			a := newAdventurer(t, game, "alice", class)
			home := a.here.place
			a.route = commandsIn(*dikuRoute)
			a.riseTo(5)
			t.Logf("level 5 after %.0f minutes, %d commands, %d kills and %d deaths; at worst it had lost %d%% of its hit points",
				game.Elapsed().Minutes(), a.commands, a.kills, a.deaths, a.worstWound)
			if a.deaths > 3 {
				t.Errorf("want few deaths; %v", a)
			}
			if teleports := commandsIn(*dikuTeleport); len(teleports) > 0 {
				a.goHome()
				a.follow(commandsIn(*dikuFetch))
				from := a.here.place
				if a.say(teleports[0]); a.here.place == from || a.here.place == home {
					t.Fatalf("the teleporter led nowhere; %v", a)
				}
			}
			if a.goHome(); a.here.place != home {
				t.Errorf("recall did not lead home; %v", a)
			}
		})
	}
}

// A new character types each of the teleporter's commands. Then exits are followed from wherever it was left.
func TestImportedWorldIsMostlyReachable(t *testing.T) {
	t.Parallel()
	game := startProbed(t)
	a := newAdventurer(t, game.Stepper, "alice", "warrior")
	arrivals := []string{game.where(a.name)}
	for i, teleport := range commandsIn(*dikuTeleport) {
		if a.woken { // The teleporter is with the corpse, and the next reset brings another.
			must(t, game.Do("wait 30m"))
			a.deadline += 30 * time.Minute
		}
		if i == 0 || a.woken {
			a.follow(commandsIn(*dikuFetch))
		}
		a.woken = false
		from := game.where(a.name)
		must(t, game.Do(a.name+"> "+teleport))
		must(t, game.Do("wait 1.05"))
		if arrivals = append(arrivals, game.where(a.name)); arrivals[i+1] == from {
			t.Logf("%q left it in %s", teleport, from)
		}
		a.goHome()
	}
	var reached, rooms int
	for _, states := range [][]string{{"open"}, {"open", "locked", "sealed"}, {"open", "locked"}} {
		next := game.exits(states...)
		reached, rooms = len(reachedFrom(next, arrivals...)), len(next)
		t.Logf("through doors that are %v: %d of %d rooms (%.1f%%)", states, reached, rooms, 100*float64(reached)/float64(rooms))
	}
	if reached*100 < rooms*85 {
		t.Error("want at least 85%")
	}
}

func TestImportedWorldHasNoRoomThatRecallCannotLeave(t *testing.T) {
	t.Parallel()
	const sample = 40
	game := startProbed(t)
	a := newAdventurer(t, game.Stepper, "alice", "warrior")
	home, next, previous := game.where(a.name), game.exits("open", "locked", "sealed"), map[string][]string{}
	for from, rooms := range next {
		for _, to := range rooms {
			previous[to] = append(previous[to], from)
		}
	}
	a.say("testlevel 100") // so that it outlives whatever attacks it there
	leadsHome := reachedFrom(previous, home)
	traps := slices.DeleteFunc(slices.Sorted(maps.Keys(reachedFrom(next, home))), func(room string) bool { return leadsHome[room] })
	tried, died, waited := commandsIn(*dikuTraps), 0, 0
	for i := range min(sample, len(traps)) {
		tried = append(tried, traps[i*len(traps)/min(sample, len(traps))])
	}
	for _, room := range tried {
		must(t, game.Do("wait 1m")) // to heal
		must(t, game.Do(a.name+"> testwarp "+room))
		if game.where(a.name) != room {
			t.Fatalf("it was not put in %s; %v", room, a)
		}
		game.Read(a.name)
		deaths, began := a.deaths, game.Elapsed()
		if a.goHome(); game.where(a.name) != home {
			t.Errorf("recall did not leave %s; %v", room, a)
		}
		if a.deaths > deaths {
			died++
			t.Logf("it died in %s", room)
		} else if game.Elapsed()-began > pace {
			waited++
		}
	}
	t.Logf("%d rooms have no way back; of %d trials, %d ended in death, and %d took a wait", len(traps), len(tried), died, waited)
}
