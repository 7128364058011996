package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/netcore"
)

// marketFacts is what "show" printed in the release, just before it was killed.
var marketFacts = []string{
	"wares=axe0,bow5,cap5;", "shelves=jam+tea,gin+wax;", "sign=staff;", "tricks=juggle1,mime5;", "trick=juggled,-;",
	"unsold=urn5;", "arrows=flint5,iron2;", "bob's pockets=hip3,vest5;", "alice's pockets=hip5,vest5;",
	"in the yard=first,last;", "in the loft=gem;", "carried=gem,taken;",
	"square's timers=toll?,ring,chime*;", "yard's timers=drip*?;", "up=built/loft;", "loft=The Loft,square,built/attic;",
	"bob is in=nil;", "favourite=nil;", "visited=shop;", "site=nil;", "ledger=3,Bob,no credit;",
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// unpack writes out one of the gzipped files in testdata, and returns path.
func unpack(t *testing.T, name, path string) string {
	t.Helper()
	unpacked, err := gzip.NewReader(bytes.NewReader(readFile(t, filepath.Join("testdata", name+".gz"))))
	must(t, err)
	data, err := io.ReadAll(unpacked)
	must(t, err)
	must(t, os.WriteFile(path, data, 0o600))
	return path
}

// bucketsOf returns every value in a database as it is stored, by bucket and key.
func bucketsOf(t *testing.T, path string) map[[2]string]string {
	t.Helper()
	db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true, Timeout: patience})
	must(t, err)
	defer db.Close()
	values := map[[2]string]string{}
	must(t, db.View(func(tx *bolt.Tx) error {
		return tx.ForEach(func(name []byte, bucket *bolt.Bucket) error {
			return bucket.ForEach(func(key, value []byte) error {
				values[[2]string{string(name), string(key)}] = string(value)
				return nil
			})
		})
	}))
	return values
}

func wantFormat(t *testing.T, path, want string) {
	t.Helper()
	if got := bucketsOf(t, path)[[2]string{"mudd", "format"}]; got != want {
		t.Errorf("%s is of format %q, not %s", path, got, want)
	}
}

// A market is a server on the game and the database that testdata/README.md describes.
type market struct {
	*server
	script, database string
	original         string // another copy of the database, which no server opens
}

// newMarket returns one that has not been started.
func newMarket(t *testing.T) *market {
	t.Parallel()
	folder := gameFolder(t, map[string]string{"market.lua": string(readFile(t, "testdata/market/market.lua"))})
	s := &server{t: t, data: t.TempDir(), args: []string{"--scripts", folder}, command: muddCommand, password: "secret"}
	return &market{
		server:   s,
		script:   filepath.Join(folder, "market.lua"),
		database: unpack(t, "market.db", filepath.Join(s.data, databaseFile)),
		original: unpack(t, "market.db", filepath.Join(t.TempDir(), databaseFile)),
	}
}

func (m *market) shows(facts ...string) *client {
	m.t.Helper()
	alice := m.join("alice")
	holds(m.t, alice.do("show", "Shown."), facts...)
	return alice
}

// isWhole starts the server, and wants all that the release left.
func (m *market) isWhole() *client {
	m.t.Helper()
	m.start()
	alice := m.shows(marketFacts...)
	alice.do("quests", "Chore: done.", "Errand: Nod twice. (1 of 2)", "Vigil: done.")
	alice.do("@lua me.gold", "= 11001") // the vigil has paid, once
	return alice
}

// copies returns the copies of format 1 in the data folder.
func (m *market) copies() []string {
	paths, err := filepath.Glob(m.database + ".format1-*")
	must(m.t, err)
	return paths
}

// edit saves the game with each old text replaced by the one after it.
func (m *market) edit(pairs ...string) {
	m.t.Helper()
	text := string(readFile(m.t, m.script))
	for i := 0; i < len(pairs); i += 2 {
		holds(m.t, text, pairs[i])
		text = strings.ReplaceAll(text, pairs[i], pairs[i+1])
	}
	draft := filepath.Join(m.t.TempDir(), "draft")
	must(m.t, os.WriteFile(draft, []byte(text), 0o600))
	must(m.t, os.Rename(draft, m.script))
}

func TestTheUpgradeKeepsACopyAndLosesNothing(t *testing.T) {
	m := newMarket(t)
	before := bucketsOf(t, m.original)
	for place := range before {
		if place[0] == "records" {
			t.Fatalf("the journal has been folded: %q", place)
		}
	}
	m.isWhole()
	m.kill()
	wantFormat(t, m.database, "2")
	copies := m.copies()
	if len(copies) != 1 {
		t.Fatalf("the copies are %v", copies)
	}
	holds(t, m.log.String(), "upgraded the database", copies[0], "!level=ERROR")
	wantFormat(t, copies[0], "1")
	if !maps.Equal(bucketsOf(t, copies[0]), before) {
		t.Error("the copy's keys and values are not those of the original")
	}

	m.isWhole().do(`@lua #mud.instances("mud/room") .. " rooms, " .. #mud.entrances("built/loft") .. " ways"`, "5 rooms, 2 ways")
	holds(t, m.log.String(), "!upgraded")
	if again := m.copies(); len(again) != 1 {
		t.Errorf("after a second start the copies are %v", again)
	}
}

