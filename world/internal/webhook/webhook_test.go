package webhook

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

// A rig is queues on a real store, with a clock that stands still and no couriers.
type rig struct {
	*Queues
	t    *testing.T
	db   *store.Store
	now  time.Time
	undo []func()
	log  strings.Builder
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newRig(t *testing.T) *rig {
	db, err := store.OpenScratch(filepath.Join(t.TempDir(), "world.db"))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	r := &rig{t: t, db: db, now: time.Unix(1e9, 0)}
	r.reopen("news")
	return r
}

func (r *rig) reopen(name string) {
	var err error
	r.Queues, err = Open(Config{URLs: map[string]string{name: "http://127.0.0.1/never-sent"}}, Host{Store: r.db,
		OnRollback: func(undo func()) { r.undo = append(r.undo, undo) },
		Now:        func() time.Time { return r.now },
		Log:        slog.New(slog.NewTextHandler(&r.log, nil))})
	must(r.t, err)
}

func (r *rig) say(text, who string) {
	must(r.t, r.Post("news", map[string]any{"text": text, "who": who}, Join{"text", 5}))
}

func (r *rig) sync() {
	r.db.Commit()
	r.undo = nil
	must(r.t, r.db.Sync())
}

func (r *rig) wantWaiting(bodies ...string) {
	r.t.Helper()
	if got := r.Take("news"); !slices.Equal(got, bodies) {
		r.t.Errorf("\n got: %s\nwant: %s", got, bodies)
	}
}

func TestNothingIsSentBeforeItIsDurable(t *testing.T) {
	r := newRig(t)
	r.say("a", "")
	r.db.Commit()
	if m, _ := r.next(r.byName["news"]); m != nil {
		t.Fatal("it would be sent before the sync")
	}
	r.sync()
	r.Synced()
	if m, _ := r.next(r.byName["news"]); m == nil || len(r.byName["news"].bell) == 0 {
		t.Fatal("it would not be sent after the sync")
	}
}

func TestWhatMayBeJoined(t *testing.T) {
	r := newRig(t)
	r.say("a", "x")
	r.sync()
	r.next(r.byName["news"]) // it may now have been sent
	for _, text := range []string{"b", "c", "d", "e"} {
		r.say(text, "x")
	}
	r.say("f", "y")
	r.sync()
	r.reopen("news")
	r.say("g", "y")
	r.wantWaiting(`{"text":"a","who":"x"}`, `{"text":"b\nc\nd","who":"x"}`, `{"text":"e","who":"x"}`, `{"text":"f","who":"y"}`, `{"text":"g","who":"y"}`)
}

func TestARollbackTakesBackPostsAndJoins(t *testing.T) {
	r := newRig(t)
	r.say("a", "x")
	r.sync()
	r.say("b", "x")
	r.say("c", "y")
	for _, undo := range slices.Backward(r.undo) {
		undo()
	}
	r.db.Rollback()
	r.say("d", "x")
	r.sync()
	bytes := r.byName["news"].bytes
	r.reopen("news")
	if stored := r.byName["news"].bytes; stored != bytes {
		t.Errorf("%d bytes were counted, and %d stored", bytes, stored)
	}
	r.wantWaiting(`{"text":"a\nd","who":"x"}`)
}

func TestBytesAndAgeAreBounded(t *testing.T) {
	r := newRig(t)
	for i := range 6 {
		if err := r.Post("news", strings.Repeat("x", maxBytes/4-2), Join{}); (err != nil) != (i >= 4) {
			t.Errorf("post %d: %v", i, err)
		}
	}
	r.sync()
	q := r.byName["news"]
	r.settle(q, result{verdict: gone, problem: "HTTP 410 Gone"})
	if m, wait := r.next(q); m != nil || wait != maxAge {
		t.Errorf("got %v after %v for a webhook that is gone", m, wait)
	}
	r.now = r.now.Add(maxAge)
	r.next(q)
	if f := r.Figures()[0]; f.Waiting != 0 || f.Dropped != 6 || !f.Failing || strings.Count(r.log.String(), "queue is full") != 1 {
		t.Errorf("got %+v, and:\n%s", f, &r.log)
	}
}

func TestMessagesWaitForAWebhookThatHasLeftTheSettings(t *testing.T) {
	r := newRig(t)
	r.say("a", "x")
	r.sync()
	r.reopen("other")
	if err := r.Post("news", "b", Join{}); err == nil || len(r.Figures()) != 2 || !r.Figures()[0].Oldest.Equal(r.now) {
		t.Errorf("got %v and %+v", err, r.Figures())
	}
	r.reopen("news")
	r.wantWaiting(`{"text":"a","who":"x"}`)
}

func TestBackoffGrowsToItsLimit(t *testing.T) {
	var q queue
	for i, want := 0, firstBackoff; i < 100; i, want = i+1, min(2*want, longestBackoff) {
		if got := q.backOff(); got > want || got < want*4/5 {
			t.Fatalf("failure %d: got %v, want about %v", i+1, got, want)
		}
	}
}

func TestAnswers(t *testing.T) {
	const date = "Date: Tue, 01 Jan 2030 12:00:00 GMT|"
	for _, c := range []struct {
		status        int
		headers, body string
		verdict       verdict
		seconds       float64
	}{
		{204, "X-RateLimit-Remaining: 1|X-RateLimit-Reset-After: 2", "", delivered, 0},
		{204, "X-RateLimit-Remaining: 0|X-RateLimit-Reset-After: 2.5", "", delivered, 2.5},
		{200, date + "X-RateLimit-Remaining: 0|X-RateLimit-Reset: 1893499203", "", delivered, 3},
		{429, "Retry-After: 65", `{"retry_after":64.5}`, limited, 65},
		{429, "", `{"retry_after":1.5,"global":true}`, limited, 1.5},
		{429, "Retry-After: NaN", "<html>", limited, 0},
		{429, "Retry-After: 1e300", "", limited, maxAge.Seconds()},
		{503, date + "Retry-After: Tue, 01 Jan 2030 12:02:00 GMT", "", failed, 120},
		{503, date + "Retry-After: Tue, 01 Jan 2030 11:00:00 GMT", "", failed, 0},
		{408, "Retry-After: -5", "", failed, 0},
		{400, "", `{"code":50006}`, rejected, 0},
		{413, "", "", rejected, 0},
		{307, "", "", misdirected, 0},
		{404, "", "", misdirected, 0},
		{404, "", `{"code":10015}`, gone, 0},
		{401, "", `{"code":50027}`, gone, 0},
	} {
		response := &http.Response{StatusCode: c.status, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(c.body))}
		for header := range strings.SplitSeq(c.headers, "|") {
			name, value, _ := strings.Cut(header, ": ")
			response.Header.Set(name, value)
		}
		if got := judge(response, time.Unix(0, 0)); got.verdict != c.verdict || got.wait.Seconds() != c.seconds {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestProblemsHoldNothingOfTheURL(t *testing.T) {
	untrusted := httptest.NewUnstartedServer(nil)
	untrusted.Config.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, slog.LevelError)
	untrusted.StartTLS()
	defer untrusted.Close()
	plain := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if user, password, _ := r.BasicAuth(); user == "me" && password == "secret" {
			http.Error(w, r.URL.String(), http.StatusTeapot)
			return
		}
		conn, _, _ := http.NewResponseController(w).Hijack()
		fmt.Fprintln(conn, r.URL)
		conn.Close()
	}))
	defer plain.Close()
	for address, want := range map[string]string{
		untrusted.URL: "its certificate is not trusted, has expired or is for another name",
		plain.URL:     "the connection ended without an answer in HTTP",
		strings.Replace(plain.URL, "http", "https", 1):      "it does not speak HTTPS",
		strings.Replace(plain.URL, "//", "//me:secret@", 1): "HTTP 418 I'm a teapot",
	} {
		to, err := url.Parse(address + "/secret")
		must(t, err)
		if got := send(t.Context(), to, &message{}).problem; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := describe(&net.OpError{Err: &net.DNSError{Name: "secret"}}); !strings.Contains(got, "looked up") || strings.Contains(got, "secret") {
		t.Error(got)
	}
	for _, bad := range []string{"secret", "ftp://127.0.0.1/secret", "http:///secret", "http://127.0.0.1/secret ", "http://127.0.0.1:secret"} {
		if _, err := Open(Config{URLs: map[string]string{"news": bad}}, Host{}); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %v", bad, err)
		}
	}
}
