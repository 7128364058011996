package control

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"syscall"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

// ErrNotRunning is the cause of Ask's error when the data folder has no server.
var ErrNotRunning = errors.New("no server is running")

// ErrUnknown is the error for a request that the server's release does not have. Its
// text is part of the format.
var ErrUnknown = errors.New("the running server does not know that command; restart it with this version")

// ErrNoAnswer is the cause of Ask's error when the server goes away before it has replied.
var ErrNoAnswer = errors.New("the server did not answer")

// Ask sends a request to the server that is running on the data folder.
func Ask(data datadir.Dir, req Request) (Reply, error) {
	conn, err := dial(data)
	if err != nil {
		return Reply{}, err
	}
	defer conn.Close()
	return exchange(conn, bufio.NewReader(conn), req)
}

// Open is Ask for a request whose reply has a Stream, which it gives to read.
func Open(data datadir.Dir, req Request, read func(io.Reader) error) error {
	conn, err := dial(data)
	if err != nil {
		return err
	}
	defer conn.Close()
	in := bufio.NewReader(conn)
	if _, err := exchange(conn, in, req); err != nil {
		return err
	}
	return read(in)
}

// exchange reads no further than the reply, which is one line.
func exchange(out io.Writer, in *bufio.Reader, req Request) (Reply, error) {
	var line []byte
	var answer response
	err := json.NewEncoder(out).Encode(req)
	if err == nil {
		line, err = in.ReadBytes('\n')
	}
	if err == nil {
		err = json.Unmarshal(line, &answer)
	}
	switch {
	case err != nil:
		return Reply{}, fmt.Errorf("%w: %w; see its log", ErrNoAnswer, err)
	case answer.Error == ErrUnknown.Error():
		return Reply{}, ErrUnknown
	case answer.Error != "":
		return Reply{}, errors.New(answer.Error)
	}
	return answer.Reply, nil
}

func dial(data datadir.Dir) (conn net.Conn, err error) {
	err = withSocketPath(data, func(path string) (err error) {
		conn, err = net.Dial("unix", path)
		return err
	})
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		return nil, fmt.Errorf("%w on the data folder %s; start one, or name its folder with --data", ErrNotRunning, data)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%s belongs to another user; run this as the user who runs the server", data)
	}
	return conn, err
}
