package health

import (
	"fmt"
	"time"
)

// The alert rules in cmd/mudd/packaging/prometheus have the same thresholds.
const (
	// backupLateness is more than the wait for a server's first backup, and the time that one takes.
	backupLateness = 2 * time.Hour
	// spareBytes is what a disk should have free, beyond room for two copies of the database.
	spareBytes = 100 << 20
	// A certificate should have been renewed by when it has this long left, or a sixth of its life.
	renewalTime = 14 * 24 * time.Hour
)

// problems returns a sentence for each thing that the operator should see to, worst first.
func (s Status) problems(now time.Time) []string {
	problems := []string{}
	add := func(format string, args ...any) { problems = append(problems, fmt.Sprintf(format, args...)) }

	if s.Saving.Failing {
		add("the game cannot save: %s", s.Saving.Error)
	}
	if c := s.Certificate; c != nil {
		switch left := c.Expires.Sub(now); {
		case c.Expires.IsZero():
		case left <= 0:
			add("the certificate expired %s", moment(c.Expires))
		case left < min(renewalTime, c.Expires.Sub(c.Starts)/6):
			add("the certificate expires %s", moment(c.Expires))
		}
		if c.Failing {
			add("%s", c.Error)
		}
	}
	if b := s.Backup; b.Failing {
		add("backups are failing: %s", b.Error)
	} else if waited := s.sinceBackup(now); b.Every > 0 && waited > b.Every.Duration()+backupLateness {
		add("there has been no backup for %s", roughly(waited))
	}
	if c := s.BackupCommand; c != nil && c.Failing {
		add("backup-command is failing: %s", c.Error)
	}
	for _, w := range s.Webhooks {
		if w.Failing {
			add("the webhook %s is failing: %s", w.Name, w.Error)
		}
	}
	problems = append(problems, s.FTN.problems()...)
	for _, d := range s.Disks {
		if wanted := 2*uint64(s.Database) + spareBytes; d.Free < wanted {
			add("the disk of the %s folder has %s free, and should have %s", d.Folder, amount(d.Free), amount(wanted))
		}
	}
	return problems
}

func (s Status) sinceBackup(now time.Time) time.Duration {
	if s.Backup.LastSuccess.IsZero() {
		return s.Uptime.Duration()
	}
	return now.Sub(s.Backup.LastSuccess)
}
