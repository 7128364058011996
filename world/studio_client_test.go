package world_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/mudd/mudd/telnet"
)

type object = map[string]any

// A studioClient asks what the page at /build does, over telnet's GMCP. Its game has the standard library.
type studioClient struct {
	*player
	lastID int
	text   strings.Builder // what the game has shown, outside the messages
}

// openStudio signs up an account, and gives it a role.
func (h *host) openStudio(name, role string) *studioClient {
	h.t.Helper()
	c := &studioClient{player: h.dial()}
	_, err := c.Write([]byte{255, 253, byte(telnet.GMCP)}) // IAC DO
	must(h.t, err)
	for _, line := range []string{name, "y", "a long password", "a long password"} {
		c.send(line)
	}
	waitUntil(h.t, name+" has an account", func() bool { return h.Grant(name, role) == nil })
	waitUntil(h.t, name+" is in", func() bool { return c.ask("state", nil, nil) == nil })
	return c
}

type studioPiece struct {
	ID   int    `json:"id"`
	Text string `json:"text,omitempty"`
	More bool   `json:"more,omitempty"`
}

// exchange sends a piece, and returns the one that answers it.
func (c *studioClient) exchange(out studioPiece) (in studioPiece) {
	c.t.Helper()
	text, err := json.Marshal(out)
	must(c.t, err)
	message, err := telnet.AppendGMCP(nil, "Mudd.Studio", string(text))
	must(c.t, err)
	_, err = c.Write(message)
	must(c.t, err)
	must(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	start, end := append([]byte{255, 250, byte(telnet.GMCP)}, "Mudd.Studio "...), []byte{255, 240}
	for seen := []byte{}; ; {
		more, err := c.screen.ReadBytes(end[1])
		must(c.t, err)
		seen = append(seen, more...)
		if before, body, found := bytes.Cut(seen, start); found && bytes.HasSuffix(body, end) {
			c.text.Write(before)
			must(c.t, json.Unmarshal(bytes.TrimSuffix(body, end), &in))
			return in
		}
	}
}

// ask makes a request, and decodes its result into result, unless that is nil. It returns the server's refusal.
func (c *studioClient) ask(do string, args object, result any) error {
	c.t.Helper()
	request := object{"do": do}
	maps.Copy(request, args)
	encoded, err := json.Marshal(request)
	must(c.t, err)
	c.lastID++
	var in studioPiece
	for rest := []rune(string(encoded)); len(rest) > 0 && in.Text == ""; {
		n := min(len(rest), 2000)
		in, rest = c.exchange(studioPiece{c.lastID, string(rest[:n]), n < len(rest)}), rest[n:]
	}
	text := in.Text
	for in.More {
		in = c.exchange(studioPiece{ID: c.lastID})
		text += in.Text
	}
	reply := struct {
		Result any
		Error  string
	}{Result: result}
	must(c.t, json.Unmarshal([]byte(text), &reply))
	if reply.Error != "" {
		return errors.New(reply.Error)
	}
	return nil
}

// play types a command, and returns what the game shows for it, with one space between the words.
func (c *studioClient) play(line string) string {
	c.t.Helper()
	marker := fmt.Sprint(c.LocalAddr(), "/", c.lastID, "/")
	c.text.Reset()
	c.send(line)
	c.send("say " + marker)
	waitUntil(c.t, line+" has run", func() bool {
		_ = c.ask("state", nil, nil) // it only brings in the text
		return strings.Contains(c.text.String(), marker)
	})
	return strings.Join(strings.Fields(c.text.String()), " ")
}
