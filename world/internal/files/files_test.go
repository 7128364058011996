package files

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestHostileText(t *testing.T) {
	for name, want := range map[string]string{
		"../../etc/passwd": "passwd", `C:\DOS\A.EXE`: "A.EXE", "..": "", ".bashrc": "bashrc", "-rf": "rf", "a\x1b[2J\n": "a__2J_",
		"x\u202egpj.exe": "x_gpj.exe", "NUL.txt": "_NUL.txt", "com1.": "_com1", "\u3164": "", "m\x81he": "mühe", "$(a) b": "__a__b",
		strings.Repeat("é", 500) + ".zip": strings.Repeat("é", 37) + ".zip",
	} {
		if got := CleanName(name); got != want {
			t.Errorf("%q became %q, not %q", name, got, want)
		}
	}
	for diz, want := range map[string]string{
		"\r\n\x1b[1;31mRed\x1b[3Cone\x1b]8;;send:quit\a\x18\r\n\xdb\r\n\x1aSAUCE": "Red one\n█",
		"a\u202e\u009b2Jb":         "a2Jb",
		strings.Repeat("x", 1<<24): strings.Repeat("x", maxColumns),
	} {
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		entry, err := archive.Create("file_id.diz")
		must(t, err)
		_, _ = entry.Write([]byte(diz))
		must(t, archive.Close())
		if got := readDIZ(bytes.NewReader(packed.Bytes()), int64(packed.Len())); got != want {
			t.Errorf("got %q, not %q", got, want)
		}
	}
}

type rig struct {
	*Service
	t     *testing.T
	db    *store.Store
	now   time.Time
	crash func(committed bool) bool // is asked before and after each transaction that lists a file
}

func newRig(t *testing.T, cfg Config) *rig {
	db, err := store.OpenScratch(filepath.Join(t.TempDir(), "world.db"))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	r := &rig{t: t, db: db, now: time.Now(), crash: func(bool) bool { return false }}
	cfg.Dir, cfg.FreeBytes = t.TempDir(), cmp.Or(cfg.FreeBytes, 1)
	r.Service = New(cfg, Host{Do: r.do, Uploaded: func(*File) {}, Context: t.Context(), Log: slog.Default()})
	r.watching.Do(func() {}) // the tests tidy by themselves
	return r
}

var errCrash = errors.New("crashed")

func (r *rig) do(change func(*Catalog) error) error {
	c := &Catalog{Store: r.db, Now: r.now}
	before := c.get(lastKey)
	err := change(c)
	lists := c.get(lastKey) != before
	if err != nil || lists && r.crash(false) {
		r.db.Rollback()
		return cmp.Or(err, errCrash)
	}
	if r.db.Commit(); lists && r.crash(true) {
		return errCrash
	}
	return nil
}

func (r *rig) add(name string, size int) (*File, error) {
	return r.Add(Terms{Area: "a", Owner: "ann"}, name, int64(size), true, "", bytes.NewReader(make([]byte, size)))
}

func (r *rig) wantIn(folder string, count int) {
	r.t.Helper()
	must(r.t, r.Tidy())
	if entries, _ := r.entries(folder); len(entries) != count {
		r.t.Errorf("%s has %d files, not %d", folder, len(entries), count)
	}
}

func TestBytesAreErasedOnlyOnEvidence(t *testing.T) {
	r := newRig(t, Config{})
	for listed, after := range []bool{false, true} {
		r.crash = func(committed bool) bool { return committed == after }
		if _, err := r.add("one", 10); !errors.Is(err, errCrash) {
			t.Fatal(err)
		}
		r.wantIn(keptFolder, listed)
		r.wantIn(markerFolder, 0)
	}
	must(t, os.WriteFile(r.path(keptFolder, strings.Repeat("A", 26)), nil, 0o600))
	must(t, r.do(func(c *Catalog) error { c.Remove(c.Get(1)); return nil }))
	r.wantIn(keptFolder, 2)
	r.now = r.now.Add(deletedLife + time.Minute)
	r.wantIn(keptFolder, 1)
}

func TestRoomAndPartials(t *testing.T) {
	if _, err := newRig(t, Config{FreeBytes: 1 << 60}).add("one", 10); !errors.Is(err, Full) {
		t.Errorf("with no disk to spare: %v", err)
	}
	r := newRig(t, Config{TotalBytes: 100_000})
	begin := func(owner, name string) (*Upload, int64) {
		u, err := r.Begin(Terms{Area: "a", Owner: owner}, name, 60_000, true)
		must(t, err)
		kept, _, err := u.Kept()
		must(t, err)
		_, _ = u.Write([]byte("part"))
		return u, kept
	}
	u, _ := begin("bob", "same")
	if _, err := r.add("other", 60_000); !errors.Is(err, Full) {
		t.Errorf("room that was promised was given again: %v", err)
	}
	u.Close()
	for owner, want := range map[string]int64{"bob": 4, "eve": 0} {
		u, kept := begin(owner, "same")
		if u.Close(); kept != want {
			t.Errorf("%s resumes at %d", owner, kept)
		}
	}
	for i := range 5 {
		u, _ := begin("eve", fmt.Sprint("more", i))
		u.Close()
	}
	r.wantIn(partialFolder, 1+maxOwnersPartial)
	must(t, os.Chtimes(u.disk.Name(), time.Time{}, time.Now().Add(-partialLife)))
	r.wantIn(partialFolder, maxOwnersPartial)
}

func TestPagesCostTheSameWithManyFiles(t *testing.T) {
	c, costs := &Catalog{Store: newRig(t, Config{}).db}, map[int]bool{}
	for i := 1; i <= 10_000; i++ {
		c.add(&File{Area: "a", Name: fmt.Sprint("game.", i)})
		if c.Store.Commit(); i == 100 || i == 10_000 {
			c.Reads = 0
			found, resume := c.Search("GAME", map[string]bool{"a": true}, 0, 20)
			page := c.List("a", Page{Before: i / 2, Limit: 20})
			if len(found) != 20 || resume != i-19 || page[19].Number != i/2-20 {
				t.Fatalf("found %d, to go on before %d", len(found), resume)
			}
			costs[c.Reads] = true
		}
	}
	if len(costs) != 1 {
		t.Errorf("the costs differ: %v", costs)
	}
}

func TestAFormSendsLittleBeforeItsFile(t *testing.T) {
	r := newRig(t, Config{})
	for padding, want := range map[int]int{10: http.StatusOK, formOverhead: http.StatusBadRequest} {
		body := fmt.Sprintf("--b\r\nPadding: %s\r\nContent-Disposition: form-data; name=file; filename=a%d\r\n\r\n%s\r\n--b--\r\n",
			strings.Repeat("x", padding), padding, make([]byte, 2*formOverhead))
		request := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
		request.Header.Set("Content-Type", "multipart/form-data; boundary=b")
		if status, news := r.takeForm(request, Terms{Area: "a", Owner: "ann"}); status != want {
			t.Errorf("with a header of %d bytes: %s", padding, news)
		}
	}
}
