package netcore

import (
	"cmp"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/mudd/mudd/telnet"
)

func (s *session) sendOutOfBand(o *Output) {
	h := s.host
	var err error
	switch {
	case o.Protocol == GMCP && s.terminal.GMCP:
		h.out, err = telnet.AppendGMCP(h.out, o.Text, o.JSON)
	case o.Protocol == MSDP && s.terminal.MSDP:
		var value any
		if value, err = decodeJSON(cmp.Or(o.JSON, "null")); err == nil {
			h.out, err = telnet.AppendMSDP(h.out, telnet.MSDPVar{Name: o.Text, Value: value})
		}
	}
	if err != nil {
		h.warn("dropped an out-of-band message", "name", cleanName(o.Text), "error", err)
	}
}

var reofferBits = map[telnet.Option]uint8{telnet.GMCP: 1, telnet.MSDP: 2}

// reofferTime is how long after a restart a DONT is taken to answer reoffer.
const reofferTime = 30 * time.Second

// openReoffers returns the bits of those that may yet be answered.
func (s *session) openReoffers() uint8 {
	if s.host.now > s.host.thawedAt+reofferTime {
		return 0
	}
	return s.reoffered
}

// reoffer turns a protocol off and on, so that the client tells a new handler
// what it supports and wants reported. The table leaves it on throughout, since
// some clients answer neither half.
func (s *session) reoffer(o telnet.Option) {
	if s.options.Enabled(telnet.Local, o) && s.reoffered&reofferBits[o] == 0 {
		s.reoffered |= reofferBits[o]
		s.host.out = telnet.AppendNegotiation(telnet.AppendNegotiation(s.host.out, telnet.WONT, o), telnet.WILL, o)
	}
}

// answersReoffer reports whether a verb only acknowledges the first half of reoffer.
func (s *session) answersReoffer(verb telnet.Command, o telnet.Option) bool {
	awaited := s.openReoffers()&reofferBits[o] != 0
	s.reoffered &^= reofferBits[o]
	return awaited && verb == telnet.DONT
}

// decodeJSON keeps numbers as they were written.
func decodeJSON(text string) (value any, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err = decoder.Decode(&value); err == nil && strings.TrimSpace(text[decoder.InputOffset():]) != "" {
		err = errors.New("text follows the JSON value")
	}
	return value, err
}

func (s *session) receiveGMCP(data []byte) {
	if !s.allowUnprompted() {
		return
	}
	name, value, err := telnet.ParseGMCP(data)
	if err != nil {
		return
	}
	if strings.EqualFold(name, "Core.Ping") {
		s.sendOutOfBand(&Output{Protocol: GMCP, Text: "Core.Ping"})
		return
	}
	if strings.EqualFold(name, "Core.Hello") {
		// Clients differ in the case of these keys, which Unmarshal ignores. It
		// also fills in one when the other has the wrong type.
		var hello struct{ Client, Version string }
		_ = json.Unmarshal([]byte(value), &hello)
		r := s.reported()
		r.client, r.version = cmp.Or(cleanName(hello.Client), r.client), cmp.Or(cleanName(hello.Version), r.version)
		s.updateTerminal()
	}
	s.received(GMCP, name, value)
}

func (s *session) receiveMSDP(data []byte) {
	if !s.allowUnprompted() {
		return
	}
	vars, _ := telnet.ParseMSDP(data) // a malformed message has none
	for i, v := range vars {
		if i > 0 && !s.allowUnprompted() {
			return
		}
		value, err := json.Marshal(v.Value)
		if name := cleanName(v.Name); err == nil && name != "" {
			s.received(MSDP, name, string(value))
		}
	}
}

// received tells the handler of a message, after any news that the client speaks
// its protocol.
func (s *session) received(p Protocol, name, value string) {
	s.announceTerminal()
	s.emit(Event{Kind: Received, Protocol: p, Text: name, JSON: value})
}
