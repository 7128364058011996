package lint

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/suggest"
)

// A slip is something wrong with the value of a key.
type slip struct {
	key     string
	value   lua.LValue
	message string
	// wrongType is set if the value is of another type than the library's, outside any
	// of the library's records. The game may then have its own use for the name.
	wrongType bool
}

// A judge compares values with the types that are declared for them.
type judge struct {
	*checker
	options  bool // the value is given to the engine, so no code of the game's reads it
	onPlayer bool // self may be a player
	depth    int
}

// maxDepth stops the walk of a table that holds itself.
const maxDepth = 8

// value returns the slips in the value of a key. False is always allowed, as it is how
// a definition drops what it inherits.
func (j judge) value(key string, value lua.LValue, t *luals.Type) []slip {
	if value == nil || value == lua.LFalse || j.depth > maxDepth {
		return nil
	}
	var fewest []slip
	for _, choice := range choicesOf(t) {
		if !j.fits(key, value, choice) {
			continue
		}
		slips := j.inside(key, value, choice)
		if slips == nil {
			return nil
		}
		if fewest == nil || len(slips) < len(fewest) {
			fewest = slips
		}
	}
	if fewest != nil {
		return fewest
	}
	return []slip{{key, value, mismatch(key, value, t), true}}
}

// choicesOf returns the types that t allows, with aliases and unions opened. Dice and
// Action stay as names, as they have rules of their own.
func choicesOf(t *luals.Type) (choices []*luals.Type) {
	if t.Name != "Dice" && t.Name != "Action" {
		t = declared().Resolve(t)
	}
	if t.Kind != luals.Union {
		return []*luals.Type{t}
	}
	for _, choice := range t.Choices {
		choices = append(choices, choicesOf(choice)...)
	}
	return choices
}

func isEntity(t *luals.Type) bool {
	return t.Kind != luals.Word && (t.Name == "Entity" || t.Name == "Player" || t.Name == "Definition")
}

// fits reports whether a value has the form of a type, whatever it holds.
func (j judge) fits(key string, value lua.LValue, t *luals.Type) bool {
	switch {
	case isEntity(t):
		return value.Type() == lua.LTUserData
	case t.Kind == luals.Word:
		return value == lua.LString(t.Name)
	case t.Kind == luals.Function:
		return value.Type() == lua.LTFunction
	case t.Kind != luals.Named:
		return value.Type() == lua.LTTable || outline.TableOf(value) != nil
	}
	switch t.Name {
	case "string", "Action":
		return value.Type() == lua.LTString
	case "boolean":
		return value.Type() == lua.LTBool
	case "number", "integer":
		return value.Type() == lua.LTNumber || j.options && isNumeral(value)
	case "Dice":
		return isDice(value) || key == "weapon" && isWord(value)
	case "false", "nil":
		return false
	}
	return true
}

var (
	dice    = regexp.MustCompile(`^\s*\d*\s*[dD]\s*\d+\s*([+-]\s*\d+\s*)?$`)
	numeral = regexp.MustCompile(`^\s*[+-]?\d+(\.\d*)?\s*$`)
)

// maxDiceBytes is as in lib/util/vitals.lua.
const maxDiceBytes = 40

func isNumeral(value lua.LValue) bool {
	text, ok := value.(lua.LString)
	return ok && numeral.MatchString(string(text))
}

// isDice reports whether lib/util/vitals.lua can roll a value.
func isDice(value lua.LValue) bool {
	text, _ := value.(lua.LString)
	return value.Type() == lua.LTNumber || isNumeral(value) || len(text) <= maxDiceBytes && dice.MatchString(string(text))
}

// isWord reports whether a value is text that cannot have been meant as dice.
func isWord(value lua.LValue) bool {
	text, ok := value.(lua.LString)
	return ok && !strings.ContainsAny(string(text), "0123456789")
}

// inside returns the slips within a value that fits a type.
func (j judge) inside(key string, value lua.LValue, t *luals.Type) (slips []slip) {
	switch table := outline.TableOf(value); {
	case t.Kind == luals.Function:
		j.checkParams(value, t, j.onPlayer)
	case t.Kind == luals.Named && t.Name == "Action":
		if problem := j.unknownAction(value.String()); problem != "" {
			return []slip{{key: key, value: value, message: problem}}
		}
	case table != nil && t.Kind != luals.Named:
		j.depth++
		table.Each(func(inner, held lua.LValue) {
			slips = append(slips, j.entry(key, t, inner, held)...)
		})
	}
	return slips
}

