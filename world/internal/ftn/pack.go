package ftn

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/ftn/spool"
	"github.com/mudd/mudd/world/internal/store"
)

// longestSession is how long a link may stay locked before that is a problem.
const longestSession = time.Hour

type outbound struct {
	spool.Outbound
	link      *link
	busySince time.Time // zero unless the last try found it locked
}

// packAll empties every queue that it can. No link holds up another.
func (t *Tosser) packAll() (problem error) {
	select {
	case <-t.mail.bell:
	default:
		if !t.mayWait {
			return nil
		}
	}
	t.mayWait = false
	for _, out := range t.outbounds {
		err := t.packLink(out)
		t.mayWait = t.mayWait || err != nil
		if !errors.Is(err, spool.ErrBusy) {
			out.busySince = time.Time{}
		} else if out.busySince.IsZero() {
			out.busySince = t.mail.now()
		}
		if err != nil && (out.busySince.IsZero() || t.mail.now().Sub(out.busySince) > longestSession) {
			problem = cmp.Or(problem, fmt.Errorf("mail for %v: %w", out.link.address, err))
		}
	}
	return problem
}

func (t *Tosser) packLink(out *outbound) error {
	for t.ctx.Err() == nil {
		var b backlog
		var batch []store.Record
		err := t.host.Transact(func() (err error) {
			if b, err = t.mail.backlog(out.link.address.String()); err == nil && b.Staged == "" {
				batch, err = t.mail.oldest(out.link)
			}
			return err
		})
		if err != nil || b.Staged == "" && len(batch) == 0 {
			return err
		}
		if err := t.host.Sync(t.ctx); err != nil { // of all that has just been read
			return err
		}
		if b.Staged == "" {
			err = t.stage(out, batch)
		} else {
			err = t.publish(out, b.Staged)
		}
		if err != nil {
			return err
		}
	}
	return t.ctx.Err()
}

// stage names the file after the first message's serial number, so a second try replaces the first.
func (t *Tosser) stage(out *outbound, batch []store.Record) error {
	l, now := out.link, t.mail.now()
	var messages [][]byte
	for _, r := range batch {
		messages = append(messages, []byte(r.Value))
	}
	stem := batch[0].Key[max(len(batch[0].Key)-8, 0):]
	name, data := stem+".pkt", packet.Write(packet.Header{From: l.aka, To: l.address, Password: l.password}, now, messages...)
	if l.zip {
		name, data = stem+packet.BundleExtension(now), packet.Bundle(name, now, data)
	}
	if err := out.Stage(name, data); err != nil {
		return err
	}
	err := t.host.Transact(func() error { return t.mail.dequeue(l, batch, name) })
	if err == nil {
		t.note(func(f *Figures) { f.Sent += len(batch) })
	}
	return err
}

func (t *Tosser) publish(out *outbound, name string) error {
	if err := out.Publish(name); err != nil {
		return err
	}
	t.log.Info("packed FidoNet mail", "link", out.link.address.String(), "file", name)
	return t.host.Transact(func() error { return t.mail.dequeue(out.link, nil, "") })
}
