package packet

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

const software = "mudd"

// Compose returns a letter as a message, with no SEEN-BY or PATH yet. It is in the usual code
// page if that has all its characters, and otherwise in UTF-8. board is the text of the origin line.
func Compose(l Letter, board string, usual Charset) Message {
	l.From, l.To, l.Subject = cleanLine(l.From, nameBytes), cleanLine(l.To, nameBytes), cleanLine(l.Subject, subjectBytes)
	body := strings.Split(disarm(strings.TrimRight(cleanText(l.Text), "\n")), "\n")
	m := Message{Origin: l.Origin.NetNode(), Dest: l.Dest.NetNode(), Date: l.Time.UTC().Format("02 Jan 06  15:04:05")}
	var lines []string
	control := func(label string, value any) { lines = append(lines, fmt.Sprint(kludge, label, " ", value)) }

	if l.Echo != "" {
		lines = append(lines, areaLabel+l.Echo)
		address := " (" + l.Origin.String() + ")"
		body = append(body, "", "--- "+software, originLabel+" "+cleanLine(board, 78-len(originLabel)-len(address))+address)
	} else {
		m.Attributes = private
		control("INTL", l.Dest.Boss().String()+" "+l.Origin.Boss().String())
		if l.Origin.Point != 0 {
			control("FMPT", l.Origin.Point)
		}
		if l.Dest.Point != 0 {
			control("TOPT", l.Dest.Point)
		}
	}
	if id := cleanID(l.ID); id != "" {
		control("MSGID:", id)
	}
	if id := cleanID(l.Reply); id != "" {
		control("REPLY:", id)
	}
	charset := usual
	if !charset.holds(l.From + l.To + l.Subject + strings.Join(body, "")) {
		charset = utf8Charset
	}
	control("CHRS:", charset.label())
	control("TZUTC:", "0000")

	m.From, m.To, m.Subject = charset.encode(l.From, nameBytes), charset.encode(l.To, nameBytes), charset.encode(l.Subject, subjectBytes)
	m.Text = charset.encode(joinLines(append(lines, body...)), math.MaxInt)
	return m
}

// Each of these matches text that a tosser could take for its own, with a group on either side of
// the character to replace. Two match anywhere, as some software also breaks lines at the byte 0x8D.
var lookalikes = []*regexp.Regexp{
	regexp.MustCompile(`(?i)(SEEN)-(BY)`),
	regexp.MustCompile(`(?i)()\*( *Origin:)`),
	regexp.MustCompile(`(?m)^(-)-(-(?:[^-\n].*)?)$`),
	regexp.MustCompile(`(?im)^( *AREA):()`),
}

// disarm puts a + into whatever looks like a control line, as FidoNet's editors do.
func disarm(text string) string {
	for _, lookalike := range lookalikes {
		text = lookalike.ReplaceAllString(text, "${1}+${2}")
	}
	return text
}

func joinLines(lines []string) string { return strings.Join(lines, "\r") + "\r" }

// Echoed returns echomail as self sends it to some links. The caller sets Dest for each.
func (p *Parsed) Echoed(self Address, links []Address) Message {
	seenBy, path := append(slices.Clone(p.SeenBy), self.NetNode()), slices.Clone(p.Path)
	for _, link := range links {
		if link.Point == 0 {
			seenBy = append(seenBy, link.NetNode())
		}
	}
	if self.Point == 0 && (len(path) == 0 || path[len(path)-1] != self.NetNode()) {
		path = append(path, self.NetNode())
	}
	m := p.passedOn(slices.Concat(p.lines, nodeLines(seenByLabel, sortedNodes(seenBy)), nodeLines(pathLabel, path)))
	m.Origin = self.NetNode()
	return m
}

// Routed returns netmail as self passes it on.
func (p *Parsed) Routed(self Address, now time.Time) Message {
	lines := p.lines
	if lines[len(lines)-1] == "" {
		lines = lines[:len(lines)-1]
	}
	via := fmt.Sprintf("%sVia %v @%s.UTC %s", kludge, self, now.UTC().Format("20060102.150405"), software)
	return p.passedOn(append(slices.Clip(lines), via))
}

// passedOn keeps to the standard's lengths, so that the next system has no cause to refuse the whole packet.
func (p *Parsed) passedOn(lines []string) Message {
	cut := func(text string, most int) string { return text[:min(len(text), most)] }
	m := p.raw
	m.Date, m.Text = cut(m.Date+strings.Repeat(" ", 19), 19), joinLines(lines)
	m.From, m.To, m.Subject = cut(m.From, nameBytes), cut(m.To, nameBytes), cut(m.Subject, subjectBytes)
	m.Attributes &= private
	return m
}
