package world_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/transcript"
)

var (
	monkeyNames = []string{"ann", "bob", "cat", "dan"}
	slotPattern = regexp.MustCompile(`<\w+>`)
	wordPattern = regexp.MustCompile(`[a-z]{4,}`)

	// Each of these stands for one of its words.
	fillers = map[string][]string{
		"$player": monkeyNames,
		"$count":  {"", "", "", "1 ", "2 ", "3 ", "7 ", "all ", "2.", "0 "},
		"$amount": {"1", "3", "10", "25", "all", "0", "-5", "1.5", "1e3", "99999999999999999999", "five", "nan"},
		"$thing": {"shell", "shells", "feathers", "spine", "spines", "skins", "weed", "tonic", "tonics", "pasty", "pasties",
			"scroll", "wand", "bag", "lantern", "knife", "jersey", "buttons", "grog", "gold", "all", "it", "them"},
		"$foe":    {"gull", "crab", "urchin", "eel", "sailor", "wrecker", "clerk", "bailiff", "ram", "terrier", "dumpling"},
		"$skill":  {"shove", "spark", "pepper", "dazzle", "ladle", "dumpling", "bellow", "flare", "sweep", "blaze", "zap"},
		"$recipe": {"tonic", "2 tonics", "coat", "buckler", "scroll"},
		"$way":    {"north", "south", "east", "west", "up", "down"},
		"$gift": {"40 gold", "90 gold", "5 goods/shell", "4 goods/skin", "3 goods/spine", "4 goods/weed", "3 goods/feather",
			"3 goods/tonic", "2 goods/scroll", "3 goods/pasty", "1 goods/wand", "1 goods/bag", "1 goods/lantern", "1 goods/cutlass"},
		"$shop": {"town/chandlery", "town/smithy", "town/apothecary", "town/kennel", "town/inn", "town/cellar", "kelp/inside"},
		"$hunt": {"town/nets", "sands/mud", "sands/pool", "kelp/barren", "headland/cairn", "tideworks/queue", "tideworks/hall"},
		"$odd":  {"", "me", "all but it", "all.", "%s{red}$n", "é", "0.shell", "all from all", "corpse", "1", "yes", strings.Repeat("9", 400)},
	}
	fillerPattern = regexp.MustCompile(`\$[a-z]{3,}`)

	// Commands that make sense together, with ; between them.
	errands = []string{
		"testgift $gift; testgift $gift", "get all; drop $count$thing; get $count$thing", "give $count$thing to $player",
		"give $amount gold to $player; drop $amount gold; get $amount gold", "wear all; remove $thing",
		"put $count$thing in bag; put all in bag; get $count$thing from bag; drop bag; get all from bag; get bag",
		"stand; testwarp $shop; buy $count$thing; buy 1; buy 4; sell $count$thing; sell $count$thing", "testwarp $shop; sell all; buy 2 5",
		"testwarp town/bank; deposit $amount; withdraw $amount; transfer $amount to $player",
		"stand; testwarp $hunt; kill $foe; kill gull; kill crab; $skill; wait 8; $skill; drink tonic; wait 12; loot",
		"testwarp town/nets; spark gull; pepper gull; shove gull; wait 15; get all from corpse", "flee; $way; $way; recall",
		"testgift 4 goods/weed; craft $recipe; craft tonic", "eat $count$thing; eat pasty; drink $thing; recite scroll",
		"group invite $player; group accept; follow $player; split $amount", "group accept; group leave",
		"testwarp tideworks/lobby; drop $count$thing; drop 2 gold; south; wait 4", "dumpling; order all kill $foe; dismiss $foe",
		"testgift 40 gold; testwarp town/kennel; buy terrier; give $thing to terrier; dismiss terrier; buy terrier",
		"testwarp town/quay; talk harbourmaster; 1; east; kill gull; wait 20; loot; $skill gull; wait 20; rest; stand",
		"testwarp town/chandlery; testgift 1 goods/cutlass; sell cutlass; testgift 1 goods/wand; sell wand; " +
			"testgift 1 goods/hat; sell hat; testgift 1 goods/boots; sell boots; buy $count$thing",
		"testwarp wreck/passage; dial $amount; dial 352; south; testwarp headland/lamp; trim wick; wind crank",
		"testwarp tideworks/hall; kill bailiff; wait 3; pry $odd", "testwarp tideworks/sluice; turn wheel; wait 5",
		"testwarp sands/buoy; dig; testwarp kelp/oysters; talk oyster; 3", "testwarp town/cellar; talk smuggler; craft scroll",
	}
)

// Monkeys are players who type at random, under the eye of testdata/rpg_ledger.lua.
type monkeys struct {
	*rand.Rand
	game    *transcript.Stepper
	rooms   []string
	untried []string          // patterns of commands
	rounds  int               // how often untried has been filled
	screens map[string]string // what each last saw
	history []string
}

func startMonkeys(t *testing.T, seed int, added map[string]string) *monkeys {
	t.Helper()
	ledger, err := os.ReadFile("testdata/rpg_ledger.lua")
	must(t, err)
	files := map[string]string{"ledger.lua": string(ledger)}
	maps.Copy(files, added)
	m := &monkeys{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), game: startRPG(t, seed, files), screens: map[string]string{}}
	must(t, m.audit())
	m.rooms, err = m.ask("Rooms")
	must(t, err)
	for i, name := range monkeyNames {
		must(t, m.game.Do("join "+name))
		for _, answer := range []string{rpgRaces[i%3], rpgClasses[(i+2)%3], "they", "yes"} {
			must(t, m.game.Do(name+"> "+answer))
		}
	}
	return m
}

func (m *monkeys) pick(list []string) string { return list[m.IntN(len(list))] }

