package scripts_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

// playWith plays a transcript on the game in base, with some files added or replaced.
func playWith(t *testing.T, base string, files map[string]string, transcript string) {
	t.Helper()
	sources, _ := filepath.Glob(filepath.Join(base, "*.lua"))
	game := map[string]string{"tests/made.test": transcript}
	for _, path := range sources {
		game[filepath.Base(path)] = readFile(t, path)
	}
	for path, text := range files {
		game[path] = text
	}
	dir := filepath.Join(t.TempDir(), "game")
	if err := world.WriteFolder(dir, game); err != nil {
		t.Fatal(err)
	}
	var report strings.Builder
	if err := world.Test(world.Config{Library: scripts.Library(), Scripts: dir}, "", &report); err != nil {
		t.Errorf("%v\n%s", err, &report)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const tourCommands = `
mud.game({ discord_channels = { chat = "lobby" } })
mud.command("warp <room>", function(player, args) player:move(args.room) end)
mud.command("conjure <id>", function(player, args) mud.spawn(args.id, player) end)
`

// The tour uses every module. Each stop names those that it cannot do without.
var tour = []struct{ needs, typed, seen string }{
	{"mud/look", "look", "A hall."},
	{"help", "hlep", "Did you mean"},
	{"fallbacks", "commands", "password"},
	{"courtesies fallbacks", "save", "saved as it happens"},
	{"terminal", "terminal", "width 80"},
	{"who", "who", "2 players online"},
	{"talk", "say hi", `You say, "hi"`},
	{"tell", "tell bob hi", "You tell Bob"},
	{"channels", "chat hi", "[chat] Alice: hi"},
	{"discord channels", "channels", "(also on Discord)"},
	{"socials", "wave bob", "You wave to Bob."},
	{"aliases", "alias z y", "now means"},
	{"sshkey", "sshkey", "You have no keys."},
	{"door", "door chess", "[door chess]"},
	{"prompt", "prompt on", "20/20 hp>"},
	{"accounts", "@accounts bo", "Bob (player): made"},
	{"access", "@registration", "Registration is open"},
	{"moderation", "report this", "Thank you."},
	{"mud/map", "map", "You are in Hall."},
	{"mud/things", "get key", "You take the iron key."},
	{"mud/doors", "open west", "You open the door."},
	{"mud/light", "light candle", "You light the candle."},
	{"mud/food", "drink", "You drink the water"},
	{"mud/move gmcp", "east", `"name":"Store"`},
	{"", "conjure key", ""},
	{"", "conjure axe", ""},
	{"", "conjure helm", ""},
	{"", "warp store", ""},
	{"mud/containers", "unlock chest", "You unlock the chest."},
	{"mud/containers", "put key in bag", "You put the iron key in the bag."},
	{"mud/equipment", "wield axe", "You wield the axe."},
	{"msdp", "warp market", `[msdp ROOM_NAME "Market"]`},
	{"mud/shops", "sell helm", "You sell the helm for 5 gold."},
	{"mud/money mud/shops", "gold", "You have 5 gold."},
	{"", "warp barn", ""},
	{"mud/areas", "census hen", "Census: 3."},
	{"mud/areas mud/creatures", "ask farmer about rain", "Wet."},
	{"mud/areas mud/creatures mud/quests", "talk farmer", "New quest"},
	{"", "warp arena", ""},
	{"mud/combat mud/equipment", "kill dummy\nwait 10\nalice> flee", "You are not fighting."},
	{"mud/combat mud/equipment mud/death", "loot", "You take the club"},
	{"mud/combat mud/equipment mud/levels", "score", "level 2"},
	{"mud/combat", "warp lair\nwait 6", "The dragon has killed you!"},
	{"mud/combat mud/health", "warp hall\nwait 70", "You feel quite yourself again."},
	{"build/debug", "@lua 6 * 7", "= 42"},
	{"build/profile", "@profile", "no profile yet"},
	{"build/fields", "@examine", "A hall."},
	{"build/roles", "@claim x", "already has an admin"},
	{"build/rooms", "@name Great Hall", "Set the name"},
	{"build/undo build/rooms", "@undo", "Undone: @name Great Hall"},
	{"build/try", "@try nonsense", "That was a trial"},
	{"build/areas", "@area", "is not a writer"},
	{"build/scripts", "@history", "1: "},
	{"build/export", "@export", ""},
}

func TestEachModuleCanBeLeftOut(t *testing.T) {
	t.Parallel()
	var modules []string
	for _, pattern := range []string{"lib/*.lua", "lib/mud/*.lua", "lib/build/*.lua"} {
		found, _ := fs.Glob(scripts.Library(), pattern)
		modules = append(modules, found...)
	}
	for _, path := range append(modules, "lib/nothing.lua") {
		module := strings.TrimSuffix(strings.TrimPrefix(path, "lib/"), ".lua")
		if module == "game" || module == "login" { // nobody gets in without these
			continue
		}
		t.Run(module, func(t *testing.T) {
			t.Parallel()
			lines := []string{"join alice", "join bob", "grant alice admin", "terminal alice gmcp msdp", `msdp alice REPORT "ROOM_NAME"`}
			used := module == "nothing"
			for _, stop := range tour {
				lacking := slices.ContainsFunc(strings.Fields(stop.needs), func(need string) bool {
					return need == module || strings.HasPrefix(need, module+"/")
				})
				used, lines = used || lacking, append(lines, "alice> "+stop.typed)
				switch {
				case stop.seen == "":
				case !lacking:
					lines = append(lines, "alice: "+stop.seen)
				case stop.needs == module:
					lines = append(lines, "alice! "+stop.seen)
				}
			}
			if !used {
				t.Error("the tour does not use this module")
			}
			playWith(t, "testdata/mud", map[string]string{path: "", "tour.lua": tourCommands}, strings.Join(lines, "\n"))
		})
	}
}

// Anything that cost the square of a crowd or a heap would pass the budget of a task.
func TestACrowdAndAHeap(t *testing.T) {
	t.Parallel()
	const heap = `
mud.extend("hall", { peaceful = false })
mud.thing("ant", {
  name = "an ant", aliases = { "insect" }, creature = true, aggressive = true, wanders = true, max_hp = 1, damage = 1,
  chatter = { "Tick." }, greeting = "Hello.", topics = { sugar = "Yes." },
})
mud.command("heap <id>", function(player, args)
  for _ = 1, 1000 do mud.spawn(args.id, player.location, { name = "a " .. args.id .. " " .. math.random(1e9) }) end
end)
`
	var lines strings.Builder
	lines.WriteString("join alice\n" + strings.Repeat("alice> heap gem\n", 9) + "alice> heap ant\nalice> east\n")
	lines.WriteString("alice> get bag\nalice> west\nalice: more\nalice> get all.gem\nalice: You can't carry any more.\n")
	lines.WriteString("alice> drop all\nalice> look 9000.gem\nalice: nothing special\nalice> get nonsense\nalice: You don't see\n")
	lines.WriteString("alice> say sugar\nalice: Yes.\nalice> map\nalice: Hall\nalice> look ins\nalice: ant\nwait 10\nalice: You have killed\n")
	playWith(t, "testdata/mud", map[string]string{"heap.lua": heap}, lines.String())

	lines.Reset()
	lines.WriteString("join alice\njoin bob\nbob> ignore alice\n")
	for i := range 1000 {
		fmt.Fprintf(&lines, "join guest%d\n", i+1)
	}
	lines.WriteString("alice> look\nalice: and 981 more\nalice> say hi\nguest1000: hi\nbob! hi\nalice> chat hi\nalice: [chat]\n")
	lines.WriteString("alice> get all\nalice> give key to guest1000\nguest1000: gives you\nalice> wave guest999\nguest1: waves\n")
	lines.WriteString("status site\nsite: \"online\":1002\n")
	lines.WriteString("alice> who\nalice: 1002 players\nalice> shout hi\nguest5: hi\nalice> down\nalice> up\nalice: Hall\n")
	playWith(t, "testdata/mud", nil, lines.String())
}

func TestPlayersMayFightIfTheGameSaysSo(t *testing.T) {
	t.Parallel()
	const rules = `mud.game({ players_fight = true, keep_things_on_death = true, respawn = "porch" })`
	playWith(t, "testdata/mud", map[string]string{"rules.lua": rules, "tour.lua": tourCommands}, `
		join alice
		join bob
		bob> conjure gem
		bob> east
		alice> east
		alice> kill bob
		bob: Alice attacks you!
		bob> west
		bob: You are in a fight!
		alice> get axe
		alice> wield axe
		wait 10
		bob: Alice has killed you!
		bob: Porch
		alice! experience
		bob> i
		bob: a gem
		alice> west
		alice: Hall`)
}

func TestAnAreaOfAThousandEntries(t *testing.T) {
	t.Parallel()
	const town = `
local resets = {}
for i = 1, 500 do
  local room = mud.room("town/" .. i, { area = "town" }).id
  table.insert(resets, { spawn = "dummy", room = room, limit = 500, equipment = { "helm" }, carries = { "bun" } })
  table.insert(resets, { spawn = "chest", room = room })
end
mud.thing("town", { reset_every = 60, resets = resets })
`
	playWith(t, "testdata/mud", map[string]string{"town.lua": town, "tour.lua": tourCommands},
		"join alice\nalice> warp town/1\nwait 70\nalice> warp town/500\nalice: You see: a dummy, a chest >")
}

// A transcript fails if any script does, so this shows that no such line reaches the error log.
func TestEveryCommandTakesOddInput(t *testing.T) {
	t.Parallel()
	var words []string
	for row := range strings.Lines(readFile(t, "../docs/playing.md")) {
		if cells := strings.Split(row, " | "); len(cells) > 1 {
			for _, match := range regexp.MustCompile("`(@?[a-z][a-z-]*)[^`]*`").FindAllStringSubmatch(cells[0], -1) {
				words = append(words, match[1])
			}
		}
	}
	slices.Sort(words)
	words = slices.DeleteFunc(slices.Compact(words), func(word string) bool { return word == "quit" || word == "password" })
	odd := []string{"", "me", "bob", "all", "all.", "0.key", "%s{red}[", "é in é", "all from all", "key to key", "me in me", "me about me",
		strings.Repeat("9", 400) + " gold", strings.Repeat("at ", 5000), "a" + strings.Repeat(" ", 16000) + "b",
		strings.Repeat("1", 16000), strings.Repeat("1", 16000) + "x", strings.Repeat(".", 16000), "bob " + strings.Repeat("1", 16000) + "x"}
	for _, place := range []string{"warp store", "warp cellar", "vanish"} {
		var lines strings.Builder
		lines.WriteString("join alice\njoin bob\ngrant alice admin\ngrant bob admin\nalice> conjure key\n")
		for _, word := range words {
			fmt.Fprintf(&lines, "alice> %s\nalice> %s\nalice! I don't know\n", place, word)
			for _, rest := range odd {
				fmt.Fprintf(&lines, "alice> %s %s\n", word, rest)
			}
		}
		files := map[string]string{"tour.lua": tourCommands + `mud.command("vanish", function(player) player:move(nil) end)`}
		if place == "vanish" { // with no start, a player who is nowhere stays so
			files["game.lua"] = strings.Replace(readFile(t, "testdata/mud/game.lua"), `start = "hall", `, "", 1)
		}
		playWith(t, "testdata/mud", files, lines.String())
	}
}

func TestTheQuestIsThereForEveryone(t *testing.T) {
	t.Parallel()
	var typed []string
	for line := range strings.Lines(readFile(t, "starter/tests/quest.test")) {
		if strings.HasPrefix(line, "alice> ") || strings.HasPrefix(line, "wait ") {
			typed = append(typed, line)
		}
	}
	play := func(names ...string) (lines string) {
		for _, name := range names {
			lines += "join " + name + "\n"
		}
		for i, line := range typed {
			for _, name := range names {
				lines += strings.Replace(line, "alice", name, 1)
				// What one has taken, the next waits for.
				if strings.Contains(line, "> get ") {
					lines += "wait 35\n"
				} else if i == len(typed)-1 {
					lines += name + ": Quest complete\n"
				}
			}
		}
		return lines
	}
	playWith(t, "starter", nil, play("alice")+play("guest")+play("bob", "carol", "dave"))
}
