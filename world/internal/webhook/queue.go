// Package webhook keeps what scripts post to the outside world, and delivers it.
//
// A message is stored with the transaction that posts it. Each webhook has a queue, and
// a courier that sends the queue's oldest message once that is durable. A message is
// removed only after its answer has come, so a crash can repeat one but not lose it.
//
// A URL is a secret. No error, figure or line of the log holds any part of one, nor any
// text that came from the other end.
package webhook

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

// A message's key is prefix, its webhook's name, a NUL and its number.
const prefix = "j"

// The bounds of each webhook's queue. docs/webhooks.md states them.
const (
	maxMessages = 1000
	maxBytes    = 4 << 20
	maxAge      = 24 * time.Hour
)

// Post's errors. Their texts are what scripts get.
var (
	ErrUnknown = errors.New("unknown")
	ErrFull    = errors.New("full")
)

// NameRule says which names IsName accepts.
const NameRule = "up to 40 of a to z, 0 to 9, - and _"

var validName = regexp.MustCompile(`^[a-z0-9_-]{1,40}$`)

// IsName reports whether a webhook could have a name. Text that fails may be a misplaced
// URL, so it must not be shown.
func IsName(name string) bool { return validName.MatchString(name) }

// Config says which webhooks there are.
type Config struct {
	URLs map[string]string // by name
	// AnyName takes messages for every name, for tools that do not know the operator's settings.
	AnyName bool
}

// A Host is the game that the queues are part of.
type Host struct {
	Store      *store.Store
	OnRollback func(undo func())
	Now        func() time.Time
	Log        *slog.Logger
}

// Queues holds every webhook's messages. It is used by the game's goroutine, and works in
// the store's transaction.
type Queues struct {
	host    Host
	anyName bool
	byName  map[string]*queue
}

type queue struct {
	Figures
	url      *url.URL // nil if the settings have none
	messages []message
	bytes    int
	number   uint64    // of the last message
	warnedAt time.Time // that it is full

	bell      chan struct{} // wakes the courier
	listening bool          // the courier waits for the bell
	failures  int           // in a row
	notBefore time.Time
	gone      bool // nothing more is sent in this run
}

// A message is stored as JSON.
type message struct {
	ID   string          `json:"id"`
	Time time.Time       `json:"time"`
	Body json.RawMessage `json:"body"`

	key   string
	group store.Group // the last that changed it
	// open is the body, while later text may join it. That ends once it may have been
	// sent, so that an id always stands for one body.
	open map[string]any
}

// Open reads the messages that are waiting.
func Open(cfg Config, host Host) (*Queues, error) {
	qs := &Queues{host: host, anyName: cfg.AnyName, byName: map[string]*queue{}}
	for _, name := range slices.Sorted(maps.Keys(cfg.URLs)) {
		if !IsName(name) {
			return nil, errors.New("a webhook's name is " + NameRule)
		}
		address, err := url.Parse(cfg.URLs[name])
		if err != nil || address.Scheme != "https" && address.Scheme != "http" || address.Hostname() == "" || strings.Contains(cfg.URLs[name], " ") {
			return nil, fmt.Errorf("the url of the webhook %q must be a whole address that starts with https:// or http://, with no spaces", name)
		}
		qs.queue(name).url = address
	}
	records, err := host.Store.Scan(store.Range{Prefix: prefix})
	for _, r := range records {
		name, number, _ := strings.Cut(r.Key, "\x00")
		m := message{key: prefix + r.Key}
		if json.Unmarshal([]byte(r.Value), &m) != nil {
			m.Time = time.Time{} // spoilt in an edited dump, so it is dropped as too old
		}
		q := qs.queue(name)
		q.messages = append(q.messages, m)
		q.bytes += len(m.Body)
		if n, err := strconv.ParseUint(number, 10, 64); err == nil {
			q.number = max(q.number, n)
		}
	}
	return qs, err
}

func (qs *Queues) queue(name string) *queue {
	if qs.byName[name] == nil {
		qs.byName[name] = &queue{Figures: Figures{Name: name}, bell: make(chan struct{}, 1)}
	}
	return qs.byName[name]
}

// find returns nil unless scripts may post to a name.
func (qs *Queues) find(name string) *queue {
	if qs.anyName && IsName(name) {
		return qs.queue(name)
	}
	if q := qs.byName[name]; q != nil && q.url != nil {
		return q
	}
	return nil
}

