package session

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"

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

// sendStatus sends the game's facts, with those that only the server knows.
func sendStatus(c *client) {
	env := c.env
	facts := Status{"NAME": {"mudd"}}
	if status := env.status.Load(); status != nil {
		maps.Copy(facts, *status)
	}
	facts["PLAYERS"] = []string{strconv.Itoa(env.Players())}
	facts["UPTIME"] = []string{strconv.FormatInt(env.Started.Unix(), 10)}
	facts["PORT"] = []string{strconv.Itoa(int(c.port))}
	if env.SecurePort != 0 { // the specification has one name, and Mudlet the other
		port := []string{strconv.Itoa(env.SecurePort)}
		facts["SSL"], facts["TLS"] = port, port
	}
	env.out = telnet.AppendMSSP(env.out, facts)
}
