package store

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
)

// A part is one message of a stream of records. The first has only the format. The two
// ends may be of different releases, so fields may only be added.
type part struct {
	Format  int
	Records []Record
	End     bool
	Error   string // with End
}

// Send writes every durable record to out, for Receive. Any goroutine may call it, and
// out may be slow. A failure is also written to out, if that still works.
func (s *Store) Send(out io.Writer) error {
	encoder := gob.NewEncoder(out)
	var next part
	err := s.withSnapshot(func(sn *snapshot) error {
		if err := encoder.Encode(part{Format: sn.format}); err != nil {
			return err
		}
		size := 0
		return sn.Each(func(key, value string) error {
			next.Records = append(next.Records, Record{key, value})
			size += len(key) + len(value)
			if size < stepBytes/16 {
				return nil
			}
			err := encoder.Encode(next)
			next.Records, size = next.Records[:0], 0
			return err
		})
	})
	next.End = true
	if err != nil {
		next.Error = err.Error()
	}
	return errors.Join(err, encoder.Encode(next))
}

// A Stream is the records that Send wrote. It can be read once.
type Stream struct {
	decoder *gob.Decoder
	format  int
}

// Receive starts to read what Send wrote.
func Receive(in io.Reader) (*Stream, error) {
	s := &Stream{decoder: gob.NewDecoder(in)}
	first, err := s.next()
	if err != nil {
		return nil, err
	}
	if first.Format > Format {
		return nil, fmt.Errorf("the server's database was %w; use the server's own mudd", errNewer)
	}
	s.format = first.Format
	return s, nil
}

func (s *Stream) next() (p part, err error) {
	if err := s.decoder.Decode(&p); err != nil {
		return p, fmt.Errorf("the server broke off, as it does if it stops or restarts: %w", err)
	}
	if p.Error != "" {
		return p, errors.New(p.Error)
	}
	return p, nil
}

// Each visits every record in order, until visit fails.
func (s *Stream) Each(visit func(key, value string) error) error {
	for {
		p, err := s.next()
		if err != nil {
			return err
		}
		for _, r := range p.Records {
			if err := visit(r.Key, r.Value); err != nil {
				return err
			}
		}
		if p.End {
			return nil
		}
	}
}

// CopyTo writes the records to a new database.
func (s *Stream) CopyTo(path string) error { return create(path, s.format, s.Each) }
