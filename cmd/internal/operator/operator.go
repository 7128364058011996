// Package operator has the commands that act on a game from the shell, such as
// mudd status, ban and rollback.
//
// Each is a row of the table in commands.go. [Command.Run] is the shell's side, and
// [Operator.Do] is the side that has the database open. They are in one process if
// no server is running, and otherwise talk through package control.
package operator

import (
	"log/slog"
	"strings"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/countdown"
	"github.com/mudd/mudd/cmd/internal/health"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// An Operator carries out requests on an open world.
type Operator struct {
	World    *world.World
	Settings *settings.Settings
	Log      *slog.Logger

	// Only a running server sets these, and only commands that need a server use them.
	Status  func() health.Status
	BackUp  func() (file string, err error)
	Restart func() (outcomePath string, err error)

	Stop      func() (outcomePath string, err error)
	Rehearse  func() error // the trial of a restart, alone
	Countdown *countdown.Countdown
}

// Do carries out a request. It may be called from several goroutines.
func (op *Operator) Do(req control.Request) (control.Reply, error) {
	for _, c := range Commands() {
		if c.name() != req.Command || len(req.Args) < c.MinArgs || len(req.Args) > c.MaxArgs {
			continue
		}
		reply, err := c.run(op, req.Args)
		if err == nil && c.logged {
			op.Log.Info("operator", "command", req.Command, "arguments", strings.Join(req.Args, " "))
		}
		return reply, err
	}
	return control.Reply{}, control.ErrUnknown
}
