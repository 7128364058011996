package engine

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/state"
)

// A part is what has changed, as the "change" event names it.
type part string

const (
	partPlayer  part = "player"  // the watcher's own fields, location or things
	partRoom    part = "room"    // its room's fields
	partThings  part = "things"  // the things there, or their fields
	partPlayers part = "players" // who is there, or what they carry
)

const (
	// watchersPerTask keeps a crowd from using up one task's budget.
	watchersPerTask = 10
	// maxCrowd is the most watchers in a room who are told of partPlayers. Else each
	// step in a crowd would cost a listener's work for everyone in it.
	maxCrowd = 50
)

// The watchers are the players whose clients have GMCP or MSDP, and so keep a picture
// of the game. At the end of a turn that may have outdated it, they get the "change"
// event. With no watchers this costs nothing, and otherwise a few look-ups for each
// entity that changes.
type watchers struct {
	engine *Engine
	roomOf map[*Session]*state.Entity   // has every watcher; the room is nil for nowhere
	inRoom map[*state.Entity][]*Session // has no empty list

	pending   []notice
	isPending map[notice]bool
}

// A notice is for the watchers in a room, or with partPlayer, for one player.
type notice struct {
	entity *state.Entity
	part   part
}

func newWatchers(e *Engine) watchers {
	return watchers{
		engine:    e,
		roomOf:    map[*Session]*state.Entity{},
		inRoom:    map[*state.Entity][]*Session{},
		isPending: map[notice]bool{},
	}
}

// update lists a session under its room, or drops it if it is no watcher now.
func (w *watchers) update(s *Session) {
	var room *state.Entity
	watches := s.player != nil && (s.terminal.GMCP || s.terminal.MSDP)
	if watches {
		room = s.player.Location()
	}
	old, watched := w.roomOf[s]
	if watches == watched && room == old {
		return
	}
	delete(w.roomOf, s)
	w.inRoom[old] = slices.DeleteFunc(w.inRoom[old], func(other *Session) bool { return other == s })
	if len(w.inRoom[old]) == 0 {
		delete(w.inRoom, old)
	}
	if watches {
		w.roomOf[s] = room
	}
	if room != nil {
		w.inRoom[room] = append(w.inRoom[room], s)
	}
}

// noteChanges notes what the transaction that is about to commit has changed.
func (w *watchers) noteChanges() {
	if len(w.roomOf) == 0 {
		return
	}
	changes, moved := state.ChangesOf(w.engine.State), partPlayers
	for e := range changes.Entities {
		w.noteRoom(e, partRoom)
		switch {
		case e.IsPlayer():
			w.notePlayer(e)
		case !e.IsRoom():
			moved = partThings // perhaps: where it was before is not known
			w.noteContents(e.Location(), partThings)
		}
	}
	for _, holder := range changes.Holders() {
		w.noteContents(holder, moved)
	}
}

// noteContents notes a change to what is in holder, which may be nil.
func (w *watchers) noteContents(holder *state.Entity, p part) {
	w.noteRoom(holder, p)
	if holder != nil && holder.IsPlayer() {
		w.notePlayer(holder)
		w.noteRoom(holder.Location(), partPlayers)
	}
}

// noteEverything is for new scripts, which may describe anything anew.
func (w *watchers) noteEverything() {
	for s, room := range w.roomOf {
		w.notePlayer(s.player)
		w.noteRoom(room, partRoom)
		w.noteRoom(room, partThings)
	}
}

func (w *watchers) notePlayer(player *state.Entity) {
	if _, watches := w.roomOf[SessionOf(player)]; watches {
		w.note(notice{player, partPlayer})
	}
}

func (w *watchers) noteRoom(room *state.Entity, p part) {
	if count := len(w.inRoom[room]); count > 0 && (p != partPlayers || count <= maxCrowd) {
		w.note(notice{room, p})
	}
}

// note keeps a notice for the end of the turn.
func (w *watchers) note(n notice) {
	if w.isPending[n] {
		return
	}
	w.isPending[n] = true
	w.pending = append(w.pending, n)
}

// tell raises the events for the notices. Those that its listeners cause are dropped,
// or a listener that changed something could be called for ever.
func (w *watchers) tell() {
	notices := w.pending
	w.followPlayers(notices)
	for _, n := range notices {
		if n.part != partPlayer {
			for some := range slices.Chunk(w.inRoom[n.entity], watchersPerTask) {
				w.emit(some, n.part)
			}
		} else if s := SessionOf(n.entity); s != nil {
			w.emit([]*Session{s}, n.part)
		}
	}
	w.followPlayers(w.pending) // a listener may have moved them
	clear(w.isPending)
	clear(w.pending)
	w.pending = w.pending[:0]
}

// followPlayers brings the lists up to date for the players that notices name.
func (w *watchers) followPlayers(notices []notice) {
	for _, n := range notices {
		if s := SessionOf(n.entity); s != nil {
			w.update(s)
		}
	}
}

func (w *watchers) emit(sessions []*Session, p part) {
	e := w.engine
	if e.Scripts.program.Listeners["change"] == nil {
		return
	}
	players := e.vm.State().CreateTable(len(sessions), 0)
	for _, s := range sessions {
		players.Append(s.player.Handle())
	}
	e.runner.emit(nil, "change", players, lua.LString(p))
}
