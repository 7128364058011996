// Package files keeps the files of a BBS's file areas: listings in the store, and bytes in a
// folder. It knows no roles and no sentences, which are the scripts'.
//
// A [Catalog] works in the game's transaction. All that touches the folder is the [Service]'s,
// and runs on other goroutines.
//
// Invariants:
//   - A listing commits only once its bytes are synced under their last name, which is random.
//   - Bytes are erased only on evidence: a durable record that their listing was removed, or a
//     marker that shows that their upload never finished. Having no listing is not evidence,
//     as the database may be an older backup.
//   - An upload succeeds only once its listing is durable, and its marker is gone for good.
package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"

	"github.com/mudd/mudd/world/internal/zmodem"
)

// The folders inside Config.Dir.
const (
	keptFolder    = "kept"
	partialFolder = "partial"
	markerFolder  = "landing"
)

// Config is what the operator chooses. world.FileConfig documents it.
type Config struct {
	Dir                              string
	TotalBytes, FileBytes, FreeBytes int64
}

// The defaults for a Config.
const (
	DefaultTotalBytes = 10_000_000_000
	DefaultFileBytes  = 1_000_000_000
	DefaultFreeBytes  = 1_000_000_000
)

// A Host is the game that a Service is part of.
type Host struct {
	// Do runs change as a transaction, and returns once what that read and wrote is durable.
	// After an error that is not change's own, it may or may not have taken effect.
	Do func(change func(*Catalog) error) error
	// Uploaded is told of each player's file, once that is saved.
	Uploaded func(*File)
	Context  context.Context // ends when the game does
	Log      *slog.Logger
	WebURL   string // ending in "/", or ""
}

// A Refusal says why a file was not taken. Its text is what scripts get.
type Refusal string

// The refusals.
const (
	BadName  Refusal = "name"
	Exists   Refusal = "exists"
	Empty    Refusal = "empty"
	TooLarge Refusal = "large"
	OverUsed Refusal = "quota"
	Full     Refusal = "full"
	Busy     Refusal = "busy"
	Missing  Refusal = "missing" // for a download: the folder lacks its bytes
)

func (r Refusal) Error() string {
	return map[Refusal]string{
		BadName: "its name has no letter or digit", Exists: "the area has a file of that name", Empty: "it is empty",
		TooLarge: "it is larger than one file may be", OverUsed: "it would take you over your quota",
		Full: "the server has no room for it", Busy: "another upload is under way; try again when that has ended",
		Missing: "its bytes are missing from the server",
	}[r]
}

// A Service moves files in and out. Its methods may wait for the game and the disk, so they
// must not be called on the game's goroutine; but those of Links may.
type Service struct {
	Links Links

	cfg      Config
	host     Host
	watching sync.Once

	mutex   sync.Mutex         // is held while room is reckoned or made
	uploads map[string]*Upload // that are under way, by payer
}

// New returns a Service, which touches nothing until it is used.
func New(cfg Config, host Host) *Service {
	cfg.TotalBytes = cmp.Or(cfg.TotalBytes, DefaultTotalBytes)
	cfg.FileBytes = min(cmp.Or(cfg.FileBytes, DefaultFileBytes), zmodem.MaxSize)
	cfg.FreeBytes = cmp.Or(cfg.FreeBytes, DefaultFreeBytes)
	s := &Service{cfg: cfg, host: host, uploads: map[string]*Upload{}}
	s.Links.base = host.WebURL
	return s
}

// FileBytes returns the operator's limit on one upload.
func (s *Service) FileBytes() int64 { return s.cfg.FileBytes }

func (s *Service) path(folder, name string) string { return filepath.Join(s.cfg.Dir, folder, name) }

// blobName keeps a listing from an edited dump from naming a path.
var blobName = regexp.MustCompile(`^[A-Z2-7]{26}$`)

// open opens a file's bytes.
func (s *Service) open(f *File) (*os.File, error) {
	file, err := (*os.File)(nil), errors.New("its listing is damaged")
	if blobName.MatchString(f.Blob) {
		file, err = os.Open(s.path(keptFolder, f.Blob))
	}
	if err == nil {
		var info os.FileInfo
		if info, err = file.Stat(); err == nil && info.Size() != f.Size {
			err = fmt.Errorf("%s has %d bytes, not %d", file.Name(), info.Size(), f.Size)
		}
		if err == nil {
			return file, nil
		}
		file.Close()
	}
	s.host.Log.Error("a listed file cannot be read; see mudd files check", "area", f.Area, "name", f.Name, "error", err)
	return nil, Missing
}

// Start has the folder tidied now and then, if there is one. If not, the first upload starts that.
func (s *Service) Start() {
	if _, err := os.Stat(s.path(keptFolder, "")); err == nil {
		s.watch()
	}
}

func (s *Service) watch() {
	s.watching.Do(func() {
		go func() {
			for {
				if err := s.Tidy(); err != nil && s.host.Context.Err() == nil {
					s.host.Log.Warn("cannot tidy the folder of files", "error", err)
				}
				select {
				case <-time.After(tidyEvery):
				case <-s.host.Context.Done():
					return
				}
			}
		}()
	})
}
