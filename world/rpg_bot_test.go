package world_test

import (
	"fmt"
	"iter"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/transcript"
)

const (
	// pace is the time from one of a bot's commands to its next.
	pace = 3 * time.Second
	// wordsPerTurn is how fast it reads what it has not seen before: 240 words a minute.
	wordsPerTurn = 12
)

// A trade is what a class's help page tells a player.
type trade struct {
	attribute string
	interrupt string
	attacks   []string // best first
}

var trades = map[string]trade{
	"docker":      {"brawn", "shove", []string{"overtime", "heave", "shove"}},
	"lamplighter": {"wits", "dazzle", []string{"beacon", "flare", "spark", "refuel"}},
	"cook":        {"wits", "pepper", []string{"pepper", "skillet", "dumpling"}},
}

var (
	promptPattern   = regexp.MustCompile(`(?m)^(\d+)/(\d+) hp`)
	digitsPattern   = regexp.MustCompile(`\d+`)
	levelPattern    = regexp.MustCompile(`You are now level (\d+)`)
	blowPattern     = regexp.MustCompile(`You miss |misses you|s you \(\d+\)|, who is .* \(\d+\)|attacks you|You attack|in a fight!|The claw has you`)
	endPattern      = regexp.MustCompile(`You have killed|has killed|You have died`)
	quotedPattern   = regexp.MustCompile(`"([a-z][^"]*)"`)
	advicePattern   = regexp.MustCompile(`\(Type (.*)\)`)
	taskPattern     = regexp.MustCompile(`^[A-Z][A-Za-z ]+: .*"`)
	routePattern    = regexp.MustCompile(`^\s*The way to .*: (.*)\.`)
	giftPattern     = regexp.MustCompile(`You receive (?:an?|the) (.*)\.`)
	newSkillPattern = regexp.MustCompile(`You now know: (.*)\.`)
	cooldownPattern = regexp.MustCompile(`again in (\d+) second`)
	captivePattern  = regexp.MustCompile(`The claw (?:closes on|squeezes) (\w+)`)
	memberPattern   = regexp.MustCompile(`(?m)^\s*([A-Z]\w+)\b.*?(\d+)(?:/| of )(\d+) h`)
)

// A bot plays the game of mudd init --rpg as a person would. It knows its trade, but nothing of the map or the
// story: all else comes from the text that it is shown, and all that it does is typed.
type bot struct {
	name, class, race string
	// turn types a line, or nothing, and returns what has been shown by the time of the next.
	turn func(line string) string
	log  []string

	hp, maxHP, level int
	deaths, commands int
	fighting         bool
	threatened       bool // a foe is winding up
	captive          string
	toDo             []string // commands for when there is peace
	skills           []string
	readyAt          map[string]int // by skill, as a count of turns
	turns            int
	seen             map[string]bool // lines, without their numbers
	unread           int             // words
	crew             bool
	completed        []string
	levelFiveAt      time.Duration
}

func newBot(name, class, race string) *bot {
	return &bot{name: name, class: class, race: race, level: 1, seen: map[string]bool{}, readyAt: map[string]int{},
		skills: []string{"shove", "spark", "pepper", "ladle"}}
}

// say types a line, or waits if it is empty, and takes note of what follows.
func (b *bot) say(line string) string {
	text := b.turn(line)
	b.turns++
	if line != "" {
		b.commands++
	}
	b.log = append(b.log, "["+b.name+"> "+line+"]\n"+text)
	if line == "" && text == "" {
		b.fighting = false
	}
	for row := range strings.Lines(text) {
		b.note(row)
		if gist := digitsPattern.ReplaceAllString(row, ""); !b.seen[gist] && !b.fighting {
			b.seen[gist] = true
			b.unread += len(strings.Fields(gist))
		}
	}
	return text
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the patterns match only digits
	return n
}

