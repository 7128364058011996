package packet

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Letter is a message as people see it.
type Letter struct {
	Echo              string // in capitals; empty for netmail
	From, To, Subject string
	Text              string
	Origin            Address   // the author's system
	Dest              Address   // of netmail
	ID, Reply         string    // its MSGID, and that of what it answers; either may be empty
	Time              time.Time // zero if the date cannot be read
}

// The standard's lengths, less the NUL.
const (
	nameBytes    = 35
	subjectBytes = 71
)

const (
	kludge      = "\x01" // starts a control line
	areaLabel   = "AREA:"
	seenByLabel = "SEEN-BY:"
	pathLabel   = kludge + "PATH:"
	originLabel = " * Origin:"
)

// Parsed is a Message whose text has been taken apart.
type Parsed struct {
	Letter
	SeenBy, Path []NetNode

	raw   Message
	lines []string // all but SEEN-BY and PATH
}

// Parse reads a message from a packet that has the header h. usual is the code page of one that names none.
func Parse(m Message, h Header, usual Charset) *Parsed {
	p := &Parsed{raw: m, lines: splitLines(m.Text)}
	body := p.lines
	if tag, isEcho := strings.CutPrefix(strings.TrimPrefix(p.lines[0], kludge), areaLabel); isEcho {
		p.Echo = cmp.Or(strings.ToUpper(cleanID(tag)), "?")
		p.takeTrailer()
		body = p.lines[1:]
	}
	body = slices.DeleteFunc(slices.Clone(body), func(line string) bool { return strings.HasPrefix(line, kludge) })

	charset := p.charset(usual)
	p.From = cleanLine(charset.decode(m.From), nameBytes)
	p.To = cleanLine(charset.decode(m.To), nameBytes)
	p.Subject = cleanLine(charset.decode(m.Subject), subjectBytes)
	p.Text = strings.TrimRight(cleanText(charset.decode(strings.Join(body, "\n"))), " \n")
	p.ID, p.Reply = cleanID(p.control("MSGID:")), cleanID(p.control("REPLY:"))
	p.Time = parseTime(m.Date, cmp.Or(p.control("TZUTC:"), p.control("TZUTCINFO:")))
	p.Origin = Address{Zone: h.From.Zone, Net: m.Origin.Net, Node: m.Origin.Node}
	if p.Echo == "" {
		p.Dest = Address{Zone: h.To.Zone, Net: m.Dest.Net, Node: m.Dest.Node}
		p.readNetmailAddresses()
	} else {
		p.Origin = cmp.Or(originOf(body), lastAddress(p.ID), p.Origin)
	}
	return p
}

// splitLines returns at least one line. Lines end in CR, though some software adds LF or has only that.
func splitLines(text string) []string {
	if !strings.Contains(text, "\r") {
		return strings.Split(text, "\n")
	}
	return strings.Split(strings.ReplaceAll(text, "\r\n", "\r"), "\r")
}

// takeTrailer takes SEEN-BY and PATH from the end. Such a line further up is someone's text.
func (p *Parsed) takeTrailer() {
	start := len(p.lines)
	for ; start > 1; start-- {
		line := p.lines[start-1]
		if strings.Trim(line, " \n\x1a") != "" && !strings.HasPrefix(line, kludge) && !strings.HasPrefix(line, seenByLabel) {
			break
		}
	}
	kept := slices.Clip(p.lines[:start])
	for _, line := range p.lines[start:] {
		if list, ok := strings.CutPrefix(strings.TrimPrefix(line, kludge), seenByLabel); ok {
			p.SeenBy = appendNodes(p.SeenBy, list)
		} else if list, ok := strings.CutPrefix(line, pathLabel); ok {
			p.Path = appendNodes(p.Path, list)
		} else if strings.HasPrefix(line, kludge) {
			kept = append(kept, line)
		}
	}
	p.lines = kept
}

// control returns the rest of the first control line that has a label.
func (p *Parsed) control(label string) string {
	label = kludge + label
	for _, line := range p.lines {
		if rest, ok := strings.CutPrefix(line, label); ok {
			return strings.Trim(rest, ": ")
		}
	}
	return ""
}

func (p *Parsed) charset(usual Charset) Charset {
	name, _, _ := strings.Cut(cmp.Or(p.control("CHRS:"), p.control("CHARSET:")), " ")
	if strings.EqualFold(name, "IBMPC") { // which is whatever DOS uses where the author lives
		name = "CP" + p.control("CODEPAGE:")
		if name == "CP" && !strings.HasPrefix(string(usual), "CP8") {
			name = "CP437"
		}
	}
	if named, ok := ParseCharset(name); ok {
		return named
	}
	return usual
}

func (p *Parsed) readNetmailAddresses() {
	if both := strings.Fields(p.control("INTL")); len(both) == 2 {
		p.Dest, p.Origin = cmp.Or(lastAddress(both[0]), p.Dest), cmp.Or(lastAddress(both[1]), p.Origin)
	}
	if point, err := strconv.ParseUint(p.control("FMPT"), 10, 16); err == nil {
		p.Origin.Point = uint16(point)
	}
	if point, err := strconv.ParseUint(p.control("TOPT"), 10, 16); err == nil {
		p.Dest.Point = uint16(point)
	}
}

// originOf returns the address in the last origin line, if there is one.
func originOf(body []string) Address {
	for _, line := range slices.Backward(body) {
		if strings.HasPrefix(line, originLabel) {
			return lastAddress(line)
		}
	}
	return Address{}
}

var anyAddress = regexp.MustCompile(`\d+:\d+/\d+(\.\d+)?`)

// lastAddress returns the zero Address if text has none.
func lastAddress(text string) Address {
	for _, found := range slices.Backward(anyAddress.FindAllString(text, -1)) {
		if address, ok := ParseAddress(found); ok {
			return address
		}
	}
	return Address{}
}

// parseTime takes a date with no zone as UTC. A zone is [-]hhmm.
func parseTime(date, zone string) time.Time {
	const farthestZone = 1400
	hhmm, err := strconv.Atoi(zone)
	if err != nil || hhmm < -farthestZone || hhmm > farthestZone {
		hhmm = 0
	}
	offset := time.Duration(hhmm/100)*time.Hour + time.Duration(hhmm%100)*time.Minute
	for _, layout := range []string{"2 Jan 06 15:04:05", "Mon 2 Jan 06 15:04"} {
		if t, err := time.Parse(layout, strings.Join(strings.Fields(date), " ")); err == nil {
			return t.Add(-offset)
		}
	}
	return time.Time{}
}

// Identity returns what is the same in every copy of a message, whichever way it came. The author
// and subject count beside the MSGID, as some software gives one MSGID to all that it writes in a second.
func (p *Parsed) Identity() string {
	parts := []string{p.Echo, p.ID, p.raw.From, strings.TrimSpace(p.raw.Subject)}
	if p.Echo == "" {
		parts = append(parts, p.raw.To, p.Origin.String(), p.Dest.String())
	}
	if p.ID == "" {
		parts = append(parts, p.raw.To, p.raw.Date, p.Text)
	}
	return strings.Join(parts, "\x00")
}

// CameVia reports whether netmail has been passed on by a system.
func (p *Parsed) CameVia(system Address) bool {
	return slices.ContainsFunc(p.lines, func(line string) bool {
		return strings.HasPrefix(line, kludge+"Via ") && lastAddress(line) == system
	})
}
