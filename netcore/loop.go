package netcore

import (
	"context"
	"net"
	"os"
	"sync"
	"time"

	"github.com/panjf2000/gnet/v2"

	"github.com/mudd/mudd/netcore/internal/session"
)

const (
	readBuffer = 16 << 10  // the most that one session's turn can read
	maxWrite   = 256 << 10 // output is written at this size, without waiting for the end of the batch
)

// A loop is one gnet event loop and the connections on it. Other goroutines reach
// it only through its mailbox, through enroll to add a connection, and through borrow.
type loop struct {
	gnet.BuiltinEventEngine
	server  *Server
	engine  *gnet.Client
	mailbox mailbox
	done    chan struct{} // closed once it has shut down

	// turn guards the rest, and the connections. gnet's goroutine holds it for each
	// callback, and a sender may borrow it between them.
	turn     sync.Mutex
	env      session.Env
	events   eventQueue
	conns    map[SessionID]*conn
	binaries map[SessionID]*binaryDoor
	batch    batch // the one that drain is working on
	router   router
	timers   timers
	gatherer gatherer
	throttle throttle
	stage    stage
	dropped  []gnet.Conn // to close at the end of the turn, on gnet's goroutine

	doorContext context.Context // ends at a pause
	hangUpDoors context.CancelFunc
	paused      bool             // for a restart; the handler gets no more events
	frozen      []*session.Saved // for Freeze to return
}

// startLoop starts the loop with the given index.
func startLoop(s *Server, index int) (_ *loop, err error) {
	l := &loop{server: s, done: make(chan struct{}), conns: map[SessionID]*conn{}, binaries: map[SessionID]*binaryDoor{}}
	l.env.Shared, l.env.Events = s.shared, &l.events
	l.mailbox.index, l.mailbox.placement = index, &s.placement
	l.doorContext, l.hangUpDoors = context.WithCancel(context.Background())
	if l.engine, err = gnet.NewClient(l, gnet.WithLogger(gnetLogger{s.log.Logger}), gnet.WithReadBufferCap(readBuffer)); err != nil {
		return nil, err
	}
	var wakeups net.Conn
	if l.mailbox.wakeup, wakeups, err = newWakeupPair(); err != nil {
		return nil, err
	}
	l.timers.alarm = time.AfterFunc(time.Hour, l.mailbox.wake)
	l.timers.alarm.Stop()
	if err = l.engine.Start(); err != nil {
		wakeups.Close()
		l.mailbox.wakeup.Close()
		return nil, err
	}
	if _, err = l.engine.Enroll(wakeups); err != nil {
		l.stop()
		return nil, err
	}
	return l, nil
}

func (l *loop) stop() {
	if err := l.engine.Stop(); err != nil {
		l.server.log.Error("an event loop failed", "error", err)
	}
	l.timers.alarm.Stop()
	l.mailbox.wakeup.Close()
}

// enroll gives gnet a connection's socket, waits for the loop, and reports whether
// gnet took it. The error may be nil even if it did not.
func (l *loop) enroll(socket *net.TCPConn, c *conn) (taken bool, err error) {
	configure(socket)
	_, err = l.engine.EnrollContext(socket, c)
	return c.enrolled, err
}

// release has gnet close its descriptor at once, with no word to the connection.
func release(socket gnet.Conn) {
	socket.SetContext(nil)
	_ = socket.EventLoop().Close(socket) // there is nothing to be done about an error
}

// OnOpen is called by gnet for a socket that was given to enroll.
func (l *loop) OnOpen(socket gnet.Conn) ([]byte, gnet.Action) {
	c, ok := socket.Context().(*conn)
	if !ok {
		return nil, gnet.None
	}
	l.startTurn()
	defer l.turn.Unlock()
	if !c.attach(l, socket) {
		return nil, gnet.Close
	}
	if l.conns[c.id()] == nil { // a thawed one is there already
		c.open(l)
		l.finishTurn()
	}
	return nil, gnet.None
}

// OnTraffic is called by gnet when a connection has input, or the mailbox wakes the loop.
func (l *loop) OnTraffic(socket gnet.Conn) gnet.Action {
	l.startTurn()
	defer l.turn.Unlock()
	data, _ := socket.Next(-1) // cannot fail when asked for everything
	if c, ok := socket.Context().(*conn); !ok {
		l.drain()
	} else if !c.isGone() {
		c.session.Receive(data)
		c.flush(l)
		if len(data) == readBuffer && c.session.Overloaded(readBuffer) {
			l.throttle.add(l, c)
		}
		l.binaries[c.id()].pauseIfFull()
	}
	l.finishTurn()
	return gnet.None
}

// OnClose is called by gnet just before it closes a connection's descriptor.
func (l *loop) OnClose(socket gnet.Conn, err error) gnet.Action {
	c, ok := socket.Context().(*conn)
	if !ok { // it was released, in a turn that has not ended
		return gnet.None
	}
	l.startTurn()
	defer l.turn.Unlock()
	if !c.isGone() {
		c.hungUp(l, err)
		l.finishTurn()
	}
	return gnet.None
}