// Each edit is some replacements in the game's file, and a check of what players then find.
var marketEdits = map[string]struct {
	replace []string
	check   func(m *market)
}{
	"a new first item in each list": {
		[]string{
			`wares = { {`, `wares = { { name = "new", left = 9 }, {`,
			`shelves = { {`, `shelves = { { "new" }, {`,
			`unsold = { {`, `unsold = { { name = "new", left = 9 }, {`,
			`pockets = { {`, `pockets = { { name = "new", left = 9 }, {`,
			`arrows = { {`, `arrows = { { name = "new", left = 9 }, {`,
			`"staff"`, `"private"`,
			`"juggled"`, `"dropped"`,
		},
		func(m *market) {
			m.shows("wares=axe0,bow5,cap5;", "shelves=jam+tea,gin+wax;", "arrows=flint5,iron2;", "bob's pockets=hip3,vest5;",
				"unsold=new9,urn5;", "alice's pockets=new9,hip5,vest5;", "sign=private;", "tricks=juggle1,mime5;", "trick=dropped,-;")
		},
	},
	"a placement above the others": {
		[]string{`mud.spawn("quiver", "shop")`, `mud.spawn("quiver", "shop") mud.spawn("note", "yard", { label = "new" })`},
		func(m *market) { m.shows("in the yard=first,last,new;", "carried=gem,taken;") },
	},
	"a placement in another room": {
		[]string{`"yard", { label = "last" }`, `"shop", { label = "last" }`},
		func(m *market) { m.shows("in the yard=first;").do(`@lua mud.get("note#5").location.id`, "shop") },
	},
	"a new first step in each quest": {
		[]string{`steps = {`, `steps = { { action = "bow", hint = "Bow." },`},
		func(m *market) {
			for _, name := range []string{"alice", "bob"} {
				c := m.join(name)
				holds(m.t, c.do("quests", "Vigil:", "\n"), "Errand: Nod twice. (1 of 2)", "Chore: done.", "Vigil: done.")
				c.send("act bow", "act wave", "act sweep", "act kneel", "act nod")
				c.do("act hop", "Quest complete: Errand")
			}
			m.join("alice").do(`@lua me.gold .. " and " .. mud.player("bob").gold`, "11101 and 11101")
		},
	},
	"a new last step in a quest": {
		[]string{`hint = "Hop." },`, `hint = "Hop." }, { action = "bow", hint = "Bow." },`},
		func(m *market) {
			bob := m.join("bob")
			bob.do("act nod", "Quest: Hop.")
			bob.do("act hop", "Quest: Bow.")
			bob.do("act bow", "Quest complete: Errand")
		},
	},
	"the methods of parked timers": {
		[]string{`function square:ring()`, `function square:toll(word) self.tolls = (self.tolls or "") .. word end
			function yard:drip() self.drips = (self.drips or 0) + 1 end
			function square:ring()`},
		func(m *market) {
			alice := m.join("alice")
			alice.eventually(`@lua (mud.get("yard").drips or 0) > 1`, "= true")
			alice.do(`@lua here.tolls .. "!"`, "parked!")
			m.shows("square's timers=ring,chime*;", "yard's timers=drip*;")
		},
	},
	"digging the destroyed room again": {
		[]string{`function square:ring()`, `mud.command("redig", function(player) player:send("Dug " .. mud.dig("pit").id) end)
			function square:ring()`},
		func(m *market) {
			m.join("alice").do("redig", "Dug pit")
			m.shows(marketFacts...)
			m.kill()
			m.isWhole()
			_, seen := m.enter("bob")
			holds(m.t, seen, "Square")
		},
	},
	"new ids": {
		[]string{
			`"shop"`, `"store"`, `name = "Shop",`, `name = "Shop", was = "shop",`,
			`"yard"`, `"court"`, `name = "Yard"`, `name = "Yard", was = "yard"`,
			`"square"`, `"plaza"`, `name = "Square"`, `name = "Square", was = "square"`,
			`"note"`, `"letter"`, `name = "a note"`, `name = "a note", was = "note"`,
			`"quiver"`, `"case"`, `name = "a quiver"`, `name = "a quiver", was = "quiver"`,
			`"errand"`, `"mission"`, `name = "Errand"`, `name = "Errand", was = "errand"`,
		},
		func(m *market) {
			renamed := strings.NewReplacer("=shop;", "=store;", ",square,", ",plaza,").Replace(strings.Join(marketFacts, "\n"))
			m.shows(strings.Split(renamed, "\n")...).do(`@lua #mud.instances("letter") .. " in " .. here.id`, "3 in plaza")
			bob := m.join("bob")
			bob.do("act nod", "Quest: Hop.")
			bob.do("act hop", "Quest complete: Errand")
		},
	},
}

