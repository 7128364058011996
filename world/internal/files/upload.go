package files

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/zmodem"
)

const (
	maxUploads = 32 // at once
	// An upload is synced every syncBytes, so that no sync of the database waits behind a large one.
	syncBytes = 8 << 20
)

// Terms say who uploads, where to, and within which of the game's limits.
type Terms struct {
	Area             string
	Owner, OwnerName string // empty for the operator, whom only the room on the disk limits
	Payer            string // the player whose quota and turn it takes, if not the owner
	Pending          bool
	FileBytes        int64 // 0 is no limit of the game's
	Quota            int64 // on all the payer's files; 0 is none
}

func (t Terms) payer() string { return cmp.Or(t.Payer, t.Owner) }

// An Upload is a file on its way in. It is a [zmodem.Sink].
type Upload struct {
	service   *Service
	terms     Terms
	file      File
	partial   string // its name in partialFolder
	resumable bool

	limit    int64
	past     Refusal // what it is to write more
	written  atomic.Int64
	unsynced int
	disk     *os.File
	buffer   *bufio.Writer
}

// room returns how large a new file may be as far as the listings go, and the refusal for a larger.
func (s *Service) room(c *Catalog, t Terms, name string, promised int64) (int64, Refusal) {
	if c.Find(t.Area, name) != nil {
		return 0, Exists
	}
	most, past := s.cfg.TotalBytes-c.usage(allAccount).Bytes-promised, Full
	if left := t.Quota - c.OwnerUsage(t.payer()).Bytes; t.Quota > 0 && left <= most {
		most, past = left, OverUsed
	}
	if most < leastCharge {
		return 0, past
	}
	if largest := s.largest(t); largest <= most {
		return largest, TooLarge
	}
	return most, past
}

func (s *Service) largest(t Terms) int64 {
	switch {
	case t.Owner == "":
		return zmodem.MaxSize
	case t.FileBytes > 0:
		return min(t.FileBytes, s.cfg.FileBytes)
	}
	return s.cfg.FileBytes
}

// spare returns how many more bytes the disk can take, and still have FreeBytes.
func (s *Service) spare() (int64, error) {
	var disk unix.Statfs_t
	err := unix.Statfs(s.cfg.Dir, &disk)
	return int64(disk.Bavail)*int64(disk.Bsize) - s.cfg.FreeBytes, err //nolint:unconvert // the types differ between systems
}

// Begin makes room for a file, or returns a [Refusal]. If exact is set, size is the file's own, and
// an upload that is cut off can be resumed by the same payer. If not, size is at least the file's.
func (s *Service) Begin(t Terms, name string, size int64, exact bool) (*Upload, error) {
	u := &Upload{service: s, terms: t, resumable: exact && t.Owner != ""}
	u.file = File{Area: t.Area, Name: CleanName(name), Owner: t.Owner, OwnerName: t.OwnerName, Payer: t.Payer,
		Pending: t.Pending, Blob: rand.Text()[:26]}
	switch {
	case u.file.Name == "":
		return nil, BadName
	case size == 0:
		return nil, Empty
	}
	payer, which := sha256.Sum256([]byte(t.payer())), sha256.Sum256(fmt.Append(nil, u.file.Name, "/", size, exact))
	u.partial = fmt.Sprintf("%x-%x", payer[:16], which[:16])

	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.uploads[t.payer()] != nil || len(s.uploads) >= maxUploads {
		return nil, Busy
	}
	s.uploads[t.payer()] = u
	err := u.reserve(size, exact)
	if err == nil {
		err = u.open()
	}
	if err != nil {
		delete(s.uploads, t.payer())
		return nil, err
	}
	return u, nil
}

// reserve sets the upload's limit. The caller holds the mutex.
func (u *Upload) reserve(size int64, exact bool) error {
	s := u.service
	if err := s.makeFolders(); err != nil {
		return err
	}
	if err := s.tidy(); err != nil {
		return err
	}
	spare, err := s.spare()
	if err != nil {
		return err
	}
	promised := int64(0)
	for _, other := range s.uploads {
		promised += other.limit
		spare -= max(other.limit-other.written.Load(), 0)
	}
	if info, err := os.Stat(s.path(partialFolder, u.partial)); err == nil {
		spare += info.Size()
	}
	var most int64
	if err := s.host.Do(func(c *Catalog) error {
		most, u.past = s.room(c, u.terms, u.file.Name, promised)
		return nil
	}); err != nil {
		return err
	}
	if most > 0 && spare < min(most, size) {
		most, u.past = spare, Full
	}
	switch {
	case most <= 0 || exact && size > most:
		return u.past
	case size < most:
		most, u.past = size, TooLarge
	}
	u.limit = most
	return nil
}

