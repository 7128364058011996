// Package datadir knows what is in a server's data folder, and makes that folder.
package datadir

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"syscall"

	"github.com/mudd/mudd/world"
)

const (
	settingsFile = "mudd.toml"
	tempPrefix   = "snapshot-"
)

// A Dir is the path of a data folder, as given by --data.
type Dir string

// Path returns the path of a file in the folder. An absolute name is returned as it is.
func (d Dir) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(string(d), name)
}

// Database returns the file that holds the game.
func (d Dir) Database() world.Database { return world.Database(d.Path("world.db")) }

// Settings returns the path of the settings file.
func (d Dir) Settings() string { return d.Path(settingsFile) }

// HostKey returns the path of the SSH host key.
func (d Dir) HostKey() string { return d.Path("ssh_host_key") }

// ACME returns the folder for the certificates that an ACME authority has issued.
func (d Dir) ACME() string { return d.Path("acme") }

// Backups returns the default folder for scheduled backups.
func (d Dir) Backups() string { return d.Path("backups") }

// BackupRecord returns the file that says how the scheduled backups have gone.
func (d Dir) BackupRecord() string { return d.Path("backups.json") }

// Control returns the folder of the control socket and of temporary files. It is
// the one place where a confined server can write and only its owner can read.
func (d Dir) Control() string { return d.Path("control") }

// NewTempPath returns an unused path in the control folder.
func (d Dir) NewTempPath() string { return filepath.Join(d.Control(), tempPrefix+rand.Text()) }

// RemoveTempFiles removes whatever a crash left at paths from NewTempPath.
func (d Dir) RemoveTempFiles() {
	abandoned, _ := filepath.Glob(filepath.Join(d.Control(), tempPrefix+"*"))
	for _, path := range abandoned {
		os.Remove(path)
	}
}

// Make makes the folder, private to its owner. One that holds other things
// already is not changed, since it may be shared on purpose.
func (d Dir) Make(log *slog.Logger) error {
	dir := string(d)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return fmt.Errorf("cannot make the data folder: %w; choose another with --data", err)
	}
	if info, err := os.Stat(dir); err != nil || info.Mode().Perm()&0o077 == 0 {
		return nil
	}
	entries, _ := os.ReadDir(dir) // opening a file there will say what is wrong
	unused := len(entries) == 0 || len(entries) == 1 && entries[0].Name() == settingsFile
	if !unused || os.Chmod(dir, 0o700) != nil {
		log.Debug("other users can list the data folder, though not read the database; chmod 700 stops that", "folder", dir)
	}
	return nil
}

// MakeForWorld is Make for a process that may go on to make a new database. A
// gateway uses Make, since it may share the folder with a world that is starting.
func (d Dir) MakeForWorld(log *slog.Logger) error {
	if !d.HasDatabase() {
		d.ForgetWorldID()
	}
	return d.Make(log)
}

// NeedDatabase returns an error for the operator if the folder has no database.
func (d Dir) NeedDatabase() error {
	if _, err := os.Stat(string(d.Database())); err != nil {
		return fmt.Errorf("%w; name the server's data folder with --data", err)
	}
	return nil
}

// HasDatabase reports whether anything, even a broken link, has the database's name.
func (d Dir) HasDatabase() bool {
	_, err := os.Lstat(string(d.Database()))
	return err == nil
}

// GiveDatabaseToOwner keeps a database that root has made usable by the folder's owner.
func (d Dir) GiveDatabaseToOwner() error {
	info, err := os.Stat(string(d))
	if err != nil || os.Geteuid() != 0 {
		return err
	}
	owner := info.Sys().(*syscall.Stat_t)
	return os.Lchown(string(d.Database()), int(owner.Uid), int(owner.Gid))
}

func (d Dir) worldIDPath() string { return d.Path("world.id") }

// WorldID returns the text by which gateways tell this world from another. It
// makes one if there is none.
func (d Dir) WorldID() (string, error) {
	data, err := os.ReadFile(d.worldIDPath())
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		data = []byte(rand.Text() + "\n")
		err = os.WriteFile(d.worldIDPath(), data, 0o600)
	}
	return string(data), err
}

// ForgetWorldID voids the login tickets that gateways hold. A new or restored
// database could take them for other players' tickets.
func (d Dir) ForgetWorldID() { os.Remove(d.worldIDPath()) }
