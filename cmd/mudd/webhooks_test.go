package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const outsideGame = `
mud.game({ start = "hall", name = "Outpost", discord_channels = { chat = "lobby" }, discord_bridge = "bridge" })
mud.room("hall", { name = "Hall" })
mud.command("post <name> saying <text>", function(player, args)
  local posted, reason = mud.webhook(args.name, { content = args.text ~= "nothing" and args.text or "" })
  player:send(posted and "Posted." or "Refused: " .. reason)
end)
mud.on("request", function(name, data)
  if name ~= "count" then return nil end
  local hall = mud.get("hall")
  hall.total = (hall.total or 0) + (data.by or 1)
  return { total = hall.total }
end)
`

const bridgeToken = "0123456789abcdef-" + webhookSecret

func startOutpost(t *testing.T, settings string, args ...string) *server {
	s := &server{t: t, data: filepath.Join(t.TempDir(), "data"), command: muddCommand,
		args: append(args, "--scripts", gameFolder(t, map[string]string{"game.lua": outsideGame}))}
	must(t, os.Mkdir(s.data, 0o700))
	saveFile(t, filepath.Join(s.data, settingsFile), settings)
	s.start()
	return s
}

func TestWebhooksOutliveACrashInOrder(t *testing.T) {
	t.Parallel()
	discord := startMockDiscord(t)
	discord.fail("news", http.StatusBadGateway)
	s := startOutpost(t, discord.settings("lobby", "news"))
	alice := s.join("alice")
	for i := 1; i <= 7; i++ {
		alice.do(fmt.Sprint("post news saying item ", i), "Posted.")
	}
	id := discord.match(t, `news 502 (\w+) item 1\n`)[1]
	alice.do("chat not held up", "[chat]")
	discord.match(t, `lobby 204 \w+ .*Alice.*: not held up\n`)
	s.log.match(t, `a webhook failed.*webhook=news error="HTTP 502 Bad Gateway"`)
	holds(t, s.operate("status"), "the webhook news is failing: HTTP 502", "0 sent, 7 waiting, 0 dropped")
	s.kill()
	holds(t, s.log.String(), "!"+webhookSecret, "!"+discord.Listener.Addr().String())

	// Neither a stopped server's commands, nor a run without the webhook, sends or loses anything.
	s.operate("verify")
	discord.fail("news", 0)
	s.operate("grant", "alice", "builder")
	dump := s.operate("dump")
	holds(t, dump, `"body":{"content":"item 7"}`, "!"+webhookSecret)
	file := filepath.Join(t.TempDir(), "dump")
	saveFile(t, file, dump)
	s.operate("load", file, "--replace")
	saveFile(t, filepath.Join(s.data, settingsFile), discord.settings("nesw"))
	s.start()
	holds(t, s.log.String(), "left the settings", "waiting=7", "discord_channels.chat does nothing")
	alice = s.join("alice")
	alice.do("post news saying lost", "Refused: unknown", `no [webhooks.news]; did you mean "nesw"?`)
	holds(t, alice.do("post news saying lost", "Refused: unknown")+alice.do("chat fine", "[chat] Alice: fine"), "!webhooks")
	holds(t, discord.String(), "!news 204")

	// A trial run that sent anything would show as a repeat.
	saveFile(t, filepath.Join(s.data, settingsFile), discord.settings("lobby", "news"))
	s.operate("restart")
	discord.match(t, "news 204 "+id+" item 1\n")
	for i := 2; i <= 7; i++ {
		discord.match(t, fmt.Sprintf(`news 204 \w+ item %d\n`, i))
	}
	s.stop()
	holds(t, s.operate("dump"), `!"record":"j`)
	if sent := strings.Count(discord.String(), "news 204"); sent != 7 {
		t.Errorf("%d were sent:\n%s", sent, discord)
	}
}

