package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	tidyEvery = time.Hour
	// Deleted files stay for as long as the usual backups go back, so that restoring one finds them.
	deletedLife = 7 * 24 * time.Hour
	partialLife = 2 * 24 * time.Hour
	// Deleted files, and partial ones, may each take this share of TotalBytes besides.
	spareShare       = 10
	maxPartials      = 1000
	maxOwnersPartial = 3
	batchSize        = 500 // records in one transaction
)

// Tidy erases what uploads that never finished have left, and files that were deleted long enough ago.
func (s *Service) Tidy() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.tidy()
}

func (s *Service) tidy() error {
	return errors.Join(s.clearMarkers(), s.clearPartials(), s.clearDeleted())
}

func (s *Service) inUse(name string) bool {
	for _, u := range s.uploads {
		if u.partial == name || u.file.Blob == name {
			return true
		}
	}
	return false
}

// entries returns what is in one of the folders, which need not exist.
func (s *Service) entries(folder string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(s.path(folder, ""))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return entries, err
}

func (s *Service) erase(folder, name string) error {
	if err := os.Remove(s.path(folder, name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// clearMarkers settles the uploads that were cut off between their bytes and their listing.
func (s *Service) clearMarkers() error {
	markers, err := s.entries(markerFolder)
	if err != nil {
		return err
	}
	for _, marker := range markers {
		blob, known := marker.Name(), false
		if s.inUse(blob) {
			continue
		}
		err := s.host.Do(func(c *Catalog) error {
			known = c.get(blobPrefix+blob) != ""
			return nil
		})
		if err == nil && !known {
			err = s.erase(keptFolder, blob)
		}
		if err == nil {
			err = s.eraseMarker(blob)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) eraseMarker(blob string) error {
	if err := s.erase(markerFolder, blob); err != nil {
		return err
	}
	return store.SyncFolder(s.path(markerFolder, ""))
}

// clearPartials keeps the newest that fit the bounds. The very newest may be of any size.
func (s *Service) clearPartials() error {
	entries, err := s.entries(partialFolder)
	var partials []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && !s.inUse(entry.Name()) {
			partials = append(partials, info)
		}
	}
	slices.SortFunc(partials, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	kept, bytes, byOwner := 0, int64(0), map[string]int{}
	for _, p := range partials {
		owner, _, _ := strings.Cut(p.Name(), "-")
		fits := kept == 0 || kept < maxPartials && bytes+p.Size() <= s.cfg.TotalBytes/spareShare
		if fits && byOwner[owner] < maxOwnersPartial && time.Since(p.ModTime()) < partialLife {
			kept, bytes = kept+1, bytes+p.Size()
			byOwner[owner]++
		} else {
			err = errors.Join(err, s.erase(partialFolder, p.Name()))
		}
	}
	return err
}

// clearDeleted erases the bytes of deleted files, oldest first, while they are too old or too many.
func (s *Service) clearDeleted() error {
	for {
		var due []store.Record
		err := s.host.Do(func(c *Catalog) error {
			due = s.dueForErasing(c)
			return nil
		})
		if err != nil || len(due) == 0 {
			return err
		}
		for _, r := range due {
			if _, blob, _ := strings.Cut(r.Key, "\x00"); blobName.MatchString(blob) {
				if err := s.erase(keptFolder, blob); err != nil {
					return err
				}
			}
		}
		err = s.host.Do(func(c *Catalog) error {
			for _, r := range due {
				_, blob, _ := strings.Cut(r.Key, "\x00")
				c.Store.Delete(deletedPrefix + r.Key)
				c.Store.Delete(blobPrefix + blob)
				c.count(deletedAccount, deletedSize(r), -1)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
}

func deletedSize(r store.Record) int64 {
	size, _ := strconv.ParseInt(r.Value, 10, 64) // a damaged one counts as the least
	return max(size, leastCharge)
}

func (s *Service) dueForErasing(c *Catalog) (due []store.Record) {
	excess := c.usage(deletedAccount).Bytes - s.cfg.TotalBytes/spareShare
	for _, r := range c.scan(store.Range{Prefix: deletedPrefix, Limit: batchSize}) {
		if excess <= 0 && r.Key > numberKey(int(c.Now.Add(-deletedLife).Unix())) {
			break
		}
		due, excess = append(due, r), excess-deletedSize(r)
	}
	return due
}

// Check compares the listings with the folder, and describes each difference. It changes nothing.
func (s *Service) Check() (listed Usage, problems []string, err error) {
	for last := 0; ; {
		var batch []*File
		if err := s.host.Do(func(c *Catalog) error {
			for _, r := range c.scan(store.Range{Prefix: filePrefix, From: numberKey(last + 1), Limit: batchSize, KeysOnly: true}) {
				last = toNumber(r.Key)
				batch = append(batch, c.Get(last))
			}
			return nil
		}); err != nil {
			return listed, nil, err
		}
		if len(batch) == 0 {
			break
		}
		for _, f := range slices.DeleteFunc(batch, func(f *File) bool { return f == nil }) {
			listed.Files, listed.Bytes = listed.Files+1, listed.Bytes+f.Size
			if info, err := os.Stat(s.path(keptFolder, f.Blob)); err != nil || info.Size() != f.Size {
				problems = append(problems, fmt.Sprintf("missing: file %d, %s in %s, needs %d bytes at %s",
					f.Number, f.Name, f.Area, f.Size, s.path(keptFolder, f.Blob)))
			}
		}
	}
	unlisted, err := s.unlisted()
	return listed, append(problems, unlisted...), err
}

func (s *Service) unlisted() (problems []string, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	entries, err := s.entries(keptFolder)
	for batch := range slices.Chunk(entries, batchSize) {
		if err := s.host.Do(func(c *Catalog) error {
			for _, entry := range batch {
				if c.get(blobPrefix+entry.Name()) == "" && !s.inUse(entry.Name()) {
					problems = append(problems, "unlisted: "+s.path(keptFolder, entry.Name()))
				}
			}
			return nil
		}); err != nil {
			return nil, err
		}
	}
	return problems, err
}
