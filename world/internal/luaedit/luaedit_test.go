package luaedit_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

type object = map[string]any

// load runs a script, and returns the fields that it gives to room for each id.
func load(t *testing.T, text string) map[string]object {
	t.Helper()
	if _, err := sandbox.Compile("test.lua", text); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	l, rooms := lua.NewState(lua.Options{SkipOpenLibs: true, RegistrySize: 2048}), map[string]object{}
	defer l.Close()
	lua.OpenTable(l)
	l.SetGlobal("room", l.NewFunction(func(l *lua.LState) int {
		id := l.CheckString(1)
		keep := func(fields lua.LValue) { rooms[id], _ = state.Plain(fields).(object) }
		keep(l.Get(2))
		l.Push(l.NewFunction(func(l *lua.LState) int {
			keep(l.Get(1))
			return 0
		}))
		return 1
	}))
	if err := l.DoString(text); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return rooms
}

func parse(t *testing.T, text string) *luaedit.File {
	t.Helper()
	file, err := luaedit.Parse(text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return file
}

func callOf(file *luaedit.File, id string) *luaedit.Call {
	return file.Calls[slices.IndexFunc(file.Calls, func(c *luaedit.Call) bool { return c.Text(0) == id })]
}

// update gives the room "a" some fields.
func update(t *testing.T, text string, fields object) string {
	t.Helper()
	file, from := parse(t, text), load(t, text)["a"]
	to := object{}
	maps.Copy(to, from)
	maps.Copy(to, fields)
	splice, err := callOf(file, "a").Update(1, from, to)
	if err != nil {
		t.Fatal(err)
	}
	return file.Apply(splice)
}

func TestAnEditLooksAsIfItWereTyped(t *testing.T) {
	long := strings.Repeat("Words go on. ", 12)
	reset := func(id string) object { return object{"spawn": id, "room": "r"} }
	for _, c := range []struct {
		before string
		fields object
		after  string
	}{
		{`room("a", { name = "A" }) -- kept`, object{"dark": true}, `room("a", { name = "A", dark = true }) -- kept`},
		{`room("a", { name = 'A'; dark = true })`, object{"dark": nil}, `room("a", { name = 'A' })`},
		{`room "a"`, object{"name": `"A"`}, `room("a", { name = '"A"' })`},
		{`room "a" { x = 1 }`, object{"end": 2.5}, `room "a" { x = 1, ["end"] = 2.5 }`},
		{`room("a", {})`, object{"exits": object{"up": "b", "north": "c"}, "name": "A"},
			"room(\"a\", {\n  name = \"A\",\n  exits = { north = \"c\", up = \"b\" },\n})"},
		{`room("a", { name = "A", f = function() return 1, 2 end })`, object{"desc": long}, `room("a", {
  name = "A",
  desc = "Words go on. Words go on. Words go on. Words go on. Words go on. Words go on. Words go on. Words "
    .. "go on. Words go on. Words go on. Words go on. Words go on. ",
  f = function() return 1, 2 end,
})`},
		{"room(\"a\", {\n  max_hp = 6, gold = 1, -- stats\n  -- why\n  dark = true, -- gone\n  x = 1\n})",
			object{"gold": 2.0, "dark": nil, "y": "z"}, "room(\"a\", {\n  max_hp = 6, gold = 2, -- stats\n  -- why\n  x = 1,\n  y = \"z\"\n})"},
		{"room(\"a\", {\n  resets = { { spawn = \"x\", room = \"r\" } },\n})", object{"resets": []any{reset("x"), reset("y")}},
			"room(\"a\", {\n  resets = {\n    { spawn = \"x\", room = \"r\" },\n    { spawn = \"y\", room = \"r\" },\n  },\n})"},
		{"room(\"a\", { sells = {\n  'x', -- an x\n  'y', -- a y\n  'x', -- again\n} })", object{"sells": []any{"y", "x", "z"}},
			"room(\"a\", { sells = {\n  'y', -- a y\n  'x', -- again\n  \"z\",\n} })"},
	} {
		if got := update(t, c.before, c.fields); got != c.after {
			t.Errorf("%s\nbecame\n%s\nand not\n%s", c.before, got, c.after)
		}
	}
}

func TestStatementsComeAndGo(t *testing.T) {
	const text = "-- Top.\nroom('a') -- first\n\n-- About b.\nlocal b = room('b')\nb.x = room('c')\n\nlocal d = room('d');\n\nreturn room('e')\n"
	file := parse(t, text)
	for id, want := range map[string]bool{"a": true, "b": false, "c": false, "d": true, "e": false} {
		if _, ok := callOf(file, id).Remove(); ok != want {
			t.Errorf("%s can be removed: %v", id, ok)
		}
	}
	removal, _ := callOf(file, "d").Remove()
	got := file.Apply(removal, file.Insert("one()", callOf(file, "b")), file.Insert("two()", nil))
	want := "-- Top.\nroom('a') -- first\n\none()\n\n-- About b.\nlocal b = room('b')\nb.x = room('c')\n\ntwo()\n\nreturn room('e')\n"
	if got != want {
		t.Errorf("got\n%s", got)
	}
	if line := file.Mentions("c"); line != 6 || file.Mentions("first") != 0 {
		t.Errorf("c is mentioned on line %d", line)
	}
}

func TestCodeCannotBeWritten(t *testing.T) {
	if _, err := luaedit.Statement("room", "a", object{"list": []any{object{"f": state.Code{}}}}); err == nil {
		t.Error("it was written")
	}
	for _, text := range []string{"f(", "end", `x = "a`, "x = [==[ ]]", `x = "\`} {
		if _, err := luaedit.Parse(text); err == nil {
			t.Errorf("%q was parsed", text)
		}
	}
}

// A maker makes random values, and writes them in every way that Lua allows.
type maker struct {
	*rand.Rand
	comments int
}

func (m *maker) pick(from ...string) string { return from[m.IntN(len(from))] }

func (m *maker) text() string {
	var text strings.Builder
	for range []int{0, 1, 2, 5, 5, 60, 60, 60, 3000}[m.IntN(8+m.IntN(20)/19)] {
		text.WriteString(m.pick("]]", "]=]", `"`, "'", `\`, `\n`, "\n", "\r", "\x00", "\x1b[31m", "1", "--", "--[[", " ", " ", "word ",
			"é", "日本", "\u202e", "\ufffd", "\t", "}", ",", "end"))
	}
	return text.String()
}

