package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/world"
)

// prepareData makes the data folder, private to its owner. One that holds other
// things already is not changed, since it may be shared on purpose.
func prepareData(dir string, log *slog.Logger) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return fmt.Errorf("cannot make the data folder: %w; choose another with --data", err)
	}
	if _, err := os.Lstat(filepath.Join(dir, databaseFile)); err != nil {
		forgetIdentity(dir)
	}
	entries, _ := os.ReadDir(dir) // opening the database will say what is wrong
	if info, err := os.Stat(dir); err != nil || info.Mode().Perm()&0o077 == 0 {
		return nil
	}
	if unused := len(entries) == 0 || len(entries) == 1 && entries[0].Name() == settingsFile; !unused || os.Chmod(dir, 0o700) != nil {
		log.Debug("other users can list the data folder, though not read the database; chmod 700 stops that", "folder", dir)
	}
	return nil
}

// forgetIdentity voids the tickets that gateways hold, which another database
// could read as other players'.
func forgetIdentity(data string) { os.Remove(filepath.Join(data, identityFile)) }

func dataCommands() []*cobra.Command {
	var replace bool
	commands := []*cobra.Command{
		dataCommand("backup FILE", "Copy the database to a new file, synced and verified", 1, 1, backup),
		dataCommand("restore FILE", "Put a backup in the place of a stopped server's database", 1, 1, func(s *settings, args []string, out io.Writer) error {
			return install(s, replace, out, func(draft world.Database) error { return world.Database(args[0]).CopyTo(string(draft)) })
		}),
		dataCommand("verify [FILE]", "Read every record of the database, or of a backup", 0, 1, verify),
		dataCommand("compact", "Give a stopped server's free space back to the disk", 0, 0, compact),
		dataCommand("dump [FILE]", "Write the database as JSON Lines, to a new file or standard output", 0, 1, dump),
		dataCommand("load FILE", "Make a stopped server's database from a dump; - is standard input", 1, 1, func(s *settings, args []string, out io.Writer) error {
			return install(s, replace, out, func(draft world.Database) error { return loadDump(draft, args[0]) })
		}),
	}
	for _, cmd := range commands {
		if cmd.Name() == "restore" || cmd.Name() == "load" {
			cmd.Flags().BoolVar(&replace, "replace", false, "set the present database aside, under another name")
		}
	}
	return commands
}

func dataCommand(use, short string, least, most int, run func(s *settings, args []string, out io.Writer) error) *cobra.Command {
	s := defaultSettings()
	cmd := &cobra.Command{Use: use, Short: short, Args: takes(least, most)}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := s.load(cmd.Flags()); err != nil {
			return err
		}
		err := run(s, args, cmd.OutOrStdout())
		if errors.Is(err, fs.ErrExist) {
			err = fmt.Errorf("%w; choose a new name, as nothing is overwritten", err)
		}
		return err
	}
	s.addDataFlag(cmd.Flags())
	return cmd
}

// snapshot has the server copy its database into the control folder, the one
// place where a confined server can write and only its owner read.
func (op *operator) snapshot([]string) (reply, error) {
	name := snapshotPrefix + rand.Text()
	return reply{Text: name}, op.world.Backup(filepath.Join(op.settings.data, controlFolder, name))
}

// withDatabase calls use with the database, or with a snapshot if a server has it.
func withDatabase(s *settings, use func(world.Database) error) error {
	answer, err := operate(s, request{Command: "snapshot"}, true)
	if errors.Is(err, errNotRunning) {
		return cmp.Or(needDatabase(s), use(s.database()))
	} else if err != nil {
		return err
	}
	snapshot := filepath.Join(s.data, controlFolder, answer.Text)
	defer os.Remove(snapshot)
	return use(world.Database(snapshot))
}

func needDatabase(s *settings) error {
	if _, err := os.Stat(string(s.database())); err != nil {
		return fmt.Errorf("%w; name the server's data folder with --data", err)
	}
	return nil
}

func backup(s *settings, args []string, out io.Writer) error {
	err := withDatabase(s, func(db world.Database) error { return db.CopyTo(args[0]) })
	if err == nil {
		fmt.Fprintf(out, "Wrote and verified %s (%s).\n", args[0], megabytes(fileSize(args[0])))
	}
	return err
}

func verify(s *settings, args []string, out io.Writer) error {
	check := func(db world.Database) error {
		records, err := db.Verify()
		if err == nil {
			fmt.Fprintf(out, "All %d records are whole.\n", records)
		}
		return err
	}
	if len(args) > 0 {
		return check(world.Database(args[0]))
	}
	return withDatabase(s, check)
}

func compact(s *settings, _ []string, out io.Writer) error {
	before := fileSize(string(s.database()))
	if err := cmp.Or(needDatabase(s), s.database().Compact()); err != nil {
		return err
	}
	fmt.Fprintf(out, "Compacted from %s to %s.\n", megabytes(before), megabytes(fileSize(string(s.database()))))
	return giveToOwner(s)
}

func dump(s *settings, args []string, out io.Writer) error {
	return withDatabase(s, func(db world.Database) error {
		if len(args) == 0 || args[0] == "-" {
			_, err := db.Dump(out)
			return err
		}
		file, err := os.OpenFile(args[0], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		_, err = db.Dump(file)
		if err = cmp.Or(err, file.Sync(), file.Close()); err != nil {
			os.Remove(args[0])
		}
		return err
	})
}

func loadDump(db world.Database, name string) (err error) {
	file := os.Stdin
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return err
		}
		defer file.Close()
	}
	if err := db.Load(file); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// install builds a database beside the present one, and only then swaps them.
func install(s *settings, replace bool, out io.Writer, build func(draft world.Database) error) error {
	if _, err := operate(s, request{Command: "status"}, true); err == nil {
		return fmt.Errorf("a server is running on %s; stop it first", s.data)
	}
	if _, err := os.Lstat(string(s.database())); err == nil && !replace {
		return fmt.Errorf("%s exists; add --replace to set it aside under another name", s.database())
	}
	if err := prepareData(s.data, slog.Default()); err != nil {
		return err
	}
	draft := s.database() + ".incoming"
	os.Remove(string(draft)) // left by a crash
	defer os.Remove(string(draft))
	if err := build(draft); err != nil {
		return err
	}
	kept, err := s.database().ReplaceWith(draft)
	if err != nil {
		return err
	}
	forgetIdentity(s.data)
	if fmt.Fprintf(out, "%s is ready.\n", s.database()); kept != "" {
		fmt.Fprintf(out, "The one that was there is now %s.\n", kept)
	}
	return giveToOwner(s)
}

// giveToOwner keeps a database that root has made usable by the server's user.
func giveToOwner(s *settings) error {
	info, err := os.Stat(s.data)
	if err != nil || os.Geteuid() != 0 {
		return err
	}
	owner := info.Sys().(*syscall.Stat_t)
	return os.Lchown(string(s.database()), int(owner.Uid), int(owner.Gid))
}

func fileSize(path string) int64 {
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}

func megabytes(size int64) string { return fmt.Sprintf("%.1f MB", float64(size)/1e6) }
