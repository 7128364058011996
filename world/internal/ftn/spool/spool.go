// Package spool works in the folders that are shared with a mailer such as binkd: an inbound,
// and an outbound in the style of BinkleyTerm (FTS-5005).
//
// Every change is synced before its method returns, and every method can be repeated after a
// crash or an error. What it makes gets the group and permissions of the folder that the
// operator made, whatever the umask, since the mailer is usually another user.
package spool

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// A Fault is called before each change to a folder, and can fail it. It is for tests, and may be nil.
type Fault func(step string) error

// A tree is a folder of the operator's, and all that is made beside or below it.
type tree struct {
	root  string
	fault Fault
}

func (t tree) do(step string, change func() error) error {
	if t.fault != nil {
		if err := t.fault(step); err != nil {
			return err
		}
	}
	return change()
}

// share gives a path the root's group, and those of its permissions that are in mask. That fails
// where the path is another user's, or the file system has no such things, and is then not needed.
func (t tree) share(path string, mask fs.FileMode) {
	root, err := os.Stat(t.root)
	if err != nil {
		return
	}
	if stat, ok := root.Sys().(*syscall.Stat_t); ok {
		_ = os.Chown(path, -1, int(stat.Gid))
	}
	if info, err := os.Stat(path); err == nil && info.Mode().Perm() != root.Mode().Perm()&mask {
		_ = os.Chmod(path, root.Mode().Perm()&mask)
	}
}

// makeFolders makes each folder in turn. It never makes the root, whose absence is a mistake or a missing disk.
func (t tree) makeFolders(folders ...string) error {
	if _, err := os.Stat(t.root); err != nil {
		return err
	}
	for _, folder := range folders {
		if folder == t.root {
			continue
		}
		err := t.do("mkdir", func() error { return os.Mkdir(folder, 0o700) })
		if err == nil {
			err = t.sync(filepath.Dir(folder))
		}
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
		t.share(folder, 0o777)
	}
	return nil
}

// write makes a new file, in place of any of that name. A crash can leave part of it.
func (t tree) write(path string, data []byte) error {
	if err := t.remove(path); err != nil {
		return err
	}
	var file *os.File
	err := t.do("create", func() (err error) {
		file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		return err
	})
	if err != nil {
		return err
	}
	t.share(path, 0o666)
	err = t.do("write", func() error {
		_, err := file.Write(data)
		return err
	})
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return t.sync(filepath.Dir(path))
}

func (t tree) rename(from, to string) error {
	if err := t.do("rename", func() error { return os.Rename(from, to) }); err != nil {
		return err
	}
	return t.sync(filepath.Dir(to))
}

// remove does nothing if there is no such file.
func (t tree) remove(path string) error {
	if gone, err := missing(path); gone || err != nil {
		return err
	}
	if err := t.do("remove", func() error { return os.Remove(path) }); err != nil {
		return err
	}
	return t.sync(filepath.Dir(path))
}

func (t tree) sync(folder string) error {
	return t.do("sync", func() error {
		dir, err := os.Open(folder)
		if err != nil {
			return err
		}
		defer dir.Close()
		return dir.Sync()
	})
}

func missing(path string) (bool, error) {
	_, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return true, nil
	}
	return false, err
}
