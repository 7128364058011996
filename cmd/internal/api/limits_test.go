package api

import (
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"
)

func TestAnAllowanceHasABurstAndThenARate(t *testing.T) {
	var a allowance
	now, allowed := time.Now(), 0
	for ms := range 1001 {
		for a.take(callerRate, now.Add(time.Duration(ms)*time.Millisecond)) == 0 {
			allowed++
		}
	}
	if allowed != 120 {
		t.Errorf("%d were allowed in a second", allowed)
	}
}

func TestGuessesAreCountedByNetworkAndBounded(t *testing.T) {
	var log strings.Builder
	g, now := guesses{log: slog.New(slog.NewTextHandler(&log, nil))}, time.Now()
	address := netip.MustParseAddr("2001:db8::1")
	for range guessRate.burst {
		g.note(address, false, now)
		address = address.Next()
	}
	if g.note(address, true, now) != guessRate.every || g.note(address, true, now.Add(guessRate.every)) != 0 {
		t.Error("the network was not made to wait once")
	}
	if g.note(netip.MustParseAddr("2001:db8:1::1"), true, now) != 0 {
		t.Error("another network was made to wait")
	}
	address = netip.MustParseAddr("10.0.0.0")
	for range 3 * maxGuessers {
		g.note(address, false, now)
		address = address.Next()
	}
	if lines := strings.Count(log.String(), "\n"); len(g.paid) > maxGuessers || lines != logRate.burst {
		t.Errorf("%d addresses were kept, and %d lines logged", len(g.paid), lines)
	}
}
