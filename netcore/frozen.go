package netcore

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/mudd/mudd/netcore/internal/session"
)

// The format is a line with its number, then a frozenServer in gob. Gob matches
// fields by name, so one may be added freely if its zero value is right for older
// sessions. Any other change needs a new number, and a reader for the old one.
const (
	frozenFormat = 1
	frozenHeader = "netcore sessions %d\n"
)

// Frozen is a server's plain telnet sessions, between Freeze and Thaw. Their
// descriptors are open and survive exec. The zero value holds no sessions.
type Frozen struct{ server frozenServer }

type frozenServer struct {
	LastID   SessionID
	Sessions []*session.Saved
}

// MarshalBinary saves the sessions in a form that later releases can read. It
// holds what players have typed ahead, so keep it private.
func (f *Frozen) MarshalBinary() ([]byte, error) {
	data := bytes.NewBuffer(fmt.Appendf(nil, frozenHeader, frozenFormat))
	err := gob.NewEncoder(data).Encode(&f.server)
	return data.Bytes(), err
}

// UnmarshalBinary reads what this release or an earlier one saved.
func (f *Frozen) UnmarshalBinary(data []byte) error {
	r, format := bytes.NewReader(data), 0
	if _, err := fmt.Fscanf(r, frozenHeader, &format); err != nil {
		return fmt.Errorf("netcore: these are not saved sessions: %w", err)
	}
	if format != frozenFormat {
		return fmt.Errorf("netcore: the sessions are saved in format %d, but this release reads format %d", format, frozenFormat)
	}
	f.server = frozenServer{}
	if err := gob.NewDecoder(r).Decode(&f.server); err != nil {
		return fmt.Errorf("netcore: the saved sessions are damaged: %w", err)
	}
	return nil
}
