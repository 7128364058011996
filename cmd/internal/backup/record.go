package backup

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/mudd/mudd/cmd/internal/health"
)

// A record is what a schedule remembers from one run of the server to the next. It is not
// in the database, which a restore takes back, nor among the backups, whose folder may be
// what fails. Losing it costs only one more run of the command.
type record struct {
	Backup  health.Job `json:"backup"`
	Command health.Job `json:"command"`
	// These are the times in the names of backups.
	Sent    time.Time `json:"sent,omitzero"`    // the last on which the command succeeded
	Sending time.Time `json:"sending,omitzero"` // the one that it has, even if the server was killed
}

func (s *Schedule) readRecord() {
	var r record
	text, err := os.ReadFile(s.data.BackupRecord())
	if err == nil {
		err = json.Unmarshal(text, &r)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.log.Warn("cannot read how earlier backups went", "file", s.data.BackupRecord(), "error", err)
	}
	if err != nil || r.Backup.LastSuccess.After(time.Now()) { // the clock was wrong
		return
	}
	r.Backup.Running, r.Command.Running = false, false
	r.Backup.Failing = r.Backup.Failing && s.Every > 0
	if len(s.Command) == 0 {
		r = record{Backup: r.Backup}
	}
	s.record = r
}

// update changes the record, and stores it if it can.
func (s *Schedule) update(change func(*record)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change(&s.record)
	text, _ := json.Marshal(s.record) // it holds only text and recent times
	draft := s.data.NewTempPath()
	defer os.Remove(draft)
	err := os.WriteFile(draft, text, 0o600)
	if err == nil {
		err = os.Rename(draft, s.data.BackupRecord())
	}
	if err != nil {
		s.log.Warn("cannot store how the backup went", "error", err)
	}
}