func TestEditsAfterTheUpgrade(t *testing.T) {
	t.Parallel()
	for name, edit := range marketEdits {
		t.Run(name, func(t *testing.T) {
			m := newMarket(t)
			m.start()
			m.log.update(func() { m.log.read = 0 }) // the line may have come before the port's
			m.log.match(t, "migration finished")
			m.edit(edit.replace...)
			m.log.match(t, `"scripts loaded" revision=3`)
			edit.check(m)
		})
	}
}

func TestEditsBeforeTheUpgrade(t *testing.T) {
	t.Parallel()
	for name, edit := range marketEdits {
		t.Run(name, func(t *testing.T) {
			m := newMarket(t)
			m.edit(edit.replace...)
			m.start()
			holds(t, m.log.String(), `"scripts loaded" revision=3`)
			edit.check(m)
		})
	}
}

// isWholeAfterAnEdit also shows that the lists which were patched by index have been taken over.
func (m *market) isWholeAfterAnEdit() {
	m.t.Helper()
	m.edit(`wares = { {`, `wares = { { name = "new", left = 9 }, {`)
	m.isWhole().do(`@lua #mud.entrances("built/loft") .. " ways"`, "2 ways")
}

func TestUpkeepLeavesFormat1AsItIs(t *testing.T) {
	m := newMarket(t)
	backup := filepath.Join(t.TempDir(), "backup.db")
	holds(t, m.operate("verify"), "records are whole")
	dumped := m.operate("dump")
	m.operate("backup", backup)
	for _, path := range []string{m.database, backup} {
		if !bytes.Equal(readFile(t, path), readFile(t, m.original)) {
			t.Errorf("%s differs from the original", path)
		}
	}
	holds(t, m.operate("compact"), "Compacted")
	wantFormat(t, m.database, "1")
	if again := m.operate("dump"); again != dumped {
		t.Errorf("compacting changed the dump from\n%s\nto\n%s", dumped, again)
	}
	m.isWholeAfterAnEdit()
	m.stop()

	m.operate("restore", backup, "--replace")
	wantFormat(t, m.database, "1")
	m.isWhole()
}

func TestDumpsOfFormat1Load(t *testing.T) {
	t.Parallel()
	for name, dump := range map[string]func(m *market, file string){
		"the release's": func(m *market, file string) { unpack(m.t, "market.jsonl", file) },
		"today's":       func(m *market, file string) { m.operate("dump", file) },
	} {
		t.Run(name, func(t *testing.T) {
			m, file := newMarket(t), filepath.Join(t.TempDir(), "dump.jsonl")
			dump(m, file)
			must(t, os.Remove(m.database))
			m.operate("load", file)
			m.isWholeAfterAnEdit()
		})
	}
}

func TestWithoutRoomForTheCopyNothingIsUpgraded(t *testing.T) {
	m := newMarket(t)
	// No file may grow past 8 blocks, which fails a write as a full disk does.
	cramped := muddCommand("--host", "127.0.0.1", "--port", "0", "--data", m.data)
	cramped.Path, cramped.Args = needs(t, "sh"), append([]string{"sh", "-c", `ulimit -f 8 && exec "$@"`, "sh"}, cramped.Args...)
	m.command = func(...string) *exec.Cmd { return cramped }
	m.launch()
	m.log.match(t, `world.db must be upgraded from format 1 to 2, and cannot be copied first, so it is unchanged: .*file too large`)
	if cramped.Wait() == nil {
		t.Error("mudd ended as if all were well")
	}
	if !bytes.Equal(readFile(t, m.database), readFile(t, m.original)) {
		t.Error("the database has changed")
	}
	if left, _ := filepath.Glob(m.database + ".*"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	m.command = muddCommand
	m.isWhole()
}

// The test does what the release does in a restart, up to the point where it makes way.
func TestTheTrialOnFormat1LeavesNothingForGood(t *testing.T) {
	m := newMarket(t)
	control := filepath.Join(m.data, controlFolder)
	must(t, os.Mkdir(control, 0o700))
	snapshot := unpack(t, "market.db", filepath.Join(control, "snapshot-TRIAL"))
	trial := muddCommand(append([]string{"--" + copyover.TrialFlag + "=" + snapshot, "--host", "127.0.0.1", "--port", "0", "--data", m.data}, m.args...)...)
	noSessions, err := new(netcore.Frozen).MarshalBinary()
	must(t, err)
	trial.Stdin = strings.NewReader(`{"Format":1}` + "\n" + string(noSessions))
	if out, err := trial.CombinedOutput(); err != nil || string(out) != copyover.TrialPassed+"\n" {
		t.Fatalf("%v: %s", err, out)
	}
	must(t, os.Remove(snapshot))
	if !bytes.Equal(readFile(t, m.database), readFile(t, m.original)) || len(m.copies()) > 0 {
		t.Error("the trial has touched the real database")
	}
	m.isWhole()
	if left, _ := filepath.Glob(filepath.Join(control, "*snapshot*")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
