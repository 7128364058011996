package main

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const areaFixtures = "../internal/importer/areas/testdata/"

func imported(t *testing.T, fixture string, flags ...string) (dir, printed string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "game")
	return dir, succeeds(t, append([]string{"import", areaFixtures + fixture, dir}, flags...)...)
}

func TestImportedWorldsCanBePlayed(t *testing.T) {
	t.Parallel()
	for fixture, transcript := range map[string]string{
		"tba": `
			alice: The Quay
			alice: has been replaced with a piece of someone's boat. A café sign
			alice> look chart
			alice: 100% {red}
			alice: | ]] |~~~ ]=]
			alice: * "north" is \up
			alice> look south
			alice: Only mud lies that way.
			alice> open tarred door
			alice: locked
			alice> kill crab
			wait 30
			alice> get all from corpse
			alice: gaff
			alice> unlock door
			alice> open door
			alice> north
			alice> open chest
			alice> get all from chest
			alice> score
			alice: 94 gold
			alice> south
			alice> east
			alice: orders@quay
			alice> say what of the tide?
			alice: It is out at six.
			alice> buy bread
			alice: You buy the loaf for 15 gold.
			alice> sell gaff
			alice: for 10 gold
			alice> look weevil
			alice: It waves.
			alice> credits
			alice: Eel Quay, by The Harbour Guild (levels 1-5)
			alice> west
			wait 11 minutes
			alice: A crab arrives.`,
		"rom": `
			alice> look ladder
			alice: It has three rungs.
			alice> kill wasp
			wait 30
			alice> get all from corpse
			alice> unlock gate
			alice> open gate
			alice> east
			alice> buy bread
			alice: for 12 gold
			alice> unlock crate
			alice> open crate
			alice> get jug from crate
			alice> drink jug
			alice: rose wine`,
		"abbey": `
			alice> help bells
			alice: They are rung at dusk.
			alice> help belfry
			alice: There is no help on that.
			alice> help look
			alice: describe where you are
			alice> help original look
			alice: Use your eyes.
			alice> hug prior
			alice: You squeeze the prior until he squeaks.
			alice> toll
			alice: You toll like a bell.
			alice> practice kick
			alice: You are now at 80%.
			alice> train strength
			alice: Your strength rises to 17.
			alice> heal
			alice: cure light, 10 gold
			alice> get all
			alice> wear ring
			alice> score
			alice: sanctuary
			alice: Strength 19
			alice> drop ring
			alice: clings to you
			alice> wear cowl
			alice: not for one of your alignment
			alice> quaff phial
			alice: The air thickens
			alice> zap wand
			alice: does not have the magic of: wishful thinking
			alice> east
			alice: The Mere
			alice> up
			alice: You would have to fly
			alice> recall
			alice: holds you here
			wait 60
			alice: The Cloister
			alice> enter arch
			alice: The Kennel
			alice> buy pup
			alice: is now yours to command
			alice> north
			alice> kill adder
			wait 120
			alice: turn a sickly green`,
		"guild/lib/world": `
			alice> north
			alice: The doorman bars your way.
			alice> deposit 20
			alice> balance
			alice: 20 gold
			alice> look board
			alice: Nobody has posted here yet.
			alice> rent
			alice: The hostess waves your purse away.
			alice> get vial
			alice> quaff vial
			alice> affects
			alice: bless
			alice> down
			wait 1
			alice: You have died!
			alice: The Gate of the Thieves' Guild`,
		"circle": `
			alice: goatherd@cairn
			alice> junk pebble
			alice> down
			alice: too dark`,
		"smaug/area": `
			alice: The Lock
			alice> northeast
			alice: The Towpath
			alice> southwest
			alice> ladder
			alice: The Towpath`,
		"fuss": `
			alice> buy cordial
			alice: for 30 gold
			alice> open hatch
			alice> down
			alice: The Hold`,
		"merc": `
			wait 10
			alice: attacks you`,
	} {
		t.Run(fixture, func(t *testing.T) {
			t.Parallel()
			dir, _ := imported(t, fixture)
			// The first is of a faulty trigger.
			finding := map[string]string{"tba": "no errors, 2 warnings"}[fixture]
			holds(t, succeeds(t, "check", dir), cmp.Or(finding, "no errors, no warnings"))
			must(t, os.WriteFile(filepath.Join(dir, "play.test"), []byte("join alice\nalice> warrior\nalice> she\nalice> yes"+transcript), 0o644))
			holds(t, succeeds(t, "test", dir), "1 passed")
		})
	}
}

