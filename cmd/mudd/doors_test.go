package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestDoorFromTheSettings(t *testing.T) {
	t.Parallel()
	game := gameFolder(t, map[string]string{"game.lua": `
mud.game{ name = "Doors", start = "hall" }
mud.room("hall", { name = "Hall", desc = "Bare." })
mud.command("play <name>", function(player, args)
  local ran, why = player:door(args.name)
  player:send("Back: " .. tostring(ran) .. " " .. tostring(why) .. ".")
end)`})
	s := &server{t: t, data: filepath.Join(t.TempDir(), "data"), args: []string{"--scripts", game}, command: muddCommand}
	s.writeSettings(`
[doors.quiz]
command = "./quiz.sh"
args = ["{dropfile}"]
charset = "cp437"
max-time = "5m"
max-players = 1
`)
	must(t, os.WriteFile(filepath.Join(s.data, "quiz.sh"), []byte(`#!/bin/sh
sed -n '6p;9p' "$1"; stty size -echo; printf '\315 Word: '; read word; echo "${#word} letters"`), 0o700))
	s.start()

	telnet, other := s.telnet(true), s.join("bob")
	telnet.press("guest")
	telnet.expect("Hall")
	telnet.press("play quiz")
	telnet.expect("Guest", "5 24 60 ═ Word:")
	other.do("play quiz", "Back: false busy.")
	other.do("play sh", "Back: false unknown.")
	telnet.press("zzzz")
	holds(t, telnet.expect("4 letters", "Back: true nil."), "!zz")
}

func TestBadDoorSettings(t *testing.T) {
	t.Parallel()
	s := &server{t: t, data: t.TempDir()}
	for settings, want := range map[string]string{
		"doors = 1":                       "[doors.chess]",
		"[doors]\nx = 'sh'":               "write [doors.x]",
		"[doors.x]":                       "needs a program",
		"[doors.x]\ncomand = 'sh'":        `no setting "comand"`,
		"[doors.x]\nargs = '-a'":          "args must be a list",
		"[doors.x]\nenv = ['A']":          "NAME=value",
		"[doors.x]\ncharset = 'koi8'":     "cp437",
		"[doors.x]\nmax-time = 30":        `"30m"`,
		"[doors.x]\nmax-players = 'many'": "whole number",
	} {
		s.writeSettings(settings)
		failsWith(t, want, "--data", s.data, "--host", "127.0.0.1", "--port", "0")
	}
}
