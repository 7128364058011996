package control

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"syscall"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

// ErrNotRunning is the cause of Ask's error when the data folder has no server.
var ErrNotRunning = errors.New("no server is running")

// Ask sends a request to the server that is running on the data folder.
func Ask(data datadir.Dir, req Request) (Reply, error) {
	conn, err := dial(data)
	if err != nil {
		return Reply{}, err
	}
	defer conn.Close()
	var answer response
	if err = json.NewEncoder(conn).Encode(req); err == nil {
		err = json.NewDecoder(conn).Decode(&answer)
	}
	if err != nil {
		return Reply{}, fmt.Errorf("the server did not answer: %w; see its log", err)
	}
	if answer.Error != "" {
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
