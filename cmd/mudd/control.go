package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// The control socket carries one request and its reply per connection, in JSON.
// It lies in a folder that only the server's owner can enter.
const (
	controlFolder   = "control"
	controlSocket   = "socket"
	snapshotPrefix  = "snapshot-"
	maxRequestBytes = 1 << 20
	maxControlUsers = 8
	requestTime     = 10 * time.Second
	// maxSocketPath is the shortest limit that a system puts on a socket's path.
	maxSocketPath = 100
)

type request struct {
	Command string
	Args    []string
}

type reply struct {
	Text  string
	Files map[string][]byte `json:",omitempty"`
	Error string            `json:",omitempty"`
}

// withSocketPath calls use with a path to the socket that is short enough.
func withSocketPath(data string, use func(path string) error) error {
	folder := filepath.Join(data, controlFolder)
	if path := filepath.Join(folder, controlSocket); len(path) <= maxSocketPath {
		return use(path)
	}
	dir, err := os.Open(folder)
	if err != nil {
		return err
	}
	defer dir.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), controlSocket))
}

type controlServer struct {
	listener *net.UnixListener
	path     string
	workers  sync.WaitGroup
}

// startControl serves requests. The caller holds the database's lock, so any
// socket that is there already is a dead server's.
func startControl(data string, op *operator) (*controlServer, error) {
	folder := filepath.Join(data, controlFolder)
	c := &controlServer{path: filepath.Join(folder, controlSocket)}
	os.Remove(c.path)
	abandoned, _ := filepath.Glob(filepath.Join(folder, snapshotPrefix+"*"))
	for _, snapshot := range abandoned {
		os.Remove(snapshot)
	}
	err := cmp.Or(os.MkdirAll(folder, 0o700), os.Chmod(folder, 0o700), withSocketPath(data, func(path string) (err error) {
		c.listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: path})
		return err
	}), os.Chmod(c.path, 0o600))
	if err != nil {
		return nil, fmt.Errorf("cannot make the control socket: %w; choose another folder with --data", err)
	}
	c.listener.SetUnlinkOnClose(false)
	for range maxControlUsers {
		c.workers.Go(func() { c.serve(op) })
	}
	return c, nil
}

func (c *controlServer) serve(op *operator) {
	for {
		conn, err := c.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // out of descriptors
			time.Sleep(100 * time.Millisecond)
			continue
		}
		var req request
		_ = conn.SetDeadline(time.Now().Add(requestTime))
		if json.NewDecoder(io.LimitReader(conn, maxRequestBytes)).Decode(&req) == nil {
			answer := op.do(req)
			_ = conn.SetDeadline(time.Now().Add(requestTime))
			_ = json.NewEncoder(conn).Encode(answer) // the caller has gone
		}
		conn.Close()
	}
}

func (c *controlServer) close() {
	c.listener.Close()
	os.Remove(c.path)
	c.workers.Wait()
}

var errNotRunning = errors.New("no server is running")

// askServer sends a request to the server that is running on the data folder.
func askServer(data string, req request) (answer reply, err error) {
	var conn net.Conn
	err = withSocketPath(data, func(path string) (err error) {
		conn, err = net.Dial("unix", path)
		return err
	})
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		return answer, errNotRunning
	case errors.Is(err, fs.ErrPermission):
		return answer, fmt.Errorf("%s belongs to another user; run this as the user who runs the server", data)
	case err != nil:
		return answer, err
	}
	defer conn.Close()
	if err := cmp.Or(json.NewEncoder(conn).Encode(req), json.NewDecoder(conn).Decode(&answer)); err != nil {
		return answer, fmt.Errorf("the server did not answer: %w; see its log", err)
	}
	return answer, nil
}
