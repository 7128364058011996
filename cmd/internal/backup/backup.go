// Package backup looks after the database as a whole file: it has the commands
// backup, restore, verify, compact, dump and load, and a running server's schedule
// of backups, with the operator's command for each. None of them overwrites a file.
package backup

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/cmd/internal/operator"
	"github.com/mudd/mudd/world"
)

// Copy copies the database to a new file, whether or not a server is running.
func Copy(data datadir.Dir, file string, out io.Writer) error {
	err := operator.WithDatabase(data, func(db operator.Database) error { return db.CopyTo(file) })
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Wrote and verified %s (%s).\n", file, datadir.SizeOf(world.Database(file)))
	return nil
}

// Now has the running server make its next backup at once.
func Now(data datadir.Dir, out io.Writer) error {
	reply, err := control.Ask(data, control.Request{Command: "back-up"})
	if errors.Is(err, control.ErrNotRunning) {
		return fmt.Errorf("%w; to copy a stopped server's database, name a new file", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintln(out, reply.Text)
	return nil
}

// Verify reads every page and record of the database, whether or not a server is running.
// If one is, and has no room for a copy, it reads only the records and says so.
func Verify(data datadir.Dir, out io.Writer) error {
	verify := func(db operator.Database) error { return VerifyFile(db, out) }
	pagesErr := operator.WithPages(data, verify)
	if !errors.Is(pagesErr, operator.ErrNoPages) {
		return pagesErr
	}
	err := operator.WithDatabase(data, verify)
	if err == nil && !errors.Is(pagesErr, control.ErrNotRunning) {
		fmt.Fprintf(out, "The pages were not checked, as %v.\n", pagesErr)
	}
	return err
}

// VerifyFile reads every record of a file that no server has open.
func VerifyFile(db operator.Database, out io.Writer) error {
	records, err := db.Verify()
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "All %d records are whole.\n", records)
	return nil
}

// Compact gives a stopped server's free space back to the disk.
func Compact(data datadir.Dir, out io.Writer) error {
	if err := data.NeedDatabase(); err != nil {
		return err
	}
	db := data.Database()
	before := datadir.SizeOf(db)
	if err := db.Compact(); err != nil {
		return err
	}
	fmt.Fprintf(out, "Compacted from %s to %s.\n", before, datadir.SizeOf(db))
	return data.GiveDatabaseToOwner()
}

// Dump writes the database as JSON Lines to a new file, or to out if file is "-".
func Dump(data datadir.Dir, file string, out io.Writer) error {
	return operator.WithDatabase(data, func(db operator.Database) error {
		if file != "-" {
			return dumpToFile(db, file)
		}
		_, err := db.Dump(out)
		return err
	})
}

// dumpToFile leaves no file if it fails.
func dumpToFile(db operator.Database, name string) (err error) {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			file.Close()
			os.Remove(name)
		}
	}()
	if _, err := db.Dump(file); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}

// Restore makes a stopped server's database from a backup. If there is a database
// already, replace must be set, and that one is kept under another name.
func Restore(data datadir.Dir, file string, replace bool, out io.Writer) error {
	return install(data, replace, out, func(draft world.Database) error {
		return world.Database(file).CopyTo(string(draft))
	})
}

// Load is Restore for a dump. It reads standard input if file is "-".
func Load(data datadir.Dir, file string, replace bool, out io.Writer) error {
	return install(data, replace, out, func(draft world.Database) (err error) {
		dump := os.Stdin
		if file != "-" {
			if dump, err = os.Open(file); err != nil {
				return err
			}
			defer dump.Close()
		}
		if err := draft.Load(dump); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		return nil
	})
}

// install builds a database beside the present one, and only then swaps them.
func install(data datadir.Dir, replace bool, out io.Writer, build func(draft world.Database) error) error {
	db := data.Database()
	if operator.ServerRunning(data) {
		return fmt.Errorf("a server is running on %s; stop it first", data)
	}
	if data.HasDatabase() && !replace {
		return fmt.Errorf("%s exists; add --replace to set it aside under another name", db)
	}
	if err := data.MakeForWorld(slog.Default()); err != nil {
		return err
	}
	draft := db + ".incoming"
	os.Remove(string(draft)) // a crash may have left one
	defer os.Remove(string(draft))
	if err := build(draft); err != nil {
		return err
	}
	kept, err := db.ReplaceWith(draft)
	if err != nil {
		return err
	}
	data.ForgetWorldID()
	fmt.Fprintf(out, "%s is ready.\n", db)
	if kept != "" {
		fmt.Fprintf(out, "The one that was there is now %s.\n", kept)
	}
	return data.GiveDatabaseToOwner()
}
