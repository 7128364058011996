package ssh

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/mudd/mudd/netcore"
)

// filesService is the one subsystem that is passed on to the handler.
const filesService = "sftp"

// maxChannels is how many a connection for files may have at once. Editors open several.
const maxChannels = 10

// files serves a connection whose first channel has asked for SFTP, and any more that it opens.
type files struct {
	seat     *netcore.Seat
	conn     net.Conn
	client   ssh.Conn
	accepted func() // is called when the handler first takes a channel

	mu       sync.Mutex
	channels int
	idle     *time.Timer // ends a connection that has none; nil until start
}

// start makes this a connection for files, of which the first channel is open.
func (f *files) start() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.channels, f.idle = 1, time.AfterFunc(loginTime, func() { f.conn.Close() })
	f.idle.Stop()
}

// serve returns when the connection has ended.
func (f *files) serve(first *session) {
	f.carry(first)
	f.leave()
	_ = f.client.Wait() // any end is an end
}

// take serves a further channel, unless it reports that this must be refused.
func (f *files) take(offer ssh.NewChannel) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.idle == nil || f.channels == maxChannels || offer.ChannelType() != "session" {
		return false
	}
	f.channels++
	f.idle.Stop()
	go func() {
		defer f.leave()
		channel, requests, err := offer.Accept()
		if err != nil {
			return
		}
		s := &session{Channel: channel, requests: requests, conn: f.conn, client: f.client}
		go s.refuseExtendedData()
		if _, shell := s.awaitShell(func() {}); shell {
			_, _ = io.WriteString(s.Stderr(), "This connection is for files. Make another to play.\r\n")
			s.end(1)
		} else if s.wantsFiles {
			f.carry(s)
		}
	}()
	return true
}

func (f *files) leave() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.channels--
	if f.channels == 0 {
		f.idle.Reset(loginTime)
	}
}

// carry passes a channel's bytes to the handler and back. If the handler refuses it or
// cuts it short, the whole connection ends.
func (f *files) carry(s *session) {
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer cancel()
		ssh.DiscardRequests(s.requests)
	}()
	if isOpen(f.client.User()) {
		s.fail("A guest cannot have the game's files. Connect under the name of a builder's account.")
		return
	}
	channel := &watchedChannel{Channel: s.Channel, reading: f.accepted}
	switch {
	case f.seat.Pipe(ctx, filesService, channel, s.Stderr()):
		s.end(0)
	case channel.ended.Load() || ctx.Err() != nil:
		s.end(1)
	default:
		s.exit(1)
	}
}

// A watchedChannel tells when it is read, and notes the end of its input.
type watchedChannel struct {
	ssh.Channel
	reading func()
	ended   atomic.Bool
}

func (c *watchedChannel) Read(p []byte) (int, error) {
	c.reading()
	n, err := c.Channel.Read(p)
	c.ended.Store(errors.Is(err, io.EOF))
	return n, err
}

// end is exit for a channel whose connection goes on.
func (s *session) end(status uint32) {
	defer time.AfterFunc(farewellTime, func() { s.conn.Close() }).Stop()
	_, _ = s.SendRequest("exit-status", false, ssh.Marshal(struct{ Status uint32 }{status}))
	_ = s.Channel.Close()
}
