// Package control is the Unix socket through which commands such as mudd status
// reach a running server.
//
// Each connection carries one request and its reply, in JSON. The two ends may be
// of different releases, so the format must not change. There is no password: the
// socket is in a folder that only the server's owner can enter.
package control

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

const (
	socketName = "socket"
	// maxSocketPath is the shortest limit that a system puts on a socket's path.
	maxSocketPath = 100
)

// A Request names one of the operator's commands.
type Request struct {
	Command string
	Args    []string
}

// A Reply is the result of a Request that succeeded.
type Reply struct {
	Text  string
	Files map[string][]byte `json:",omitempty"`
	// Stream, if set, writes what follows the reply, for as long as the client takes to
	// read it. It is for a client that calls Open.
	Stream func(io.Writer) `json:"-"`
}

// A response is what the server sends: a Reply, or else the text of an error.
type response struct {
	Reply
	Error string `json:",omitempty"`
}

func socketPath(data datadir.Dir) string { return filepath.Join(data.Control(), socketName) }

// withSocketPath calls use with a path to the socket that is short enough.
func withSocketPath(data datadir.Dir, use func(path string) error) error {
	if path := socketPath(data); len(path) <= maxSocketPath {
		return use(path)
	}
	dir, err := os.Open(data.Control())
	if err != nil {
		return err
	}
	defer dir.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), socketName))
}
