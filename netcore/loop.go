package netcore

import (
	"fmt"
	"log/slog"
	"net"
	"os"
	"syscall"
	"time"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"
)

// A loop is one gnet event loop and the sessions on it. Other goroutines reach
// it only through its mailbox, and through engine to add a connection.
type loop struct {
	gnet.BuiltinEventEngine
	host
	server  *Server
	engine  *gnet.Client
	mailbox mailbox
	done    chan struct{} // closed once it has shut down

	conns    map[SessionID]*conn
	timers   timers
	gatherer gatherer
	stage    stage
	frozen   []*frozenSession
	rationed []*conn // in the order of their turns

	// Scratch for drain.
	batch      batch
	touched    []*conn
	deliveries []delivery
	toAll      []int32
}

// A delivery links the outputs of one batch that are for one session.
type delivery struct {
	output int32 // an index into the batch
	next   int32 // an index into deliveries, or 0 for none
}

const (
	readBuffer = 16 << 10  // the most that one session's turn can read
	maxWrite   = 256 << 10 // output is written at this size, without waiting for the end of the batch
)

func startLoop(s *Server, index, of int) (_ *loop, err error) {
	l := &loop{host: host{site: &s.site}, server: s, done: make(chan struct{}), conns: map[SessionID]*conn{}}
	l.doors = l.openDoor
	l.mailbox.index, l.mailbox.of = SessionID(index), SessionID(of)
	if l.engine, err = gnet.NewClient(l, gnet.WithLogger(gnetLogger{s.site.log}), gnet.WithReadBufferCap(readBuffer)); err != nil {
		return nil, err
	}
	var ear net.Conn
	if l.mailbox.bell, ear, err = newDoorbell(); err != nil {
		return nil, err
	}
	l.timers.alarm = time.AfterFunc(time.Hour, func() { l.mailbox.advance(running) })
	l.timers.alarm.Stop()
	if err = l.engine.Start(); err != nil {
		ear.Close()
		l.mailbox.bell.Close()
		return nil, err
	}
	if _, err = l.engine.Enroll(ear); err != nil {
		l.stop()
		return nil, err
	}
	return l, nil
}

