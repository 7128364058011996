package world_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/transcript"
)

// mostIdleSteps is how far an adventurer walks without a kill before it starts again from home.
const mostIdleSteps = 60

var (
	dikuClasses = []string{"warrior", "thief", "cleric", "magic user"}
	// openers are what each class's help page says to use in a fight.
	openers = map[string]string{"warrior": "kick", "cleric": "cast cause light", "magic user": "cast magic missile"}

	dikuPrompt   = regexp.MustCompile(`(?m)^(\d+)/(\d+) hp (\d+)/\d+ mana (\d+)/\d+ moves`)
	exitsPattern = regexp.MustCompile(`(?m)^Exits: (.*)\n`)
	oddsPattern  = regexp.MustCompile(`would be (an easy|a fair) fight`)
	namePattern  = regexp.MustCompile(`[A-Za-z]+`)
)

// A view is a room as it is shown.
type view struct {
	place string // its name, description and exits, which is all that tells it from another
	exits []string
	lines []string // of what is in it
}

// readView returns the last room in some text.
func readView(text string) (v view, found bool) {
	spans := exitsPattern.FindAllStringSubmatchIndex(text, -1)
	if spans == nil {
		return v, false
	}
	at := spans[len(spans)-1]
	exits := strings.ReplaceAll(text[at[2]:at[3]], " (closed)", "")
	above := strings.Split(strings.TrimSpace(text[:at[0]]), "\n")
	v.place, v.exits = above[len(above)-1]+exits, strings.Split(exits, ", ")
	for row := range strings.Lines(text[at[1]:]) {
		if dikuPrompt.MatchString(row) || strings.HasPrefix(row, "Also here") {
			break
		}
		v.lines = append(v.lines, strings.TrimSpace(row))
	}
	return v, true
}

// nameIn guesses what to call the thing that a line of a room tells of.
func nameIn(line string, attempt int) string {
	words := slices.DeleteFunc(namePattern.FindAllString(strings.ToLower(line), -1), func(word string) bool {
		return len(word) < 3 || slices.Contains([]string{"the", "there", "here", "you", "see"}, word)
	})
	if attempt >= len(words) {
		return ""
	}
	return words[attempt]
}

// An adventurer plays an imported world alone. It knows "help newcomer", its class's first attack, and the way to
// somewhere for beginners. From there it explores. All else comes from the text that it is shown, and all that it
// does is typed, a line every three seconds.
type adventurer struct {
	t           *testing.T
	game        *transcript.Stepper
	name, class string
	route       []string
	deadline    time.Duration
	log         []string

	hp, maxHP, mana, moves, level int
	kills, deaths, commands       int
	worstWound                    int // as a percentage of its hit points
	fighting, woken               bool
	here                          view
	lastStep                      string
	walked                        map[string]int    // by place and exit
	prey                          map[string]string // by line: what to call it, or "" if it is no fair fight at this level
}

func newAdventurer(t *testing.T, game *transcript.Stepper, name, class string) *adventurer {
	t.Helper()
	a := &adventurer{t: t, game: game, name: name, class: class, level: 1, deadline: game.Elapsed() + 3*time.Hour,
		walked: map[string]int{}, prey: map[string]string{}}
	must(t, game.Do("join "+name))
	a.follow([]string{class, "they", "yes"})
	return a
}

func (a *adventurer) String() string {
	return fmt.Sprintf("a level %d %s with %d kills and %d deaths last saw:\n%s", a.level, a.class, a.kills, a.deaths,
		strings.Join(a.log[max(0, len(a.log)-30):], ""))
}

// say types a line, or nothing, and returns what is shown before it is time for the next.
func (a *adventurer) say(line string) string {
	if a.game.Elapsed() > a.deadline {
		a.t.Fatalf("out of time; %v", a)
	}
	if line != "" {
		a.commands++
		must(a.t, a.game.Do(a.name+"> "+line))
	}
	must(a.t, a.game.Do("wait "+pace.String()))
	text := a.game.Read(a.name)
	a.log = append(a.log, "[> "+line+"]\n"+text)
	if v, found := readView(text); found {
		a.here = v
	}
	a.fighting = false
	for row := range strings.Lines(text) {
		a.note(row)
	}
	return text
}

