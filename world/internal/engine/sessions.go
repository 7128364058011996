package engine

import (
	"iter"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// maxBacklogEvents bounds a session's backlog. Each answer needs a prompt, so
// there are seldom two.
const maxBacklogEvents = 64

// Sessions knows every session, and gives each its turn: it runs the task that an
// event calls for, and then sends the next prompt.
type Sessions struct {
	// StaffInputs counts the input of writers, builders and admins.
	StaffInputs int

	engine *Engine
	byID   map[netcore.SessionID]*Session
	online []*Session          // those with a player
	byName map[string]*Session // the same, by Session.name
	lines  map[*Session]*binaryLine

	served map[string]func(*Session, string) // by name, the GMCP messages that scripts do not get
	pipes  map[*Session]Pipe

	unprompted []*Session // to prompt at the end of the turn
	postponed  []*Session // have events that wait for the disk
}

func newSessions(e *Engine) *Sessions {
	return &Sessions{engine: e, byID: map[netcore.SessionID]*Session{}, byName: map[string]*Session{},
		served: map[string]func(*Session, string){}, pipes: map[*Session]Pipe{}, lines: map[*Session]*binaryLine{}}
}

// All yields every session, in no set order. They may be closed meanwhile.
func (ss *Sessions) All() iter.Seq[*Session] { return maps.Values(ss.byID) }

// Named returns the session of the account or guest whose name has a key, or nil.
func (ss *Sessions) Named(key string) *Session { return ss.byName[key] }

func (ss *Sessions) handle(event *netcore.Event) {
	e, s := ss.engine, ss.byID[event.Session]
	switch {
	case event.Kind == netcore.Opened:
		ss.open(event)
	case s == nil: // the game has closed it
	case (event.Kind == netcore.Piped || event.Kind == netcore.Returned) && ss.lines[s] != nil:
		ss.lines[s].handle(event)
	case event.Kind == netcore.TerminalChanged:
		s.terminal = event.Terminal
		e.watchers.update(s)
		if !e.paused() {
			e.runner.emit(nil, "terminal", e.bindings.Session(s))
		}
	case event.Kind == netcore.Received:
		if !e.paused() {
			ss.receive(s, event)
		}
	case event.Kind == netcore.Piped:
		ss.feedPipe(s, event)
	case event.Kind == netcore.Closed && s.player == nil:
		ss.close(s, "lost")
	case e.paused() || len(s.backlog) > 0 && !s.canLeaveJob(event) || s.waiting != nil && !s.asked && event.Kind != netcore.Closed:
		ss.postpone(s, event)
	default:
		ss.input(s, event)
	}
}

func (ss *Sessions) open(event *netcore.Event) {
	e := ss.engine
	s := &Session{id: event.Session, address: event.Text, via: event.Via, terminal: event.Terminal, active: e.Now().Unix(), role: account.Player}
	if e.paused() {
		e.outbox.ready.add(netcore.Output{Kind: netcore.Text, Session: s.id, Text: e.Scripts.Sentence("stall_message", "")})
		e.outbox.ready.add(netcore.Output{Kind: netcore.Close, Session: s.id})
		return
	}
	ss.byID[s.id] = s
	switch {
	case e.gatekeeper.TurnAway(s, ""):
	case event.Login != nil:
		e.gatekeeper.Admit(s, event.Login)
	default:
		ss.needsPrompt(s)
		e.runner.emit(s, "connect", e.bindings.Session(s))
	}
}

func (ss *Sessions) postpone(s *Session, event *netcore.Event) {
	if len(s.backlog) >= maxBacklogEvents && event.Kind != netcore.Closed {
		return
	}
	s.backlog = append(s.backlog, *event)
	if len(s.backlog) == 1 && ss.engine.paused() {
		ss.postponed = append(ss.postponed, s)
	}
	ss.engine.outbox.warnOfStall(s)
}

// runPostponed gives their turns to the sessions that waited for the disk.
func (ss *Sessions) runPostponed() {
	for len(ss.postponed) > 0 && !ss.engine.paused() {
		s := ss.postponed[0]
		ss.postponed = ss.postponed[1:]
		ss.runBacklog(s)
		ss.engine.runner.finishTurn()
	}
}

// runBacklog runs a session's backlog, as far as its next job.
func (ss *Sessions) runBacklog(s *Session) {
	for len(s.backlog) > 0 && !s.closed && (s.waiting == nil || s.asked) {
		event := s.backlog[0]
		s.backlog = s.backlog[1:]
		ss.input(s, &event)
	}
	if len(s.backlog) == 0 {
		s.backlog = nil
	}
}

func (ss *Sessions) input(s *Session, event *netcore.Event) {
	e := ss.engine
	s.active, s.typedAhead = e.Now().Unix(), !event.Last
	if s.role != account.Player {
		ss.StaffInputs++
	}
	ss.needsPrompt(s)
	switch {
	case event.Kind == netcore.Closed:
		ss.close(s, "lost")
	case event.Kind == netcore.Interrupted:
		s.waiting, s.asked = nil, false
	case event.Kind == netcore.Pasted && s.waiting == nil:
	case event.Kind == netcore.Pasted:
		s.waiting.cause.answered(s, event.Text)
		ss.resume(s, lua.LString("paste"), lua.LString(event.Text))
	case event.Kind == netcore.Returned && s.waiting == nil:
	case event.Kind == netcore.Returned && event.Text == "":
		ss.resume(s, lua.LTrue, lua.LNil)
	case event.Kind == netcore.Returned:
		ss.resume(s, lua.LFalse, lua.LString(event.Text))
	case s.waiting != nil:
		s.waiting.cause.answered(s, event.Text)
		ss.resume(s, lua.LString(event.Text))
	case s.player == nil:
		e.runner.emit(s, "login", e.bindings.Session(s), lua.LString(event.Text))
	default:
		ss.command(s, event.Text)
	}
}

func (ss *Sessions) command(s *Session, line string) {
	e, filters := ss.engine, lua.LNil
	e.stats.Commands++
	e.migrations.updatePlayer(s.player)
	if listeners := e.Scripts.program.Listeners["input"]; listeners != nil {
		filters = listeners
	}
	e.watchers.notePlayer(s.player) // time alone changes some things, such as a flame
	e.task.typed = line
	e.task.cause = cause{task: commandTask, subject: s.player.Handle(), typed: line}
	e.runner.run(s, e.prelude.Command, s.player.Handle(), lua.LString(line), filters)
	s.remember(line)
}

// resume continues the handler that a session was waiting in.
func (ss *Sessions) resume(s *Session, values ...lua.LValue) {
	handler := s.waiting
	s.waiting, s.asked = nil, false
	ss.needsPrompt(s)
	ss.engine.runner.resume(s, handler, values...)
}

// proceed is resume after a wait that was not a question, so input may have come meanwhile.
func (ss *Sessions) proceed(s *Session, values ...lua.LValue) {
	ss.resume(s, values...)
	ss.engine.runner.soon(func() { ss.runBacklog(s) })
}

func (ss *Sessions) receive(s *Session, event *netcore.Event) {
	e := ss.engine
	if handle := ss.served[event.Text]; handle != nil && event.Protocol == netcore.GMCP {
		handle(s, event.JSON)
		return
	}
	if event.Protocol == netcore.GMCP && e.Tokens.Receive(s, event.Text, event.JSON) {
		return
	}
	data, ok := e.bindings.FromJSON(event.JSON)
	if !ok {
		return
	}
	session, name := e.bindings.Session(s), markup.WithoutControls(event.Text)
	if event.Protocol == netcore.MSDP {
		e.runner.emit(nil, "msdp", session, lua.LString(name), data)
		return
	}
	// Credentials are the one message that counts as the session's own input, as a login needs.
	var actor *Session
	mayLogIn := ss.mayLogIn(s)
	if mayLogIn && strings.EqualFold(name, "Char.Login.Credentials") {
		actor = s
	}
	e.runner.emit(actor, "gmcp", session, lua.LString(name), data, lua.LBool(mayLogIn))
}

// mayLogIn reports whether a message may stand in for a line at the login prompt. It may
// not pass by an open question, or by a "login" listener that a game has added to another.
func (ss *Sessions) mayLogIn(s *Session) bool {
	if s.player != nil || s.entering || s.waiting != nil {
		return false
	}
	listeners := ss.engine.Scripts.program.Listeners["login"]
	return listeners != nil && listeners.Len() == 1
}

// needsPrompt notes that a session has no prompt open, and must get one.
func (ss *Sessions) needsPrompt(s *Session) {
	s.answered = true
	ss.queuePrompt(s)
}

// queuePrompt has a session's command prompt worked out, and sent or reworded.
func (ss *Sessions) queuePrompt(s *Session) {
	if !s.unprompted {
		s.unprompted = true
		ss.unprompted = append(ss.unprompted, s)
	}
}

// prompt asks a session for its next command, unless it is in the middle of one.
func (ss *Sessions) prompt(s *Session) {
	s.unprompted = false
	if s.closed || s.waiting != nil {
		return
	}
	text, group := ss.promptText(s)
	if s.waiting != nil { // the prompt function has asked a question
		return
	}
	// A second Prompt could cross with the answer to the first.
	kind := netcore.Reword
	if s.answered {
		kind, s.answered = netcore.Prompt, false
	}
	ss.engine.outbox.post(s, group, netcore.Output{Kind: kind, Text: text})
}

var promptKey lua.LValue = lua.LString("prompt")

// promptText returns a session's prompt, and the group that it depends on.
func (ss *Sessions) promptText(s *Session) (string, store.Group) {
	e := ss.engine
	if s.player == nil {
		return e.Scripts.program.Setting("login_prompt"), 0
	}
	value := s.player.Field(promptKey)
	group := e.runner.commitOwn()
	if value.Type() == lua.LTFunction {
		e.task.cause = cause{task: promptTask, handler: value, subject: s.player.Handle()}
		e.runner.begin(s)
		e.task.prompting = true
		result := e.runner.call(value, s.player.Handle())
		e.task.prompting = false
		if len(result.Values) > 0 {
			value = result.Values[0]
		}
		e.runner.end(result)
		group = max(group, e.runner.awaits)
	}
	if text, ok := value.(lua.LString); ok {
		return string(text), group
	}
	return "> ", group
}

// Attach gives a player to a session, taking it from any session that has it. name is
// the key of its account's name, or the guest's. An account has one session, so one that has
// another of its players is closed. A session that has outlived an earlier run resumes; any other joins.
func (ss *Sessions) Attach(s *Session, player *state.Entity, name string, role account.Role, resumes bool) {
	e := ss.engine
	s.entering = false
	if s.closed || !player.Exists() || player.Account != "" && e.gatekeeper.TurnAway(s, name) {
		return
	}
	if !e.gatekeeper.LetIn(s, player, name, role, resumes) {
		if player.Account == "" {
			e.runner.runGo(player.Destroy)
		}
		return
	}
	if rival := ss.byName[player.Account]; rival != nil && rival.player != player {
		ss.Tell(rival, 0, e.Scripts.Sentence("takeover_message", ""))
		ss.closeFor(rival, "lost", "replaced") // to the game it is a dropped link, which escapes nothing
		e.Tokens.Dismissed(rival)
		e.outbox.post(rival, 0, netcore.Output{Kind: netcore.Close})
	}
	ss.join(s, player, name, role, resumes)
}

// switchPlayer has a session leave its player for another of the same account.
func (ss *Sessions) switchPlayer(s *Session, player *state.Entity) {
	if s.closed || !player.Exists() {
		return
	}
	ss.detach(s, "switch")
	ss.join(s, player, s.name, s.role, false)
}

// join is Attach for a session that may come in.
func (ss *Sessions) join(s *Session, player *state.Entity, name string, role account.Role, resumes bool) {
	e := ss.engine
	e.migrations.updatePlayer(player)
	old, continues := SessionOf(player), resumes || s.name != ""
	if old != nil {
		ss.Tell(old, 0, e.Scripts.Sentence("takeover_message", ""))
		e.gatekeeper.Left(old, "replaced")
		ss.unlist(old)
		ss.close(old, "")
	} else {
		player.SetPresent(true)
		e.runner.commitOwn()
	}
	s.player, s.name, s.role, s.index = player, name, role, len(ss.online)
	player.Session, ss.online, ss.byName[name] = s, append(ss.online, s), s
	e.watchers.noteRoom(player.Location(), partPlayers)
	e.watchers.update(s)
	player.See() // a ticket must not name a player whom a crash could take back
	e.outbox.post(s, e.runner.commitOwn(), netcore.Output{Kind: netcore.Admit, Text: player.ID()})
	e.Tokens.Joined(s, continues)
	ss.needsPrompt(s)
	if resumes {
		e.runner.emit(s, "resume", player.Handle())
	} else {
		e.runner.emit(s, "join", player.Handle(), lua.LBool(old != nil))
	}
	if !continues {
		ss.warnOfDowntime(s)
	}
}

// Tell sends a session a line from outside any task, once group is durable.
func (ss *Sessions) Tell(s *Session, group store.Group, text string) {
	ss.engine.outbox.post(s, group, netcore.Output{Kind: netcore.Text, Text: text})
}

// Close ends a session and whatever it was in the middle of, as if its player had quit.
func (ss *Sessions) Close(s *Session) { ss.close(s, "quit") }

// Expel is Close for a player who did not choose to go. Only the log is told why.
func (ss *Sessions) Expel(s *Session, why string) { ss.closeFor(s, "quit", why) }

func (ss *Sessions) close(s *Session, reason string) { ss.closeFor(s, reason, reason) }

// closeFor gives reason to the scripts, and why to the log.
func (ss *Sessions) closeFor(s *Session, reason, why string) {
	if s.closed {
		return
	}
	s.closed, s.waiting, s.backlog = true, nil, nil
	delete(ss.lines, s)
	if s.cancelJob != nil {
		s.cancelJob()
	}
	delete(ss.byID, s.id)
	ss.closePipe(s, reason)
	if reason != "lost" {
		ss.engine.Tokens.Dismissed(s)
	}
	if s.player != nil {
		ss.engine.gatekeeper.Left(s, why)
		ss.detach(s, reason)
	}
	if reason != "lost" {
		ss.engine.outbox.post(s, 0, netcore.Output{Kind: netcore.Close})
	}
}

// detach takes a session's player out of play. It keeps its location.
func (ss *Sessions) detach(s *Session, reason string) {
	runner, player := &ss.engine.runner, s.player
	runner.emit(nil, "part", player.Handle(), lua.LString(reason))
	ss.unlist(s)
	player.SetPresent(false)
	runner.commitOwn()
	if player.Account == "" {
		runner.runGo(player.Destroy)
	}
}

func (ss *Sessions) unlist(s *Session) {
	last := ss.online[len(ss.online)-1]
	ss.online[s.index], last.index = last, s.index
	ss.online[len(ss.online)-1] = nil
	ss.online = ss.online[:len(ss.online)-1]
	delete(ss.byName, s.name)
	ss.engine.watchers.noteRoom(s.player.Location(), partPlayers)
	s.player.Session, s.player = nil, nil
	ss.engine.watchers.update(s)
	if len(ss.online) == 0 {
		ss.engine.gatekeeper.Emptied()
	}
}

// RemoveGuests clears away the guests of an earlier run that have not come back.
func (ss *Sessions) RemoveGuests() {
	e := ss.engine
	e.KeepGuests = false
	for _, id := range e.State.Guests() {
		if guest := e.State.Get(id); guest != nil && SessionOf(guest) == nil {
			e.runner.emit(nil, "part", guest.Handle(), lua.LString("shutdown"))
			e.runner.runGo(guest.Destroy)
		}
	}
	e.runner.commitOwn()
	e.runner.finishTurn()
}

// endRun logs out the sessions that outlives does not pick, and returns them.
func (ss *Sessions) endRun(outlives func(netcore.SessionID) bool) (ending []netcore.SessionID) {
	for id, s := range ss.byID {
		if outlives == nil || !outlives(id) {
			ending, s.closed = append(ending, id), true
		}
	}
	for _, s := range slices.Clone(ss.online) {
		if s.closed {
			ss.engine.gatekeeper.Left(s, "shutdown")
			ss.detach(s, "shutdown")
		}
	}
	return ending
}
