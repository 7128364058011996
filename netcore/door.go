package netcore

import (
	"time"

	"github.com/mudd/mudd/netcore/internal/door"
	"github.com/mudd/mudd/netcore/internal/session"
)

// A Program is what a Door runs: a Command, or a call to a Remote. docs/doors.md has the details.
type Program struct {
	Command string
	// In Args, {dropfile} stands for the path of the drop file, {dropdir} for its
	// folder, and {node} for the lowest number from 1 that no other run has.
	Args    []string
	Dir     string        // if empty, the drop file's folder, which lasts for one run
	Env     []string      // "NAME=value", over PATH, HOME, TERM, LANG and DOOR32
	Charset Charset       // what it reads and writes; if empty, UTF8
	Time    time.Duration // of one run; 0 for any time
	Count   int           // runs at once; 0 for any number

	DropFile string // "door32.sys", "door.sys" or "dorinfo1.def"; if empty, the first
	// SmallNumbers puts the player's user number in DOOR32.SYS, as the other drop files have
	// it, in place of a checksum of the name.
	SmallNumbers bool
	Local        bool // the other drop files say COM0, and not COM1
	Graphics     int  // DORINFO1.DEF's number for ANSI; if 0, 1
	// IO is "terminal" or empty for a pseudo-terminal. With "socket" the program inherits
	// one as descriptor 3, and with "telnet" it speaks telnet on that. With "port" it
	// connects to 127.0.0.1, at the port for which {port} stands in Args.
	IO string

	MinLevel int // the least security level that is let in
	NoGuests bool
	Remote   *Remote
}

// A Remote is a door server, which is called by rlogin. In all but its Address, {name} stands for
// the player's name, {number} for their user number, {node} for the node and {term} for TERM.
type Remote struct {
	Address  string // host:port
	Password string // the first field, the client's name; if empty, "{name}"
	User     string // the second, the name on the server; if empty, "{name}"
	Terminal string // if empty, "{term}/38400"
}

// importPrograms returns Config.Doors as package door takes them.
func importPrograms(doors map[string]Program) map[string]door.Program {
	programs := map[string]door.Program{}
	for name, p := range doors {
		programs[name] = door.Program{
			Command: p.Command, Args: p.Args, Dir: p.Dir, Env: p.Env, Charset: string(p.Charset), Time: p.Time, Count: p.Count,
			DropFile: p.DropFile, SmallNumbers: p.SmallNumbers, Local: p.Local, Graphics: p.Graphics, IO: p.IO,
			MinLevel: p.MinLevel, NoGuests: p.NoGuests, Remote: (*door.Remote)(p.Remote),
		}
	}
	return programs
}

// A doorConn is the [door.Conn] for a connection on a loop.
type doorConn struct {
	loop *loop
	conn *conn
}

func (d doorConn) Session() *session.Session { return &d.conn.session }

func (d doorConn) Post(task func()) {
	d.loop.mailbox.run(func() {
		if !d.loop.paused { // or else the door stays as it is, for Freeze to cancel
			task()
		}
	})
}

func (d doorConn) Flush() (unread int) {
	d.conn.flush(d.loop)
	return d.conn.unread()
}

func (d doorConn) Returned(result door.Result) { d.loop.events.Returned(d.conn.session.ID(), result) }
