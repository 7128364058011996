package game

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/source"
)

// A tokenRig is a harness whose sessions keep tokens.
type tokenRig struct {
	*harness
	gmcp map[netcore.SessionID][]string
}

func startWithTokens(t *testing.T, more string) *tokenRig {
	r := &tokenRig{start(t, source.Tree{"game.lua": rooms + more}), map[netcore.SessionID][]string{}}
	r.SendTo(r)
	return r
}

func (r *tokenRig) Send(outputs []netcore.Output) {
	r.harness.Send(outputs)
	for _, o := range outputs {
		if o.Kind == netcore.OutOfBand {
			r.gmcp[o.Session] = append(r.gmcp[o.Session], strings.TrimPrefix(o.Text, "Mudd.Resume.")+" "+o.JSON)
		}
	}
}

// say sends a GMCP message, without waiting for the disk.
func (r *tokenRig) say(id netcore.SessionID, name, json string) {
	r.Handle(&netcore.Event{Kind: netcore.Received, Protocol: netcore.GMCP, Session: id, Text: name, JSON: json})
}

func (r *tokenRig) heard(id netcore.SessionID) string {
	r.must(r.RunUntilIdle())
	defer delete(r.gmcp, id)
	return strings.Join(r.gmcp[id], "|")
}

// list has a session list the module, and returns any token that it gets.
func (r *tokenRig) list(id netcore.SessionID) string {
	r.say(id, "Core.Supports.Add", `["Mudd.Resume 1"]`)
	return strings.TrimPrefix(r.heard(id), "Token ")
}

// use shows a token on a new session, which becomes r.me if it gets in.
func (r *tokenRig) use(token, want string) {
	r.Helper()
	r.last++
	r.Handle(&netcore.Event{Kind: netcore.Opened, Session: r.last, Text: "127.0.0.1", Terminal: &netcore.Terminal{}})
	r.list(r.last)
	r.say(r.last, "Mudd.Resume.Use", token)
	if got := r.heard(r.last); got != want {
		r.Fatalf("got %s, want %s", got, want)
	}
	if want == resumed {
		r.me = r.last
		r.take(r.me)
	}
}

const (
	resumed = `Result {"success":true}`
	refused = `Result {"success":false}`
	notYet  = `Result {"success":false,"later":true}`
)

func TestATokenIsDurableFirstAndHiddenFromScripts(t *testing.T) {
	r := startWithTokens(t, `mud.on("gmcp", function(_, name) mud.get("a").last = name end)`)
	r.say(r.me, "Core.Supports.Set", `["Room 1", "Mudd.Resume 1"]`)
	r.SendReady()
	if len(r.gmcp[r.me]) > 0 {
		t.Fatal("the token was sent before it was on disk")
	}
	token := strings.TrimPrefix(r.heard(r.me), "Token ")
	r.say(r.me, "MUDD.resume.use", token)
	r.say(r.me, "Mudd.Resume.Other", token)
	r.want("return a.last", "Core.Supports.Set")

	for _, wrong := range []string{"", "7", `{"account":"alice"}`, `{"account":"nobody","token":"x"}`, strings.Replace(token, `n":"`, `n":"x`, 1)} {
		r.use(wrong, refused)
	}
	r.use(token, resumed)
	if got := r.list(r.login("guest")); got != "" {
		t.Errorf("a guest got %s", got)
	}
}

func TestATokenExpiresUnlessItIsRenewed(t *testing.T) {
	r := startWithTokens(t, "")
	token := r.list(r.me)
	r.say(r.me, "Mudd.Resume.Renew", "")
	if r.Store.Backlog() > 0 {
		t.Error("a renewal that gains nothing was written")
	}
	r.now = r.now.Add(11 * time.Hour)
	r.say(r.me, "Mudd.Resume.Renew", "")
	r.logOut(r.me)
	r.now = r.now.Add(11 * time.Hour)
	r.use(token, resumed)
	r.logOut(r.me)
	r.now = r.now.Add(12 * time.Hour)
	r.use(token, refused)
}

