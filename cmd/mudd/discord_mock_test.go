package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"
)

const (
	// webhookSecret is in every URL of the mock.
	webhookSecret = "hush-hush"
	bucketSize    = 5
	bucketTime    = 300 * time.Millisecond
)

// A mockDiscord executes webhooks as Discord's docs describe, with a bucket for each.
// Its screen has a line for each request: the webhook, the status, the id and the content.
type mockDiscord struct {
	screen
	*httptest.Server
	t *testing.T

	state   sync.Mutex
	faults  map[string]int // the status that a webhook gives for now
	buckets map[string]bucket
}

type bucket struct {
	used  int
	reset time.Time
}

func startMockDiscord(t *testing.T) *mockDiscord {
	d := &mockDiscord{t: t, faults: map[string]int{}, buckets: map[string]bucket{}}
	routes := http.NewServeMux()
	routes.HandleFunc("POST /api/webhooks/{id}/"+webhookSecret, d.execute)
	routes.HandleFunc("/", func(_ http.ResponseWriter, r *http.Request) { t.Errorf("a request came for %s %s", r.Method, r.URL) })
	d.Server = httptest.NewServer(routes)
	t.Cleanup(d.Close)
	return d
}

func (d *mockDiscord) settings(names ...string) (tables string) {
	for _, name := range names {
		tables += fmt.Sprintf("[webhooks.%s]\nurl = \"%s/api/webhooks/%[1]s/%[3]s\"\n", name, d.URL, webhookSecret)
	}
	return tables
}

// fail has a webhook answer with a status, or for 0 work again.
func (d *mockDiscord) fail(name string, status int) {
	d.state.Lock()
	defer d.state.Unlock()
	d.faults[name] = status
}

func (d *mockDiscord) execute(w http.ResponseWriter, r *http.Request) {
	var message struct {
		Content  string
		Flags    int
		Mentions struct{ Parse []string } `json:"allowed_mentions"`
	}
	err := json.NewDecoder(r.Body).Decode(&message)
	d.state.Lock()
	defer d.state.Unlock()
	name := r.PathValue("id")
	b := d.buckets[name]
	if time.Now().After(b.reset) {
		b = bucket{reset: time.Now().Add(bucketTime)}
	}
	b.used++
	d.buckets[name] = b
	w.Header().Set("X-RateLimit-Remaining", fmt.Sprint(max(bucketSize-b.used, 0)))
	w.Header().Set("X-RateLimit-Reset-After", fmt.Sprintf("%.3f", time.Until(b.reset).Seconds()+0.001))

	status, fields := d.faults[name], ""
	switch {
	case b.used > bucketSize:
		d.t.Errorf("%s was sent a request on an empty bucket", name)
		status = http.StatusTooManyRequests
	case status == http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "1")
		fields = `"retry_after":0.9,"global":false,`
	case status == http.StatusNotFound:
		fields = `"code":10015,`
	case status != 0:
		w.Header().Set("Location", "/elsewhere")
	case err != nil || r.Header.Get("Content-Type") != "application/json" || utf8.RuneCountInString(message.Content) > 2000:
		status, fields = http.StatusBadRequest, `"code":50035,`
	case strings.TrimSpace(message.Content) == "":
		status, fields = http.StatusBadRequest, `"code":50006,`
	default:
		status = http.StatusNoContent
	}
	if name == "lobby" && (message.Mentions.Parse == nil || len(message.Mentions.Parse) > 0 || message.Flags != 4) {
		d.t.Errorf("a mirrored message could mention or embed: %+v", message)
	}
	w.WriteHeader(status)
	fmt.Fprintf(w, `{%s"message":%q}`, fields, r.URL) // which must reach no log
	fmt.Fprintln(&d.screen, name, status, r.Header.Get("Idempotency-Key"), message.Content)
}
