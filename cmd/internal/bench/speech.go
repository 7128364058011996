package bench

import (
	"bytes"
	"fmt"
	"strconv"
	"time"
)

const (
	stampMark = "~"
	// maxAges bounds the memory of a long phase, whose later speech is not timed.
	maxAges = 1 << 22
)

var (
	stampHere = []byte("{time}")
	epoch     = time.Now()
)

// speech times overheard text. A stamp in it, such as ~001234567~, holds the
// microseconds from the epoch until it was sent.
type speech struct {
	since, last int64 // when the phase began, and the last stamp
	ages        []time.Duration
}

// restart returns the ages so far, and ignores from now on whatever was said before.
func (s *speech) restart() []time.Duration {
	ages := s.ages
	s.since, s.ages = time.Since(epoch).Microseconds(), nil
	return ages
}

// stamp never returns the same one twice, so that a speaker can tell its own.
func (s *speech) stamp() []byte {
	s.last = max(s.last+1, time.Since(epoch).Microseconds())
	return fmt.Appendf(nil, "%s%09d%[1]s", stampMark, s.last)
}

// hear notes the age of each stamp in the text but the hearer's own. It misses
// one that is split between two reads.
func (s *speech) hear(text, own []byte) {
	mark := []byte(stampMark)
	_, rest, found := bytes.Cut(text, mark)
	for found && len(s.ages) < maxAges {
		var digits []byte
		digits, rest, found = bytes.Cut(rest, mark)
		if !found || bytes.Equal(digits, bytes.Trim(own, stampMark)) {
			continue
		}
		if said, err := strconv.ParseInt(string(digits), 10, 64); err == nil && said >= s.since {
			s.ages = append(s.ages, time.Since(epoch)-time.Duration(said)*time.Microsecond)
		}
	}
}