// ask puts a question to the ledger, and returns the lines of its answer.
func (m *monkeys) ask(question string) ([]string, error) {
	if !m.game.Connected("auditor") {
		if err := m.game.Do("connect auditor"); err != nil {
			return nil, err
		}
	}
	m.game.Read("auditor")
	err := m.game.Do("gmcp auditor " + question)
	return strings.Split(strings.TrimSpace(m.game.Read("auditor")), "\n"), err
}

func (m *monkeys) audit() error {
	if err := m.game.Do("wait 10ms"); err != nil {
		return err
	}
	_, err := m.ask("Audit")
	return err
}

// anyCommand returns one of the commands or verbs that a player has, with arguments that may make no sense.
// It goes through them all before it repeats one.
func (m *monkeys) anyCommand(who string) (string, error) {
	if len(m.untried) == 0 {
		verbs, err := m.ask(fmt.Sprintf("Verbs %q", who))
		if err != nil {
			return "", err
		}
		m.rounds++
		m.untried = slices.DeleteFunc(verbs, func(verb string) bool { return strings.HasPrefix(verb, "test") })
		m.Shuffle(len(m.untried), func(i, j int) { m.untried[i], m.untried[j] = m.untried[j], m.untried[i] })
	}
	pattern := m.untried[0]
	m.untried = m.untried[1:]
	seen := append(wordPattern.FindAllString(m.screens[who], -1), "nothing")
	return slotPattern.ReplaceAllStringFunc(pattern, func(string) string {
		return m.pick([]string{"$count$thing", "$count$thing", "$player", "$foe", "$amount", "$odd", m.pick(seen)})
	}), nil
}

// next returns the lines of a transcript for one thing that happens.
func (m *monkeys) next(who string) ([]string, error) {
	roll := m.IntN(1000)
	switch {
	case !m.game.Connected(who):
		return []string{"join " + who}, nil
	case roll < 4:
		return []string{"restart"}, nil
	case roll < 25:
		return []string{"drop " + who}, nil
	case roll < 35:
		return []string{who + "> quit"}, nil
	case roll < 45:
		return []string{"wait 310"}, nil
	case roll < 120:
		return []string{fmt.Sprint("wait ", 1+m.IntN(10))}, nil
	}
	var commands []string
	switch {
	case roll < 150:
		commands = []string{"testwarp " + m.pick(m.rooms)}
	case roll < 220: // so that they meet
		for _, name := range monkeyNames {
			if m.game.Connected(name) {
				commands = append(commands, name+"> testwarp "+fillers["$hunt"][roll%len(fillers["$hunt"])])
			}
		}
		return commands, nil
	case roll < 450:
		for range 4 {
			command, err := m.anyCommand(who)
			if err != nil {
				return nil, err
			}
			commands = append(commands, command, "^C") // in case it asks a question
		}
	default:
		commands = strings.Split(m.pick(errands), "; ")
	}
	for i, command := range commands {
		commands[i] = fillerPattern.ReplaceAllStringFunc(command, func(name string) string { return m.pick(fillers[name]) })
		if !strings.HasPrefix(command, "wait ") {
			commands[i] = who + "> " + commands[i]
		}
	}
	return commands, nil
}

// step has one thing happen, and then audits the world.
func (m *monkeys) step() error {
	who := m.pick(monkeyNames)
	lines, err := m.next(who)
	if err != nil {
		return err
	}
	for _, line := range lines {
		if strings.HasPrefix(line, who+"> ") && !m.game.Connected(who) {
			break
		}
		m.history = append(m.history, line)
		if err := m.game.Do(line); err != nil {
			return err
		}
	}
	m.screens[who] = m.game.Read(who)
	return m.audit()
}

func (m *monkeys) play(steps int) error {
	for range steps {
		if err := m.step(); err != nil {
			return fmt.Errorf("%w\nafter:\n%s", err, strings.Join(m.history[max(0, len(m.history)-20):], "\n"))
		}
	}
	return nil
}

// It goes on until every command has been typed, and every rule of the ledger has come into play.
func TestNothingIsMadeOrLostExceptByARule(t *testing.T) {
	t.Parallel()
	m := startMonkeys(t, 1, nil)
	if underRaceDetector() {
		must(t, m.play(150))
		return
	}
	unused := []string{"reset", "kit", "quest", "secret", "buy", "sell", "full shelf", "craft", "eat", "potion or scroll",
		"kill", "death", "rot", "pet gone", "dungeon"}
	for steps := 0; len(unused) > 0 || m.rounds < 2; steps += 100 {
		if steps == 3000 {
			t.Fatalf("these rules never came into play: %q", unused)
		}
		must(t, m.play(100))
		used, err := m.ask("Rules")
		must(t, err)
		unused = slices.DeleteFunc(unused, func(rule string) bool { return slices.Contains(used, rule) })
	}
	t.Logf("%d lines in %v of game time", len(m.history), m.game.Elapsed())
}

func TestTheLedgerCatchesPlantedBugs(t *testing.T) {
	t.Parallel()
	for name, bug := range map[string]struct{ code, want string }{
		"a stack that grows as it is cut": {`
			local stack = require("lib.rpg.stacks.stack")
			local copy = stack.copy
			function stack.copy(thing, count) return copy(thing, count + 1) end`, "of goods/"},
		"a deposit that loses a coin": {`
			local bank = require("lib.rpg.bank")
			local pay = bank.pay
			function bank.pay(who, amount) return pay(who, amount > 0 and amount - 1 or amount) end`, "of gold"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			err := startMonkeys(t, 1, map[string]string{"bug.lua": bug.code}).play(800)
			wantError(t, err, bug.want)
			wantError(t, err, "but the rules explain")
		})
	}
}
