package world_test

import (
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/transcript"
)

const loneEnding = "A Word with the Moon"

var (
	rpgClasses = []string{"docker", "lamplighter", "cook"}
	rpgRaces   = []string{"townie", "sealkin", "figurehead"}
)

// underRaceDetector reports whether the tests are several times slower than usual.
func underRaceDetector() bool {
	build, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// startRPG starts the game of mudd init --rpg, with some files added.
func startRPG(t *testing.T, seed int, added map[string]string) *transcript.Stepper {
	t.Helper()
	tree, err := source.ReadFolder("../scripts/rpg")
	must(t, err)
	maps.Copy(tree, added)
	game, err := world.NewStepper(tree, uint64(seed))
	must(t, err)
	t.Cleanup(game.Close)
	return game
}

func playTheStory(b *bot) {
	b.create()
	b.playUntil(loneEnding)
}

// With -v it reports how long each took. Over the seeds, each class is played as each race.
func TestEachClassReachesLevelFiveByTyping(t *testing.T) {
	t.Parallel()
	for seed := range rpgRaces {
		for i, class := range rpgClasses {
			if underRaceDetector() && seed != i {
				continue
			}
			t.Run(fmt.Sprint(class, seed+1), func(t *testing.T) {
				t.Parallel()
				game, b := startRPG(t, seed+1, nil), newBot("alice", class, rpgRaces[seed])
				must(t, game.Do("join alice"))
				playTogether(t, game, 90*time.Minute, playTheStory, b)
				t.Logf("%s %s: level 5 after %.0f minutes; the ending after %.0f, with %d commands and %d deaths",
					b.race, class, b.levelFiveAt.Minutes(), game.Elapsed().Minutes(), b.commands, b.deaths)
				if b.levelFiveAt < 30*time.Minute || b.levelFiveAt > time.Hour || b.deaths > 3 {
					t.Errorf("want level 5 in 30 to 60 minutes, with few deaths; %v", b)
				}
			})
		}
	}
}

// goTo asks the way to a room until the bot is there.
func (b *bot) goTo(room string) {
	for {
		b.settle()
		text := b.say("way " + room)
		if strings.Contains(text, "You are in the right place") {
			return
		}
		for row := range strings.Lines(text) {
			if route := routePattern.FindStringSubmatch(row); route != nil {
				b.walk(route[1])
			}
		}
	}
}

// challenge fights the Bailiff, who must be to the south.
func (b *bot) challenge() {
	b.say("south")
	b.say("kill bailiff")
	for b.fighting {
		b.fight()
	}
}

func (b *bot) hasSeen(text string) bool {
	return slices.ContainsFunc(b.log, func(shown string) bool { return strings.Contains(shown, text) })
}

// Six play the story at once, competing for its creatures, and then go down as two crews.
func TestEachCrewBeatsItsOwnBailiff(t *testing.T) {
	t.Parallel()
	if underRaceDetector() {
		t.Skip("it is slow, and one goroutine plays it all")
	}
	game := startRPG(t, 1, nil)
	var bots []*bot
	for i, name := range []string{"ann", "bob", "cat", "dan", "eve", "fay"} {
		bots = append(bots, newBot(name, rpgClasses[i%3], rpgRaces[i/2]))
		must(t, game.Do("join "+name))
	}
	together := func(limit time.Duration, plan func(*bot), bots ...*bot) {
		t.Helper()
		playTogether(t, game, limit, plan, bots...)
	}
	together(90*time.Minute, playTheStory, bots...)
	t.Logf("six at once reached the ending in %.0f minutes", game.Elapsed().Minutes())
	together(5*time.Minute, func(b *bot) { b.goTo("plughole") }, bots...)
	first, second := bots[:3], bots[3:]
	for _, crew := range [][]*bot{first, second} {
		for _, member := range crew[1:] {
			together(time.Minute, func(b *bot) { b.say("group invite " + member.name) }, crew[0])
			together(time.Minute, func(b *bot) { b.say("group accept") }, member)
		}
	}
	for _, direction := range []string{"down", "south", "south", "south"} {
		together(5*time.Minute, func(b *bot) {
			b.crew = true
			b.say(direction)
			b.settle()
		}, bots...)
	}
	together(5*time.Minute, func(b *bot) {
		b.say("talk usher")
		b.rest()
	}, bots...)
	// The second crew waits in its anteroom while the first wins, and must still find a Bailiff.
	for _, crew := range [][]*bot{first, second} {
		for _, b := range crew {
			if b.level != 5 {
				t.Errorf("%s is level %d, so this does not show that level 5 is enough", b.name, b.level)
			}
			b.log, b.deaths = nil, 0
		}
		began := game.Elapsed()
		together(10*time.Minute, (*bot).challenge, crew...)
		t.Logf("the fight took %v", game.Elapsed()-began)
		for _, b := range crew {
			if b.deaths > 0 || !b.hasSeen("killed the Bailiff") || !b.hasSeen("the claw open") {
				t.Fatalf("the crew did not win as it should; %v", b)
			}
		}
		together(5*time.Minute, func(b *bot) { b.playUntil("Costs") }, crew...)
	}
}

// The best of everything, which no bot would live to buy.
const outfit = `
local signal = require("lib.util.signal")
local BEST = { docker = "anchor", lamplighter = "pole", cook = "cleaver" }
mud.command("outfit", function(player)
  signal.emit("earned", player, 5000)
  for id in (BEST[player.class] .. " oilskin buckler boots bowler ring ring pearl chain"):gmatch("%S+") do
    player:perform("wear " .. mud.spawn("goods/" .. id, player).name)
  end
  mud.spawn("goods/tonic", player, { quantity = 30 })
  mud.spawn("goods/grog", player)
  require("lib.rpg.pets").adopt(player, mud.spawn("town/terrier", player.location))
  player:move("tideworks/anteroom")
end)`

func TestNobodyBeatsTheBailiffAlone(t *testing.T) {
	t.Parallel()
	game := startRPG(t, 1, map[string]string{"outfit.lua": outfit})
	var bots []*bot
	for _, class := range rpgClasses {
		bots = append(bots, newBot("lone"+class[:4], class, "sealkin"))
		must(t, game.Do("join lone"+class[:4]))
	}
	playTogether(t, game, 10*time.Minute, func(b *bot) {
		b.create()
		b.say("outfit")
		b.say("train salt 8")
		b.say("drink grog")
		b.rest()
		b.challenge()
	}, bots...)
	for _, b := range bots {
		if b.level != 6 || b.deaths != 1 || !b.hasSeen("The Bailiff has killed you") || !b.hasSeen("The terrier") {
			t.Errorf("want a defeat at level 6; %v", b)
		}
	}
}
