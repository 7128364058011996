package auth

import (
	"testing"
	"time"
)

func TestThrottle(t *testing.T) {
	var throttle Throttle
	now := time.Unix(1e9, 0)
	begin := func(attempt Attempt, want time.Duration) {
		t.Helper()
		if wait, ok := throttle.Begin(now, attempt); !ok || wait != want*time.Second {
			t.Fatalf("%+v waits %v, %v; want %d seconds", attempt, wait, ok, want)
		}
	}
	// One account, from many addresses at once.
	for i, want := range []time.Duration{0, 0, 0, 1, 3, 7, 15, 30} {
		begin(Attempt{"victim", string(rune('a' + i))}, want)
	}
	if _, ok := throttle.Begin(now, Attempt{"victim", "z"}); ok {
		t.Error("attempts queue without bound")
	}
	// Many accounts, from one address: first their owners, then a guesser.
	for i := range 20 {
		begin(Attempt{string(rune('A' + i)), "house"}, 0)
	}
	for i, want := range []time.Duration{0, 0, 0, 1, 2, 4} {
		attempt := Attempt{string(rune('A' + i)), "guesser"}
		begin(attempt, want)
		now = now.Add(want * time.Second)
		throttle.End(now, attempt, false)
	}
	now = now.Add(time.Hour)
	begin(Attempt{"victim", "guesser"}, 0)
}
