package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/cmd/internal/health"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

const (
	// nameLayout is the time layout of a backup's name, in UTC.
	nameLayout = "world-20060102-150405.000.db"
	// retryTime is the longest wait for a server's first backup, or after a failure.
	retryTime = time.Hour
)

// A Schedule backs up a running world as the settings say.
type Schedule struct {
	settings.Backups
	data  datadir.Dir
	world *world.World
	log   *slog.Logger

	making sync.Mutex    // held while a backup is made
	made   chan struct{} // rings after each
	next   *time.Timer   // for the next; only run waits for it

	mutex  sync.Mutex // guards record, and is held while backups are removed
	record record
}

// NewSchedule returns a schedule that has not started.
func NewSchedule(w *world.World, s *settings.Settings, log *slog.Logger) *Schedule {
	sc := &Schedule{Backups: s.Backups, data: s.Data, world: w, log: log, made: make(chan struct{}, 1)}
	sc.Dir = absolute(cmp.Or(sc.Dir, s.Data.Backups()))
	sc.readRecord()
	sc.next = time.NewTimer(retryTime)
	return sc
}

// absolute is for a path that the command uses, as that runs in another folder.
func absolute(path string) string {
	full, _ := filepath.Abs(path) // it fails only if the working folder has gone
	return cmp.Or(full, path)
}

// Start runs the schedule until stop is called. That waits for a backup that has begun,
// but ends the command.
func (s *Schedule) Start() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	if s.Every > 0 {
		running.Go(func() { s.run(ctx) })
	}
	if len(s.Command) > 0 {
		running.Go(func() { s.runCommands(ctx) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

func (s *Schedule) run(ctx context.Context) {
	s.next.Reset(s.firstWait()) // here, so that a slow folder does not hold up the start
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.next.C:
			_, _ = s.BackUp() // the log and the record have the outcome
		}
	}
}

// firstWait counts from the last backup, so that restarts do not put the next one off.
func (s *Schedule) firstWait() time.Duration {
	switch last, _ := s.Status(); {
	case last.Failing: // the restart may be what mends it
		return 0
	case last.Kept == 0:
		return min(s.Every, retryTime)
	default:
		return min(s.Every, time.Until(last.LastSuccess.Add(s.Every)))
	}
}

// BackUp adds a backup, and only then removes the oldest. It returns the new file, even
// with an error from removing. The next is counted from now. Any goroutine may call it.
func (s *Schedule) BackUp() (file string, err error) {
	s.making.Lock()
	defer s.making.Unlock()
	s.mutex.Lock()
	s.record.Backup.Running = true
	s.mutex.Unlock()

	now := time.Now().UTC().Truncate(time.Millisecond)
	if err = os.MkdirAll(s.Dir, 0o700); err == nil {
		err = s.world.Backup(s.path(now))
	}
	s.update(func(r *record) {
		r.Backup.Running = false
		if err == nil {
			file = s.path(now)
			r.Backup.Note(now, file, nil)
			err = s.prune(now, r.Sending)
		}
		if err != nil {
			r.Backup.Note(time.Now().UTC(), "", err)
		}
	})
	if err != nil {
		s.log.Error("the scheduled backup failed", "error", err)
	}
	if file == "" {
		s.next.Reset(min(s.Every, retryTime))
		return "", err
	}
	s.next.Reset(s.Every)
	s.log.Info("backed up", "file", file)
	select {
	case s.made <- struct{}{}:
	default:
	}
	return file, err
}

// prune removes the backups that are too many, but for the one that the command has been given.
func (s *Schedule) prune(newest, inUse time.Time) error {
	all, err := s.list()
	for _, made := range surplus(slices.DeleteFunc(all, newest.Equal), newest, s.Keep, s.Every/2) {
		if made.Equal(inUse) {
			continue
		}
		if err := os.Remove(s.path(made)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("made a backup, but cannot remove an old one: %w", err)
		}
	}
	return err
}

// surplus returns those of the older backups that must go, to leave keep with the newest. Any
// that another followed within gap go first, so that a few made by hand do not push out the
// week's. Then the oldest go.
func surplus(older []time.Time, newest time.Time, keep int, gap time.Duration) []time.Time {
	var crowded, spaced []time.Time
	for i, made := range older {
		next := newest
		if i+1 < len(older) {
			next = older[i+1]
		}
		if next.Sub(made).Abs() < gap {
			crowded = append(crowded, made)
		} else {
			spaced = append(spaced, made)
		}
	}
	return append(crowded, spaced...)[:max(0, len(older)+1-keep)]
}

func (s *Schedule) path(made time.Time) string {
	return filepath.Join(s.Dir, made.Format(nameLayout))
}

// list returns when the backups were made, oldest first. It ignores other files.
func (s *Schedule) list() (times []time.Time, err error) {
	entries, err := os.ReadDir(s.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		if made, err := time.Parse(nameLayout, entry.Name()); err == nil {
			times = append(times, made)
		}
	}
	return times, err
}

// newest returns the latest of some times, or zero. It passes over those that are still
// to come, which a wrong clock has left.
func newest(times []time.Time) time.Time {
	for _, made := range slices.Backward(times) {
		if !made.After(time.Now()) {
			return made
		}
	}
	return time.Time{}
}

// Status says how the backups have gone, and the command if there is one. A folder or a
// program that is bound to fail shows at once, rather than at the next backup.
func (s *Schedule) Status() (backups health.Backups, command *health.Job) {
	s.mutex.Lock()
	r := s.record
	s.mutex.Unlock()

	all, err := s.list()
	backups = health.Backups{Job: r.Backup, Folder: s.Dir, Kept: len(all), Every: health.SecondsOf(max(s.Every, 0))}
	if made := newest(all); made.After(backups.LastSuccess) { // the record may have been lost
		backups.LastSuccess, backups.File = made, s.path(made)
	}
	takenAway := len(s.Command) > 0 && (r.Command.Running || !r.Sent.Before(backups.LastSuccess)) // the command may move it
	if err == nil && len(all) == 0 && !backups.LastSuccess.IsZero() && !takenAway {
		err = fmt.Errorf("they have all gone from %s", s.Dir)
	}
	if err != nil && s.Every > 0 && !backups.Failing {
		backups.Note(time.Now().UTC(), "", err)
	}
	if len(s.Command) == 0 {
		return backups, nil
	}
	if _, err := s.program(); err != nil {
		r.Command.Note(time.Now().UTC(), "", err)
	}
	return backups, &r.Command
}
