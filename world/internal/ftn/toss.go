package ftn

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/ftn/spool"
)

const (
	// copyTime is how long a file that lacks its end is left, in case it is still being written.
	copyTime = 10 * time.Second
	// syncEvery is how many bytes of messages may be tossed ahead of the disk.
	syncEvery  = 256 << 10
	maxReasons = 100
)

// tossAll goes on past a file that has to wait, and returns the first such error.
func (t *Tosser) tossAll(in inbound, list func() ([]spool.File, error)) error {
	files, problem := list()
	if len(files) > 0 {
		problem = cmp.Or(problem, t.count())
	}
	for _, file := range files {
		if err := t.ctx.Err(); err != nil {
			return err
		}
		problem = cmp.Or(problem, (&toss{Tosser: t, in: in}).file(file))
	}
	return problem
}

// A toss is the work on one file.
type toss struct {
	*Tosser
	in inbound

	received, duplicates int
	reasons              []string // the first of the faults
	faults               int
	cutShort             bool
	unsynced             int // bytes
}

// file takes what it can from a file, and then removes it or sets it aside. With an error, it stays.
func (t *toss) file(file spool.File) error {
	data, err := file.Read()
	switch {
	case errors.Is(err, spool.ErrTooLarge):
		t.fault("", err)
		err = nil
	case err != nil:
	case packet.IsPacket(file.Path):
		err = t.packet("", data)
	default:
		err = t.bundle(data)
	}
	if err == nil {
		err = t.host.Sync(t.ctx)
	}
	switch {
	case err != nil:
		return err
	case t.cutShort && time.Since(file.Modified).Abs() < copyTime:
		return nil
	case t.faults == 0:
		t.log.Info("tossed FidoNet mail", "file", file.Path, "messages", t.received, "duplicates", t.duplicates)
		return t.in.Remove(file)
	}
	if more := t.faults - len(t.reasons); more > 0 {
		t.reasons = append(t.reasons, fmt.Sprintf("and %d more", more))
	}
	path, err := t.in.SetAside(file, strings.Join(t.reasons, "\n")+"\n")
	if err == nil {
		t.log.Error("set FidoNet mail aside; once the cause is mended, run mudd toss", "file", path, "reason", t.reasons[0],
			"faults", t.faults, "messages", t.received, "duplicates", t.duplicates)
	}
	return err
}

// fault notes a reason to set the file aside. where is empty, or ends in ": ".
func (t *toss) fault(where string, err error) {
	t.faults++
	t.cutShort = t.cutShort || errors.Is(err, packet.ErrCutShort)
	if len(t.reasons) < maxReasons {
		t.reasons = append(t.reasons, printable(where+err.Error()))
	}
}

// printable makes text that a stranger had a hand in safe for the operator's terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, text[:min(len(text), 500)])
}

func (t *toss) bundle(data []byte) error {
	if !t.in.secure {
		t.fault("", errors.New("a bundle in the insecure inbound is not unpacked"))
		return nil
	}
	for entry := range packet.Unbundle(data) {
		where := ""
		if entry.Name != "" {
			where = fmt.Sprintf("%.60s: ", entry.Name)
		}
		if entry.Err != nil {
			t.fault(where, entry.Err)
		} else if err := t.packet(where, entry.Data); err != nil {
			return err
		}
	}
	return nil
}

func (t *toss) packet(where string, data []byte) error {
	var from *link
	header, err := packet.ReadHeader(data)
	if err == nil {
		from, err = t.mail.network.sender(&header, t.in.secure)
	}
	if err != nil {
		t.fault(where, err)
		return nil
	}
	number := 0
	for message, err := range packet.Messages(data) {
		if err != nil {
			t.fault(where, err)
			break
		}
		number++
		var refusal Refusal
		switch err := t.message(message, header, from); {
		case errors.As(err, &refusal):
			t.fault(fmt.Sprintf("%smessage %d from %v: ", where, number, header.From), refusal)
		case errors.Is(err, errDuplicate):
			t.duplicates++
			t.note(func(f *Figures) { f.Duplicates++ })
		case err != nil:
			return err
		default:
			t.received++
			t.note(func(f *Figures) { f.Received++ })
		}
	}
	return nil
}

// message is one or two short tasks, between which the players have their turns.
func (t *toss) message(message packet.Message, header packet.Header, from *link) error {
	if err := t.ctx.Err(); err != nil {
		return err
	}
	if len(message.Text) > maxTextBytes {
		return refuse("its text is over %d MiB", maxTextBytes>>20)
	}
	t.unsynced += len(message.Text) + 1000
	if t.unsynced > syncEvery {
		t.unsynced = 0
		if err := t.host.Sync(t.ctx); err != nil {
			return err
		}
	}
	parsed := packet.Parse(message, header, t.mail.network.charset)
	err := t.mail.receive(t.host, parsed, from)
	if errors.Is(err, ErrFull) {
		t.mayWait = true
		problem := t.packAll()
		if err = t.mail.receive(t.host, parsed, from); errors.Is(err, ErrFull) {
			return cmp.Or(problem, errors.New("too much waits for a link to pass any more on"))
		}
	}
	return err
}