// Names returns the webhooks that scripts may post to, in order.
func (qs *Queues) Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(qs.byName)), func(name string) bool { return qs.find(name) == nil })
}

// Backlog returns how many messages wait for a webhook, and whether there is one of that name.
func (qs *Queues) Backlog(name string) (int, bool) {
	q := qs.find(name)
	if q == nil {
		return 0, false
	}
	return len(q.messages), true
}

// A Join lets a message's text become another line of the last message that is waiting,
// if the two differ in nothing else. The zero Join does not.
type Join struct {
	Field string // of the text
	Bytes int    // the most that the joined text may have
}

// Post adds a message. data is as encoding/json would decode it.
func (qs *Queues) Post(name string, data any, join Join) error {
	q := qs.find(name)
	if q == nil {
		return ErrUnknown
	}
	var open map[string]any
	if join.Field != "" {
		open, _ = data.(map[string]any)
	}
	at, old := len(q.messages), message{}
	m := message{ID: rand.Text(), Time: qs.host.Now().UTC(), key: fmt.Sprintf("%s%s\x00%020d", prefix, name, q.number+1)}
	if joined := q.joined(open, join); joined != nil {
		at--
		old, m = q.messages[at], q.messages[at]
		data, open = joined, joined
	}
	m.Body, m.open, m.group = encode(data), open, qs.host.Store.Filling()
	growth := len(m.Body) - len(old.Body)
	if at >= maxMessages || q.bytes+growth > maxBytes {
		qs.noteFull(q)
		return ErrFull
	}
	qs.host.Store.Put(m.key, string(encode(m)))
	q.messages = append(q.messages[:at], m)
	q.bytes += growth
	q.number++
	qs.host.OnRollback(func() {
		q.bytes -= growth
		q.messages = slices.Delete(q.messages, at, at+1)
		if old.key != "" {
			q.messages = append(q.messages, old)
		}
	})
	return nil
}

// joined returns the last message's body with data's text added, or nil if they cannot be joined.
func (q *queue) joined(data map[string]any, join Join) map[string]any {
	if data == nil || len(q.messages) == 0 {
		return nil
	}
	last := q.messages[len(q.messages)-1].open
	earlier, wasText := last[join.Field].(string)
	later, isText := data[join.Field].(string)
	if !wasText || !isText || len(earlier)+len("\n")+len(later) > join.Bytes {
		return nil
	}
	joined := maps.Clone(last)
	joined[join.Field] = later
	if !reflect.DeepEqual(joined, data) {
		return nil
	}
	joined[join.Field] = earlier + "\n" + later
	return joined
}

func encode(value any) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // it holds only what JSON can
	return bytes.TrimSuffix(text.Bytes(), []byte("\n"))
}

func (qs *Queues) noteFull(q *queue) {
	q.Dropped++
	if now := qs.host.Now(); now.Sub(q.warnedAt) >= time.Minute {
		q.warnedAt = now
		qs.host.Log.Error("a webhook's queue is full, so new messages are dropped", "webhook", q.Name, "waiting", len(q.messages), "dropped", q.Dropped)
	}
}

// removeFirst is for a transaction that cannot fail.
func (qs *Queues) removeFirst(q *queue) {
	qs.host.Store.Delete(q.messages[0].key)
	q.bytes -= len(q.messages[0].Body)
	q.messages[0] = message{}
	q.messages = q.messages[1:]
}

// Take removes and returns the bodies that wait for a webhook, in place of sending them.
func (qs *Queues) Take(name string) (bodies []string) {
	for q := qs.byName[name]; q != nil && len(q.messages) > 0; qs.removeFirst(q) {
		bodies = append(bodies, string(q.messages[0].Body))
	}
	return bodies
}

// Figures describe one webhook. world.WebhookStats documents them.
type Figures struct {
	Name          string
	Waiting       int
	Oldest        time.Time
	Sent, Dropped int
	Failing       bool
	LastError     string
	LastErrorTime time.Time
}

// Figures returns those of each webhook, by name.
func (qs *Queues) Figures() (all []Figures) {
	for _, name := range slices.Sorted(maps.Keys(qs.byName)) {
		q := qs.byName[name]
		f := q.Figures
		f.Waiting = len(q.messages)
		if f.Waiting > 0 {
			f.Oldest = q.messages[0].Time
		}
		if q.url != nil || f.Waiting > 0 {
			all = append(all, f)
		}
	}
	return all
}