func (m *maker) key() string {
	return m.pick("name", "desc", "exits", "north", "spawn", "end", "goto", "nil", "two words", "1", "é", "a]]b", `q"'`, "x", "y", "line\n")
}

func (m *maker) value(depth int) any {
	switch m.IntN(7 - 3*min(depth/3, 1)) {
	case 0:
		return m.IntN(2) == 0
	case 1:
		return []float64{0, -3, 0.1, 1e300, 1 << 53, -2.5e-9}[m.IntN(6)]
	case 2, 3:
		return m.text()
	case 4:
		list := []any{}
		for range m.IntN(5) {
			list = append(list, m.value(depth+1))
		}
		return list
	}
	return m.object(depth)
}

func (m *maker) object(depth int) object {
	named := object{}
	for range m.IntN(6) {
		named[m.key()] = m.value(depth + 1)
	}
	return named
}

// mutate returns a value that is partly like another.
func (m *maker) mutate(value any, depth int) any {
	switch v := value.(type) {
	case object:
		v = maps.Clone(v)
		for _, key := range slices.Sorted(maps.Keys(v)) {
			if luck := m.IntN(6); luck == 0 {
				delete(v, key)
			} else if luck < 3 {
				v[key] = m.mutate(v[key], depth+1)
			}
		}
		if m.IntN(2) == 0 {
			v[m.key()] = m.value(depth + 1)
		}
		return v
	case []any:
		list := []any{}
		for _, item := range v {
			list = append(list, [][]any{{}, {item}, {item}, {item, item}, {m.value(depth + 1), item}, {m.mutate(item, depth+1)}}[m.IntN(6)]...)
		}
		return list
	}
	return m.value(depth)
}

