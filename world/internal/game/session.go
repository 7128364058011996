package game

import (
	"sync/atomic"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// maxBacklogEvents bounds a session's backlog. Each answer needs a prompt, so
// there are seldom two.
const maxBacklogEvents = 64

type session struct {
	// What sending to a crowd reads of each comes first, to share a cache line.
	id           netcore.SessionID
	terminal     *netcore.Terminal
	held, warned store.Group // that its output last waited for; that it was told is stuck
	sentIn       uint64      // the task that sent counts for
	sent         int

	address string
	active  int64 // Unix time of the last input

	player *state.Entity
	name   string // the key of the player's name
	role   account.Role
	index  int // in Game.online

	handle, terminalView *lua.LUserData
	fields               *state.Table

	waiting *suspended      // on an answer or a password job
	backlog []netcore.Event // that cannot run yet

	asked      bool // waiting is for an answer
	typedAhead bool // more input may have come with the last
	answered   bool // its last prompt is closed
	unprompted bool // it is in Game.unprompted
	entering   bool // a login has committed
	closed     bool
	abandoned  atomic.Bool // closed, for the password workers to see
}

func sessionOf(e *state.Entity) *session {
	s, _ := e.Session.(*session)
	return s
}

// Handle runs what one event calls for.
func (g *Game) Handle(event *netcore.Event) {
	s := g.sessions[event.Session]
	switch {
	case event.Kind == netcore.Opened:
		g.open(event)
	case s == nil: // the game has closed it
	case event.Kind == netcore.TerminalChanged:
		if s.terminal = event.Terminal; !g.paused() {
			g.emit(nil, "terminal", g.sessionHandle(s))
		}
	case event.Kind == netcore.Received:
		if !g.paused() {
			g.receive(s, event)
		}
	case event.Kind == netcore.Closed && s.player == nil:
		g.close(s, "lost")
	case g.paused() || len(s.backlog) > 0 || s.waiting != nil && !s.asked && event.Kind != netcore.Closed:
		g.postpone(s, event)
	default:
		g.input(s, event)
	}
	g.settle()
}

func (g *Game) open(event *netcore.Event) {
	s := &session{id: event.Session, address: event.Text, terminal: event.Terminal, active: g.Now().Unix(), role: account.Player}
	if g.paused() {
		g.outbox.ready.add(netcore.Output{Kind: netcore.Text, Session: s.id, Text: g.program.Setting("stall_message")})
		g.outbox.ready.add(netcore.Output{Kind: netcore.Close, Session: s.id})
		return
	}
	if g.sessions[s.id] = s; g.turnAway(s, "") {
		return
	}
	switch login := event.Login; {
	case login == nil:
		g.greet(s)
	case login.Ticket != "":
		g.readmit(s, login.Ticket)
	default:
		g.authenticate(s, login)
	}
}

func (g *Game) greet(s *session) {
	g.needsPrompt(s)
	g.emit(s, "connect", g.sessionHandle(s))
}

func (g *Game) postpone(s *session, event *netcore.Event) {
	if len(s.backlog) >= maxBacklogEvents && event.Kind != netcore.Closed {
		return
	}
	if s.backlog = append(s.backlog, *event); len(s.backlog) == 1 && g.paused() {
		g.postponed = append(g.postponed, s)
	}
	if g.diskError != nil {
		g.warnOfStall(s)
	}
}

// catchUp runs the backlog of s, as far as the next password job.
func (g *Game) catchUp(s *session) {
	for len(s.backlog) > 0 && !s.closed && (s.waiting == nil || s.asked) {
		event := s.backlog[0]
		s.backlog = s.backlog[1:]
		g.input(s, &event)
	}
	if len(s.backlog) == 0 {
		s.backlog = nil
	}
}

func (g *Game) input(s *session, event *netcore.Event) {
	s.active, s.typedAhead = g.Now().Unix(), !event.Last
	g.needsPrompt(s)
	switch {
	case event.Kind == netcore.Closed:
		g.close(s, "lost")
	case event.Kind == netcore.Interrupted:
		s.waiting, s.asked = nil, false
	case event.Kind == netcore.Returned && s.waiting == nil:
	case event.Kind == netcore.Returned:
		g.resume(s, lua.LBool(event.Text == ""), stringOrNil(event.Text))
	case s.waiting != nil:
		g.resume(s, lua.LString(event.Text))
	case s.player == nil:
		g.emit(s, "login", g.sessionHandle(s), lua.LString(event.Text))
	default:
		g.stats.Commands++
		g.bringPlayerUpToDate(s.player)
		g.task.typed = event.Text
		g.run(s, g.api.command, s.player.Handle(), lua.LString(event.Text), listOrNil(g.program.Listeners["input"]))
	}
}

func listOrNil(list *lua.LTable) lua.LValue {
	if list == nil {
		return lua.LNil
	}
	return list
}

func (g *Game) receive(s *session, event *netcore.Event) {
	name := map[netcore.Protocol]string{netcore.GMCP: "gmcp", netcore.MSDP: "msdp"}[event.Protocol]
	if data, ok := g.fromJSON(event.JSON); ok {
		g.emit(nil, name, g.sessionHandle(s), lua.LString(withoutControls(event.Text)), data)
	}
}

// attach gives a player to s, taking it from any session that has it. A session
// that has outlived an earlier run resumes; any other joins.
func (g *Game) attach(s *session, player *state.Entity, name string, role account.Role, resumes bool) {
	if s.entering = false; s.closed || !player.Exists() || player.Account != "" && g.turnAway(s, name) {
		return
	}
	g.bringPlayerUpToDate(player)
	old := sessionOf(player)
	if old != nil {
		g.notify(old, "takeover_message")
		g.unlist(old)
		g.close(old, "")
	} else {
		player.SetPresent(true)
		g.commitQuietly()
	}
	s.player, s.name, s.role, s.index = player, name, role, len(g.online)
	player.Session, g.online, g.byName[name] = s, append(g.online, s), s
	player.See()           // a ticket must not name a player whom a crash could take back
	group, _ := g.commit() // it only read
	g.post(s, group, netcore.Output{Kind: netcore.Admit, Text: player.ID()})
	g.needsPrompt(s)
	if resumes {
		g.emit(s, "resume", player.Handle())
	} else {
		g.emit(s, "join", player.Handle(), lua.LBool(old != nil))
	}
}

// close ends s and whatever it was in the middle of.
func (g *Game) close(s *session, reason string) {
	if s.closed {
		return
	}
	s.closed, s.waiting, s.backlog = true, nil, nil
	s.abandoned.Store(true)
	delete(g.sessions, s.id)
	if s.player != nil {
		g.detach(s, reason)
	}
	if reason != "lost" {
		g.post(s, 0, netcore.Output{Kind: netcore.Close})
	}
}

// detach takes the player of s out of play. It keeps its location.
func (g *Game) detach(s *session, reason string) {
	player := s.player
	g.emit(nil, "part", player.Handle(), lua.LString(reason))
	g.unlist(s)
	player.SetPresent(false)
	g.commitQuietly()
	if player.Account == "" {
		g.runGo(player.Destroy)
	}
}

func (g *Game) unlist(s *session) {
	last := g.online[len(g.online)-1]
	g.online[s.index], last.index = last, s.index
	g.online[len(g.online)-1] = nil
	g.online = g.online[:len(g.online)-1]
	delete(g.byName, s.name)
	s.player.Session, s.player = nil, nil
	if len(g.online) == 0 {
		g.lastGuest = 0
	}
}
