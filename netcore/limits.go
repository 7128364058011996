package netcore

import (
	"cmp"
	"fmt"
	"time"

	"github.com/mudd/mudd/netcore/internal/session"
)

// Limits bound what one peer can use. A field left at zero takes its value from
// [DefaultLimits].
//
// There is one exception, which is how to turn a limit off. If the five sizes, from
// LineBytes to OutputBytes, are all set, then a zero PerAddress, Rate or LoginTime
// means no limit. So start from DefaultLimits, and set that field to zero.
type Limits struct {
	LineBytes           int // a longer line is refused whole
	SubnegotiationBytes int // a longer telnet message is ignored
	TypeAheadLines      int // past this, or TypeAheadBytes, input is dropped until the rest has run
	TypeAheadBytes      int
	OutputBytes         int           // unread output, past which the session is closed
	PerAddress          int           // connections from one IPv4 address or IPv6 /64
	Rate                int           // lines and keys a second
	Burst               int           // how many of those may come at once
	LoginTime           time.Duration // from connecting to Admit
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

// withDefaults fills in the fields that were left at zero.
func (l Limits) withDefaults() Limits {
	d := DefaultLimits()
	sizesSet := l.LineBytes != 0 && l.SubnegotiationBytes != 0 && l.TypeAheadLines != 0 && l.TypeAheadBytes != 0 && l.OutputBytes != 0
	if !sizesSet {
		l.PerAddress = cmp.Or(l.PerAddress, d.PerAddress)
		l.Rate = cmp.Or(l.Rate, d.Rate)
		l.LoginTime = cmp.Or(l.LoginTime, d.LoginTime)
	}
	l.LineBytes = cmp.Or(l.LineBytes, d.LineBytes)
	l.SubnegotiationBytes = cmp.Or(l.SubnegotiationBytes, d.SubnegotiationBytes)
	l.TypeAheadLines = cmp.Or(l.TypeAheadLines, d.TypeAheadLines)
	l.TypeAheadBytes = cmp.Or(l.TypeAheadBytes, d.TypeAheadBytes)
	l.OutputBytes = cmp.Or(l.OutputBytes, d.OutputBytes)
	l.Burst = cmp.Or(l.Burst, d.Burst)
	return l
}

// forSession returns the limits that a session applies itself.
func (l Limits) forSession() session.Limits {
	return session.Limits{
		LineBytes: l.LineBytes, SubnegotiationBytes: l.SubnegotiationBytes,
		TypeAheadLines: l.TypeAheadLines, TypeAheadBytes: l.TypeAheadBytes,
		Rate: l.Rate, Burst: l.Burst, LoginTime: l.LoginTime,
	}
}

// check names the first limit that is out of range.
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
