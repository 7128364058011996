package main

import (
	"net/http"
	"testing"
)

func TestALinkEndsWithTheRightToIt(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--web-port", "0", "--web-url", "http://board.example", "--scripts", fileAreaFolder(t))
	web := s.log.match(t, `in a browser: (\S+)/\n`)[1]
	admin, bob := s.join("alice"), s.join("bob")
	s.operate("grant", "alice", "admin")
	form := func(c *client, line string) string {
		c.send(line)
		return web + c.match(t, `http://board.example(\S+)\s`)[1]
	}
	want := func(when, address string, status int) {
		t.Helper()
		response, err := http.Get(address)
		must(t, err)
		response.Body.Close()
		if response.StatusCode != status {
			t.Errorf("%s: %s", when, response.Status)
		}
	}
	want("from a trial", form(admin, "@try upload web pub"), http.StatusNotFound)

	address := form(bob, "upload web pub")
	admin.do("@mute bob 1h", "You muted")
	want("after a mute", address, http.StatusNotFound)
	admin.do("@unmute bob", "You unmuted")

	address = form(bob, "upload web pub")
	bob.conn.Close()
	admin.expect("Bob fades away.")
	want("after a lost connection", address, http.StatusOK)
	admin.do("@ban bob 1h", "You banned")
	want("after a ban", address, http.StatusNotFound)
}

// A time limit closes the session as a kick does.
func TestAKickEndsATransfer(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", fileAreaFolder(t))
	bob := telnetModem(s, "bob")
	bob.do("upload pub", "**\x18B01")
	s.operate("kick", "bob", "Enough")
	bob.expect("\x18\x18\x18\x18\x18", "Enough")
	bob.expectEnd()
}
