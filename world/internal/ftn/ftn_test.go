package ftn

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
)

// Each step on a folder or the store in turn is where the server dies, with or without its
// unsynced changes, or is one that fails while the server goes on.
func TestAFaultAtAnyStepLosesAndDoublesNothing(t *testing.T) {
	for _, kind := range []string{"crash", "crash that loses", "error"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			steps := 0
			for reached := true; reached && !t.Failed(); steps++ {
				t.Run(fmt.Sprint(steps), func(t *testing.T) { reached = playFault(t, kind, steps) })
			}
			if steps < 100 {
				t.Errorf("there were only %d steps", steps)
			}
		})
	}
}

func playFault(t *testing.T, kind string, faultAt int) (reached bool) {
	r := newRig(t)
	must(t, errors.Join(r.send("chat", "own"), r.send("1:2/3", "letter"), r.Sync(t.Context())))
	r.leave("in/1.pkt", packetFrom("21:1/100", "HUSH", echo("CHAT", "a", ""), netmail("21:1/142.1", "transit", "")))
	r.leave("in/2.mo0", packet.Bundle("x.pkt", r.now, packetFrom("21:1/100", "hush", echo("OTHER", "bad", ""), netmail("21:1/142", "b", ""))))
	step := -1
	r.fault = func(string) error {
		step++
		if step == faultAt || step > faultAt && kind != "error" { // the dead change nothing more
			return errors.New("injected")
		}
		return nil
	}
	r.round()
	reached = step >= faultAt
	r.fault = func(string) error { return nil }
	if kind == "crash that loses" {
		r.loseUnsynced()
	}
	if kind != "error" {
		r.start()
	}
	r.carry()
	r.round()
	r.has("a b", hub+"own", point+"own", point+"a", point+"transit", abroad+"letter")
	litter := len(r.files("*.bsy")) + len(r.files("*.tmp")) + len(r.files("*.mudd")) + len(r.records(queuePrefix)) + len(r.records(linkPrefix))
	if f := r.Figures(); litter > 0 || f.Inbound != 0 || f.SetAside != 1 || len(r.files("*.why")) != 1 || f.Error != "" {
		t.Errorf("%+v, and the files %q", f, r.files("*"))
	}
	return reached
}

func TestWhatIsSetAside(t *testing.T) {
	fromHub := func(messages ...[]byte) []byte { return packetFrom("21:1/100", "hush", messages...) }
	good, two := echo("CHAT", "good", ""), fromHub(echo("CHAT", "good", ""), echo("CHAT", "cut", ""))
	for _, c := range []struct {
		file   string
		data   []byte
		reason string
		posts  string
	}{
		{"in/a.pkt", two[:len(two)-9], "is cut short", "good"},
		{"in/a.pkt", fromHub(good, []byte("garbage")), "not a message", "good"},
		{"in/a.pkt", fromHub(echo("NEW\x1b", "x", ""), good), "message 1 from 21:1/100: mudd.toml does not list NEW?", "good"},
		{"in/a.pkt", fromHub(echo("CHAT", "x", "\x01PATH: 1/142 100\r"), good), "in its PATH", "good"},
		{"in/a.pkt", fromHub(echo("CHAT", "x", strings.Repeat("x", maxTextBytes)), good), "over 1 MiB", "good"},
		{"in/a.pkt", fromHub(netmail("21:7/7", "x", "")), "no other link leads there", ""},
		{"in/a.pkt", fromHub(netmail("1:7/7", "x", "\x01Via 2:5/99 @20300101.120000.UTC mudd\r")), "passed it on before", ""},
		{"in/a.pkt", packetFrom("21:1/100", "guess", good), "does not have that link's password", ""},
		{"in/a.pkt", packetFrom("21:1/7", "", good), "only from a link", ""},
		{"in/a.pkt", packet.Write(packet.Header{From: at("21:1/100"), To: at("21:1/1")}, time.Now(), good), "not this board's address", ""},
		{"in/a.PKT", []byte(strings.Repeat("text", 20)), "not a packet", ""},
		{"in/a.su1", []byte("Rar!"), "not a zip file", ""},
		{"insecure/a.pkt", fromHub(good, netmail("21:1/142", "hello", "")), "in the secure inbound", "hello"},
		{"insecure/a.pkt", fromHub(netmail("1:7/7", "x", "")), "only a link's netmail", ""},
		{"insecure/a.mo0", packet.Bundle("a.pkt", time.Now(), fromHub(good)), "is not unpacked", ""},
	} {
		r := newRig(t)
		for range 2 { // the second has the same name, and holds only duplicates and faults
			r.leave(c.file, c.data)
			r.round()
		}
		aside := r.path(strings.Replace(c.file, "/", "/bad/", 1))
		kept, _ := os.ReadFile(aside)
		reason, _ := os.ReadFile(aside + ".why")
		if string(kept) != string(c.data) || !strings.Contains(string(reason), c.reason) || strings.Contains(string(reason), "hush") || r.Figures().SetAside != 2 {
			t.Errorf("want %q, got %q, %+v", c.reason, reason, r.Figures())
		}
		if c.posts == "good" {
			r.has(c.posts, point+"good")
		} else {
			r.has(c.posts)
		}
	}
}

