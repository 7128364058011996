package relay

import "github.com/mudd/mudd/netcore"

// appendRecord is appendEvent for any event. One that logs in to a service gets a record of
// its own kind, as an event has no flag to spare.
func appendRecord(b []byte, e *netcore.Event) []byte {
	if e.Login != nil && e.Login.Service != "" {
		b = appendText(append(b, serviceRecord), e.Login.Service)
	}
	return appendEvent(b, e)
}

// record reads the rest of what appendRecord wrote.
func (r *reader) record(kind byte, known terminals) netcore.Event {
	if kind != serviceRecord {
		return r.event(netcore.EventKind(kind), known)
	}
	service := r.text()
	e := r.event(netcore.EventKind(r.byte()), known)
	if e.Login == nil {
		r.fail(errMalformed)
	} else {
		e.Login.Service = service
	}
	return e
}
