package ftn

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func at(text string) packet.Address {
	address, _ := packet.ParseAddress(text)
	return address
}

// A rig is a board at 21:1/142 with real folders and a real store. It plays the game and the mailer.
type rig struct {
	*Tosser
	t       *testing.T
	dir     string
	db      *store.Store
	durable []store.Record // as of the last Sync
	fault   func(step string) error
	now     time.Time
	refuses string   // a subject
	sent    []string // "flow file: subject", for each message that the mailer has carried
	last    *packet.Parsed
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, dir: quickDir(t), now: time.Now(), fault: func(string) error { return nil }}
	for _, folder := range []string{"in", "insecure", "out"} {
		must(t, os.Mkdir(r.path(folder), 0o770))
	}
	var err error
	r.db, err = store.OpenScratch(r.path("world.db"))
	must(t, err)
	t.Cleanup(func() { r.db.Close() })
	r.start()
	return r
}

// quickDir is in memory if it can be, as the tests sync thousands of times.
func quickDir(t *testing.T) string {
	dir, err := os.MkdirTemp("/dev/shm", "mudd-test-") //nolint:usetesting // t.TempDir cannot choose the file system
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func (r *rig) path(name string) string { return filepath.Join(r.dir, name) }

func (r *rig) start() {
	network, err := NewNetwork(Settings{Address: "21:1/142", Inbound: r.path("in"), InsecureInbound: r.path("insecure"),
		Outbound: r.path("out"), PassThrough: []string{"thru"}}, []LinkSettings{
		{Address: "21:1/100", Password: "hush", Echoes: []string{"chat", "thru"}},
		{Address: "21:1/142.1", Echoes: []string{"chat", "thru"}, Flavour: "hold", Zip: true},
		{Address: "2:5/7", AKA: "2:5/99", Zones: []int{1, 2}, Flavour: "crash"},
	})
	must(r.t, err)
	mail := NewMail(network, r.db, func() time.Time { return r.now })
	r.Tosser = NewTosser(mail, r, slog.New(slog.DiscardHandler), func(step string) error { return r.fault(step) })
}

func (r *rig) records(prefix string) []store.Record {
	records, err := r.db.Scan(store.Range{Prefix: prefix})
	must(r.t, err)
	return records
}

func (r *rig) Transact(change func() error) error {
	err := r.fault("transact")
	if err == nil {
		err = change()
	}
	if err != nil {
		r.db.Rollback()
	}
	r.db.Commit()
	return err
}

func (r *rig) Deliver(a Arrival, taken func() error) error {
	return r.Transact(func() error {
		if a.Subject == r.refuses {
			return Refusal("not now")
		}
		r.db.Put(fmt.Sprintf("post%03d", len(r.records("post"))), a.Subject)
		return taken()
	})
}

func (r *rig) Sync(context.Context) error {
	err := r.fault("database sync")
	if err == nil {
		r.durable = r.records("")
	}
	return err
}

// loseUnsynced does to the store what a crash may.
func (r *rig) loseUnsynced() {
	for _, record := range r.records("") {
		r.db.Delete(record.Key)
	}
	for _, record := range r.durable {
		r.db.Put(record.Key, record.Value)
	}
	r.db.Commit()
}

func (r *rig) send(destination, subject string) error {
	return r.Transact(func() error {
		_, err := r.mail.Send(destination, packet.Letter{From: "Alice", To: "All", Subject: subject}, "Board")
		return err
	})
}

func echo(tag, subject, trailer string) []byte {
	return packet.Message{From: "Eve", Subject: subject, Text: "AREA:" + tag + "\rtext\r * Origin: x (21:9/9)\r" + trailer}.Pack()
}

func netmail(to, subject, trailer string) []byte {
	m := packet.Compose(packet.Letter{From: "Eve", Subject: subject, Origin: at("21:9/9"), Dest: at(to)}, "", "CP437")
	m.Text += trailer
	return m.Pack()
}

func packetFrom(from, password string, messages ...[]byte) []byte {
	return packet.Write(packet.Header{From: at(from), To: at("21:1/142"), Password: password}, time.Now(), messages...)
}

func (r *rig) leave(name string, data []byte) {
	must(r.t, os.WriteFile(r.path(name), data, 0o600))
	must(r.t, os.Chtimes(r.path(name), time.Time{}, time.Now().Add(-time.Hour)))
}

func (r *rig) files(pattern string) (names []string) {
	must(r.t, filepath.WalkDir(r.dir, func(path string, _ fs.DirEntry, err error) error {
		if ok, _ := filepath.Match(pattern, filepath.Base(path)); ok {
			names = append(names, strings.TrimPrefix(path, r.dir+"/"))
		}
		return err
	}))
	return names
}

// carry does as a mailer that heeds no lock, which is the worst that breaking a stale one can do.
func (r *rig) carry() {
	for _, flow := range r.files("*.?lo") {
		lines, err := os.ReadFile(r.path(flow))
		must(r.t, err)
		for line := range strings.FieldsSeq(string(lines)) {
			data, err := os.ReadFile(line[1:])
			if err != nil {
				continue
			}
			must(r.t, os.Remove(line[1:]))
			if packet.IsBundle(line) {
				data = slices.Collect(packet.Unbundle(data))[0].Data
			}
			for m, err := range packet.Messages(data) {
				must(r.t, err)
				r.sent, r.last = append(r.sent, flow+": "+m.Subject), packet.Parse(m, packet.Header{}, "CP437")
			}
		}
		must(r.t, os.Remove(r.path(flow)))
	}
}

// The flow files of the three links.
const (
	hub    = "out/00010064.flo: "
	point  = "out/0001008e.pnt/00000001.hlo: "
	abroad = "out.002/00050007.clo: "
)

// has checks the subjects that the game has taken, sorted, and those that the mailer has carried.
func (r *rig) has(posts string, sent ...string) {
	r.t.Helper()
	r.carry()
	var got []string
	for _, record := range r.records("post") {
		got = append(got, record.Value)
	}
	slices.Sort(got)
	if strings.Join(got, " ") != posts || !slices.Equal(slices.Sorted(slices.Values(r.sent)), slices.Sorted(slices.Values(sent))) {
		r.t.Fatalf("the game has %q, and the mailer %q; %+v", got, r.sent, r.Figures())
	}
}
