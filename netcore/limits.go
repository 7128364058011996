package netcore

import (
	"fmt"
	"time"
)

// Limits bound what one peer can use.
type Limits struct {
	LineBytes           int // a longer line is refused whole
	SubnegotiationBytes int // a longer telnet message is ignored
	TypeAheadLines      int // past this, or TypeAheadBytes, input is dropped until the rest has run
	TypeAheadBytes      int
	OutputBytes         int           // unread output, past which the session is closed
	PerAddress          int           // connections from one IPv4 address or IPv6 /64; 0 for any number
	Rate                int           // lines and keys a second; 0 for any rate
	Burst               int           // how many of those may come at once
	LoginTime           time.Duration // from connecting to Admit; 0 for any time
}

// DefaultLimits returns limits that suit a public game.
func DefaultLimits() Limits {
	return Limits{
		LineBytes:           16 << 10,
		SubnegotiationBytes: 16 << 10,
		TypeAheadLines:      2000,
		TypeAheadBytes:      256 << 10,
		OutputBytes:         1 << 20,
		PerAddress:          20,
		Rate:                20,
		Burst:               100,
		LoginTime:           2 * time.Minute,
	}
}

func (l Limits) check() error {
	const most = 1 << 30
	for _, limit := range []struct {
		name         string
		value, least int
	}{
		{"LineBytes", l.LineBytes, 1},
		{"SubnegotiationBytes", l.SubnegotiationBytes, 1},
		{"TypeAheadLines", l.TypeAheadLines, 1},
		{"TypeAheadBytes", l.TypeAheadBytes, 1},
		{"OutputBytes", l.OutputBytes, 1},
		{"PerAddress", l.PerAddress, 0},
		{"Rate", l.Rate, 0},
		{"Burst", l.Burst, min(l.Rate, 1)},
	} {
		if limit.value < limit.least || limit.value > most {
			return fmt.Errorf("netcore: limit %s is %d, but must be from %d to %d", limit.name, limit.value, limit.least, most)
		}
	}
	if l.LoginTime < 0 {
		return fmt.Errorf("netcore: limit LoginTime is %v, but must not be negative", l.LoginTime)
	}
	return nil
}

// Limits that are not settings.
const (
	// Out-of-band messages and terminal changes, which need no prompt.
	unpromptedInterval = 20 * time.Millisecond
	unpromptedBurst    = 100

	// Input that never becomes a line costs time, and too much is a flood.
	floodTimePerByte = 15 * time.Microsecond // about 64 KiB a second
	minFloodBytes    = 2 << 20

	answerTime = 10 * time.Second       // for the next prompt, once the peer has finished sending
	escapeTime = 100 * time.Millisecond // for the rest of a key that starts with ESC
	stallTime  = 2 * time.Minute        // for a peer to read any of its waiting output
)

// An instant is the time since the server started. Zero means never.
type instant = time.Duration

func earliest(a, b instant) instant {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}

// A meter is a token bucket in one word: the instant at which it is full again.
type meter instant

func (m *meter) spend(now instant, cost time.Duration) {
	*m = meter(max(instant(*m), now) + cost)
}

// readyAt returns when a bucket of burst tokens, one per interval, next has one.
func (m *meter) readyAt(interval time.Duration, burst int) instant {
	return instant(*m) - interval*time.Duration(burst-1)
}
