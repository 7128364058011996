package operator

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/world"
)

// A Database is a world.Database or a world.Snapshot. Call one of its methods, once.
type Database interface {
	Verify() (records int, err error)
	Dump(out io.Writer) (records int, err error)
	CopyTo(file string) error
}

// WithDatabase calls use with the data folder's database. If a server has that
// locked, use gets a snapshot, which comes through the control socket as it is read.
func WithDatabase(data datadir.Dir, use func(Database) error) error {
	err := control.Open(data, control.Request{Command: "stream"}, func(in io.Reader) error {
		snapshot, err := world.ReadSnapshot(in)
		if err != nil {
			return err
		}
		return use(snapshot)
	})
	switch {
	case errors.Is(err, control.ErrUnknown):
		return WithPages(data, use) // the server is of a release that cannot stream
	case errors.Is(err, control.ErrNotRunning):
		if err := data.NeedDatabase(); err != nil {
			return err
		}
		return use(data.Database())
	}
	return err
}

func (op *Operator) stream([]string) (control.Reply, error) {
	return control.Reply{Stream: func(out io.Writer) {
		if err := op.World.WriteSnapshot(out); err != nil {
			op.Log.Warn("a copy of the database was not finished", "error", err)
		}
	}}, nil
}

// ErrNoPages is the cause of the error of WithPages if it has not called use.
var ErrNoPages = errors.New("the server could not copy its file")

// WithPages calls use with a copy of a running server's file, which needs room in the data folder.
func WithPages(data datadir.Dir, use func(Database) error) error {
	reply, err := control.Ask(data, control.Request{Command: "snapshot"})
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNoPages, err)
	}
	snapshot := filepath.Join(data.Control(), reply.Text)
	defer os.Remove(snapshot)
	return use(world.Database(snapshot))
}

// snapshot copies the database into the control folder, and replies with the copy's name.
func (op *Operator) snapshot([]string) (control.Reply, error) {
	path := op.Settings.Data.NewTempPath()
	return control.Reply{Text: filepath.Base(path)}, op.World.CopyPages(path)
}

func (op *Operator) backUp([]string) (control.Reply, error) {
	file, err := op.BackUp()
	text := fmt.Sprintf("Wrote and verified %s.", file)
	if len(op.Settings.Backups.Command) > 0 {
		text += " backup-command is run on it next, and mudd status shows how that goes."
	}
	return control.Reply{Text: text}, err
}
