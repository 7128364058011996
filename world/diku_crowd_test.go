package world_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	dikuBots    = flag.Int("diku.bots", 6, "how many play in the crowd")
	dikuMinutes = flag.Int("diku.minutes", 10, "for how long")
)

// habits are what one of a crowd may do next, with ; between commands. $seen is something in the room.
var habits = []string{
	"$way", "$way", "$way", "$way;$way", "$way;$way;$way", "open $way;$way", "stand;$way", "look;look $seen",
	"kill $seen;;;loot", "kill $seen;cast magic missile;kick;cast cause light;loot;wear all", "backstab $seen;;flee",
	"get all", "get $seen", "drop all;get all", "drop $own", "give $own to $seen", "wear all", "sacrifice corpse",
	"say hello", "say yes", "smile $seen", "cast armor", "cast cure light", "cast create food", "cast continual light",
	"eat $own", "quaff $own", "rest;;stand", "outfit;wear all",
}

// rarities are the same, for what it does seldom.
var rarities = []string{
	"testwarp $shop;list;buy 1;buy 2;sell $own", "testwarp $shop;list;buy 3;sell all", "testwarp $room", "testwarp $room",
	"testwarp $room", "recall;;testwarp $room", "quit", "^drop", "gossip anyone about?",
}

// deeds are what the crowd must be seen to have done.
var deeds = map[string]string{
	"rooms seen": "Exits: ", "kills": "You have killed", "deaths": "you wake", "things taken": "You take ", "things dropped": "You drop ",
	"things bought": "You buy ", "things sold": "You sell ", "speeches": "You say", "spells": "You cast ", "quits": "[closed]",
}

// A wanderer is one of a crowd.
type wanderer struct {
	name  string
	here  view
	owned []string // words
	plan  []string
}

// A crowd plays at random all over an imported world.
type crowd struct {
	probed
	*rand.Rand
	bots         []*wanderer
	rooms, shops []string
	done         map[string]int
	failures     map[string]bool
}

func (c *crowd) pick(list []string) string {
	if len(list) == 0 {
		return "nothing"
	}
	return list[c.IntN(len(list))]
}

// do plays a line, and reports each different failure once.
func (c *crowd) do(line string) {
	if err := c.Do(line); err != nil {
		if gist, _, _ := strings.Cut(err.Error(), "\n"); !c.failures[gist] {
			c.failures[gist] = true
			c.t.Errorf("%s: %v", line, err)
		}
	}
}

func (c *crowd) read(w *wanderer) {
	text := c.Read(w.name)
	for deed, sign := range deeds {
		c.done[deed] += strings.Count(text, sign)
	}
	if v, found := readView(text); found {
		w.here = v
	}
	for row := range strings.Lines(text) {
		if strings.HasPrefix(row, "You take ") || strings.HasPrefix(row, "You buy ") {
			w.owned = append(w.owned[max(0, len(w.owned)-5):], nameIn(row, 1))
		}
	}
	if strings.Contains(text, "you wake") {
		w.plan = []string{"outfit", "wear all", "testwarp $room"}
	}
}

func (c *crowd) turn(w *wanderer) {
	c.read(w)
	if !c.Connected(w.name) {
		if c.IntN(10) == 0 {
			c.do("join " + w.name)
		}
		return
	}
	if len(w.plan) == 0 {
		w.plan = strings.Split(c.pick(habits), ";")
		if c.IntN(8) == 0 {
			w.plan = strings.Split(c.pick(rarities), ";")
		}
	}
	line := strings.NewReplacer("$way", c.pick(w.here.exits), "$seen", nameIn(c.pick(w.here.lines), c.IntN(2)),
		"$own", c.pick(w.owned), "$room", c.pick(c.rooms), "$shop", c.pick(c.shops)).Replace(w.plan[0])
	w.plan = w.plan[1:]
	if line == "^drop" {
		c.do("drop " + w.name)
	} else if line != "" {
		c.done["commands"]++
		c.do(w.name + "> " + line)
	}
}

