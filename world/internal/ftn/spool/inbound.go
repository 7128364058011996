package spool

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
)

const (
	asideFolder  = "bad"
	reasonSuffix = ".why"
	maxFileBytes = 32 << 20
	// maxNameBytes leaves room for a number before a name, and reasonSuffix after it.
	maxNameBytes = 200
)

// ErrTooLarge is Read's error for a file that is never read.
var ErrTooLarge = fmt.Errorf("it is over %d MiB", maxFileBytes>>20)

// An Inbound is a folder in which the mailer leaves what it receives.
type Inbound struct{ tree }

// NewInbound touches nothing.
func NewInbound(folder string, fault Fault) Inbound { return Inbound{tree{folder, fault}} }

// A File is a packet or a bundle.
type File struct {
	Path     string
	Modified time.Time
}

// Waiting returns the packets and bundles, oldest first. Any other file is someone else's.
func (in Inbound) Waiting() ([]File, error) { return listMail(in.root) }

// Aside returns those that have been set aside.
func (in Inbound) Aside() ([]File, error) {
	files, err := listMail(in.aside())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return files, err
}

func (in Inbound) aside() string { return filepath.Join(in.root, asideFolder) }

func listMail(folder string) (files []File, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !packet.IsPacket(entry.Name()) && !packet.IsBundle(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil {
			files = append(files, File{filepath.Join(folder, entry.Name()), info.ModTime()})
		}
	}
	slices.SortFunc(files, func(a, b File) int { return cmp.Or(a.Modified.Compare(b.Modified), cmp.Compare(a.Path, b.Path)) })
	return files, err
}

// Read returns the file's bytes.
func (f File) Read() ([]byte, error) {
	file, err := os.OpenFile(f.Path, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(data) > maxFileBytes {
		return nil, ErrTooLarge
	}
	return data, err
}

// Remove deletes a file, and its reason if it had been set aside.
func (in Inbound) Remove(f File) error {
	if filepath.Dir(f.Path) == in.aside() {
		if err := in.remove(f.Path + reasonSuffix); err != nil {
			return err
		}
	}
	return in.remove(f.Path)
}

// SetAside moves a file to the folder "bad", with the reason beside it, and returns its new path.
// A file that is there already only gets the new reason.
func (in Inbound) SetAside(f File, reason string) (string, error) {
	if filepath.Dir(f.Path) == in.aside() {
		return f.Path, in.write(f.Path+reasonSuffix, []byte(reason))
	}
	if err := in.makeFolders(in.aside()); err != nil {
		return "", err
	}
	path, err := in.freePath(filepath.Base(f.Path))
	if err != nil {
		return "", err
	}
	if err := in.write(path+reasonSuffix, []byte(reason)); err != nil {
		return "", err
	}
	return path, in.rename(f.Path, path)
}

// freePath numbers a name if need be, as links use the same ones every week.
func (in Inbound) freePath(name string) (string, error) {
	name = name[max(len(name)-maxNameBytes, 0):]
	path := filepath.Join(in.aside(), name)
	for number := 2; ; number++ {
		if free, err := missing(path); free || err != nil {
			return path, err
		}
		path = filepath.Join(in.aside(), fmt.Sprint(number, "-", name))
	}
}
