package files

import (
	"errors"
	"math"
	"os"
	"time"

	"github.com/mudd/mudd/world/internal/zmodem"
)

// A Client is a player's program, at the far end of one transfer.
type Client interface {
	// Take gives it files, and returns for each that was dealt with whether it took it.
	Take(files []zmodem.File) ([]bool, error)
	// Give has it send files.
	Give(inbox zmodem.Inbox) error
}

// A Line is a session's bytes. Close follows Open, with the reason if the transfer failed.
type Line interface {
	zmodem.Line
	Open(farewell string) error
	Close(reason string)
}

// ErrNotBinary is Open's error for a connection that cannot carry every byte.
var ErrNotBinary = errors.New("the connection is not binary")

// OnLine returns the Client that speaks ZMODEM on a line.
func OnLine(line Line) Client { return lineClient{line} }

type lineClient struct{ line Line }

func (c lineClient) Take(files []zmodem.File) (taken []bool, err error) {
	if err = c.line.Open(zmodem.Cancel); err == nil {
		taken, err = zmodem.Send(c.line, zmodem.UsualPatience, files)
	}
	c.line.Close(reasonOf(err))
	return taken, err
}

func (c lineClient) Give(inbox zmodem.Inbox) error {
	err := c.line.Open(zmodem.Cancel)
	if err == nil {
		err = zmodem.Receive(c.line, zmodem.UsualPatience, inbox)
	}
	c.line.Close(reasonOf(err))
	return err
}

const failed = "failed"

// reasonOf returns the word that scripts get for an error, or "" for none.
func reasonOf(err error) string {
	var refusal Refusal
	switch {
	case err == nil:
		return ""
	case errors.As(err, &refusal):
		return string(refusal)
	case errors.Is(err, zmodem.ErrCancelled):
		return "cancelled"
	case errors.Is(err, zmodem.ErrSilent):
		return "silent"
	case errors.Is(err, zmodem.ErrStalled):
		return "stalled"
	case errors.Is(err, zmodem.ErrCommand), errors.Is(err, zmodem.ErrProtocol):
		return "garbled"
	case errors.Is(err, ErrNotBinary):
		return "unsupported"
	}
	return failed
}

// ErrHungUp is a Line's error once its session, or the game, has ended.
var ErrHungUp = errors.New("the session has ended")

// explain is reasonOf, and logs an error that is the server's own.
func (s *Service) explain(err error) string {
	reason := reasonOf(err)
	if reason == failed && !errors.Is(err, ErrHungUp) && s.host.Context.Err() == nil {
		s.host.Log.Error("a file transfer failed", "error", err)
	}
	return reason
}

// An Outcome is what became of one file: it was moved whole unless there is a Reason.
type Outcome struct {
	Name   string
	File   *File // nil for an upload that was not saved
	Reason string
}

// Download sends files. It returns the outcome of each that it got to, and why it stopped, if early.
func (s *Service) Download(client Client, listed []*File) (outcomes []Outcome, reason string) {
	var batch []zmodem.File
	var opened []*File
	shelf := &shelf{service: s}
	defer shelf.close()
	for _, f := range listed {
		data, err := s.open(f)
		if err != nil {
			outcomes = append(outcomes, Outcome{f.Name, f, reasonOf(err)})
			continue
		}
		data.Close()
		batch = append(batch, zmodem.File{Name: f.Name, Size: f.Size, Time: time.Unix(f.Time, 0), Data: shelved{shelf, f}})
		opened = append(opened, f)
	}
	if len(batch) == 0 {
		return outcomes, ""
	}
	taken, err := client.Take(batch)
	for i, f := range opened[:len(taken)] {
		if taken[i] {
			s.countDownload(f)
			outcomes = append(outcomes, Outcome{f.Name, f, ""})
		} else {
			outcomes = append(outcomes, Outcome{f.Name, f, "skipped"})
		}
	}
	return outcomes, s.explain(err)
}

// A shelf has one file of a batch open at a time, so that a download takes one descriptor.
type shelf struct {
	service *Service
	file    *File
	data    *os.File
}

func (s *shelf) close() {
	if s.data != nil {
		s.data.Close()
	}
	s.file, s.data = nil, nil
}

// A shelved file is opened when it is read.
type shelved struct {
	shelf *shelf
	file  *File
}

func (f shelved) ReadAt(into []byte, offset int64) (int, error) {
	s := f.shelf
	if s.file != f.file {
		s.close()
		data, err := s.service.open(f.file)
		if err != nil {
			return 0, err
		}
		s.file, s.data = f.file, data
	}
	return s.data.ReadAt(into, offset)
}

func (s *Service) countDownload(f *File) {
	_ = s.host.Do(func(c *Catalog) error { // the count is not worth failing for
		c.countDownload(f.Number)
		return nil
	})
}

// Upload takes files. Its results are as those of Download.
func (s *Service) Upload(client Client, terms Terms) (outcomes []Outcome, reason string) {
	err := client.Give(func(name string, size int64) zmodem.Sink {
		exact := size >= 0
		if !exact {
			size = math.MaxInt64
		}
		u, err := s.Begin(terms, name, size, exact)
		if err != nil {
			outcomes = append(outcomes, Outcome{Name: CleanName(name), Reason: s.explain(err)})
			return nil
		}
		return reported{u, &outcomes}
	})
	return outcomes, s.explain(err)
}

// A reported upload adds itself to some outcomes if it is saved.
type reported struct {
	*Upload
	outcomes *[]Outcome
}

func (r reported) Finish() error {
	err := r.Upload.Finish()
	if err == nil {
		*r.outcomes = append(*r.outcomes, Outcome{Name: r.file.Name, File: &r.file})
	}
	return err
}
