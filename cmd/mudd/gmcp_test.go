package main

import (
	"crypto/sha256"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// dialGMCP connects a client that agrees to GMCP, and sends some messages.
func (s *server) dialGMCP(messages ...string) *client {
	s.t.Helper()
	c := s.dial()
	c.expect("Name: ")
	_, err := io.WriteString(c.conn, "\xff\xfd\xc9")
	must(s.t, err)
	c.gmcp(messages...)
	return c
}

func (c *client) gmcp(messages ...string) {
	c.t.Helper()
	for _, message := range messages {
		_, err := io.WriteString(c.conn, "\xff\xfa\xc9"+message+"\xff\xf0")
		must(c.t, err)
	}
}

func fetchFrom(t *testing.T, url, byteRange string) (status int, header http.Header, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	must(t, err)
	if byteRange != "" {
		request.Header.Set("Range", "bytes="+byteRange)
	}
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, response.Header, string(data)
}

const oneRoom = `mud.game({ start = "hall" }) mud.room("hall", { name = "Hall" })`

func TestCharLoginOverASocket(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--log-level", "debug")
	s.join("alice").do("quit", "Goodbye.")
	c := s.dialGMCP(`Core.Supports.Set ["Char.Login 1", "Char.Items 1"]`)
	c.expect("Char.Login.Default")
	c.gmcp(`Char.Login.Credentials {"account":"alice","password":"mistaken"}`)
	c.expect(`"success":false`)
	c.gmcp(`Char.Login.Credentials {"account":"alice","password":"` + usualPassword + `"}`)
	c.expect(`"success":true`, "Room.Info")
	c.do("say hello", `You say, "hello"`)

	s.operate("restart")
	c.gmcp("Char.Items.Inv")
	c.do("say again", `You say, "again"`)
	c.gmcp("Char.Items.Room")
	c.expect(`"location":"room"`)
	c.do("quit", "Core.Goodbye")
	c.expectEnd()

	c = s.dialGMCP(`Core.Supports.Set ["Char.Login 1"]`, "Char.Login.Credentials {}")
	c.do("alice", "Password: ")
	c.do(usualPassword, "Room.Info")
	holds(t, c.String(), "!Char.Login.Result")
	holds(t, s.log.String(), "!secret", "!mistaken")
}

func TestMudletIsOfferedThePackage(t *testing.T) {
	t.Parallel()
	const hello, lists = `Core.Hello {"client":"Mudlet","version":"4.18.5"}`, `Core.Supports.Set ["Client.Media 1"]`
	s := startServer(t, "--web-port", "0", "--web-url", "https://game.example.org/play")
	web := s.log.match(t, `browser: (\S+)\n`)[1]
	_, _, body := fetchFrom(t, web+"mudlet/mudd.xml", "")
	var served struct {
		Script string `xml:"ScriptPackage>Script>script"`
	}
	must(t, xml.Unmarshal([]byte(body), &served))
	holds(t, served.Script, "Geyser.Mapper")
	// If this fails after a change to the script, put the new version in scripts/lib/gmcp.lua.
	digest := sha256.Sum256([]byte(served.Script))
	holds(t, s.dialGMCP(hello, lists).expect("media/"),
		fmt.Sprintf(`Client.GUI {"url":"https://game.example.org/play/mudlet/mudd.xml","version":"%x"}`, digest[:4]),
		`Client.Media.Default {"url":"https://game.example.org/play/media/`)
	holds(t, s.dialGMCP(`Core.Hello {"client":"Other"}`, lists).expect("media/"), "!Client.GUI")

	game := gameFolder(t, map[string]string{"game.lua": oneRoom + " mud.game({ mudlet_package = false })"})
	s = startServer(t, "--scripts", game, "--web-url", "https://game.example.org/")
	holds(t, s.dialGMCP(hello, lists).expect("media/"), "!Client.GUI")

	failsWith(t, "--web-url", "--data", t.TempDir(), "--web-url", "game.example.org")
	failsWith(t, "--media", "--data", t.TempDir(), "--media", filepath.Join(game, "missing"))
}

func TestMediaIsServedFromItsFolderAlone(t *testing.T) {
	t.Parallel()
	game := gameFolder(t, map[string]string{"game.lua": oneRoom})
	media := filepath.Join(game, "media")
	must(t, os.MkdirAll(filepath.Join(media, "bells", "folder.ogg"), 0o755))
	for _, name := range []string{"bells/toll.ogg", "notes.txt", "page.html", ".hidden.ogg", "long.wav", "../outside.ogg"} {
		must(t, os.WriteFile(filepath.Join(media, name), []byte("0123456789"), 0o644))
	}
	must(t, os.Truncate(filepath.Join(media, "long.wav"), 32<<20+1))
	must(t, os.Symlink("../outside.ogg", filepath.Join(media, "link.ogg")))
	must(t, syscall.Mkfifo(filepath.Join(media, "pipe.ogg"), 0o644))
	web := startServer(t, "--scripts", game, "--web-port", "0").log.match(t, `browser: (\S+)\n`)[1]

	for byteRange, want := range map[string]string{"": "200 0123456789", "2-4": "206 234", "0-0,2-2": "200 0123456789"} {
		status, header, body := fetchFrom(t, web+"media/bells/toll.ogg", byteRange)
		holds(t, fmt.Sprintln(status, body, header), want+" ", "Content-Type:[audio/ogg]", "nosniff")
	}
	for _, name := range []string{"", "bells/", "bells/folder.ogg", "notes.txt", "page.html", ".hidden.ogg",
		"link.ogg", "pipe.ogg", "missing.ogg", "../outside.ogg", "..%2Foutside.ogg"} {
		if status, _, body := fetchFrom(t, web+"media/"+name, ""); status != http.StatusNotFound {
			t.Errorf("%q: got %d %s", name, status, body)
		}
	}
	status, _, body := fetchFrom(t, web+"media/long.wav", "")
	holds(t, fmt.Sprintln(status, body), "403", "32 MiB")
	_, header, _ := fetchFrom(t, web, "")
	holds(t, header.Get("Content-Security-Policy"), "media-src 'self'")
}

func TestALongDraftOutlivesACrash(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	c := s.join("alice")
	var lines []string
	for i := range 450 {
		lines = append(lines, fmt.Sprintf("Line %d.", i+1))
	}
	c.do("post general Long", "1] ")
	c.send(lines...)
	c.expect("451] ")
	s.kill()
	s.start()
	c, seen := s.enter("alice")
	holds(t, strings.Join(strings.Fields(seen), " "), "unfinished draft", "450 lines")
	c.do("post general Long", "1] ")
	c.do(".r", lines...)
	c.do(".", "Posted")
}

func TestThePagerKeepsColourFromPageToPage(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"game.lua": oneRoom + `
		local pager = require("lib.util.pager")
		mud.command("green", function(player)
			pager.show(player, mud.fmt("{bold on_blue}{/}{underline #ff0000}{green}%s{/}\n%s", ("leaf\n"):rep(50), ("plain\n"):rep(50)))
		end)`}))
	c := s.join("guest")
	c.do("color 16", "color 16")
	c.do("green", "More")
	c.send("more")
	c.match(t, `\x1b\[(0;)?4;32mleaf`)
	c.do("more", "plain", "More")
	c.expect("> ")
	holds(t, c.do("more", "plain"), "!32m")
	c.do("green", "More")
	c.send("more all")
	c.match(t, `\x1b\[(0;)?4;32mleaf`)
}
