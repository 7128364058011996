package main

import (
	"io"
	"net/http"
	"regexp"
	"testing"
)

func TestModeratingFromTheCommandLine(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	alice, bob := s.join("alice"), s.join("bob")
	holds(t, s.operate("status"), "players        2", "saving         working", "@claim")
	holds(t, s.operate("who"), "Alice  player  127.0.0.1", "village/green")
	s.operate("announce", "Back", "soon {red}")
	alice.expect("Back soon {red}")

	s.operate("kick", "BOB", "calm down")
	bob.expect("calm down")
	bob.expectEnd()
	failsWith(t, "nobody called", "kick", "bob", "--data", s.data)

	s.operate("ban", "bob", "7d", "spam")
	holds(t, s.operate("bans"), "bob  until ", "spam")
	banned := s.dial()
	banned.send("bob", usualPassword)
	holds(t, banned.expect("You are banned from this game. spam"), "!Exits")
	banned.expectEnd()

	password := regexp.MustCompile(`\S+\n`).FindString(s.operate("reset-password", "alice"))
	alice.expectEnd()
	alice = s.dial()
	alice.send("alice", usualPassword, password)
	alice.expect("Wrong password.", "Exits: ")
	holds(t, s.log.String(), "command=reset-password", "!"+password[:8])

	s.operate("ban", "127.0.0.0/8")
	alice.expect("You are banned")
	s.stop()
	failsWith(t, "no server is running", "who", "--data", s.data)
	s.start()
	holds(t, s.dial().expect("You are banned"), "!Name:")
	s.operate("unban", "127.0.0.1/8")
	s.operate("unban", "bob")
	s.join("bob")
	failsWith(t, "give a name, an address", "ban", "1.2.3", "--data", s.data)
}

func TestMetrics(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--metrics-port", "0")
	base := s.log.match(t, `(http://127.0.0.1:\d+)/metrics`)[1]
	s.join("guest").do("say hi", "You say")
	for path, wanted := range map[string][]string{
		"/metrics":                  {"\nmudd_players 1\n", "\nmudd_commands_total 1\n", "\ngo_goroutines "},
		"/healthz":                  {"ok\n"},
		"/debug/pprof/heap?debug=1": {"heap profile"},
	} {
		response, err := http.Get(base + path)
		must(t, err)
		body, err := io.ReadAll(response.Body)
		must(t, err)
		response.Body.Close()
		holds(t, string(body), wanted...)
	}
}
