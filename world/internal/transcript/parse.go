// Package transcript plays scripted sessions against a game, on a virtual clock
// and with no sockets. docs/testing.md describes the files.
package transcript

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/mudd/mudd/world/internal/suggest"
)

type action int

const (
	types action = iota
	sees
	doesNotSee
	join
	connect
	drop
	wait
	restart
	grant
	terminal
	offer
	gmcp
	msdp
	fails
	outage
	arrives
	request
	status
)

// A step is one line of a transcript.
type step struct {
	line   int
	action action
	who    string
	text   string
	delay  time.Duration
}

var (
	playerLine = regexp.MustCompile(`^([\pL\pN_-]+)([>:!])\s?(.*)$`)
	directives = map[string]action{"join": join, "connect": connect, "drop": drop, "wait": wait, "restart": restart,
		"grant": grant, "terminal": terminal, "offer": offer, "gmcp": gmcp, "msdp": msdp, "error": fails,
		"webhook": outage, "ftn": arrives, "request": request, "status": status}
)

const usage = `a line is "name> typed", "name: seen", "name! not seen", or one of ` +
	`join, connect, drop, wait, restart, grant, terminal, offer, gmcp, msdp, webhook, ftn, request, status and error`

func parse(path, text string) (steps []step, err error) {
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		s, problem := parseLine(line)
		if s.line = i + 1; problem != "" {
			return nil, fmt.Errorf("%s:%d: %s", path, s.line, problem)
		}
		steps = append(steps, s)
	}
	return steps, nil
}

func parseLine(line string) (s step, problem string) {
	if match := playerLine.FindStringSubmatch(line); match != nil {
		s = step{action: action(strings.Index(">:!", match[2])), who: strings.ToLower(match[1]), text: match[3]}
		if s.action != types && s.text == "" {
			problem = "say what text to look for"
		}
		return s, problem
	}
	word, rest := cut(line)
	known := false
	if s.action, known = directives[strings.ToLower(word)]; !known {
		return s, usage + suggest.Hint(word, maps.Keys(directives))
	}
	switch s.action {
	case outage:
		return parseWebhook(rest)
	case arrives:
		return parseFTN(rest)
	case restart:
		if rest != "" {
			problem = "restart stands alone on its line"
		}
	case fails:
		if s.text = rest; rest == "" {
			problem = "say what the error should hold"
		}
	case wait:
		var ok bool
		if s.delay, ok = parseDelay(rest); !ok {
			problem = "write a time to wait, such as 30, 1.5s, 10 minutes or 2h"
		}
	default:
		s.who, s.text = cut(rest)
		s.who = strings.ToLower(s.who)
		switch alone := s.action == join || s.action == connect || s.action == drop || s.action == status; {
		case s.who == "":
			problem = word + " needs a name"
		case alone && s.text != "":
			problem = word + " takes one name; write a line for each"
		case !alone && s.text == "":
			problem = word + " needs more than a name"
		}
	}
	return s, problem
}

// cut splits the first word from text, which has no space at either end.
func cut(text string) (word, rest string) {
	if at := strings.IndexFunc(text, unicode.IsSpace); at >= 0 {
		return text[:at], strings.TrimSpace(text[at:])
	}
	return text, ""
}

var (
	plainDelay = regexp.MustCompile(`^([\d.]+)\s*(?:(second|minute|hour|day)s?)?$`)
	units      = map[string]time.Duration{"": time.Second, "second": time.Second, "minute": time.Minute, "hour": time.Hour, "day": 24 * time.Hour}
)

// maxDelay keeps the clock inside what a timer can hold.
const maxDelay = 10 * 365 * 24 * time.Hour

func parseDelay(text string) (time.Duration, bool) {
	if match := plainDelay.FindStringSubmatch(strings.ToLower(text)); match != nil {
		number, err := strconv.ParseFloat(match[1], 64)
		nanoseconds := math.Round(number * float64(units[match[2]]))
		return time.Duration(nanoseconds), err == nil && nanoseconds <= float64(maxDelay)
	}
	delay, err := time.ParseDuration(text)
	return delay, err == nil && delay >= 0 && delay <= maxDelay
}
