package countdown

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mudd/mudd/world"
)

// A diary is what players are told, and what is done.
type diary chan string

func (d diary) AnnounceDowntime(next world.Downtime) { d <- fmt.Sprint(time.Until(next.At)) }
func (d diary) CancelDowntime()                      { d <- "off" }

func TestCountdown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		told := make(diary, 100)
		c := New(told, slog.New(slog.DiscardHandler), func(d world.Downtime) error {
			told <- Verb(d)
			if d.Restart {
				return errors.New("it failed its trial")
			}
			return nil
		})
		start := func(restart bool, in time.Duration) {
			if err := c.Start(world.Downtime{At: time.Now().Add(in), Restart: restart}); err != nil {
				t.Fatal(err)
			}
		}
		after := func(wait time.Duration, want string) {
			t.Helper()
			time.Sleep(wait) // on the bubble's clock
			synctest.Wait()
			var got []string
			for len(told) > 0 {
				got = append(got, <-told)
			}
			if strings.Join(got, " ") != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}

		start(true, 62*time.Second)
		after(time.Hour, "1m2s 30s 10s restart off")

		start(false, time.Minute)
		start(true, time.Hour)
		after(30*time.Minute, "1m0s off 1h0m0s 30m0s")
		if d, err := c.Cancel(); err != nil || !d.Restart {
			t.Errorf("cancelled %v: %v", d, err)
		}
		after(time.Hour, "off")

		start(false, 10*time.Minute)
		after(time.Hour, "10m0s 5m0s 1m0s 30s 10s stop")
		if _, err := c.Cancel(); !errors.Is(err, errTooLate) {
			t.Errorf("cancelling a stop that has begun gave %v", err)
		}
		c.Close()
	})
}