// entry returns the slips in one entry of a table of type t, which is the value of outer.
func (j judge) entry(outer string, t *luals.Type, key, value lua.LValue) []slip {
	name := key.String()
	switch numbered := key.Type() == lua.LTNumber; {
	case numbered && t.Element != nil && (t.Key == nil || t.Key.Name != "string"):
		return j.element(outer, value, t.Element)
	case key == lua.LNumber(1):
		return []slip{{outer, value, fmt.Sprintf("'%s' should hold name = value, not a list", outer), true}}
	case t.Kind == luals.List:
		return []slip{{name, value, fmt.Sprintf("'%s' should be a list, so nothing reads the names in it", outer), true}}
	case t.Kind == luals.Map:
		return j.value(name, value, t.Element)
	}
	field := t.Field(name)
	switch {
	case field != nil && j.builtInReads(field):
		slips := j.value(name, value, field.Type)
		for i := range slips {
			slips[i].wrongType = false
		}
		return slips
	case field != nil || t.Element != nil && t.Key.Name != "integer":
		return nil
	case j.options:
		return []slip{{key: name, value: value, message: fmt.Sprintf("there is no option '%s' here%s", name, keyHint(name, t))}}
	case j.gameUses(name) || !slices.ContainsFunc(t.Fields, func(f luals.Field) bool { return j.builtInReads(&f) }):
		return nil
	}
	return []slip{{key: name, value: value, message: fmt.Sprintf("nothing reads '%s' here%s", name, keyHint(name, t))}}
}

// element returns the slips in one element of the list that is the value of key.
func (j judge) element(key string, value lua.LValue, t *luals.Type) []slip {
	slips := j.value(key, value, t)
	for i, s := range slips {
		if s.key == key && s.value == value {
			slips[i].message = strings.Replace(s.message, "'"+key+"'", "an entry of '"+key+"'", 1)
		}
	}
	return slips
}

// keyHint names the key of a record that was meant, or else all that there are.
func keyHint(name string, record *luals.Type) string {
	var keys []string
	for _, f := range record.Fields {
		keys = append(keys, f.Name)
	}
	if near := nearKey(name, keys); near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return "; the keys are " + strings.Join(keys, ", ")
}

// nearKey returns the key that a name is a slip for, or "".
func nearKey(name string, keys []string) string {
	if name == "description" && slices.Contains(keys, "desc") {
		return "desc"
	}
	return suggest.Nearest(name, slices.Values(keys))
}

// mismatch says that a value is not of a type.
func mismatch(key string, value lua.LValue, t *luals.Type) string {
	var wanted, words []string
	for _, choice := range choicesOf(t) {
		if choice.Kind == luals.Word {
			words = append(words, choice.Name)
		}
		if said := describeType(choice); said != "" && !slices.Contains(wanted, said) {
			wanted = append(wanted, said)
		}
	}
	hint := ""
	if value.Type() == lua.LTString {
		hint = suggest.Hint(value.String(), slices.Values(words))
	}
	return fmt.Sprintf("'%s' should be %s, not %s%s", key, strings.Join(wanted, " or "), describeValue(value), hint)
}

var typeWords = map[string]string{
	"string": "text", "Action": "text", "number": "a number", "integer": "a number", "boolean": "true or false",
	"false": "false", "Dice": `dice such as "2d6+1"`,
}

func describeType(t *luals.Type) string {
	switch {
	case isEntity(t):
		return "a definition"
	case t.Kind == luals.Word:
		return strconv.Quote(t.Name)
	case t.Kind == luals.Function:
		return "a function"
	case t.Kind == luals.List:
		return "a list"
	case t.Kind == luals.Named:
		return typeWords[t.Name]
	}
	return "a table"
}

func describeValue(value lua.LValue) string {
	switch {
	case value.Type() == lua.LTString:
		return fmt.Sprintf("%.40q", value.String())
	case value.Type() == lua.LTNumber || value.Type() == lua.LTBool:
		return value.String()
	case outline.TableOf(value) != nil:
		return "a table"
	case value.Type() == lua.LTUserData:
		return "a definition"
	}
	return "a " + value.Type().String()
}
