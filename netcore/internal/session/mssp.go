package session

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// A Status is the facts about a game that MSSP gives to the crawlers of MUD lists.
type Status map[string][]string

// ParseStatus reads a JSON object of strings and lists of strings.
func ParseStatus(text string) (Status, error) {
	var object map[string]any
	if err := json.Unmarshal([]byte(text), &object); err != nil {
		return nil, err
	}
	status := Status{}
	for name, value := range object {
		list, ok := value.([]any)
		if !ok {
			list = []any{value}
		}
		for _, item := range list {
			text, ok := item.(string)
			if !ok {
				return nil, fmt.Errorf("%q is not a string or a list of strings", name)
			}
			status[name] = append(status[name], text)
		}
	}
	return status, nil
}

// capabilities are the facts that hold for any game, unless it says otherwise.
var capabilities = Status{
	"NAME": {"mudd"}, "ANSI": {"1"}, "XTERM 256 COLORS": {"1"}, "XTERM TRUE COLORS": {"1"}, "UTF-8": {"1"},
	"GMCP": {"1"}, "MSDP": {"1"}, "MCCP": {"1"}, "MXP": {"1"},
}

// statusFor returns the game's facts, with those that only the server knows. The
// game's own addresses win, since the server's are wrong behind NAT.
func statusFor(c *client) Status {
	env, facts := c.env, maps.Clone(capabilities)
	if c.port != 0 {
		facts["PORT"] = []string{strconv.Itoa(int(c.port))}
	}
	if env.Hostname != "" {
		facts["HOSTNAME"] = []string{env.Hostname}
	}
	if status := env.status.Load(); status != nil {
		maps.Copy(facts, *status)
	}
	// The specification has one name for the secure port, and Mudlet the other.
	if env.SecurePort != 0 && facts["SSL"] == nil && facts["TLS"] == nil {
		facts["SSL"] = []string{strconv.Itoa(env.SecurePort)}
	}
	if facts["SSL"] == nil {
		facts["SSL"] = facts["TLS"]
	} else if facts["TLS"] == nil {
		facts["TLS"] = facts["SSL"]
	}
	facts["PLAYERS"] = []string{strconv.Itoa(env.Players())}
	facts["UPTIME"] = []string{strconv.FormatInt(env.Started.Unix(), 10)}
	return facts
}

func sendStatus(c *client) { c.env.out = telnet.AppendMSSP(c.env.out, statusFor(c)) }

// plainStatusRequest is what a crawler with no telnet types in place of a name.
const plainStatusRequest = "MSSP-REQUEST"

// sendPlainStatus answers plainStatusRequest, and returns how many bytes that took.
func sendPlainStatus(c *client) int {
	facts, reply := statusFor(c), []byte("\r\nMSSP-REPLY-START\r\n")
	for _, name := range slices.Sorted(maps.Keys(facts)) {
		if len(facts[name]) == 0 {
			continue
		}
		reply = append(reply, controlsToSpaces(name)...)
		for _, value := range facts[name] {
			reply = append(append(reply, '\t'), controlsToSpaces(value)...)
		}
		reply = append(reply, '\r', '\n')
	}
	reply = append(reply, "MSSP-REPLY-END\r\n"...)
	c.endLine()
	c.writeData(reply)
	return len(reply)
}

func controlsToSpaces(text string) string {
	return strings.Join(strings.FieldsFunc(text, render.IsControl), " ")
}
