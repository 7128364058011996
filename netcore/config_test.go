package netcore

import (
	"net"
	"net/netip"
	"reflect"
	"strings"
	"testing"
)

func limitsInForce(t *testing.T, limits Limits) Limits {
	s, _ := serve(t, limits, &game{})
	return s.limits
}

func TestEachZeroLimitTakesItsDefault(t *testing.T) {
	if got := limitsInForce(t, Limits{}); got != DefaultLimits() {
		t.Errorf("with none set, got %+v", got)
	}
	for field := range reflect.TypeFor[Limits]().Fields() {
		given, want := Limits{}, DefaultLimits()
		reflect.ValueOf(&given).Elem().FieldByIndex(field.Index).SetInt(7)
		reflect.ValueOf(&want).Elem().FieldByIndex(field.Index).SetInt(7)
		if got := limitsInForce(t, given); got != want {
			t.Errorf("with only %s set, got %+v", field.Name, got)
		}
	}
}

func TestZeroTurnsALimitOffWhenTheSizesAreSet(t *testing.T) {
	limits := DefaultLimits()
	limits.PerAddress, limits.Rate, limits.LoginTime = 0, 0, 0
	if got := limitsInForce(t, limits); got != limits {
		t.Errorf("got %+v", got)
	}
	limits = DefaultLimits()
	limits.Burst = 0 // which has no such meaning
	if got := limitsInForce(t, limits); got != DefaultLimits() {
		t.Errorf("with no Burst, got %+v", got)
	}
}

func TestAConfigWithOneLimitServes(t *testing.T) {
	p := startGameWith(t, func(cfg *Config) { *cfg = Config{Limits: Limits{LineBytes: 5}} }).join()
	p.send("too long\r\n")
	p.until("the limit is 5 bytes")
	p.ping()
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, cfg := range map[string]Config{
		"limit Burst is -1":               {Limits: Limits{Burst: -1}},
		"limit LineBytes is 2147483647":   {Limits: Limits{LineBytes: 1<<31 - 1}},
		"limit LoginTime is -1ns":         {Limits: Limits{LoginTime: -1}},
		`door "a" has no command`:         {Doors: map[string]Program{"a": {}}},
		`door "a" has a negative limit`:   {Doors: map[string]Program{"a": {Command: "a", Count: -1}}},
		"not one of [utf-8 latin-1 cp437": {Doors: map[string]Program{"a": {Command: "a", Charset: "runes"}}},
	} {
		if _, err := NewServer(cfg, &game{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestStoppingTwiceOrBeforeServing(t *testing.T) {
	fresh, err := NewServer(Config{}, &game{})
	if err != nil {
		t.Fatal(err)
	}
	used := startGame(t)
	used.join().Close()
	for name, s := range map[string]*Server{"zero": {}, "never served": fresh, "used": used.Server} {
		for range 2 {
			if err := s.Shutdown(t.Context()); err != nil {
				t.Errorf("%s: Shutdown: %v", name, err)
			}
			s.Pause()
			if frozen := s.Freeze(t.Context()); len(frozen.server.Sessions) > 0 {
				t.Errorf("%s: froze a session that had been closed", name)
			}
		}
		if _, err := s.Reserve(netip.IPv6Loopback()); err == nil {
			t.Errorf("%s: gave out a seat", name)
		}
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		if err := s.Serve(l); err != nil {
			t.Errorf("%s: Serve: %v", name, err)
		}
		wrapped := s.Listener(l)
		wrapped.Close()
		wrapped.Close()
		if _, err := wrapped.Accept(); err == nil {
			t.Errorf("%s: a closed listener accepted", name)
		}
	}
}
