package engine

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/verb"
)

// The kinds of task, as Origin.Task names them.
const (
	commandTask   = "command"
	timerTask     = "timer"
	listenerTask  = "listener"
	promptTask    = "prompt"
	migrationTask = "migration"
)

// maxQuotedBytes bounds each text of an Origin.
const maxQuotedBytes = 200

// An Origin says why a task ran. Its texts are plain, short and on one line. Those that
// do not apply are empty.
type Origin struct {
	Task     string // "command", "timer", "listener", "prompt" or "migration"
	Handler  string // the verb's pattern, the timer's method, the event, or the migration's name
	Who      string // the id of the player, or of the timer's or migration's entity
	WhoName  string
	Where    string // the id of the room that it was in
	Typed    string // the command; of one that may be private, only the first word and "..."
	Answer   string // to the handler's last question, unless that may be secret or private
	Revision int    // that was running when the handler began
}

// A cause is what the engine notes of why a handler runs. It follows the handler from
// task to task. Every task has one, so whatever takes work is left to origin.
type cause struct {
	task     string
	name     string     // of the handler, unless it is a verb
	handler  lua.LValue // the same
	verb     *verb.Verb
	subject  lua.LValue // an entity or a session; anything else is nobody
	typed    string
	answer   string
	revision int

	secret   bool // the handler may hold text that no report may quote
	private  bool // typed is such text
	drafting bool // the last question was for a line of a longer text, such as a letter
	typing   bool // it was a whole screen for typing in
}

func listenerCause(event string, listeners *lua.LTable, args []lua.LValue) cause {
	// The game's listeners come after the library's, and are the likelier to be looked for.
	c := cause{task: listenerTask, name: event, handler: listeners.RawGetInt(listeners.Len()), secret: carriesSecret(event, args)}
	if len(args) > 0 {
		c.subject = args[0]
	}
	return c
}

func timerCause(owner *state.Entity, method string) cause {
	return cause{task: timerTask, name: method, handler: owner.Definition().Fields.Defined(lua.LString(method)), subject: owner.Handle()}
}

// Matched notes the verb that is next to be tried on a line of who's, whose first word is
// word, and the verb that has just declined that line. Either may be nil.
func (t *Task) Matched(who *state.Entity, word string, next, declined *verb.Verb) {
	if t.actor == nil || t.actor.player != who {
		return
	}
	c := &t.cause
	// A verb that performs another line is still the one that was typed.
	if c.task == commandTask && (c.verb == nil || c.verb == declined) {
		c.verb = next
	}
	if t.engine.privacy.of(t.Program())[word] {
		t.HoldsSecret()
	}
}

// entity returns whom the task is about, or nil.
func (c *cause) entity() *state.Entity {
	handle, ok := c.subject.(*lua.LUserData)
	if !ok {
		return nil
	}
	if s, ok := handle.Value.(*Session); ok {
		return s.player
	}
	return state.EntityOf(handle)
}

// handlerName never holds a player's text.
func (c *cause) handlerName() string {
	if c.verb != nil {
		return c.verb.Text
	}
	return c.name
}

// place returns where the handler is written, if that is known.
func (c *cause) place(e *Engine) program.Place {
	if c.verb == nil {
		return placeOf(c.handler)
	}
	written := placeOf(c.verb.Handler)
	if !isOwn(e, written.File) && isOwn(e, c.verb.File) { // the game gave a function that the library made
		return program.Place{File: c.verb.File, Line: c.verb.Line}
	}
	return written
}

// ownPlace returns the line of the game's that answers for the task while only the library
// runs: the verb, or the definition of the timer's entity. It may be nowhere.
func (c *cause) ownPlace(e *Engine) program.Place {
	var at program.Place
	if c.verb != nil {
		at = c.place(e)
	} else if owner := c.entity(); c.task == timerTask && owner != nil {
		at = program.Place{File: owner.Definition().File, Line: owner.Definition().Line}
	}
	if !isOwn(e, at.File) {
		return program.Place{}
	}
	return at
}

func isOwn(e *Engine, file string) bool { return file != "" && !e.vm.Library(file) }

func placeOf(handler lua.LValue) program.Place {
	if fn, ok := handler.(*lua.LFunction); ok && !fn.IsG {
		return program.Place{File: fn.Proto.SourceName, Line: fn.Proto.LineDefined}
	}
	return program.Place{}
}

func (c *cause) origin(e *Engine) Origin {
	o := Origin{Task: c.task, Handler: quote(c.handlerName()), Revision: c.revision}
	o.Typed, o.Answer = c.showable(e)
	who := c.entity()
	if who == nil {
		return o
	}
	o.Who = who.ID()
	if who.Exists() {
		o.WhoName = quote(markup.Plain(who.Name()))
	}
	for holder := who; holder != nil; holder = holder.Location() {
		if holder.IsRoom() {
			o.Where = holder.ID()
			break
		}
	}
	return o
}

// attributes returns what the log is told. It outlives the game's memory, so it gets nothing that was typed.
func (o Origin) attributes() (attributes []any) {
	for _, pair := range [][2]string{{"task", o.Task}, {"handler", o.Handler}, {"who", o.Who}, {"name", o.WhoName}, {"where", o.Where}} {
		if pair[1] != "" {
			attributes = append(attributes, pair[0], pair[1])
		}
	}
	if o.Revision != 0 {
		attributes = append(attributes, "revision", o.Revision)
	}
	return attributes
}

func quote(text string) string {
	if len(text) > maxQuotedBytes {
		text = text[:maxQuotedBytes] + "..."
	}
	return markup.WithoutControls(strings.ToValidUTF8(text, ""))
}
