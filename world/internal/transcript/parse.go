// Package transcript plays scripted sessions against a game, on a virtual clock
// and with no sockets. docs/testing.md describes the files.
package transcript

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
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
	gmcp
	msdp
	fails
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
	playerLine = regexp.MustCompile(`^([\pL\pN_-]+)([>:!])(?: (.*))?$`)
	directives = map[string]action{"join": join, "connect": connect, "drop": drop, "wait": wait, "restart": restart,
		"grant": grant, "terminal": terminal, "gmcp": gmcp, "msdp": msdp, "error": fails}
)

const usage = `a line is "name> typed", "name: seen", "name! not seen", or one of ` +
	`join, connect, drop, wait, restart, grant, terminal, gmcp, msdp and error`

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
	word, rest, _ := strings.Cut(line, " ")
	known := false
	if s.action, known = directives[word]; !known {
		return s, usage
	}
	who, text, _ := strings.Cut(strings.TrimSpace(rest), " ")
	switch s.action {
	case restart:
	case fails:
		s.text = strings.TrimSpace(rest)
	case wait:
		amount := strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(rest), " seconds"), " second")
		if _, err := strconv.ParseFloat(amount, 64); err == nil {
			amount += "s"
		}
		var err error
		if s.delay, err = time.ParseDuration(amount); err != nil || s.delay < 0 {
			problem = "write a time to wait, such as 30, 1.5s, 10m or 2h"
		}
	default:
		if s.who, s.text = strings.ToLower(who), strings.TrimSpace(text); who == "" {
			problem = word + " needs a name"
		}
	}
	return s, problem
}
