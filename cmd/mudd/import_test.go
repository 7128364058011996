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
			alice: 44 gold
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
		"circle": `
			alice: goatherd@cairn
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
			alice: That costs 30 gold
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
			finding := map[string]string{"tba": "no errors, 2 warnings", "circle": "room/1201 has no way back"}[fixture]
			holds(t, succeeds(t, "check", dir), cmp.Or(finding, "no errors, no warnings"))
			must(t, os.WriteFile(filepath.Join(dir, "play.test"), []byte("join alice"+transcript), 0o644))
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
		"obj/7.obj:51: obj/705: casts cure light at level 5", "wld/7.wld:17: room/700: the exit south leads nowhere",
		"zon/7.zon:15: M 799: the mob is not in the source", "1  mobs: sanctuary", "5  objects: weight")
	holds(t, loadFile(t, filepath.Join(dir, "zones/007-eel-quay.lua")), "-- Eel Quay, by The Harbour Guild", `"trigger/700", -- Gull cry`,
		`events = "speech", number = 1, words = "tide"`, "\n%echo% A gull screams.\n", `trigger_variables = { ebb = "at six" }`, "-- Not imported: glows, hit roll: +2\nmud.thing(\"obj/703\"")
	holds(t, loadFile(t, filepath.Join(dir, "original/7.txt")), "Bring a crab.")

	dir, _ = imported(t, "rom", "--colors", "none")
	holds(t, loadFile(t, filepath.Join(dir, "import-report.txt")), "mob/101: the procedure spec_poison", "help pages: 1", "socials: 1", "its exits are shuffled")
	holds(t, loadFile(t, filepath.Join(dir, "zones/orchard.lua")), `name = "a {Ywasp{x"`, "\nemote buzzes.\n")
	holds(t, loadFile(t, filepath.Join(dir, "original/orchard.txt")), "Mind the wasps.", "$n munches.")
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
