package door

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/rloginwire"
	"github.com/mudd/mudd/netcore/internal/session"
)

// answerTime is how long a door server has to take a call and accept it.
const answerTime = 15 * time.Second

// What the server says is not quoted, as that might repeat the password.
var errRefused = errors.New("the server refused the call, or does not speak rlogin; check the password, and that it lists this address")

// A Remote is a door server. See netcore.Remote for the fields.
type Remote struct{ Address, Password, User, Terminal string }

// hello returns what tells the server who is calling.
func (r *Remote) hello(p *Program, v *visit) rloginwire.Hello {
	fill := strings.NewReplacer("{name}", v.name, "{number}", strconv.Itoa(v.number), "{node}", strconv.Itoa(v.node), "{term}", termName(v.screen))
	field := func(text, usual string) string { return string(encode(fill.Replace(cmp.Or(text, usual)), p.charset())) }
	return rloginwire.Hello{Client: field(r.Password, "{name}"), Server: field(r.User, "{name}"), Terminal: field(r.Terminal, "{term}/38400")}
}

// A remote is a line to a door server, by rlogin.
type remote struct {
	*keyboard
	conn     *net.TCPConn  // nil if the call has failed
	answered chan struct{} // closed when conn is settled
	hungUp   chan struct{} // closed when Read has met the end

	sizeMu        sync.Mutex
	width, height int
	wantsSize     bool
}

func newRemote(width, height, limit int) *remote {
	return &remote{keyboard: newKeyboard(limit), answered: make(chan struct{}), hungUp: make(chan struct{}), width: width, height: height}
}

// Close has nothing to do, as Serve closes what it opens.
func (*remote) Close() {}

func (r *remote) Serve(ctx context.Context, p *Program, v *visit) (err error) {
	r.conn, err = call(ctx, p.Remote.Address, p.Remote.hello(p, v))
	close(r.answered)
	if err != nil {
		return fmt.Errorf("calling %s: %s", p.Remote.Address, err.Error()) // not wrapped: its timeout is not the player's
	}
	defer r.conn.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go r.feed(ctx, r.conn)
	select {
	case <-r.hungUp:
	case <-ctx.Done():
	}
	return nil
}

// call returns a connection that the server has accepted.
func call(ctx context.Context, address string, hello rloginwire.Hello) (*net.TCPConn, error) {
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	inTime := context.AfterFunc(ctx, func() { conn.Close() })
	var answer [1]byte
	if _, err = conn.Write(hello.Bytes()); err == nil {
		_, err = io.ReadFull(conn, answer[:])
	}
	switch {
	case !inTime():
		return nil, fmt.Errorf("the server did not answer in %v", answerTime)
	case err != nil || answer[0] != rloginwire.Accepted:
		conn.Close()
		return nil, errRefused
	}
	return conn.(*net.TCPConn), nil
}

func (r *remote) Read(buffer []byte) ([]byte, session.Modes, error) {
	<-r.answered
	if r.conn == nil {
		return nil, session.Modes{}, io.EOF
	}
	r.awaitOutput()
	n, err := r.conn.Read(buffer)
	if err != nil {
		close(r.hungUp)
	}
	return buffer[:n], session.Modes{}, err
}

// awaitOutput waits until a read would not, and answers any request for the size. That comes
// as urgent data, which is lost once a read has passed it.
func (r *remote) awaitOutput() {
	raw, err := r.conn.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Read(func(fd uintptr) bool { // if it fails, so will the read
		var b [1]byte
		_, _, quiet := unix.Recvfrom(int(fd), b[:], unix.MSG_PEEK)
		if n, _, _ := unix.Recvfrom(int(fd), b[:], unix.MSG_OOB); n == 1 && b[0]&rloginwire.AskForSize != 0 {
			r.sizeMu.Lock()
			defer r.sizeMu.Unlock()
			r.wantsSize = true
			r.Type(rloginwire.Size(r.width, r.height))
		}
		return !errors.Is(quiet, unix.EAGAIN)
	})
}

// Resize tells only a server that has asked. Any other would take the message for typing.
func (r *remote) Resize(width, height int) {
	r.sizeMu.Lock()
	defer r.sizeMu.Unlock()
	if r.wantsSize && (width != r.width || height != r.height) {
		r.Type(rloginwire.Size(width, height))
	}
	r.width, r.height = width, height
}
