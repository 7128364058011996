package account

import (
	"strings"
	"testing"
	"time"
)

func TestNormalize(t *testing.T) {
	for name, want := range map[string]string{
		"aLICE": "alice Alice", "ＡＬＩＣＥ": "alice Alice", "Zoe\u0308": "zoë Zoë", "Straße": "strasse Straße", "иван2": "иван2 Иван2",
		"аlice": "", "two words": "", "9lives": "", "": "", "a\u202eb": "", "a\x1b": "", "a%s": "", strings.Repeat("a", 33): "",
	} {
		key, shown, err := Normalize(name)
		if got := strings.TrimSpace(key + " " + shown); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestPasswords(t *testing.T) {
	hash := DefaultCost.Hash("caf\u00e9")
	if !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,p=1$") || hash == DefaultCost.Hash("caf\u00e9") {
		t.Errorf("%q is not a salted argon2id hash", hash)
	}
	if !Matches(hash, "cafe\u0301") || Matches(hash, "cafe") || Matches("", "") {
		t.Error("wrong match")
	}
}

func TestThrottle(t *testing.T) {
	var throttle Throttle
	now := time.Unix(1e9, 0)
	for i, want := range []time.Duration{0, 0, 0, 1, 3, 7, 15, 30} {
		if wait, ok := throttle.Begin(now, []string{"address", string(rune('a' + i))}); !ok || wait != want*time.Second {
			t.Fatalf("attempt %d waits %v, %v; want %d seconds", i, wait, ok, want)
		}
	}
	if _, ok := throttle.Begin(now, []string{"address"}); ok {
		t.Error("attempts queue without bound")
	}
	for range 10 {
		if wait, _ := throttle.Begin(now, []string{"owner"}); wait != 0 {
			t.Fatal("the right password is slowed")
		}
		throttle.Succeed([]string{"owner"})
	}
	if wait, ok := throttle.Begin(now.Add(time.Hour), []string{"address"}); !ok || wait != 0 {
		t.Error("failures are never forgotten")
	}
}

func TestBanCovers(t *testing.T) {
	for _, c := range []struct {
		target, key, address string
		want                 bool
	}{
		{"BOB", "bob", "127.0.0.1", true},
		{"bob", "", "127.0.0.1", false},
		{"192.0.2.77/24", "", "::ffff:192.0.2.1", true},
		{"192.0.2.1", "", "192.0.2.2", false},
		{"2001:db8::1", "", "2001:db8::ffff", true},
		{"2001:db8::1", "", "2001:db8:0:1::1", false},
	} {
		if ban, err := NewBan(c.target); err != nil || ban.Covers(c.key, c.address, time.Now()) != c.want {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