func TestWebhooksThatFail(t *testing.T) {
	t.Parallel()
	discord := startMockDiscord(t)
	s := startOutpost(t, discord.settings("lobby", "news", "moved", "deleted"))
	alice := s.join("alice")

	discord.fail("deleted", http.StatusNotFound)
	alice.send("post deleted saying one", "post deleted saying two")
	s.log.match(t, `no longer exists.*webhook=deleted error="HTTP 404 Not Found, code 10015"`)

	discord.fail("moved", http.StatusTemporaryRedirect)
	alice.send("post moved saying one")
	s.log.match(t, `dropped a message.*webhook=moved .*redirects are not followed`)

	alice.send("post news saying nothing", "post news saying next")
	s.log.match(t, `dropped a message.*webhook=news error="HTTP 400 Bad Request, code 50006"`)
	discord.match(t, `news 204 \w+ next\n`)

	discord.fail("lobby", http.StatusTooManyRequests)
	alice.send("chat first")
	discord.match(t, `lobby 429 `)
	alice.send("chat second", "chat third", "chat "+strings.Repeat("*", 1000), "say done")
	alice.expect(`You say, "done"`)
	discord.fail("lobby", 0)
	discord.match(t, `lobby 204 \w+ .*: first\nlobby 204 \w+ .*: second\n.*: third\nlobby 204 \w+ .*\\\*\.\.\.\n`)

	if tries := strings.Count(discord.String(), "deleted "); tries != 1 {
		t.Errorf("a deleted webhook was tried %d times", tries)
	}
	holds(t, s.log.String()+s.operate("status"), "!"+webhookSecret, "!"+discord.Listener.Addr().String())
}

// callAPI returns the status, the headers and the body of a reply. Without a token, it is a GET.
func callAPI(t *testing.T, url, token, body string, headers ...string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, strings.NewReader(body))
	must(t, err)
	if token != "" {
		request.Method = http.MethodPost
		request.Header.Set("Authorization", "Bearer "+token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(t, err)
	return fmt.Sprint(response.Status, " ", response.Header, " ", string(text))
}

func TestTheWebAPI(t *testing.T) {
	t.Parallel()
	discord := startMockDiscord(t)
	s := startOutpost(t, discord.settings("lobby")+"[api.bridge]\ntoken = \""+bridgeToken+"\"\n", "--web-port", "0", "--web-proxy", "127.0.0.1")
	api := s.log.match(t, `browser: (\S+)\n`)[1] + "api/"
	alice := s.join("alice")
	holds(t, callAPI(t, api+"status", "", ""), "200 OK", "Access-Control-Allow-Origin:[*]", `{"name":"Outpost","online":1,"players":["Alice"],"uptime":`)
	holds(t, callAPI(t, api+"discord/say", bridgeToken, `{"channel":"chat","name":"Eve","text":"hello"}`), `{"spoken":true}`, "!Access-Control")
	alice.expect("[chat] (Discord) Eve: hello")
	holds(t, callAPI(t, api+"count", "", ""), "405 Method Not Allowed")
	holds(t, callAPI(t, api+"other", bridgeToken, ""), "404 Not Found")
	holds(t, callAPI(t, api+"count", bridgeToken, "by=1"), "400 Bad Request", "not JSON")
	holds(t, callAPI(t, api+"count", bridgeToken, strings.Repeat(" ", 64<<10+1)), "413 Request Entity Too Large")
	holds(t, callAPI(t, api+"count", bridgeToken, `{"by":{}}`), "500 Internal Server Error", "!game.lua")

	guesser := []string{"X-Forwarded-For", "192.0.2.7"}
	for range 5 {
		holds(t, callAPI(t, api+"count", bridgeToken+"x", "", guesser...), "401 Unauthorized")
	}
	holds(t, callAPI(t, api+"count", bridgeToken, "", guesser...), "429 Too Many Requests", "Retry-After")
	s.log.match(t, `wrong token" address=192.0.2.7`)

	holds(t, callAPI(t, api+"count", bridgeToken, `{"by":5}`), `{"total":5}`)
	s.kill() // at once, since the reply means that it is on disk
	holds(t, s.log.String(), "!"+webhookSecret)
	saveFile(t, filepath.Join(s.args[len(s.args)-1], "private.lua"), "mud.game({ public_status = false })")
	s.start()
	api = s.log.match(t, `browser: (\S+)\n`)[1] + "api/"
	holds(t, callAPI(t, api+"count", bridgeToken, ""), `{"total":6}`)
	holds(t, callAPI(t, api+"status", "", ""), "404 Not Found", "!Outpost")
	holds(t, discord.String(), "!hello")
}