func TestWhatRevokesAToken(t *testing.T) {
	for name, revoke := range map[string]func(*tokenRig){
		"quitting":      func(r *tokenRig) { r.eval("me.session:close()") },
		"a kick":        func(r *tokenRig) { r.must(r.Kick("alice", "")) },
		"another login": func(r *tokenRig) { r.logOut(r.login("alice")) },
		"a reset": func(r *tokenRig) {
			r.logOut(r.me)
			r.must(r.ResetPassword("alice", "other"))
		},
		"a ban that is lifted": func(r *tokenRig) {
			r.logOut(r.me)
			r.must(r.Ban("alice", "", 0))
			r.must(r.Unban("alice"))
		},
		"a network's ban": func(r *tokenRig) {
			r.must(r.Ban("127.0.0.1", "", 0))
			r.must(r.Unban("127.0.0.1"))
		},
		"a new password": func(r *tokenRig) {
			r.line(r.me, `lua me:change_password("pw", "new")`)
			r.use(strings.TrimPrefix(r.heard(r.me), "Token "), resumed)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := startWithTokens(t, "")
			token := r.list(r.me)
			revoke(r)
			r.use(token, refused)
		})
	}
}

func TestATokenReturnsTheCharacterAndDismissesTheOldClient(t *testing.T) {
	r := startWithTokens(t, "")
	token, old := r.list(r.me), r.me
	r.eval(`mud.switch_character(me, mud.add_character(me, "Wren"))`)
	r.use(token, resumed)
	r.want("return me.name", "Wren")
	r.holds(r.heard(old), "End {}")

	r.login("alice") // as the other character
	r.holds(r.heard(r.me), "End {}")
	r.use(token, refused)
}

func TestTokensAndAGamesOwnChecks(t *testing.T) {
	const (
		check    = ` mud.on("login", function() end)`
		question = ` mud.on("connect", function(session) session:ask("Code? ") end)`
	)
	for game, want := range map[string]string{
		`mud.game{ login_tokens = false }`: refused,
		check:                              refused,
		question:                           notYet,
		`mud.game{ login_tokens = true }` + check + question: resumed,
	} {
		r := startWithTokens(t, "")
		token := r.list(r.me)
		r.save("more.lua", game)
		r.use(token, want)
		if want == notYet {
			r.line(r.last, "42")
			r.say(r.last, "Mudd.Resume.Use", token)
			r.holds(r.heard(r.last), resumed)
		}
		if want == refused && r.list(r.me) != "" {
			t.Errorf("%s: a token was given", game)
		}
	}
}

func TestWrongTokensAreThrottled(t *testing.T) {
	r := startWithTokens(t, "")
	r.Auth.Passwords.ThrottleAddresses = true
	defer r.Jobs.Close()
	token := r.list(r.me)
	for range 3 {
		r.use("{}", refused)
	}
	for range 40 {
		r.say(r.last, "Mudd.Resume.Use", token)
	}
	r.must(r.Sync())
	if got := r.gmcp[r.last]; !slices.Contains(got, notYet) || slices.Contains(got, resumed) {
		t.Errorf("it was answered %v", got)
	}
}

func TestDowntimeIsInTheGamesWords(t *testing.T) {
	h := start(t, source.Tree{"game.lua": rooms + `mud.game{ restart_warning = "Reboot: $time, $$5." }`})
	h.outcome()
	for want, d := range map[string]engine.Downtime{
		"The server will shut down in 1 hour 30 minutes. $time": {At: h.now.Add(90*time.Minute + time.Second), Reason: "$time"},
		"Reboot: 1 minute 5 seconds, $5.":                       {At: h.now.Add(65 * time.Second), Restart: true},
	} {
		h.AnnounceDowntime(d)
		if got := h.outcome(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
