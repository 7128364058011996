package main

import (
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"
)

const severalCharacters = `
require("lib.rpg.characters")
require("lib.rpg.creation")
require("lib.rpg.classes").define("scout", { gold = 7 })
mud.game({ start = "hall", character_delete_wait = 0 })
mud.room("hall", { name = "Hall" })`

func charactersFlags(t *testing.T) []string {
	return []string{"--scripts", gameFolder(t, map[string]string{"game.lua": severalCharacters})}
}

// joinAsWren makes the account Alice, and leaves its character Wren at her second question.
func (s *server) joinAsWren() *client {
	s.t.Helper()
	c := s.join("alice")
	c.send("scout", "she", "yes", "character new wren", "y", "scout")
	c.expect("Hall", "You are now Wren.", "How should others speak of you?")
	return c
}

func finishWren(c *client) {
	c.t.Helper()
	c.send("they", "yes", "score")
	c.expect("Hall", "You are Wren", "You have 7 gold.")
}

func TestARestartBringsBackTheSameCharacter(t *testing.T) {
	s := startInstalled(t, charactersFlags(t)...)
	c := s.joinAsWren()
	s.restart()
	c.expect("How should others speak of you?")
	finishWren(c)
	c.do("character play alice", "Hall")
	s.restart()
	c.do("score", "You are Alice")
}

func TestAGatewayBringsBackTheSameCharacter(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := startServer(t, nats.flags(charactersFlags(t)...)...)
	c := nats.gateway().joinAsWren()
	c.expect("> ")
	w.kill()
	c.expect("The game is paused")
	w.start()
	c.expect("How should others speak of you?")
	finishWren(c)
}

func TestTheOperatorReachesAnAccountByAnyOfItsNames(t *testing.T) {
	t.Parallel()
	s := startServer(t, charactersFlags(t)...)
	c := s.joinAsWren()
	finishWren(c)
	s.operate("grant", "wren", "builder")
	holds(t, s.operate("who"), "Wren", "builder", "!Alice")
	s.operate("kick", "alice")
	c.expectEnd()

	c = s.join("alice")
	s.operate("ban", "wren")
	c.expect("You are banned")
	holds(t, s.operate("bans"), "alice", "!wren")
	s.operate("unban", "wren")

	c = s.join("alice")
	password := regexp.MustCompile(`\S+\n`).FindString(s.operate("reset-password", "wren"))
	c.expectEnd()
	c = s.dial()
	c.send("wren", usualPassword, strings.TrimSpace(password), "score")
	c.expect("Wrong password.", "You are Wren")
}

func TestCharactersSurviveADumpAndLoad(t *testing.T) {
	t.Parallel()
	s := startServer(t, charactersFlags(t)...)
	c := s.joinAsWren()
	finishWren(c)
	c.send("character new tam", "y", "character play wren", "character delete tam", usualPassword)
	c.expect("Tam is deleted.")
	s.kill()
	holds(t, s.operate("verify"), "records are whole")
	dumped := s.operate("dump")
	holds(t, dumped, `{"record":"hwren","value":"alice"}`, "!htam", `!"Tam"`)

	file := filepath.Join(t.TempDir(), "dump.jsonl")
	saveFile(t, file, dumped)
	s.data = filepath.Join(t.TempDir(), "data")
	s.operate("load", file)
	s.start()
	s.join("wren").do("characters", "1. Alice", "2. Wren: level 1, scout, playing now")
}

func TestSSHLogsInAsTheCharacterThatItNames(t *testing.T) {
	t.Parallel()
	s := startServer(t, append(charactersFlags(t), "--ssh-port", "0")...)
	g := sshGame{server: s, port: s.log.match(t, `ssh -p (\d+)`)[1]}
	shell := func(user string, method ssh.AuthMethod) *client {
		conn, err := g.connect(user, method)
		must(t, err)
		session, err := conn.NewSession()
		must(t, err)
		in, err := session.StdinPipe()
		must(t, err)
		out, err := session.StdoutPipe()
		must(t, err)
		must(t, session.Shell())
		return newClient(t, struct {
			io.Reader
			io.WriteCloser
		}{out, in})
	}
	first := s.joinAsWren()
	second := shell("wren", ssh.Password(usualPassword))
	first.expectEnd()
	second.expect("How should others speak of you?")
	finishWren(second)

	_, key := newSSHKeys(t, 1)
	second.do("sshkey add "+strings.TrimSpace(string(ssh.MarshalAuthorizedKey(key.PublicKey()))), "Password: ")
	second.do(usualPassword, "The key is added.")
	third := shell("alice", ssh.PublicKeys(key))
	second.expect("You have logged in from somewhere else")
	second.expectEnd()
	third.do("score", "You are Alice")
	third.do("character play wren", "You are now Wren.")
	third.do("score", "You are Wren")
}