func TestForwardingDuplicatesAndTossingAgain(t *testing.T) {
	r := newRig(t)
	r.refuses = "refused"
	r.leave("in/1.pkt", packetFrom("21:1/142.1", "", echo("CHAT", "up", "SEEN-BY: 1/142\r"), echo("CHAT", "seen", "SEEN-BY: 1/100\r"),
		echo("THRU", "thru", ""), echo("CHAT", "refused", "")))
	r.leave("in/2.pkt", packetFrom("21:1/100", "hush", echo("CHAT", "up", "SEEN-BY: 1/100 142\r\x01PATH: 1/142 100\r")))
	r.leave("in/notes.tic", nil)
	r.round()
	r.has("seen up", hub+"up", hub+"thru", hub+"refused")
	if got := fmt.Sprint(r.last.SeenBy, r.last.Path); got != "[{1 100} {1 142}] [{1 142}]" || r.Figures().Duplicates != 1 {
		t.Errorf("got %s, %+v", got, r.Figures())
	}
	r.refuses = ""
	if before, after, err := r.TossAgain(); before != 1 || after != 0 || err != nil || len(r.files("*.why")) != 0 || len(r.files("*.tic")) != 1 {
		t.Errorf("got %d, %d, %v", before, after, err)
	}
	r.round()
	r.has("refused seen up", hub+"up", hub+"thru", hub+"refused")

	r.now = r.now.Add(memory + 48*time.Hour)
	must(t, errors.Join(r.send("chat", "one"), r.send("chat", "two")))
	if left := len(r.records(seenPrefix)); left != 2 {
		t.Errorf("%d are remembered", left)
	}
}

func TestAFileThatIsStillBeingWrittenWaits(t *testing.T) {
	r, data := newRig(t), packetFrom("21:1/100", "hush", netmail("21:1/142", "a", ""), netmail("21:1/142", "b", ""))
	for _, size := range []int{0, len(data) - 20, len(data) - 2, len(data)} {
		must(t, os.WriteFile(r.path("in/1.pkt"), data[:size], 0o600))
		r.round()
	}
	r.has("a b")
	if f := r.Figures(); f.Inbound+f.SetAside != 0 {
		t.Errorf("got %+v", f)
	}
}

func TestALockedLinkWaitsWithinBounds(t *testing.T) {
	r := newRig(t)
	r.leave("out/00010064.bsy", []byte("1\n"))
	r.leave("out/00010064.flo", []byte("#/someone/else"))
	must(t, r.send("chat", "own"))
	r.round()
	r.now = r.now.Add(2 * longestSession)
	r.round()
	if f := r.Figures(); !strings.Contains(f.Error, "holds the lock") || f.Uncollected != 1 {
		t.Errorf("got %+v", f)
	}
	must(t, r.Transact(func() error {
		return r.mail.changeBacklog(r.mail.network.links[0], func(b *backlog) { b.Messages = maxQueued })
	}))
	r.leave("in/1.pkt", packetFrom("21:1/142.1", "", echo("CHAT", "up", "")))
	r.round()
	if err := r.send("chat", "more"); !errors.Is(err, ErrFull) || r.Figures().Inbound != 1 {
		t.Errorf("got %v, %+v", err, r.Figures())
	}
	must(t, r.Transact(func() error {
		return r.mail.changeBacklog(r.mail.network.links[0], func(b *backlog) { b.Messages = 0 })
	}))
	must(t, os.Remove(r.path("out/00010064.bsy")))
	r.round()
	if flow, _ := os.ReadFile(r.path("out/00010064.flo")); !strings.HasPrefix(string(flow), "#/someone/else\n^/") {
		t.Errorf("got %q", flow)
	}
	r.has("up", hub+"own", point+"own", hub+"up")

	r.fault = func(step string) error {
		t.Errorf("an idle round did a %s", step)
		return nil
	}
	r.round()
}
