// Package sftpd serves the game's files to builders over SFTP. It speaks the protocol, over the
// bytes of a session that has logged in to the service "sftp". Package mount has the files.
//
// Each session has a goroutine, which takes one request at a time and calls into the game's for
// it. pkg/sftp would run reads and writes beside other requests, and keep any number of
// replies, so it is given the next request only when it has answered the last.
package sftpd

import (
	"errors"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/mount"
)

type server struct {
	engine  *engine.Engine
	files   *mount.Files
	call    func(func())
	stopped <-chan struct{}
}

// Attach has a game serve its files. call runs a function between tasks and waits for it, or
// does nothing once stopped is closed.
func Attach(g *game.Game, call func(func()), stopped <-chan struct{}) {
	s := &server{engine: g.Engine, files: mount.New(g.Engine, call), call: call, stopped: stopped}
	g.Auth.Services.Offer("sftp", auth.Service{Least: account.Builder, Open: s.open})
}

// A connection is one session.
type connection struct {
	*server
	pass   *auth.Pass
	mount  *mount.Mount
	stream *stream

	// The rest is for the request in hand, whichever goroutine has that.
	request   request
	handles   map[string]*file // a folder's is nil
	opened    *file            // by the request
	restUntil time.Time
}

func (s *server) open(pass *auth.Pass) (engine.Pipe, error) {
	sessions := s.engine.Sessions
	m, err := s.files.Mount(pass.Account, func(line string) {
		if !pass.Session.Closed() {
			sessions.Tell(pass.Session, s.engine.Store.Committed(), line)
		}
	})
	if err != nil {
		return nil, err
	}
	c := &connection{server: s, pass: pass, mount: m, handles: map[string]*file{}}
	c.stream = newStream(s.stopped, func(data string) {
		s.call(func() { sessions.SendBytes(pass.Session, s.files.Group(), data) })
	})
	go c.run()
	return c.stream, nil
}

func (c *connection) run() {
	err := c.serve()
	succeeded := false
	if c.stream.ended {
		_ = c.load(c.mount.PrepareFinish, func() error { // if it is refused, it has not succeeded
			succeeded = c.mount.Finish()
			return nil
		})
	}
	c.call(func() {
		sessions, s := c.engine.Sessions, c.pass.Session
		c.mount.Close(c.stream.putOut)
		if s.Closed() {
			return
		}
		switch {
		case !c.stream.ended:
			sessions.Tell(s, 0, "That is not SFTP: "+err.Error())
		case succeeded:
			sessions.SendBytes(s, c.files.Group(), "")
		default:
			sessions.Tell(s, c.files.Group(), "Not all that you sent is live. See /"+mount.ReportName+".")
		}
		sessions.Close(s)
	})
}

var errClosed = errors.New("the session has ended")

// do runs an operation between tasks, provided that the builder may still do any.
func (c *connection) do(operation func() error) error {
	err := errClosed
	c.call(func() {
		if c.pass.Check() {
			err = operation()
		}
	})
	return withStatus(err)
}

// load is do for an operation that may load the game. Its slow part is done here first, and
// players have at least as much of the game's time as one connection's loads.
func (c *connection) load(prepare func() (work func()), operation func() error) error {
	var work func()
	if err := c.do(func() error {
		work = prepare()
		return nil
	}); err != nil {
		return err
	}
	work()
	if rest := time.Until(c.restUntil); rest > time.Millisecond {
		time.Sleep(rest)
	}
	return c.do(func() error {
		began := time.Now()
		defer func() { c.restUntil = time.Now().Add(time.Since(began)) }()
		return operation()
	})
}