func (a *adventurer) note(row string) {
	if found := dikuPrompt.FindStringSubmatch(row); found != nil {
		a.hp, a.maxHP, a.mana, a.moves = number(found[1]), number(found[2]), number(found[3]), number(found[4])
		a.worstWound = max(a.worstWound, 100-100*a.hp/a.maxHP)
	}
	if found := levelPattern.FindStringSubmatch(row); found != nil {
		a.level = number(found[1])
		clear(a.prey)
	}
	switch {
	case strings.Contains(row, "Some time later, you wake"):
		a.deaths++
		a.walked[a.lastStep] += 3
		a.fighting, a.woken = false, true
	case strings.Contains(row, "You have killed"):
		a.kills++
		a.fighting = false
	case strings.Contains(row, "has fled"), strings.HasPrefix(row, "Exits: "):
		a.fighting = false
	case blowPattern.MatchString(row):
		a.fighting = true
	}
}

func (a *adventurer) follow(lines []string) {
	for _, line := range lines {
		a.say(line)
		a.settle()
	}
}

// settle sees any fight out, takes the spoils, and rests.
func (a *adventurer) settle() {
	for {
		switch {
		case a.fighting && a.hp*4 < a.maxHP:
			a.walked[a.lastStep]++
			a.say("flee")
		case a.fighting && (a.mana >= 10 || a.class == "warrior"):
			a.say(openers[a.class])
		case a.fighting:
			a.say("")
		case strings.Contains(a.log[len(a.log)-1], `Type "loot"`):
			if strings.Count(a.say("loot"), "You ") > 1 && !a.fighting {
				a.say("wear all")
			}
		case a.hp*10 < a.maxHP*7 || a.maxHP > 0 && a.moves < 10:
			a.say("rest")
			for (a.hp < a.maxHP || a.moves < 60) && !a.fighting {
				a.say("score")
			}
			a.say("stand")
		default:
			return
		}
	}
}

// sizeUp returns what to call the thing in a line of the room, if it is a creature that would be a fair fight.
func (a *adventurer) sizeUp(line string) string {
	line = strings.TrimSpace(digitsPattern.ReplaceAllString(strings.Split(line, " (")[0], ""))
	if name, known := a.prey[line]; known || strings.Contains(line, "corpse") {
		return name
	}
	a.prey[line] = ""
	for attempt := 0; attempt < 3 && nameIn(line, attempt) != "" && !a.fighting; attempt++ {
		answer := a.say("consider " + nameIn(line, attempt))
		if oddsPattern.MatchString(answer) {
			a.prey[line] = nameIn(line, attempt)
		}
		if strings.Contains(answer, " would be ") || strings.Contains(answer, "fight") {
			break
		}
	}
	return a.prey[line]
}

// hunt fights one thing here, and reports whether there was one.
func (a *adventurer) hunt() bool {
	for _, line := range a.here.lines {
		if name := a.sizeUp(line); name != "" && !a.fighting {
			kills := a.kills
			a.say("kill " + name)
			a.settle()
			return a.kills > kills
		}
	}
	return false
}

// explore takes the exit that it has taken least.
func (a *adventurer) explore() {
	from := a.here.place
	way := slices.MinFunc(a.here.exits, func(x, y string) int { return a.walked[from+x] - a.walked[from+y] })
	a.lastStep = from + way
	a.walked[a.lastStep]++
	text := a.say(way)
	if !exitsPattern.MatchString(text) && strings.Contains(text, "closed") {
		a.say("open " + way)
		text = a.say(way)
	}
	if !exitsPattern.MatchString(text) && !a.fighting {
		a.walked[a.lastStep]++
		a.say("stand")
	}
}

// goHome recalls for as long as it is told to wait.
func (a *adventurer) goHome() {
	for waiting := true; waiting; {
		waiting = strings.Contains(a.say("recall"), "Stay in this room")
	}
}

// riseTo plays until it has a level.
func (a *adventurer) riseTo(level int) {
	a.follow(a.route)
	for idle := 0; ; idle++ {
		kills := a.kills
		if a.settle(); a.level >= level {
			return
		}
		switch {
		case a.woken || idle > mostIdleSteps || a.here.exits[0] == "none":
			a.goHome()
			if a.woken {
				a.follow([]string{"outfit", "wear all"})
			}
			a.woken, idle = false, 0
			a.follow(a.route)
		case a.hunt():
			a.say("look")
		case !a.fighting && !a.woken:
			a.explore()
		}
		if a.kills > kills {
			idle = 0
		}
	}
}