func (b *bot) note(row string) {
	if found := promptPattern.FindStringSubmatch(row); found != nil {
		b.hp, b.maxHP = number(found[1]), number(found[2])
	}
	if found := levelPattern.FindStringSubmatch(row); found != nil {
		b.level = number(found[1])
		b.toDo = append(b.toDo, "train "+trades[b.class].attribute)
	}
	if found := newSkillPattern.FindStringSubmatch(row); found != nil {
		b.skills = append(b.skills, strings.Split(found[1], ", ")...)
	}
	if found := giftPattern.FindStringSubmatch(row); found != nil && !strings.Contains(row, "tonic") {
		b.toDo = append(b.toDo, "wear "+found[1])
	}
	if found := captivePattern.FindStringSubmatch(row); found != nil {
		b.captive = found[1]
	}
	if _, quest, ok := strings.Cut(row, "Quest complete: "); ok {
		b.completed = append(b.completed, strings.TrimSpace(quest))
	}
	switch {
	case strings.Contains(row, "you wake"):
		b.deaths++
		b.fighting, b.captive = false, ""
	case strings.Contains(row, "the claw open"), strings.Contains(row, "Nobody is in the claw"):
		b.captive = ""
	case strings.Contains(row, "would spoil it"):
		b.threatened = true
	case strings.Contains(row, "comes to nothing"), strings.Contains(row, "loses count"), strings.Contains(row, "with the bill"):
		b.threatened = false
	case strings.Contains(row, "TRAIN BRAWN"):
		b.toDo = append(b.toDo, "train "+trades[b.class].attribute+" 3", "practice ladle")
	case strings.Contains(row, `Type "loot".`):
		b.toDo = append([]string{"loot"}, b.toDo...)
	case endPattern.MatchString(row), strings.Contains(row, "only in a fight"), strings.Contains(row, " on whom?"):
		b.fighting, b.threatened = false, false
	case blowPattern.MatchString(row):
		b.fighting = true
	}
}

func (b *bot) below(percent int) bool { return b.hp*100 < b.maxHP*percent }

// try types a command of a fight, unless the game has lately refused it.
func (b *bot) try(line string) bool {
	verb, _, _ := strings.Cut(line, " ")
	known := slices.Contains(b.skills, verb) || verb == "drink" || verb == "eat" || verb == "group"
	if !known || b.readyAt[verb] > b.turns {
		return false
	}
	text := b.say(line)
	switch wait := cooldownPattern.FindStringSubmatch(text); {
	case wait != nil:
		b.readyAt[verb] = b.turns + number(wait[1])/int(pace.Seconds())
	case strings.Contains(text, "You need "), strings.Contains(text, "fail at"):
		b.readyAt[verb] = b.turns
	case verb == "drink" && !strings.Contains(text, "You quaff"), verb == "eat" && !strings.Contains(text, "You eat"):
		b.readyAt[verb] = b.turns + 20
	default:
		b.readyAt[verb] = b.turns + breathers[verb]
	}
	return true
}

// breathers are the turns for which a player soon learns to leave a skill alone.
var breathers = map[string]int{"shove": 2, "heave": 6, "overtime": 20, "bellow": 5, "dazzle": 3, "flare": 3,
	"refuel": 15, "beacon": 20, "pepper": 2, "skillet": 2, "dumpling": 30, "supper": 4, "group": 1}

// fight plays one turn of a fight.
func (b *bot) fight() {
	mine := trades[b.class]
	switch {
	case b.captive == "you":
		b.say("")
	case b.captive != "":
		b.say("pry claw")
	case b.threatened && b.try(mine.interrupt):
	case b.below(35) && (b.try("drink tonic") || b.try("eat pasty")):
	case b.class == "cook" && b.below(50) && b.try("ladle"):
	case b.class == "cook" && b.crew && b.tend():
	case b.class == "docker" && b.crew && b.try("bellow"):
	case slices.ContainsFunc(mine.attacks, b.try):
	default:
		b.say("")
	}
}

// tend looks the group over, and heals whoever needs it.
func (b *bot) tend() bool {
	if !b.try("group") {
		return false
	}
	for _, member := range memberPattern.FindAllStringSubmatch(b.log[len(b.log)-1], -1) {
		if number(member[2])*100 < number(member[3])*65 && (b.try("supper") || b.try("ladle "+member[1])) {
			break
		}
	}
	return true
}