// gap returns spaces and comments. Those named "kept" have a line to themselves.
func (m *maker) gap() string {
	m.comments++
	return m.pick("", " ", " ", " ", "\n  ", "\r\n\t", " -- }, \"\n", "--[==[ ]] ,\n ]==]", fmt.Sprintf("\n  -- kept%d\n  ", m.comments))
}

func (m *maker) write(value any, gap func() string) string {
	var items []string
	switch v := value.(type) {
	case string:
		var text strings.Builder
		for i := range len(v) {
			fmt.Fprintf(&text, `\%03d`, v[i])
		}
		if regexp.MustCompile(`^[a-z ,}-]*$`).MatchString(v) {
			return m.pick(`"`+v+`"`, "[["+v+"]]", "[=[\n"+v+"]=]", "'"+v+"'")
		}
		return `"` + text.String() + `"`
	case []any:
		for _, item := range v {
			items = append(items, m.write(item, gap))
		}
	case object:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			label := "[ " + m.write(key, gap) + " ]"
			if slices.Contains([]string{"name", "desc", "exits", "x"}, key) {
				label = key
			}
			items = append(items, label+m.pick("=", " = ")+m.write(v[key], gap))
		}
	default:
		return fmt.Sprint(v)
	}
	text := "{" + gap()
	for i, item := range items {
		text += item
		if i+1 < len(items) || m.IntN(2) == 0 {
			text += m.pick(",", ",", ";", " ,", "\n,")
		}
		text += gap()
	}
	return text + "}"
}

func TestRandomEditsGiveTheValuesAskedFor(t *testing.T) {
	for seed := range uint64(300) {
		m := &maker{Rand: rand.New(rand.NewPCG(seed, 0))}
		fields := m.object(0)
		gap := m.gap
		if seed%3 == 0 {
			gap = func() string { return " " }
		}
		const above, below = "-- room(\"a\", {})\nroom('b', { x = [[room('a', {})]] }); ", " -- last\nif room then room('c', {}) end\n"
		call := m.pick(`room("a", %s)`, `room "a" %s`, `local a = room([[a]], %s)`)
		text := above + fmt.Sprintf(call, m.write(fields, gap)) + below
		for range 3 {
			next, file := m.mutate(fields, 0).(object), parse(t, text)
			splice, err := callOf(file, "a").Update(1, fields, next)
			after := file.Apply(splice)
			if got := load(t, after)["a"]; err != nil || !luaedit.Equal(got, next) || !strings.HasPrefix(after, above) || !strings.HasSuffix(after, below) {
				t.Fatalf("seed %d: %v\n%s\nbecame\n%s\nwhich is\n%#v\nand not\n%#v", seed, err, text, after, got, next)
			}
			fields, text = next, after
		}
		statement, _ := luaedit.Statement("room", "a", fields)
		if !luaedit.Equal(load(t, statement)["a"], fields) || regexp.MustCompile(`(?m)^.{121}`).MatchString(statement) {
			t.Fatalf("seed %d: %#v became\n%s", seed, fields, statement)
		}
	}
}

func TestRandomEditsKeepComments(t *testing.T) {
	for seed := range uint64(300) {
		m := &maker{Rand: rand.New(rand.NewPCG(seed, 1))}
		// A comment inside a value goes with it, so these values have none.
		fields, list := m.object(3), []any{"a", "b", "a", 1.0, true}
		text := `room("a", { fields = ` + m.write(fields, m.gap) + ", list = " + m.write(list, m.gap) + " })"
		after := update(t, text, object{"fields": m.mutate(fields, 3), "list": m.mutate(list, 3)})
		for _, comment := range regexp.MustCompile(`-- kept\d+`).FindAllString(text, -1) {
			if !regexp.MustCompile(comment + `[\r\n]`).MatchString(after) {
				t.Fatalf("seed %d: %s\nlost %s in\n%s", seed, text, comment, after)
			}
		}
	}
}
