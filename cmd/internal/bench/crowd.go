package bench

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"
)

const (
	// patience bounds every wait for the server.
	patience       = time.Minute
	loginsInFlight = 128
	maxAnswerBytes = 32
)

var (
	acceptMCCP = []byte{255, 253, 86}
	startMCCP  = []byte{255, 250, 86, 255, 240}
)

// A crowd is many sessions on one event loop, so that it takes as little as it
// can of the machine that it shares with the server.
type crowd struct {
	gnet.BuiltinEventEngine
	engine  *gnet.Client
	dialer  net.Dialer
	target  string
	mccp    bool
	entered []byte

	mutex   sync.Mutex // guards the players too
	players []*player
	lost    int
	speech  speech
}

// A player waits for at most one answer at a time.
type player struct {
	conn   gnet.Conn
	fd     int
	closed bool
	answer []byte
	then   func(*player) // runs, with the crowd locked, when the answer comes
	due    time.Time
	tail   []byte // the end of the last read, in case the answer was split
	packed *io.PipeWriter

	verb  string // of the last command
	stamp []byte // the last that it sent
}

func newCrowd(target string, p *plan) (c *crowd, err error) {
	c = &crowd{target: target, mccp: p.mccp, entered: []byte(p.entered), dialer: net.Dialer{Timeout: patience, KeepAlive: -1}}
	if p.from != "" {
		if c.dialer.LocalAddr, err = net.ResolveTCPAddr("tcp", net.JoinHostPort(p.from, "0")); err != nil {
			return nil, err
		}
	}
	if c.engine, err = gnet.NewClient(c, gnet.WithLogger(silent{})); err != nil {
		return nil, err
	}
	return c, c.engine.Start()
}

// dial connects so that closing resets, which leaves no port in TIME_WAIT.
func (c *crowd) dial() (*net.TCPConn, error) {
	conn, err := c.dialer.Dial("tcp", c.target)
	if err != nil {
		return nil, err
	}
	return conn.(*net.TCPConn), conn.(*net.TCPConn).SetLinger(0)
}

// enter connects one player, and logs it in as a guest if login is set.
func (c *crowd) enter(login bool) (*player, error) {
	conn, err := c.dial()
	if err != nil {
		return nil, err
	}
	done := make(chan struct{})
	p := &player{answer: []byte("Name: "), then: func(*player) { close(done) }}
	if finish := p.then; login {
		p.then = func(p *player) {
			if c.mccp {
				p.write(acceptMCCP)
			}
			p.ask([]byte("guest\r\n"), c.entered, finish)
		}
	}
	if _, err := c.engine.EnrollContext(conn, p); err != nil {
		return nil, err
	}
	select {
	case <-done:
	case <-time.After(patience):
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if p.closed || p.then != nil {
		return nil, errors.New("a guest could not get in; does the server run with --max-per-ip 0, and allow enough open files?")
	}
	return p, nil
}

// fill adds count players.
func (c *crowd) fill(count int, login bool) error {
	var entering sync.WaitGroup
	var failure error
	next := func(p *player, err error) bool {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if p != nil {
			c.players = append(c.players, p)
		} else if failure == nil && err != nil {
			failure = fmt.Errorf("after %d sessions: %w", len(c.players), err)
		}
		count--
		return count >= 0 && failure == nil
	}
	for range loginsInFlight {
		entering.Go(func() {
			for more := next(nil, nil); more; {
				more = next(c.enter(login))
			}
		})
	}
	entering.Wait()
	return failure
}

func (p *player) write(data []byte) {
	if !p.closed {
		_, _ = unix.Write(p.fd, data) // a failure shows as a lost session or a missing answer
	}
}

// ask sends a line and has then run at the answer. The crowd must be locked.
func (p *player) ask(line, answer []byte, then func(*player)) {
	p.answer, p.then, p.tail = answer, then, p.tail[:0]
	if len(line) > 0 {
		p.write(line)
	}
}

// OnOpen is called by gnet for a new connection.
func (c *crowd) OnOpen(conn gnet.Conn) ([]byte, gnet.Action) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	p := conn.Context().(*player)
	p.conn, p.fd = conn, conn.Fd()
	return nil, gnet.None
}

// OnTraffic is called by gnet when a connection has input.
func (c *crowd) OnTraffic(conn gnet.Conn) gnet.Action {
	p := conn.Context().(*player)
	data, _ := conn.Next(-1) // cannot fail when asked for everything
	if c.mccp && p.packed == nil {
		if plain, packed, found := bytes.Cut(data, startMCCP); found {
			c.read(p, plain)
			data = packed
			c.inflate(p)
		}
	}
	if p.packed != nil {
		_, _ = p.packed.Write(data) // it fails once the stream has ended
	} else {
		c.read(p, data)
	}
	return gnet.None
}

func (c *crowd) inflate(p *player) {
	var packed *io.PipeReader
	packed, p.packed = io.Pipe()
	go func() {
		defer packed.Close()
		plain, err := zlib.NewReader(bufio.NewReaderSize(packed, 512))
		for buffer := make([]byte, 1024); err == nil; {
			var n int
			n, err = plain.Read(buffer)
			c.read(p, buffer[:n])
		}
	}()
}

func (c *crowd) read(p *player, data []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.speech.hear(data, p.stamp)
	if p.then == nil {
		return
	}
	p.tail = append(p.tail, data[:min(len(data), maxAnswerBytes)]...)
	if bytes.Contains(data, p.answer) || bytes.Contains(p.tail, p.answer) {
		p.finish()
		return
	}
	if len(data) <= maxAnswerBytes {
		data = p.tail
	}
	p.tail = append(p.tail[:0], data[max(0, len(data)-maxAnswerBytes):]...)
}

func (p *player) finish() {
	if then := p.then; then != nil {
		p.then = nil
		then(p)
	}
}

// OnClose is called by gnet just before it closes a connection's descriptor.
func (c *crowd) OnClose(conn gnet.Conn, cause error) gnet.Action {
	p := conn.Context().(*player)
	if p.packed != nil {
		p.packed.Close()
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	p.closed = true
	if cause != nil {
		c.lost++
	}
	p.finish()
	return gnet.None
}

// silent drops gnet's log, which would mix with the report.
type silent struct{}

func (silent) Debugf(string, ...any) {}
func (silent) Infof(string, ...any)  {}
func (silent) Warnf(string, ...any)  {}
func (silent) Errorf(string, ...any) {}
func (silent) Fatalf(string, ...any) {}