func (l *loop) add(c *conn) { l.conns[c.id()] = c }

func (l *loop) remove(c *conn) {
	l.timers.set(c, 0)
	delete(l.conns, c.id())
}

func (l *loop) startTurn() {
	l.turn.Lock()
	l.env.Now = l.server.clock.now()
}

// finishTurn closes the sockets that were dropped, gives the handler the events that
// have gathered, and sets the alarm. It runs only on gnet's goroutine.
func (l *loop) finishTurn() {
	for _, socket := range l.dropped {
		release(socket)
	}
	l.dropped = nil
	if l.paused {
		l.events.reset()
	} else {
		l.events.sendTo(l.server.handler)
	}
	l.timers.arm(l.env.Now, l.gatherer.deadline())
	if l.stage != running && len(l.conns) == 0 {
		select {
		case <-l.done:
		default:
			close(l.done)
		}
	}
}

// drain carries out the mailbox and the timers.
func (l *loop) drain() {
	b := &l.batch
	l.mailbox.swap(b)
	l.deliverBatch(true)
	l.closeOverrun()
	for _, task := range b.tasks {
		task()
	}
	if b.stage != l.stage {
		l.stage = b.stage
		for _, c := range l.conns {
			c.shutDown(l)
		}
	}
	for c := l.timers.popDue(l.env.Now); c != nil; c = l.timers.popDue(l.env.Now) {
		c.flush(l)
	}
	l.gatherer.sendDue(l)
	l.endBatch()
}

// deliverBatch goes session by session, so that one buffer serves them all and each
// gets one write.
func (l *loop) deliverBatch(mayGather bool) {
	recipients, broadcast := l.router.sort(l.batch.outputs, l.conns)
	if broadcast {
		for _, c := range l.conns {
			l.deliver(c, mayGather)
		}
	} else {
		for _, c := range recipients {
			l.deliver(c, mayGather)
		}
	}
	clear(recipients)
}

func (l *loop) endBatch() {
	l.batch.reset()
	l.env.EndBatch()
}

// deliver applies a connection's share of the batch, and flushes it.
func (l *loop) deliver(c *conn, mayGather bool) {
	route := l.router.take(c)
	overheard := mayGather && len(route.toAll) == 0 && c.session.AtPrompt() && c.link == nil
	for !c.session.Ended() && route.more() {
		o := &l.batch.outputs[l.router.next(&route)]
		overheard = overheard && isOverheard(o)
		if c.link != nil {
			c.link.apply(o)
		} else {
			applyOutput(l, c, o)
		}
		if l.env.Buffered() >= maxWrite {
			c.write(l, c.session.TakeOutput())
		}
	}
	c.flushOrGather(l, overheard && l.gatherer.note(l.env.Now))
}

// closeOverrun closes the sessions whose output the mailbox had to drop.
func (l *loop) closeOverrun() {
	if l.batch.overrun == nil {
		return
	}
	l.server.log.Error("output was sent faster than it could be delivered",
		"sessions_closed", len(l.batch.overrun), "broadcasts_lost", l.batch.lostToAll)
	for id := range l.batch.overrun {
		if c := l.conns[id]; c != nil {
			c.session.EndWith("The server could not keep up with your output. Goodbye.")
			c.flush(l)
		}
	}
}

func (l *loop) startDoor(c *conn, name, player string) {
	l.server.doors.Start(l.doorContext, doorConn{l, c}, name, player)
}

// pause stops all input, and gives the handler its last events.
func (l *loop) pause() {
	for _, c := range l.conns {
		c.pause(l)
	}
	l.hangUpDoors() // now, so that the programs can save while the handler stops
	l.finishTurn()
	l.paused, l.env.HoldInput = true, true
}

// freeze saves the plain telnet sessions, and ends the others.
func (l *loop) freeze() {
	for _, c := range l.conns {
		c.freeze(l)
	}
}

// keepFrozen adds a session to what Freeze returns.
func (l *loop) keepFrozen(saved *session.Saved) { l.frozen = append(l.frozen, saved) }

// startThaw holds back input until finishThaw, so that the handler hears of every session first.
func (l *loop) startThaw() { l.env.HoldInput, l.env.RestartedAt = true, l.env.Now }

func (l *loop) finishThaw() {
	l.env.HoldInput = l.paused
	for _, c := range l.conns {
		c.flush(l)
	}
}

// reenroll is enroll for a connection that gnet does not have. It closes fd, of which gnet takes a
// copy, and drops the connection if gnet does not.
func (l *loop) reenroll(c *conn, fd int) {
	file := os.NewFile(uintptr(fd), "session")
	defer file.Close()
	socket, err := net.FileConn(file)
	if tcp, ok := socket.(*net.TCPConn); ok && tcp.RemoteAddr() != nil {
		if taken, err := l.enroll(tcp, c); taken && err == nil {
			return
		}
	} else if err == nil { // the peer has reset it
		socket.Close()
	}
	dropped := make(chan struct{})
	l.mailbox.run(func() {
		c.drop(l)
		close(dropped)
	})
	select {
	case <-dropped:
	case <-l.done:
	}
}
