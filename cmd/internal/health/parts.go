package health

import (
	"fmt"
	"path/filepath"
	"syscall"
	"time"

	"github.com/mudd/mudd/cmd/internal/countdown"
	"github.com/mudd/mudd/netcore/secure"
	"github.com/mudd/mudd/world"
)

// Saving says whether the database can be written.
type Saving struct {
	Failing bool   `json:"failing" metric:"disk_failing" help:"1 while the database cannot be written."`
	Error   string `json:"error,omitempty"`
}

func (s Saving) String() string {
	if s.Failing {
		return "FAILING: " + s.Error
	}
	return "working"
}

// Linked is a gateway, as its world sees it.
type Linked struct {
	Name     string `json:"name" label:"gateway"`
	Sessions int    `json:"sessions" metric:"sessions" help:"Sessions on each gateway."`
}

func (l Linked) String() string { return fmt.Sprint(l.Sessions, " sessions") }

// A Countdown is a stop or a restart that players have been warned of.
type Countdown struct {
	At      time.Time `json:"at"`
	Restart bool      `json:"restart"`
	Reason  string    `json:"reason"`
}

func (c Countdown) String() string { return countdown.Describe(world.Downtime(c)) }

// A Job is the record of something that is done again and again.
type Job struct {
	LastSuccess time.Time `json:"last_success,omitzero" metric:"last_success_timestamp_seconds" help:"when the last good one was, or 0."`
	File        string    `json:"file,omitempty"` // of that
	LastFailure time.Time `json:"last_failure,omitzero" metric:"last_failure_timestamp_seconds" help:"when the last failure was, or 0."`
	Error       string    `json:"error,omitempty"` // of that
	Failing     bool      `json:"failing" metric:"failing" help:"1 from a failure until the next success."`
	Running     bool      `json:"running"`
}

// Note records the outcome of working on a file.
func (j *Job) Note(when time.Time, file string, err error) {
	j.Failing = err != nil
	if j.Failing {
		j.LastFailure, j.Error = when, err.Error()
	} else {
		j.LastSuccess, j.File = when, file
	}
}

func (j Job) String() string {
	text := "none yet"
	if !j.LastSuccess.IsZero() {
		text = moment(j.LastSuccess) + ", " + filepath.Base(j.File)
	}
	if j.Running {
		text += "; running now"
	}
	switch {
	case j.Failing: // its cause is among the problems
		text += "; FAILING"
	case !j.LastFailure.IsZero():
		text += fmt.Sprintf("; last failed %s: %s", moment(j.LastFailure), j.Error)
	}
	return text
}

// Backups is the Job of making backups.
type Backups struct {
	Job
	Folder string  `json:"folder"`
	Kept   int     `json:"kept" metric:"files" help:"how many are in their folder."`
	Every  Seconds `json:"every_seconds" metric:"interval_seconds" help:"the time between them, or 0 if they are off."`
}

func (b Backups) String() string {
	if b.Every <= 0 {
		return fmt.Sprintf("%s; %d kept, and backup-every is 0", b.Job, b.Kept)
	}
	return fmt.Sprintf("%s; %d kept", b.Job, b.Kept)
}

// A Certificate is the one for TLS and HTTPS. Its times are zero until there is one.
type Certificate struct {
	Starts  time.Time `json:"starts,omitzero" metric:"start_timestamp_seconds" help:"When the certificate became valid, or 0."`
	Expires time.Time `json:"expires,omitzero" metric:"expiry_timestamp_seconds" help:"When the certificate ends, or 0."`
	Failing bool      `json:"failing" metric:"failing" help:"1 while a certificate cannot be got, renewed or read."`
	Error   string    `json:"error,omitempty"`
}

func certificateOf(cert *secure.Certificate) *Certificate {
	if cert == nil {
		return nil
	}
	leaf, trouble := cert.Status()
	c := &Certificate{Failing: trouble != nil, Error: textOf(trouble)}
	if leaf != nil {
		c.Starts, c.Expires = leaf.NotBefore, leaf.NotAfter
	}
	return c
}

func (c Certificate) String() string {
	text := "none yet"
	if !c.Expires.IsZero() {
		text = "until " + moment(c.Expires)
	}
	if c.Failing {
		text += "; FAILING"
	}
	return text
}

// A Disk is the file system that holds one of the server's folders.
type Disk struct {
	Folder string `json:"folder" label:"folder"`
	Path   string `json:"path"`
	Free   uint64 `json:"free_bytes" metric:"free_bytes" help:"The room that is left on the disk of each folder."`
	Size   uint64 `json:"size_bytes" metric:"size_bytes" help:"The size of the disk of each folder."`
}

// disksOf fills in the sizes, and leaves out any disk that tells none. A folder that is
// not made yet will be on the disk of the one above it.
func disksOf(folders ...Disk) []Disk {
	disks := []Disk{}
	for _, d := range folders {
		var fs syscall.Statfs_t
		path := d.Path
		for syscall.Statfs(path, &fs) != nil && path != filepath.Dir(path) {
			path = filepath.Dir(path)
		}
		d.Free, d.Size = uint64(fs.Bavail)*uint64(fs.Bsize), fs.Blocks*uint64(fs.Bsize) //nolint:unconvert // it is signed on FreeBSD
		if d.Size > 0 {
			disks = append(disks, d)
		}
	}
	return disks
}

func (d Disk) String() string { return amount(d.Free) + " free of " + amount(d.Size) }
