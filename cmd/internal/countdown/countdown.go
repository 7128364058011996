// Package countdown stops or restarts a server at a set time, and warns its players until then.
package countdown

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/mudd/mudd/world"
)

// reminders are how much time is left when players are told again.
var reminders = []time.Duration{
	6 * time.Hour, time.Hour, 30 * time.Minute, 15 * time.Minute, 5 * time.Minute, time.Minute, 30 * time.Second, 10 * time.Second,
}

// minGap keeps a reminder from following hard on the first warning.
const minGap = 5 * time.Second

// Players are who is warned. A *world.World is one.
type Players interface {
	AnnounceDowntime(world.Downtime)
	CancelDowntime()
}

// A Countdown has at most one downtime to come. Its methods may be called from any goroutine.
type Countdown struct {
	players Players
	log     *slog.Logger
	act     func(world.Downtime) error

	mu      sync.Mutex
	next    *world.Downtime // nil if there is none
	timer   *time.Timer
	due     bool // act has been called, and has not failed
	closed  bool
	failure error // of the last act
	acting  sync.WaitGroup
}

// New returns a Countdown that calls act when the time has come. If that fails, players are told that it is off.
func New(players Players, log *slog.Logger, act func(world.Downtime) error) *Countdown {
	return &Countdown{players: players, log: log, act: act}
}

var errTooLate = errors.New("it is too late: the server is already stopping or restarting")

// Start begins a countdown, in place of any other.
func (c *Countdown) Start(d world.Downtime) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.due || c.closed {
		return errTooLate
	}
	if c.next != nil && c.next.Restart != d.Restart {
		c.players.CancelDowntime()
	}
	c.clear()
	c.next, c.failure = &d, nil
	c.log.Info("counting down", "to", Describe(d))
	c.warn(&d)
	return nil
}

// Cancel calls the countdown off, and returns what it was for.
func (c *Countdown) Cancel() (world.Downtime, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.due || c.closed:
		return world.Downtime{}, errTooLate
	case c.next == nil:
		return world.Downtime{}, errors.New("there is no countdown to cancel")
	}
	d := *c.next
	c.clear()
	c.players.CancelDowntime()
	return d, nil
}

// Next returns the downtime that is to come, or nil. The caller must not change it.
func (c *Countdown) Next() *world.Downtime {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.next
}

// Failure returns why the last countdown came to nothing, if it did. Whoever began it may have left by then.
func (c *Countdown) Failure() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.failure
}

// Close ends the countdown without a word, waits for act, and returns what Next would have.
func (c *Countdown) Close() *world.Downtime {
	c.mu.Lock()
	next := c.next
	c.clear()
	c.closed = true
	c.mu.Unlock()
	c.acting.Wait()
	return next
}

func (c *Countdown) clear() {
	if c.next != nil {
		c.timer.Stop()
	}
	c.next, c.due = nil, false
}

// warn tells the players, and sets the timer for the next step. The caller holds the mutex.
func (c *Countdown) warn(d *world.Downtime) {
	c.players.AnnounceDowntime(*d)
	left := time.Until(d.At)
	then := nextReminder(left)
	c.timer = time.AfterFunc(left-then, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		switch {
		case c.next != d: // it was cancelled as the timer fired
		case then > 0:
			c.warn(d)
		default:
			c.due = true
			c.acting.Go(func() { c.finish(d) })
		}
	})
}

// nextReminder returns how much will be left at the next one, or 0 if there is none.
func nextReminder(left time.Duration) time.Duration {
	for _, reminder := range reminders {
		if reminder <= left-minGap {
			return reminder
		}
	}
	return 0
}

func (c *Countdown) finish(d *world.Downtime) {
	err := c.act(*d)
	if err == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.closed {
		c.failure = err
		c.clear()
		c.players.CancelDowntime()
	}
}

// Verb returns "stop" or "restart".
func Verb(d world.Downtime) string {
	if d.Restart {
		return "restart"
	}
	return "stop"
}

// Describe returns words for the operator, such as "stop in 4m30s, at 21:05:00: new disk".
func Describe(d world.Downtime) string {
	left := max(time.Until(d.At).Round(time.Second), 0)
	text := fmt.Sprintf("%s in %v, at %s: %s", Verb(d), left, d.At.Local().Format(time.TimeOnly), d.Reason)
	return strings.TrimSuffix(text, ": ")
}
