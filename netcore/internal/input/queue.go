package input

import "bytes"

// A Queue holds keystrokes that no prompt has asked for yet. Empty, it holds no
// memory.
//
// When it overflows it keeps the whole lines that fit, and drops everything
// after them until they have all been taken. So what runs has at most one gap,
// and never part of a line.
type Queue struct {
	keys     []byte
	lines    int32
	borrowed bool // keys is the caller's, until Trim
	full     bool
	midLine  bool // the last thing dropped did not end a line
}

// Push adds keystrokes. It may use the slice until Trim is called.
func (q *Queue) Push(keys []byte) {
	if len(keys) == 0 {
		return
	}
	if q.full {
		q.midLine = keys[len(keys)-1] != Enter
		return
	}
	if q.midLine {
		_, after, ended := bytes.Cut(keys, []byte{Enter})
		keys, q.midLine = after, !ended
	}
	q.lines += int32(bytes.Count(keys, []byte{Enter}))
	if len(q.keys) == 0 {
		q.keys, q.borrowed = keys[:len(keys):len(keys)], true
	} else {
		q.keys = append(q.keys, keys...)
	}
}

// Keys returns what is waiting.
func (q *Queue) Keys() []byte { return q.keys }

// Full reports whether input is being dropped.
func (q *Queue) Full() bool { return q.full }

// Lines returns how many whole lines are waiting.
func (q *Queue) Lines() int { return int(q.lines) }

// Take removes the first n bytes.
func (q *Queue) Take(n int) {
	q.lines -= int32(bytes.Count(q.keys[:n], []byte{Enter}))
	q.keys = q.keys[n:]
}

// Trim applies the limits to what has not been taken, and copies it if it
// must. It reports whether the queue began to drop input, or ceased to.
func (q *Queue) Trim(maxLines, maxBytes int) (overflowed, recovered bool) {
	if len(q.keys) > maxBytes || int(q.lines) > maxLines {
		overflowed, q.full, q.borrowed = true, true, true
		q.midLine = q.keys[len(q.keys)-1] != Enter
		end := 0
		for q.lines = 0; int(q.lines) < maxLines; q.lines++ {
			n := bytes.IndexByte(q.keys[end:], Enter) + 1
			if n == 0 || end+n > maxBytes {
				break
			}
			end += n
		}
		q.keys = q.keys[:end]
	}
	if len(q.keys) == 0 {
		recovered = q.full && !overflowed
		q.keys, q.full = nil, false
	} else if q.borrowed {
		q.keys = bytes.Clone(q.keys)
	}
	q.borrowed = false
	return overflowed, recovered
}
