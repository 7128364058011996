package operator

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/world"
)

func (op *Operator) status([]string) (control.Reply, error) {
	stats := op.World.Stats()
	saving := "working"
	if stats.DiskError != nil {
		saving = "FAILING: " + stats.DiskError.Error()
	}
	rows := [][]any{
		{"game", op.World.Name()},
		{"version", op.Settings.Build.Version},
		{"process", os.Getpid()},
		{"uptime", time.Since(op.Started).Round(time.Second)},
		{"players", stats.Players},
		{"sessions", stats.Sessions},
		{"entities", stats.Entities},
		{"revision", stats.Revision},
		{"commands", stats.Commands},
		{"script errors", stats.Failures},
		{"database", datadir.SizeOf(op.Settings.Data.Database())},
		{"saving", saving},
	}
	for _, g := range op.Gateways() {
		rows = append(rows, []any{"gateway " + g.Name, fmt.Sprint(g.Sessions, " sessions")})
	}
	if code := op.World.ClaimCode(); code != "" {
		rows = append(rows, []any{"no admin yet", "@claim " + code})
	}
	return table(rows, ""), nil
}

// restart replies with the path of the file that will have the outcome, since the
// control socket closes before that is known.
func (op *Operator) restart([]string) (control.Reply, error) {
	outcomePath, err := op.Restart()
	return control.Reply{Text: outcomePath}, err
}

func awaitRestart(_ []string, reply control.Reply) (string, error) {
	return copyover.AwaitOutcome(reply.Text)
}

// snapshot copies the database into the control folder, and replies with the copy's name.
func (op *Operator) snapshot([]string) (control.Reply, error) {
	path := op.Settings.Data.NewTempPath()
	return control.Reply{Text: filepath.Base(path)}, op.World.Backup(path)
}

// WithDatabase calls use with the data folder's database. If a server has that
// locked, use gets a snapshot of it, which is removed afterwards.
func WithDatabase(data datadir.Dir, use func(world.Database) error) error {
	reply, err := control.Ask(data, control.Request{Command: "snapshot"})
	if errors.Is(err, control.ErrNotRunning) {
		if err := data.NeedDatabase(); err != nil {
			return err
		}
		return use(data.Database())
	}
	if err != nil {
		return err
	}
	snapshot := filepath.Join(data.Control(), reply.Text)
	defer os.Remove(snapshot)
	return use(world.Database(snapshot))
}

// ServerRunning reports whether a server answers on the data folder.
func ServerRunning(data datadir.Dir) bool {
	_, err := control.Ask(data, control.Request{Command: "status"})
	return err == nil
}