func TestImportAccountsForWhatItLeavesOut(t *testing.T) {
	t.Parallel()
	dir, printed := imported(t, "tba")
	holds(t, printed, "Read 7 of 7 files", "Format: tbaMUD", "Player files do not come over", "exits                      5         4", "triggers                   4         3",
		"1  triggers that run with something left out", "1  triggers with faults in the source")
	holds(t, loadFile(t, filepath.Join(dir, "import-report.txt")), "wld/8.wld: not in wld/index", `Trigger 702 (Rusty) lacks the command "xyzzy"`, "Trigger 702 (Rusty): this if has no end",
		"wld/7.wld:17: room/700: the exit south leads nowhere",
		"zon/7.zon:15: M 799: the mob is not in the source", "5  objects: weight")
	holds(t, loadFile(t, filepath.Join(dir, "zones/007-eel-quay.lua")), "-- Eel Quay, by The Harbour Guild", `"trigger/700", -- Gull cry`,
		`events = "speech", number = 1, words = "tide"`, "\n%echo% A gull screams.\n", `trigger_variables = { ebb = "at six" }`, "modifiers = { hit_chance = 4 }", `effects = { "sanctuary" }`)
	holds(t, loadFile(t, filepath.Join(dir, "original/7.txt")), "Bring a crab.")

	dir, _ = imported(t, "rom", "--colors", "none")
	holds(t, loadFile(t, filepath.Join(dir, "import-report.txt")), "Help pages: 1. Socials: 1.", "its exits are shuffled")
	holds(t, loadFile(t, filepath.Join(dir, "zones/orchard.lua")), `name = "a {Ywasp{x"`, "\nemote buzzes.\n")

	dir, printed = imported(t, "abbey")
	holds(t, printed, "spell or procedure: 2 of 7.", "1  special procedures", "1  objects with spells that the rules lack")
	holds(t, loadFile(t, filepath.Join(dir, "import-report.txt")), "mob/203: the procedure spec_juggler", "obj/203: casts wishful thinking", "1  objects: age")
}

func TestImportOfAMalformedWorld(t *testing.T) {
	t.Parallel()
	area, err := os.ReadFile(areaFixtures + "merc/well.are")
	must(t, err)
	source := gameFolder(t, map[string]string{"well.are": strings.Replace(string(area), "3 0 2", "3 0 grass", 1)})
	dir := filepath.Join(t.TempDir(), "game")
	out, err := muddCommand("import", source, dir).CombinedOutput()
	holds(t, string(out), `mudd: well.are:46: room 301: expected a number for the terrain, found "grass"`, "--skip-malformed")
	if _, missing := os.Stat(dir); err == nil || missing == nil {
		t.Errorf("the import went ahead: %v, %v", err, missing)
	}
	holds(t, succeeds(t, "import", source, dir, "--skip-malformed"), "1  malformed records")
	holds(t, loadFile(t, filepath.Join(dir, "import-report.txt")), "well.are:46: room 301", "leads to room 301, which is not in the source")
	holds(t, succeeds(t, "check", dir), "no errors")
}

func TestImportRefusals(t *testing.T) {
	t.Parallel()
	fresh, mine := filepath.Join(t.TempDir(), "game"), gameFolder(t, map[string]string{"game.lua": "-- mine"})
	failsWith(t, "usage: mudd import SOURCE... DIR", "import", fresh)
	failsWith(t, "there is no file or folder", "import", "nowhere", fresh)
	failsWith(t, "holds no world", "import", mine, fresh)
	failsWith(t, "give @, {, & or none", "import", areaFixtures+"rom", fresh, "--colors", "red")
	failsWith(t, "there is no encoding", "import", areaFixtures+"rom", fresh, "--encoding", "runic")
	failsWith(t, "is a file", "import", areaFixtures+"rom/orchard.are", areaFixtures+"merc/well.are")
	failsWith(t, "no import made it", "import", areaFixtures+"rom", mine, "--overwrite")
	dir, _ := imported(t, "merc")
	failsWith(t, "add --overwrite", "import", areaFixtures+"rom", dir)
}

func TestRoomsThatTriggersLeadToAreReachable(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "game")
	printed := succeeds(t, "import", "../../world/testdata/diku", dir)
	holds(t, printed, "exits lead to 7 of the 10 rooms", "portals lead to, it is 10.")
	if strings.Contains(printed, "zones that exits do not lead to") {
		t.Errorf("the isle is reported:\n%s", printed)
	}
	holds(t, succeeds(t, "check", dir), "no errors, no warnings")
}