func (s *Service) makeFolders() error {
	if _, err := os.Stat(s.path(keptFolder, "")); err == nil {
		return errors.Join(os.MkdirAll(s.path(partialFolder, ""), 0o700), os.MkdirAll(s.path(markerFolder, ""), 0o700))
	}
	for _, folder := range []string{partialFolder, markerFolder, keptFolder} {
		if err := os.MkdirAll(s.path(folder, ""), 0o700); err != nil {
			return err
		}
	}
	return errors.Join(store.SyncFolder(s.cfg.Dir), store.SyncFolder(filepath.Dir(filepath.Clean(s.cfg.Dir))))
}

func (u *Upload) open() (err error) {
	flags := os.O_RDWR | os.O_CREATE | os.O_APPEND
	if !u.resumable {
		flags |= os.O_TRUNC
	}
	u.disk, err = os.OpenFile(u.service.path(partialFolder, u.partial), flags, 0o600)
	u.buffer = bufio.NewWriterSize(u.disk, 64<<10)
	return err
}

// Kept returns the length and CRC-32 of what an earlier try left. Call it, or Restart, before Write.
func (u *Upload) Kept() (int64, uint32, error) {
	sum := crc32.NewIEEE()
	kept, err := io.Copy(sum, io.NewSectionReader(u.disk, 0, u.limit))
	u.written.Store(kept)
	return kept, sum.Sum32(), err
}

// Restart drops what an earlier try left.
func (u *Upload) Restart() error {
	u.written.Store(0)
	return u.disk.Truncate(0)
}

func (u *Upload) Write(data []byte) (int, error) {
	if u.written.Add(int64(len(data))) > u.limit {
		u.resumable = false
		return 0, u.past
	}
	if u.unsynced += len(data); u.unsynced >= syncBytes {
		if err := u.sync(); err != nil {
			return 0, err
		}
		if spare, err := u.service.spare(); err == nil && spare < 0 { // something else is filling the disk
			u.resumable = false
			return 0, Full
		}
	}
	return u.buffer.Write(data)
}

func (u *Upload) sync() error {
	u.unsynced = 0
	if err := u.buffer.Flush(); err != nil {
		return err
	}
	return u.disk.Sync()
}

// Finish lists the file, and returns once nothing but deleting it can take that back.
func (u *Upload) Finish() error {
	s, f := u.service, &u.file
	if f.Size = u.written.Load(); f.Size == 0 {
		return Empty
	}
	if err := u.land(); err != nil {
		return err
	}
	if f.Description == "" {
		f.Description = readDIZ(u.disk, f.Size)
	}
	// After any failure from here on, the marker has Tidy settle it.
	if err := s.host.Do(func(c *Catalog) error {
		if most, past := s.room(c, u.terms, f.Name, 0); f.Size > most {
			return past
		}
		c.add(f)
		return nil
	}); err != nil {
		return err
	}
	if err := s.eraseMarker(f.Blob); err != nil {
		return err
	}
	if f.Owner != "" {
		s.host.Uploaded(f)
	}
	return nil
}

// land puts the bytes, synced, under their last name, and beside them a marker.
func (u *Upload) land() error {
	s, blob := u.service, u.file.Blob
	if err := u.sync(); err != nil {
		return err
	}
	if err := os.WriteFile(s.path(markerFolder, blob), nil, 0o600); err != nil {
		return err
	}
	if err := store.SyncFolder(s.path(markerFolder, "")); err != nil {
		return err
	}
	if err := os.Rename(u.disk.Name(), s.path(keptFolder, blob)); err != nil {
		return err
	}
	// A crash must not leave both names, or a resumed upload would write into a listed file.
	return errors.Join(store.SyncFolder(s.path(keptFolder, "")), store.SyncFolder(s.path(partialFolder, "")))
}

// Close gives up the room, and keeps what can be resumed.
func (u *Upload) Close() {
	s := u.service
	keep := u.buffer.Flush() == nil && u.resumable
	if info, err := u.disk.Stat(); err != nil || info.Size() == 0 {
		keep = false
	}
	u.disk.Close()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.uploads, u.terms.payer())
	if !keep {
		_ = s.erase(partialFolder, u.partial) // or else Tidy does
	}
	_ = s.clearPartials() // the same
	s.watch()
}

// Add lists a file that comes whole from a reader. With no description, it has its FILE_ID.DIZ.
func (s *Service) Add(t Terms, name string, size int64, exact bool, description string, from io.Reader) (*File, error) {
	u, err := s.Begin(t, name, size, exact)
	if err != nil {
		return nil, err
	}
	defer u.Close()
	u.file.Description, u.resumable = CleanDescription(description), false
	if err := u.Restart(); err != nil {
		return nil, err
	}
	if _, err := io.Copy(u, from); err != nil {
		return nil, err
	}
	if err := u.Finish(); err != nil {
		return nil, err
	}
	return &u.file, nil
}
