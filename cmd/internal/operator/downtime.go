package operator

import (
	"errors"
	"fmt"
	"time"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/countdown"
	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/world"
)

const (
	// maxCountdown keeps the time of day enough to say when.
	maxCountdown = 24 * time.Hour
	// busyTime is how long Stop waits for a server that has the data folder but does not answer.
	busyTime = 5 * time.Minute
)

// Restart has the server restart now, and returns once the new one is serving.
func Restart(data datadir.Dir) (string, error) {
	reply, err := control.Ask(data, control.Request{Command: "restart"})
	if err != nil {
		return "", err
	}
	return copyover.AwaitOutcome(reply.Text)
}

// Stop has the server stop now, and returns once its process has gone. It is no error if none runs.
func Stop(data datadir.Dir) (string, error) {
	for deadline := time.Now().Add(busyTime); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		reply, err := control.Ask(data, control.Request{Command: "stop"})
		switch {
		case err == nil:
			return copyover.AwaitOutcome(reply.Text)
		case !errors.Is(err, control.ErrNotRunning) && !errors.Is(err, control.ErrNoAnswer):
			return "", err
		case !copyover.Busy(data): // a mistyped folder must not pass for a server that has stopped
			return fmt.Sprintf("No server is running on %s.", data), data.NeedDatabase()
		}
	}
	return "", fmt.Errorf("a process has had %s for %v, and does not answer; end it with a signal", data, busyTime)
}

// CountDown has the server "stop" or "restart" after a time such as 5m. It returns once players have been told.
func CountDown(data datadir.Dir, verb, in, reason string) (string, error) {
	if _, err := parseCountdown(in); err != nil {
		return "", err
	}
	reply, err := control.Ask(data, control.Request{Command: "countdown", Args: []string{verb, in, reason}})
	return reply.Text, err
}

// CancelCountdown calls off the server's countdown, whichever it is for.
func CancelCountdown(data datadir.Dir) (string, error) {
	reply, err := control.Ask(data, control.Request{Command: "cancel-countdown"})
	return reply.Text, err
}

func parseCountdown(text string) (time.Duration, error) {
	in, err := time.ParseDuration(text)
	if err != nil || in < time.Second || in > maxCountdown {
		return 0, fmt.Errorf("%q is not a time from 1s to 24h, such as 30s, 5m or 1h30m", text)
	}
	return in, nil
}

// stop replies as restart does.
func (op *Operator) stop([]string) (control.Reply, error) {
	outcomePath, err := op.Stop()
	if err != nil {
		err = fmt.Errorf("the server is stopping, but cannot say when it has: %w", err)
	}
	return control.Reply{Text: outcomePath}, err
}

func (op *Operator) countDown(args []string) (control.Reply, error) {
	d := world.Downtime{Restart: args[0] == "restart", Reason: args[2]}
	in, err := parseCountdown(args[1])
	if err == nil && d.Restart {
		err = op.Rehearse() // so that players are not warned of what cannot happen
	}
	if err != nil {
		return control.Reply{}, err
	}
	d.At = time.Now().Add(in)
	text := fmt.Sprintf("The server will %s\nTo call that off: mudd %s --cancel", countdown.Describe(d), countdown.Verb(d))
	return control.Reply{Text: text}, op.Countdown.Start(d)
}

func (op *Operator) cancelCountdown([]string) (control.Reply, error) {
	d, err := op.Countdown.Cancel()
	return control.Reply{Text: fmt.Sprintf("The %s is called off.", countdown.Verb(d))}, err
}