// settle sees a fight out, does what was put off, rests, and catches up on its reading.
func (b *bot) settle() {
	for {
		switch {
		case b.fighting:
			b.fight()
		case len(b.toDo) > 0:
			line := b.toDo[0]
			b.toDo = b.toDo[1:]
			b.say(line)
		case b.below(70):
			b.rest()
		case b.unread >= wordsPerTurn:
			b.unread -= wordsPerTurn
			b.say("")
		default:
			return
		}
	}
}

func (b *bot) rest() {
	b.say("rest")
	for b.below(95) && !b.fighting {
		b.say("score")
	}
	b.say("stand")
}

func (b *bot) create() {
	for _, answer := range []string{b.race, b.class, "they", "yes"} {
		b.say(answer)
	}
}

// walk follows directions, and reports whether it got to their end undisturbed.
func (b *bot) walk(route string) bool {
	for direction := range strings.SplitSeq(route, ", ") {
		text := b.say(direction)
		if !strings.Contains(text, "Exits:") && !b.fighting {
			b.say("stand")
			return false
		}
		if b.fighting {
			return false
		}
	}
	return true
}

// obey types each command that some text quotes, with any that the answers advise.
func (b *bot) obey(text string) {
	for _, quoted := range quotedPattern.FindAllStringSubmatch(text, -1) {
		if quoted[1] == "way" {
			continue
		}
		answer := b.say(quoted[1])
		for strings.Contains(answer, " 1. ") && !strings.Contains(answer, "sells:") {
			answer = b.say("1")
		}
		for b.fighting {
			b.fight()
			answer = b.log[len(b.log)-1] + answer
		}
		if advice := advicePattern.FindStringSubmatch(answer); advice != nil {
			b.settle()
			b.obey(advice[1])
		}
		if strings.Contains(answer, "Quest: ") || strings.Contains(answer, "Exits:") {
			return
		}
	}
}

// quest asks the way, goes there, and does as the hint says.
func (b *bot) quest() {
	b.settle()
	rows := strings.Split(b.say("way"), "\n")
	at := slices.IndexFunc(rows, func(row string) bool { return taskPattern.MatchString(row) })
	if at < 0 || b.fighting {
		return
	}
	if route := routePattern.FindStringSubmatch(rows[at+1]); route != nil && !b.walk(route[1]) {
		return
	}
	b.obey(rows[at])
}

// playUntil follows the story to the end of a quest.
func (b *bot) playUntil(quest string) {
	for !slices.Contains(b.completed, quest) {
		b.quest()
	}
	b.settle()
}

func (b *bot) String() string {
	return fmt.Sprintf("%s, a level %d %s %s, last saw:\n%s", b.name, b.level, b.race, b.class,
		strings.Join(b.log[max(0, len(b.log)-25):], ""))
}

// playTogether has some bots each follow a plan, a command at a time, and fails if any takes too long.
func playTogether(t *testing.T, game *transcript.Stepper, limit time.Duration, plan func(*bot), bots ...*bot) {
	t.Helper()
	deadline := game.Elapsed() + limit
	lines := map[*bot]func() (string, bool){}
	for _, b := range bots {
		next, stop := iter.Pull(func(yield func(string) bool) {
			b.turn = func(line string) string {
				if !yield(line) {
					t.Log(b)
					runtime.Goexit() // the test has failed, and the plan would never return
				}
				return game.Read(b.name)
			}
			plan(b)
		})
		defer stop()
		lines[b] = next
	}
	for len(lines) > 0 {
		for _, b := range bots {
			if lines[b] == nil {
				continue
			}
			line, playing := lines[b]()
			if b.level >= 5 && b.levelFiveAt == 0 {
				b.levelFiveAt = game.Elapsed()
			}
			if !playing {
				delete(lines, b)
			} else if line != "" {
				must(t, game.Do(b.name+"> "+line))
			}
		}
		must(t, game.Do("wait "+pace.String()))
		if game.Elapsed() > deadline {
			t.Fatalf("still playing after %v", limit)
		}
	}
}