func newDoorbell() (bell *os.File, ear net.Conn, err error) {
	syscall.ForkLock.RLock()
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err == nil {
		unix.CloseOnExec(fds[0])
		unix.CloseOnExec(fds[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	bell, far := os.NewFile(uintptr(fds[0]), "doorbell"), os.NewFile(uintptr(fds[1]), "doorbell")
	defer far.Close()
	if ear, err = net.FileConn(far); err != nil {
		bell.Close()
		return nil, nil, err
	}
	return bell, ear, nil
}

func (l *loop) stop() {
	if err := l.engine.Stop(); err != nil {
		l.log.Error("an event loop failed", "error", err)
	}
	l.timers.alarm.Stop()
	l.mailbox.bell.Close()
}

// OnOpen is called by gnet for a new connection, or one that has been thawed.
func (l *loop) OnOpen(socket gnet.Conn) ([]byte, gnet.Action) {
	c, ok := socket.Context().(*conn)
	if !ok {
		return nil, gnet.None
	}
	if c.enrolled = true; c.phase == gone {
		return nil, gnet.Close
	}
	c.socket, c.fd = socket, int32(socket.Fd())
	if c.host == nil {
		l.now = l.clock()
		l.conns[c.id] = c
		c.open(&l.host, c.peer().String())
		l.settle(c)
		l.finishTurn()
	}
	return nil, gnet.None
}

// OnTraffic is called by gnet when a connection, or the doorbell, has input.
func (l *loop) OnTraffic(socket gnet.Conn) gnet.Action {
	l.now = l.clock()
	data, _ := socket.Next(-1) // cannot fail when asked for everything
	if c, ok := socket.Context().(*conn); ok {
		c.receive(data)
		if l.settle(c); len(data) == readBuffer && c.overLimit() {
			l.ration(c)
		}
	} else {
		l.drain()
	}
	l.finishTurn()
	return gnet.None
}

// OnClose is called by gnet just before it closes a connection's descriptor.
func (l *loop) OnClose(socket gnet.Conn, err error) gnet.Action {
	if c, ok := socket.Context().(*conn); ok && c.phase != gone {
		l.now = l.clock()
		l.hungUp(c, err)
		l.finishTurn()
	}
	return gnet.None
}

// finishTurn gives the handler the events that have gathered.
func (l *loop) finishTurn() {
	if len(l.events) > 0 {
		if !l.paused {
			l.server.handler.Handle(l.events)
		}
		clear(l.events)
		l.events = l.events[:0]
	}
	l.timers.arm(l.now, l.gatherer.deadline())
	if l.stage != running && len(l.conns) == 0 {
		select {
		case <-l.done:
		default:
			close(l.done)
		}
	}
}

// drain carries out the mailbox and the timers. It goes session by session, so
// that one buffer serves them all and each gets one write.
func (l *loop) drain() {
	b := &l.batch
	l.mailbox.swap(b)
	l.sortByRecipient()
	if len(l.toAll) > 0 {
		for _, c := range l.conns {
			l.deliver(c)
		}
	} else {
		for _, c := range l.touched {
			l.deliver(c)
		}
	}
	l.closeOverrun()
	for _, task := range b.tasks {
		task()
	}
	if b.stage != l.stage {
		l.stage = b.stage
		l.closeAll()
	}
	for c := l.timers.popDue(l.now); c != nil; c = l.timers.popDue(l.now) {
		l.settle(c)
	}
	l.sendGathered()
	clear(l.touched)
	b.reset()
	l.tidy()
}

func (l *loop) sortByRecipient() {
	if cap(l.deliveries)*8 > maxScratch {
		l.deliveries, l.toAll = nil, nil
	}
	l.touched, l.toAll, l.deliveries = l.touched[:0], l.toAll[:0], append(l.deliveries[:0], delivery{})
	for i := range l.batch.outputs {
		o := &l.batch.outputs[i]
		if o.All {
			l.toAll = append(l.toAll, int32(i))
		}
		for _, id := range o.List {
			c := l.conns[id]
			if c == nil {
				continue
			}
			at := int32(len(l.deliveries))
			l.deliveries = append(l.deliveries, delivery{output: int32(i)})
			if c.first == 0 {
				c.first, l.touched = at, append(l.touched, c)
			} else {
				l.deliveries[c.last].next = at
			}
			c.last = at
		}
	}
}

// deliver applies a session's own outputs and those for All, in the order sent.
func (l *loop) deliver(c *conn) {
	own, toAll := c.first, l.toAll
	c.first = 0
	overheard := len(toAll) == 0 && c.waiting && c.link == nil
	for !c.ended && (own != 0 || len(toAll) > 0) {
		var next int32
		if d := l.deliveries[own]; own != 0 && (len(toAll) == 0 || d.output < toAll[0]) {
			next, own = d.output, d.next
		} else {
			next, toAll = toAll[0], toAll[1:]
		}
		overheard = overheard && isOverheard(&l.batch.outputs[next])
		if o := &l.batch.outputs[next]; c.link != nil {
			l.applyToLink(c, o)
		} else {
			c.apply(o)
		}
		if len(l.out) >= maxWrite {
			l.write(c, c.takeOutput())
		}
	}
	l.settleOrGather(c, overheard && l.gatherer.note(l.now))
}

func (l *loop) closeOverrun() {
	if l.batch.overrun == nil {
		return
	}
	l.log.Error("output was sent faster than it could be delivered",
		"sessions_closed", len(l.batch.overrun), "broadcasts_lost", l.batch.lostToAll)
	for id := range l.batch.overrun {
		if c := l.conns[id]; c != nil {
			c.refuse("The server could not keep up with your output. Goodbye.")
			l.settle(c)
		}
	}
}

func (l *loop) closeAll() {
	for _, c := range l.conns {
		if l.stage == aborting {
			l.drop(c)
			continue
		}
		if c.phase == lingering {
			c.closeBy = min(c.closeBy, l.now+shutdownLingerTime)
		}
		c.end()
		l.settle(c)
	}
}

// gnetLogger passes on gnet's errors. Its other messages are routine.
type gnetLogger struct{ log *slog.Logger }

func (g gnetLogger) Debugf(string, ...any) {}
func (g gnetLogger) Infof(string, ...any)  {}
func (g gnetLogger) Warnf(f string, args ...any) {
	g.log.Debug("gnet", "detail", fmt.Sprintf(f, args...))
}
func (g gnetLogger) Errorf(f string, args ...any) {
	g.log.Error("gnet", "detail", fmt.Sprintf(f, args...))
}
func (g gnetLogger) Fatalf(f string, args ...any) { g.Errorf(f, args...) }
