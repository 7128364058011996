package netcore

import (
	"errors"
	"sync"
	"time"
)

const (
	// transportBuffer is how much input a transport may have read ahead of its
	// session. It is the size of an SSH window.
	transportBuffer = 2 << 20
	// answerFraming is what a transport may wrap round the answer to each prompt.
	answerFraming = 256
)

var errFlood = errors.New("netcore: the peer sent a flood")

// overhead meters the bytes of a connection that never reach its session.
type overhead struct {
	mu      sync.Mutex
	flood   meter
	flooded bool
}

// Charge counts bytes that were read from the connection beneath the transport.
// Those that reach the session are its own affair, and too many others are a
// flood: then it fails, and the transport must read no more. It may be called
// from any goroutine.
func (seat *Seat) Charge(bytes int) error {
	site, o := &seat.server.site, &seat.overhead
	now := site.clock()
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flood.spend(now, time.Duration(bytes)*floodTimePerByte)
	if !o.flooded && o.flood.readyAt(floodTimePerByte, site.floodBytes()+transportBuffer) > now {
		o.flooded = true
		site.warn("closed a connection whose transport sent a flood", "address", seat.address)
	}
	if o.flooded {
		return errFlood
	}
	return nil
}

func (o *overhead) refund(now instant, bytes int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flood.spend(now, -time.Duration(bytes)*floodTimePerByte)
}
