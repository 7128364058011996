package lint

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// A holder is a sort of thing that has fields.
type holder int

const (
	aThing holder = iota
	aRoom
	aPlayer
	theSettings
)

// A use is a field's name on one sort of holder.
type use struct {
	holder
	name string
}

// A given is a value that a game gives to a field or a setting.
type given struct {
	use
	from  outline.Origin
	value lua.LValue
}

// checkFieldValues checks the names and values of fields and settings against those
// that the engine and the library read.
func (c *checker) checkFieldValues() {
	type doubt struct {
		given
		slip slip
	}
	var doubts []doubt
	counts := map[use]bool{} // somewhere it is a number or dice, as the library expects
	for g := range c.givens {
		slips := c.judgeField(g)
		if g.value != nil && slips == nil && isDice(g.value) {
			counts[g.use] = true
		}
		for _, s := range slips {
			doubts = append(doubts, doubt{g, s})
		}
	}
	for _, d := range doubts {
		// A game that reads a name has made it its own, unless it counts with it as the library does.
		own := (c.game.Read[d.name] || c.inUnparsed(d.name)) && !counts[d.use]
		if !d.slip.wrongType || !own && !c.isOwnMethod(d.given) {
			c.report(d.from, d.slip)
		}
	}
}

// isOwnMethod reports whether a field holds a function that the game calls as a method.
// The library promises to ignore one called light.
func (c *checker) isOwnMethod(g given) bool {
	_, called := c.mostArguments[g.name]
	return g.value.Type() == lua.LTFunction && (called || g.name == "light")
}

func (c *checker) report(from outline.Origin, s slip) {
	for _, at := range c.game.Locate(from, s.key, s.value) {
		if _, isGames := c.Tree[at.File]; isGames {
			c.warn(at, "%s", s.message)
		}
	}
}

// givens yields the fields that loading gave to definitions and placements, those that are
// written out in handlers, and the settings.
func (c *checker) givens(yield func(given) bool) {
	more := true
	give := func(g given) { more = more && yield(g) }
	for id, def := range c.Definitions {
		from := outline.Origin{Place: program.Place{File: def.File, Line: def.Line}, Owner: id}
		parent := c.Definitions[def.Is]
		def.Fields.Each(func(key, value lua.LValue) {
			if parent == nil || parent.Fields.Defined(key) != value {
				give(given{use{c.holderOf(id), key.String()}, from, value})
			}
		})
	}
	for _, p := range c.Placements {
		if fields := outline.TableOf(p.Fields); fields != nil {
			fields.Each(func(key, value lua.LValue) {
				give(given{use{aThing, key.String()}, outline.Origin{Place: p.Place}, value})
			})
		}
	}
	for _, f := range c.game.Fields {
		// Loading has seen the functions, as a handler cannot store one.
		if f.InFunction && outline.FunctionOf(f.Value) == nil && !c.engineHas(f.On.ID, f.Name) {
			give(given{use{c.holderOf(f.On.ID), f.Name}, outline.Origin{Place: f.Place}, f.Value})
		}
	}
	from := outline.Origin{Owner: outline.Settings}
	if i := slices.IndexFunc(c.game.Calls, func(call outline.Call) bool { return call.Name == "mud.game" && len(call.Args) > 0 }); i >= 0 {
		from.Place = c.game.Calls[i].Place
	}
	c.Settings.ForEach(func(key, value lua.LValue) {
		give(given{use{theSettings, key.String()}, from, value})
	})
}

func (c *checker) holderOf(id string) holder {
	if def := c.Definitions[id]; def != nil && def.Room {
		return aRoom
	}
	if id == state.BasePlayer {
		return aPlayer
	}
	return aThing
}

// judgeField returns the slips in a field's name or value.
func (c *checker) judgeField(g given) []slip {
	j := judge{checker: c, onPlayer: g.holder == aPlayer}
	class, noun := declared().Types["Fields"], "field"
	if g.holder == theSettings {
		class, noun = declared().Types["Settings"], "setting"
	}
	field := class.Field(g.name)
	if field == nil && g.holder != theSettings {
		field = declared().Types["Definition"].Field(g.name)
	}
	switch {
	case field != nil && (!c.builtInReads(field) && !hookName.MatchString(g.name) || slices.Contains(checkedElsewhere, g.name)):
		return nil
	case field != nil:
		return j.value(g.name, g.value, field.Type)
	case g.holder != theSettings && outline.FunctionOf(g.value) != nil:
		c.checkMethodParams(g.name, g.value, j.onPlayer)
	}
	if c.gameUses(g.name) {
		return nil
	}
	var advice string
	switch near := j.nearField(g, class); {
	case c.namesParent(g):
		advice = `did you mean "is"?`
	case near != "":
		advice = fmt.Sprintf("did you mean %q?", near)
	case c.isQuest(g.from.Owner) && !c.inForce.Used[g.name] && outline.FunctionOf(g.value) == nil:
		advice = "a quest has name, steps, done, and the rewards gold, xp and gives"
	default:
		return nil
	}
	return []slip{{key: g.name, value: g.value, message: fmt.Sprintf("nothing reads the %s '%s'; %s", noun, g.name, advice)}}
}

// wordsForIs are what a builder may guess that 'is' is called.
var wordsForIs = []string{"template", "inherits", "extends", "prototype"}

// namesParent reports whether a field is meant as 'is'. It must hold a definition, or
// be a room's and computed, as a handle that is given to mud.dig is.
func (c *checker) namesParent(g given) bool {
	if g.holder == theSettings || !slices.Contains(wordsForIs, g.name) {
		return false
	}
	if g.value == nil {
		return g.holder == aRoom
	}
	return c.Definitions[program.IDOf(g.value)] != nil
}

// isQuest reports whether a definition has steps that only the library plays.
func (c *checker) isQuest(id string) bool {
	def := c.Definitions[id]
	return def != nil && !def.Room && c.inForce.Used["steps"] && !c.game.Read["steps"] &&
		outline.TableOf(def.Fields.Defined(lua.LString("steps"))) != nil
}

// checkedElsewhere are the fields and settings whose wrong values are errors.
var checkedElsewhere = []string{"exits", "is", "start"}

// shortName is the length up to which many plain words are one letter from a field.
const shortName = 5

// nearField returns the field of a class that a name is a slip for, or "". A short name
// is taken only for one that starts the same, is about as long, and would suit its value.
func (j judge) nearField(g given, class *luals.Type) string {
	key := use{g.holder, g.name}
	near, known := j.nearFields[key]
	if !known {
		var names []string
		for _, f := range class.Fields {
			if j.builtInReads(&f) || j.game.Read[f.Name] {
				names = append(names, f.Name)
			}
		}
		near = nearKey(g.name, names)
		j.nearFields[key] = near
	}
	if near == "" || len(g.name) > shortName {
		return near
	}
	suits := func(t *luals.Type) bool { return g.value == nil || j.fits(near, g.value, t) }
	if !strings.EqualFold(near[:1], g.name[:1]) || len(near) > len(g.name)+2 || !slices.ContainsFunc(choicesOf(class.Field(near).Type), suits) {
		return ""
	}
	return near
}
