package netcore

import (
	"time"

	"github.com/mudd/mudd/netcore/internal/door"
	"github.com/mudd/mudd/netcore/internal/session"
)

// A Program is what a Door runs, on a pseudo-terminal.
type Program struct {
	Command string
	// In Args, {dropfile} stands for the path of DOOR32.SYS, {dropdir} for its
	// folder, and {node} for the lowest number from 1 that no other run has.
	Args    []string
	Dir     string        // if empty, the drop file's folder, which lasts for one run
	Env     []string      // "NAME=value", over PATH, HOME, TERM, LANG and DOOR32
	Charset Charset       // what it reads and writes; if empty, UTF8
	Time    time.Duration // of one run; 0 for any time
	Count   int           // runs at once; 0 for any number
}

// importPrograms returns Config.Doors as package door takes them.
func importPrograms(doors map[string]Program) map[string]door.Program {
	programs := map[string]door.Program{}
	for name, p := range doors {
		programs[name] = door.Program{
			Command: p.Command, Args: p.Args, Dir: p.Dir, Env: p.Env, Charset: string(p.Charset), Time: p.Time, Count: p.Count,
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
