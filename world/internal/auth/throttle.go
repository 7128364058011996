package auth

import (
	"maps"
	"time"
)

const (
	freeAttempts = 3
	maxSpacing   = 15 * time.Second
	maxWait      = 30 * time.Second
	forgetAfter  = 15 * time.Minute
	maxTracked   = 100_000
)

// A Throttle spaces out attempts on passwords. After a few failures under one
// key, each attempt waits twice as long as the last.
type Throttle struct {
	keys map[string]attempts
}

type attempts struct {
	failed       int
	lastFailure  time.Time
	lastAdmitted time.Time
}

// An Attempt is one try at a password. An empty key is not throttled.
type Attempt struct {
	// Account counts as failed from the start, so that guessing over many
	// connections at once gains nothing.
	Account string
	// Address counts only once it has failed, so that a household can log in together.
	Address string
}

// Begin returns how long an attempt must wait, or false if so many are waiting
// that it is refused.
func (t *Throttle) Begin(now time.Time, attempt Attempt) (wait time.Duration, allowed bool) {
	keys := []string{attempt.Account, attempt.Address}
	for _, key := range keys {
		if a := t.keys[key]; now.Sub(a.lastFailure) > forgetAfter {
			delete(t.keys, key)
		} else if a.failed >= freeAttempts {
			spacing := min(time.Second<<min(a.failed-freeAttempts, 8), maxSpacing)
			wait = max(wait, a.lastAdmitted.Add(spacing).Sub(now))
		}
	}
	if wait > maxWait {
		return 0, false
	}
	t.fail(now, attempt.Account)
	for _, key := range keys {
		if a, known := t.keys[key]; known {
			a.lastAdmitted = now.Add(wait)
			t.keys[key] = a
		}
	}
	return wait, true
}

// End records how an attempt went. Success does not clear its address, or one
// good account would pay for guesses at the others.
func (t *Throttle) End(now time.Time, attempt Attempt, right bool) {
	if right {
		delete(t.keys, attempt.Account)
	} else {
		t.fail(now, attempt.Address)
	}
}

func (t *Throttle) fail(now time.Time, key string) {
	if key == "" {
		return
	}
	if t.keys == nil {
		t.keys = map[string]attempts{}
	}
	if len(t.keys) >= maxTracked {
		// Forgetting the mildest keeps the bound without pardoning the worst.
		for mild := 1; len(t.keys) > maxTracked/2; mild *= 2 {
			maps.DeleteFunc(t.keys, func(_ string, a attempts) bool { return a.failed <= mild || now.Sub(a.lastFailure) > forgetAfter })
		}
	}
	a := t.keys[key]
	a.failed, a.lastFailure = a.failed+1, now
	if a.lastAdmitted.Before(now) {
		a.lastAdmitted = now
	}
	t.keys[key] = a
}
