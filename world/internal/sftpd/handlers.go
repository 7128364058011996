package sftpd

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"

	"github.com/pkg/sftp"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/mount"
)

// handlers are what pkg/sftp calls.
type handlers struct{ *connection }

// nameOf takes a path that pkg/sftp has made clean and absolute.
func nameOf(path string) string { return strings.TrimPrefix(path, "/") }

// A statusError has its own words, and a code that pkg/sftp knows.
type statusError struct {
	message string
	code    error
}

func (e statusError) Error() string { return e.message }
func (e statusError) Unwrap() error { return e.code }

func withStatus(err error) error {
	var code error = sftp.ErrSSHFxFailure
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return err
	case errors.Is(err, fs.ErrNotExist):
		code = sftp.ErrSSHFxNoSuchFile
	case errors.Is(err, fs.ErrPermission):
		code = sftp.ErrSSHFxPermissionDenied
	case errors.Is(err, errors.ErrUnsupported):
		code = sftp.ErrSSHFxOpUnsupported
	}
	return statusError{markup.WithoutControls(strings.ReplaceAll(err.Error(), "\n", " ")), code}
}

var errLinks = fmt.Errorf("a game has no links: %w", errors.ErrUnsupported)

func (h handlers) Fileread(r *sftp.Request) (io.ReaderAt, error)  { return h.OpenFile(r) }
func (h handlers) Filewrite(r *sftp.Request) (io.WriterAt, error) { return h.OpenFile(r) }

func (h handlers) OpenFile(r *sftp.Request) (sftp.WriterAtReaderAt, error) {
	p, f := r.Pflags(), &file{connection: h.connection}
	flags := mount.Flags{Write: r.Method != "Get", Append: p.Append, Create: p.Creat, Exclusive: p.Excl, Truncate: p.Trunc}
	if err := h.do(func() (err error) {
		f.file, err = h.mount.Open(nameOf(r.Filepath), flags)
		return err
	}); err != nil {
		return nil, err
	}
	h.opened = f
	return f, nil
}

func (h handlers) Filecmd(r *sftp.Request) error {
	name := nameOf(r.Filepath)
	switch r.Method {
	case "Rename":
		return h.rename(r, false)
	case "Setstat":
		return h.load(func() func() { return func() {} }, func() error { return h.setAttributes(r) })
	case "Remove":
		return h.do(func() error { return h.mount.Remove(name) })
	case "Mkdir":
		return h.do(func() error { return h.mount.Mkdir(name) })
	case "Rmdir":
		return h.do(func() error { return h.mount.Rmdir(name) })
	}
	return withStatus(errLinks)
}

func (h handlers) PosixRename(r *sftp.Request) error { return h.rename(r, true) }

func (h handlers) rename(r *sftp.Request, replace bool) error {
	from, to := nameOf(r.Filepath), nameOf(r.Target)
	return h.load(func() func() { return h.mount.PrepareRename(from, to) }, func() error { return h.mount.Rename(from, to, replace) })
}

// setAttributes sets a size and a time. A game's files have no owners or modes, so those are ignored.
func (h handlers) setAttributes(r *sftp.Request) (err error) {
	name, has, attributes := nameOf(r.Filepath), r.AttrFlags(), r.Attributes()
	if attributes == nil {
		return errors.New("the attributes are malformed")
	}
	truncate := func(size int64) error { return h.mount.Truncate(name, size) }
	setTime := func(time int64) error { return h.mount.SetTime(name, time) }
	if f := h.request.file; f != nil {
		truncate, setTime = f.file.Truncate, f.file.SetTime
	} else {
		_, err = h.mount.Stat(name)
	}
	if err == nil && has.Size {
		err = truncate(int64(min(attributes.Size, math.MaxInt32)))
	}
	if err == nil && has.Acmodtime {
		err = setTime(int64(attributes.Mtime))
	}
	return err
}

func (h handlers) StatVFS(*sftp.Request) (*sftp.StatVFS, error) {
	const block, longestName, noSetUID = 1024, 200, 2
	var room mount.Room
	err := h.do(func() (err error) {
		room, err = h.mount.Room()
		return err
	})
	blocks, files := uint64(room.FreeBytes/block), uint64(room.FreeFiles)
	return &sftp.StatVFS{Bsize: block, Frsize: block, Blocks: uint64(room.Bytes / block), Bfree: blocks, Bavail: blocks,
		Files: uint64(room.Files), Ffree: files, Favail: files, Flag: noSetUID, Namemax: longestName}, err
}

func (h handlers) Filelist(r *sftp.Request) (sftp.ListerAt, error) {
	list := make(listing, 1)
	err := h.do(func() (err error) {
		switch {
		case r.Method == "Readlink":
			err = errLinks
		case r.Method == "List":
			list, err = h.mount.List(nameOf(r.Filepath))
		case h.request.file != nil:
			list[0] = h.request.file.file.Stat()
		default:
			list[0], err = h.mount.Stat(nameOf(r.Filepath))
		}
		return err
	})
	return list, err
}

type listing []fs.FileInfo

func (l listing) ListAt(page []fs.FileInfo, offset int64) (int, error) {
	if offset >= int64(len(l)) {
		return 0, io.EOF
	}
	return copy(page, l[offset:]), nil
}

// A file is an open one, for pkg/sftp.
type file struct {
	*connection
	file   *mount.File
	cutOff bool
}

var errWrongWay = errors.New("the file is not open for that")

func (f *file) ReadAt(p []byte, offset int64) (n int, err error) {
	if f.request.kind != readPacket {
		return 0, errWrongWay
	}
	err = f.do(func() (err error) {
		n, err = f.file.ReadAt(p, offset)
		return err
	})
	return n, err
}

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	if f.request.kind != writePacket { // pkg/sftp turns a read into a write of zeros, if that is all the handle is for
		return 0, errWrongWay
	}
	err = f.do(func() (err error) {
		n, err = f.file.WriteAt(p, offset)
		return err
	})
	return n, err
}

func (f *file) sync() error { return f.load(f.file.Prepare, f.file.Sync) }

// TransferError is told that the session has ended with the file open. Close follows.
func (f *file) TransferError(error) { f.cutOff = true }

func (f *file) Close() error {
	if f.cutOff {
		return nil
	}
	return f.load(f.file.Prepare, f.file.Close)
}
