package scripts_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

const oneHall = `mud.game({ start = "hall" }) mud.room("hall", { name = "Hall" })` + "\n"

// playInHall plays a transcript on a game of one room and a script.
func playInHall(t *testing.T, script, transcript string) {
	t.Helper()
	playWith(t, t.TempDir(), map[string]string{"game.lua": oneHall + script}, transcript)
}

func TestEachSystemForCharactersWorksAlone(t *testing.T) {
	t.Parallel()
	playInHall(t, `require("lib.rpg.attributes").define("wits", { modifiers = { max_hp = 1 } })`, `
		join alice
		alice: Hall
		alice> train wits 3
		alice> score
		alice: 23 of 23`)
	playInHall(t, `
mud.thing("hat", { name = "a hat", wear = "head" })
mud.extend("mud/player", { race = "gnome" })
require("lib.rpg.races").define("gnome", { equipment = { "hat" } })`, `
		join alice
		restart
		alice> inventory
		alice: a hat (worn)
		alice! a hat (worn),`)
	playInHall(t, `
mud.game({ creation_asks_guests = true, creation_skips = { "pronouns" } })
require("lib.rpg.creation").step("brave", {
  question = "Brave?", choices = { { name = "very", value = true }, { name = "not", value = false } },
})`, `
		join guest
		guest: Brave?
		guest> not
		guest: Brave: not
		guest> yes
		guest: Hall`)
	playInHall(t, `require("lib.rpg.characters")`, `
		join alice
		alice> character new Wren
		alice> y
		alice: Hall
		alice> who
		alice: 1 player online: Wren`)
}

func TestTheEngineKeepsCharactersToTheirAccount(t *testing.T) {
	t.Parallel()
	playInHall(t, `
mud.command("try <code>", function(me, args)
  local result, reason = assert(mud.compile("local me, bob = ... " .. args.code))(me, mud.player("bob"))
  me:send("got " .. tostring(reason or result))
end)
mud.on("join", function(player)
  if player.restless then mud.switch_character(player, mud.characters(player)[1]) end
end)`, `
		join alice
		join bob
		join guest
		alice> characters
		alice: I don't know
		guest> try return mud.add_character(me, "gus")
		guest: got guest
		guest> try return mud.characters(me)[1] == me
		guest: got true
		alice> try return mud.add_character(me, "GUEST1")
		alice: got taken
		alice> try return mud.add_character(me, "a b")
		alice: got invalid
		alice> try return mud.add_character(bob, "wren")
		error the player's own command
		alice> try return mud.characters(me.location)
		error player expected
		alice> try mud.add_character(me, "wren") error("undone")
		error undone
		alice> try return mud.player("wren")
		alice: got nil
		alice> try return mud.switch_character(me, bob)
		alice: got unknown
		alice> try return mud.delete_character(me, bob, "transcript")
		alice: got unknown
		alice> try return mud.delete_character(me, me, "transcript")
		alice: got first
		alice> try return mud.switch_character(me, me)
		alice: got playing
		alice> try mud.add_character(me, "wren").restless = true
		bob> try return mud.add_character(me, "Wren")
		bob: got taken
		alice> try for i = 1, 98 do mud.add_character(me, "alt" .. i) end return mud.add_character(me, "more")
		alice: got full
		alice> try mud.switch_character(me, mud.player("wren")) error("undone")
		error undone
		alice> try return me.name
		alice: got Alice
		alice> try mud.switch_character(me, mud.player("wren"))
		error one change of character for each line
		alice> try return mud.delete_character(me, me, "transcript")
		alice: got playing`)
}

func TestASlipInACharactersDataIsLoud(t *testing.T) {
	t.Parallel()
	const requires = `local attributes, classes, races, creation =
  require("lib.rpg.attributes"), require("lib.rpg.classes"), require("lib.rpg.races"), require("lib.rpg.creation")
`
	for code, message := range map[string]string{
		`attributes.define("armor")`: "a stat that is defined already",
		`attributes.define("a", { modifiers = { b = 1 } }) attributes.define("b")`: `"a" cannot modify "b"`,
		`attributes.define("a", { modifiers = { a = 1 } })`:                        `"a" cannot modify "a"`,
		`classes.define("a", { grwth = {} })`:                                      `did you mean "growth"`,
		`classes.define("a", { growth = { max_hp = "1d6" } })`:                     "needs a number or a share",
		`classes.define("a", { skills = { "bash" } })`:                             "needs a level for each",
		`creation.step("name", { question = "?" })`:                                "which the engine keeps",
		`creation.step("a", { question = "?", choices = { x = "y" } })`:            "choices as a list",
	} {
		dir := filepath.Join(t.TempDir(), "game")
		if err := world.WriteFolder(dir, map[string]string{"game.lua": oneHall + requires + code}); err != nil {
			t.Fatal(err)
		}
		var report strings.Builder
		if err := world.Check(world.Config{Library: scripts.Library(), Scripts: dir}, &report); err != nil {
			report.WriteString(err.Error())
		}
		if !strings.Contains(report.String(), message) {
			t.Errorf("%s\n got: %s\nwant: %s", code, &report, message)
		}
	}
	// These are known only once every file has run. Saving a file shows them to builders.
	for code, message := range map[string]string{
		`attributes.define("a", { modifiers = { damge = 1 } })`:              `did you mean "damage"`,
		`classes.define("a", { carries = { "nothing" } })`:                   `"nothing", which is no thing`,
		`races.define("elf", {}) classes.define("a", { races = { "orc" } })`: `no class is open to the race "elf"`,
		`mud.game({ creation_skips = { "pronoun" } })`:                       `"pronoun", which is no step`,
	} {
		playInHall(t, requires+code, `
			join alice
			grant alice builder
			alice> @lua mud.scripts.write("more.lua", "-- more")
			alice: Warning: ...`+message)
	}
}