// census counts the things by kind, with all that players have as "carried", and the timers by method.
func (c *crowd) census() (things, timers map[string]int) {
	things, timers = map[string]int{}, map[string]int{}
	for _, kind := range []string{"mud/thing", "mud/room"} {
		for _, row := range c.askAll(`Census {"kind":"` + kind + `","after":%q}`) {
			if row[1] == "carried" {
				things["carried"]++
			} else if definition, _, spawned := strings.Cut(row[0], "#"); spawned {
				things[definition]++
			}
			for _, method := range row[2:] {
				timers[method]++
			}
		}
	}
	return things, timers
}

func total(counts map[string]int) (sum int) {
	for _, count := range counts {
		sum += count
	}
	return sum
}

// largest lists what there is most of, beyond what there was before.
func largest(counts, before map[string]int) string {
	names := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(counts[b]-before[b], counts[a]-before[a]) })
	for i, name := range names {
		names[i] = fmt.Sprint(name, " ", counts[name]-before[name])
	}
	return strings.Join(names[:min(len(names), 8)], ", ")
}

// stock has a visitor set off every zone's first reset, so that this is not taken for growth.
func (c *crowd) stock() {
	for _, row := range c.ask("Zones") {
		c.do(c.bots[0].name + "> testwarp " + row[0])
	}
}

// With -v it reports the counts of each minute.
func TestImportedWorldBearsACrowd(t *testing.T) {
	t.Parallel()
	c := &crowd{probed: startProbed(t), Rand: rand.New(rand.NewPCG(*dikuSeed, 0)), done: map[string]int{}, failures: map[string]bool{}}
	c.rooms, c.shops = slices.Sorted(maps.Keys(c.exits())), slices.Concat(c.ask("Shops")...)
	for i := range *dikuBots {
		w := &wanderer{name: fmt.Sprintf("bot%c%c", 'a'+i/26, 'a'+i%26), plan: []string{"testwarp $room"}}
		c.bots = append(c.bots, w)
		c.do("join " + w.name)
		for _, line := range []string{dikuClasses[i%4], "they", "yes", fmt.Sprint("testlevel ", 1+i/4%6*5)} {
			c.do(w.name + "> " + line)
		}
	}
	c.stock()
	first, _ := c.census()
	t.Logf("at first: %d things (%d carried)", total(first), first["carried"])
	things := first
	for minute := range *dikuMinutes {
		for range time.Minute / pace {
			for _, w := range c.bots {
				c.turn(w)
			}
			c.do("wait " + pace.String())
		}
		var timers map[string]int
		things, timers = c.census()
		t.Logf("minute %d: %d things (%d carried), %d timers (%s)", minute+1, total(things), things["carried"], total(timers), largest(timers, nil))
		if minute%10 == 9 {
			t.Logf("what has grown most: %s", largest(things, first))
		}
		if total(timers) > 20**dikuBots {
			t.Error("want at most 20 timers for each player")
		}
	}
	t.Logf("they did: %v", c.done)
	for deed := range deeds {
		if c.done[deed] == 0 {
			t.Errorf("there were no %s", deed)
		}
	}
	if grown := total(things) - total(first); grown > 30**dikuBots {
		t.Errorf("there are %d more things; want at most 30 for each player", grown)
	}
	for _, w := range c.bots {
		if c.Connected(w.name) {
			c.do("drop " + w.name)
		}
	}
	for minute := 1; ; minute++ {
		c.do("wait 1m")
		_, timers := c.census()
		t.Logf("%d minutes after all have left: %d timers (%s)", minute, total(timers), largest(timers, nil))
		if len(timers) == 0 {
			break
		}
		if minute == 61 { // two game days, as "wait until" may last one
			t.Fatal("want none")
		}
	}
}
