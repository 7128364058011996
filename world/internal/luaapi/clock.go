package luaapi

import (
	"math"
	"strings"
	"time"

	"github.com/ncruces/go-strftime"
	lua "github.com/yuin/gopher-lua"
)

// clock binds the time of day.
type clock struct{ *API }

func (a clock) register() {
	a.addToMud(a.wrap(functions{"now": a.now}))
	a.globals["os"] = a.wrap(functions{"time": a.osTime, "date": a.osDate})
}

// now is mud.now.
func (a clock) now(l *lua.LState) int { return push(l, seconds(a.task.Now())) }

// osTime is os.time.
func (a clock) osTime(l *lua.LState) int {
	now := a.task.Now()
	if l.Get(1) == lua.LNil {
		return push(l, lua.LNumber(now.Unix()))
	}
	date := tableArg(l, 1)
	field := func(name string, missing int) int {
		given := date.get(lua.LString(name))
		value, ok := a.vm.ToNumber(given)
		switch {
		case ok:
			return int(value)
		case lua.LVAsBool(given):
			l.RaiseError("field '%s' in date table is not a number", name)
		case missing < 0:
			l.RaiseError("field '%s' missing in date table", name)
		}
		return missing
	}
	then := time.Date(field("year", -1), time.Month(field("month", -1)), field("day", -1),
		field("hour", 12), field("min", 0), field("sec", 0), 0, now.Location())
	return push(l, lua.LNumber(then.Unix()))
}

// osDate is os.date.
func (a clock) osDate(l *lua.LState) int {
	t := a.task.Now()
	if l.Get(2) != lua.LNil {
		t = time.Unix(int64(math.Floor(float64(l.CheckNumber(2)))), 0).In(t.Location())
	}
	format, utc := strings.CutPrefix(l.OptString(1, "%c"), "!")
	if utc {
		t = t.UTC()
	}
	if format != "*t" {
		a.vm.Charge(l, 50+10*len(format), 0)
		text := strftime.Format(format, t)
		a.vm.CheckString(l, len(text))
		return push(l, lua.LString(text))
	}
	date := fields{"isdst": lua.LBool(t.IsDST())}
	for name, value := range map[string]int{"year": t.Year(), "month": int(t.Month()), "day": t.Day(),
		"hour": t.Hour(), "min": t.Minute(), "sec": t.Second(), "wday": int(t.Weekday()) + 1, "yday": t.YearDay()} {
		date[name] = lua.LNumber(value)
	}
	return push(l, a.record(l, date))
}
