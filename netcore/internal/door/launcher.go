package door

import (
	"context"
	"log/slog"
	"sync"

	"github.com/mudd/mudd/netcore/internal/session"
)

// A Result says how a door ended. It is the text of netcore's Returned event.
type Result string

// The results.
const (
	Ran     Result = ""        // the program ran, whatever its exit status
	Unknown Result = "unknown" // no program has that name
	Denied  Result = "denied"  // the program is not for that player
	Busy    Result = "busy"    // there is no room for another run
	Timeout Result = "timeout" // the program used up its time
	Failed  Result = "failed"  // the program could not be started
)

// A Conn is the connection of a session at a door. Only Post may be called away
// from the goroutine that drives the session.
type Conn interface {
	Session() *session.Session
	// Post has the session's goroutine call task, without waiting for that. Once
	// the context given to Start has ended, it may drop the task.
	Post(task func())
	// Flush ends the session's turn, and returns how much output the peer has yet to read.
	Flush() (unread int)
	// Returned tells the handler that the door has ended.
	Returned(Result)
}

// A Config holds a Launcher's settings.
type Config struct {
	Programs       map[string]Program
	TypeAheadBytes int // input that may wait for a program
	OutputBytes    int // unread output, past which a session is closed
	// HasRoom reports whether the server can take on another run.
	HasRoom func() bool
	Log     *slog.Logger
	// Warn logs a problem that a peer can cause at will.
	Warn func(message string, args ...any)
}

// A Launcher starts a server's doors. It is safe for concurrent use.
type Launcher struct {
	config   Config
	programs map[string]*Program
	running  sync.WaitGroup

	mu    sync.Mutex
	nodes map[node]struct{} // those in use
}

// A node is a number, from 1, that only one run of a program has at a time.
type node struct {
	program *Program
	number  int
}

// NewLauncher checks the programs, and returns a Launcher for them.
func NewLauncher(cfg Config) (*Launcher, error) {
	l := &Launcher{config: cfg, programs: map[string]*Program{}, nodes: map[node]struct{}{}}
	for name, program := range cfg.Programs {
		if err := program.check(name); err != nil {
			return nil, err
		}
		l.programs[name] = &program
	}
	return l, nil
}

// Start gives a session to the named program, in place of its prompt, and later
// calls Returned. If the session leaves the door first, there is no such call. The
// player is the JSON of a netcore.Door. Ending ctx hangs up on the program.
func (l *Launcher) Start(ctx context.Context, conn Conn, name, player string) {
	s := conn.Session()
	if l.programs[name] == nil && s.Discarding() { // there is nothing to wait for
		conn.Returned(Unknown)
		return
	}
	s.InsteadOfPrompt(func() {
		if failure := l.launch(ctx, conn, name, parsePlayer(player)); failure != Ran {
			conn.Returned(failure)
		}
	})
}

// launch makes the line and attaches it. The program itself is started on
// another goroutine, as that is slow.
func (l *Launcher) launch(ctx context.Context, conn Conn, name string, p player) (failure Result) {
	program := l.programs[name]
	if program == nil {
		return Unknown
	}
	if refusal := p.refusal(program); refusal != Ran {
		return refusal
	}
	if ctx.Err() != nil || !l.config.HasRoom() {
		return Busy
	}
	n, ok := l.takeNode(program)
	if !ok {
		return Busy
	}
	screen := conn.Session().Terminal()
	line, err := openLine(program, screen, l.config.TypeAheadBytes)
	if err != nil {
		l.freeNode(n)
		l.config.Warn("cannot make a terminal or socket for a door", "door", name, "error", err)
		return Failed
	}

	ctx, hangUp := context.WithCancel(ctx)
	b := newBridge(conn.Session(), line, hangUp, l.config.OutputBytes)
	r := &run{
		config: &l.config, conn: conn, name: name, node: n, line: line, left: ctx.Done(),
		passthrough: session.StartPassthrough(conn.Session(), b, program.charset(), line.Settings()),
	}
	l.running.Go(func() {
		result := r.execute(ctx, p, screen)
		l.freeNode(n)
		r.finish(result)
	})
	return Ran
}

// Wait returns when every program has ended.
func (l *Launcher) Wait() { l.running.Wait() }

// takeNode returns a program's first free node, unless it is at its limit.
func (l *Launcher) takeNode(program *Program) (node, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for n := (node{program, 1}); program.Count == 0 || n.number <= program.Count; n.number++ {
		if _, taken := l.nodes[n]; !taken {
			l.nodes[n] = struct{}{}
			return n, true
		}
	}
	return node{}, false
}

func (l *Launcher) freeNode(n node) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.nodes, n)
}
