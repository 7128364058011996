package engine

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/po"
)

// A Downtime is a stop or a restart that is to come.
type Downtime struct {
	At      time.Time
	Restart bool
	Reason  string
}

// downtimeSentences are the settings' defaults, for a game that lacks the library's lib/game.lua.
var downtimeSentences = map[string]string{
	"stop_warning":              "The server will shut down in $time.",
	"restart_warning":           "The server will restart in $time.",
	"stop_cancelled_message":    "The server will not shut down after all.",
	"restart_cancelled_message": "The server will not restart after all.",
}

// AnnounceDowntime tells every player how long is left. Those who join later are told then.
func (e *Engine) AnnounceDowntime(d Downtime) {
	e.downtime = &d
	e.tellEveryone(d.warning(e))
}

// CancelDowntime tells every player that what was announced, if anything, is off.
func (e *Engine) CancelDowntime() {
	if d := e.downtime; d != nil {
		e.downtime = nil
		e.tellEveryone(d.sentence(e, "_cancelled_message"))
	}
}

func (e *Engine) tellEveryone(text string) {
	if len(e.Sessions.online) > 0 {
		e.outbox.broadcast(0, netcore.Output{Kind: netcore.Text, All: true, Text: text})
	}
}

// warnOfDowntime tells a newcomer of any that has been announced.
func (ss *Sessions) warnOfDowntime(s *Session) {
	if d := ss.engine.downtime; d != nil {
		ss.Tell(s, 0, d.warning(ss.engine))
	}
}

func (d *Downtime) warning(e *Engine) string {
	left := max(d.At.Sub(e.Now()).Round(time.Second), time.Second)
	filled := strings.NewReplacer("$$", "$", "$time", e.inWords(left)).Replace(d.sentence(e, "_warning"))
	return strings.TrimSpace(filled + " " + d.Reason)
}

// sentence returns the setting whose name has an ending, in the game's language.
func (d *Downtime) sentence(e *Engine, ending string) string {
	name := "stop" + ending
	if d.Restart {
		name = "restart" + ending
	}
	sentence := cmp.Or(e.Scripts.Sentence(name, ""), downtimeSentences[name])
	return cmp.Or(e.translation(sentence, 1), sentence)
}

// inWords returns a time such as "4 minutes 30 seconds", by the messages of the library's text.duration.
func (e *Engine) inWords(d time.Duration) string {
	if d >= 10*time.Minute {
		d = d.Round(time.Minute)
	}
	var words []string
	for _, unit := range []struct {
		size time.Duration
		one  string
	}{{time.Hour, "$n hour"}, {time.Minute, "$n minute"}, {time.Second, "$n second"}} {
		n, english := int(d/unit.size), unit.one
		d %= unit.size
		if n > 1 {
			english += "s"
		}
		if n > 0 {
			words = append(words, strings.ReplaceAll(cmp.Or(e.translation(unit.one, n), english), "$n", strconv.Itoa(n)))
		}
	}
	return strings.Join(words, " ")
}

// translation returns "" for a message that has none.
func (e *Engine) translation(message string, count int) string {
	if e.Scripts.program == nil {
		return ""
	}
	return e.Scripts.program.Catalog.Text(po.Key{ID: message}, float64(count))
}
