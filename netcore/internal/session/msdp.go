package session

import (
	"cmp"
	"encoding/json"
	"errors"
	"strings"

	"github.com/mudd/mudd/telnet"
)

// sendMSDP sends one variable, whose value is JSON, if the client has agreed to MSDP.
func sendMSDP(c *client, name, value string) error {
	if !c.terminal().MSDP {
		return nil
	}
	decoded, err := decodeJSON(cmp.Or(value, "null"))
	if err != nil {
		return err
	}
	c.env.out, err = telnet.AppendMSDP(c.env.out, telnet.MSDPVar{Name: name, Value: decoded})
	return err
}

// decodeJSON reads one JSON value, and keeps its numbers as they were written.
func decodeJSON(text string) (value any, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		return nil, err
	}
	if strings.TrimSpace(text[decoder.InputOffset():]) != "" {
		return nil, errors.New("text follows the JSON value")
	}
	return value, nil
}

// receiveMSDP gives each variable to the handler as a message of its own.
func receiveMSDP(c *client, data []byte) {
	if !c.allowUnprompted() {
		return
	}
	vars, _ := telnet.ParseMSDP(data) // a malformed message has none
	for i, v := range vars {
		if i > 0 && !c.allowUnprompted() {
			return
		}
		value, err := json.Marshal(v.Value)
		if name := CleanName(v.Name); err == nil && name != "" {
			c.deliver(telnet.MSDP, name, string(value))
		}
	}
}
