package netcore

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"

	"github.com/mudd/mudd/telnet"
)

func (s *session) sendStatus() {
	h := s.host
	facts := map[string][]string{"NAME": {"mudd"}}
	if status := h.status.Load(); status != nil {
		maps.Copy(facts, *status)
	}
	facts["PLAYERS"] = []string{strconv.FormatInt(h.players.Load(), 10)}
	facts["UPTIME"] = []string{strconv.FormatInt(h.started.Unix(), 10)}
	facts["PORT"] = []string{strconv.Itoa(int(s.port))}
	if h.securePort != 0 { // the specification has one name, and Mudlet the other
		port := []string{strconv.Itoa(h.securePort)}
		facts["SSL"], facts["TLS"] = port, port
	}
	h.out = telnet.AppendMSSP(h.out, facts)
}

// setStatus takes the JSON of a Status output.
func (s *site) setStatus(text string) error {
	var object map[string]any
	if err := json.Unmarshal([]byte(text), &object); err != nil {
		return err
	}
	facts := map[string][]string{}
	for name, value := range object {
		list, ok := value.([]any)
		if !ok {
			list = []any{value}
		}
		for _, item := range list {
			text, ok := item.(string)
			if !ok {
				return fmt.Errorf("%q is not a string or a list of strings", name)
			}
			facts[name] = append(facts[name], text)
		}
	}
	s.status.Store(&facts)
	return nil
}
