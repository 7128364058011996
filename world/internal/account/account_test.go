package account

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestNormalize(t *testing.T) {
	for name, want := range map[string]string{
		"aLICE": "alice Alice", "ＡＬＩＣＥ": "alice Alice", "Zoe\u0308": "zoë Zoë", "Straße": "strasse Straße", "иван2": "иван2 Иван2",
		"McDonald": "mcdonald McDonald", "mcDonald": "mcdonald McDonald", "MCDONALD": "mcdonald Mcdonald", "mcdonald": "mcdonald Mcdonald",
		"ＭｃＤｏ": "mcdo McDo", "ДеНиро": "дениро ДеНиро", "R2D2": "r2d2 R2d2", "Mary-Zoe\u0308": "mary-zoë Mary-Zoë",
		"аlice": "", "two words": "", "9lives": "", "": "", "a\u202eb": "", "a\x1b": "", "a%s": "", strings.Repeat("a", 33): "",
	} {
		key, shown, err := Normalize(name)
		if got := strings.TrimSpace(key + " " + shown); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "help" {
		os.Stdout.WriteString("a program that embeds mudd may print\nanything")
		if Help(os.Stdin, os.Stdout) != nil {
			os.Exit(1)
		}
		return
	}
	os.Exit(m.Run())
}

func TestPasswords(t *testing.T) {
	here, helped, broken := &Hasher{}, &Hasher{Cost: DefaultCost, Helper: []string{os.Args[0], "help"}}, &Hasher{Helper: []string{"false"}}
	defer helped.Close()
	hash := helped.Hash("caf\u00e9")
	if !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,p=1$") || hash == helped.Hash("caf\u00e9") {
		t.Errorf("%q is not a salted argon2id hash", hash)
	}
	if len(helped.all) != 1 {
		t.Errorf("%d helpers are running, want 1", len(helped.all))
	}
	if !here.Matches(hash, "cafe\u0301") || !broken.Matches(hash, "caf\u00e9") || helped.Matches(hash, "cafe") || here.Matches("", "") {
		t.Error("wrong match")
	}
}

func TestAHelperHasLowPriorityOnlyInARush(t *testing.T) {
	h, now := &Hasher{Helper: []string{os.Args[0], "help"}}, time.Now()
	defer h.Close()
	priority := func(pid int) int {
		value, err := syscall.Getpriority(syscall.PRIO_PROCESS, pid)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	lowAfter := func(wait time.Duration) bool {
		now = now.Add(wait)
		p := h.take(now)
		h.release(p)
		if !p.lowered && priority(p.cmd.Process.Pid) != priority(0) {
			t.Error("a helper does not have the server's priority")
		}
		return p.lowered
	}
	for range 3 * rushBurst {
		if lowAfter(rushInterval) {
			t.Fatal("steady logins counted as a rush")
		}
	}
	for range rushBurst - 1 {
		if lowAfter(0) {
			t.Fatal("a few logins at once counted as a rush")
		}
	}
	if !lowAfter(0) || !lowAfter(rushInterval) {
		t.Error("a rush kept the server's priority")
	}
	if lowAfter((rushBurst+1)*rushInterval) || len(h.all) != 1 {
		t.Errorf("the low priority outlasted the rush; %d helpers are running", len(h.all))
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

func TestNormalizeWords(t *testing.T) {
	for name, want := range map[string]string{
		"Night Owl": "nightowl Night Owl", "night   owl": "nightowl Night Owl", "NIGHT OWL": "nightowl Night Owl",
		"dJ Owl": "djowl DJ Owl", "Lord of Chaos": "lordofchaos Lord of Chaos", "agent 007": "agent007 Agent 007",
		"Mary-Jo Zoe\u0308": "mary-jozoë Mary-Jo Zoë", "Night_Owl": "night_owl Night_Owl", "aLICE": "alice Alice",
		"Night Оwl": "", "Night\u00a0Owl": "", "Night\tOwl": "", "Night _Owl": "", "Night - Owl": "", "a \u0308": "",
		"7 Owls": "", " ": "", "alice ": "", strings.Repeat("a ", 17): "",
	} {
		key, shown, err := NormalizeWords(name)
		if got := strings.TrimSpace(key + " " + shown); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", name, got, err, want)
		}
	}
}
