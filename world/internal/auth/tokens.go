package auth

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	// tokenLife is how long a token lasts from its last renewal. The web client renews each hour.
	tokenLife = 12 * time.Hour
	// minRenewal is the least gain that is worth a write.
	minRenewal = time.Minute
	// tokenModule is the GMCP module. docs/web-client.md has its messages.
	tokenModule = "Mudd.Resume"
)

// Tokens is the engine's [engine.TokenKeeper]. It lets a client that has lost its connection come
// back as the player it was. A token lasts only while that is the account's latest login, so a
// client that has been displaced cannot take the player back. Guests get none.
type Tokens struct {
	engine   *engine.Engine
	accounts account.Book
	gate     *Gate
	resuming *engine.Session // is being attached by its token
}

// Receive acts on a GMCP message, and reports whether it is the module's, which no script may see.
func (ts *Tokens) Receive(s *engine.Session, name, data string) (own bool) {
	name = strings.ToLower(name)
	verb, own := strings.CutPrefix(name, strings.ToLower(tokenModule)+".")
	switch {
	case own && verb == "use":
		ts.use(s, data)
	case own && verb == "renew":
		ts.renew(s)
	case (name == "core.supports.set" || name == "core.supports.add") && listsTokenModule(data):
		ts.welcome(s)
	}
	return own
}

// welcome answers a client that has listed the module. It waits for Ready before it shows a token,
// as a gateway repeats only the list to a world that was away, and an older world would let scripts see it.
func (ts *Tokens) welcome(s *engine.Session) {
	ts.engine.Sessions.NoteKeepsToken(s)
	if s.Player() == nil {
		ts.send(s, "Ready", struct{}{})
	}
	ts.renew(s)
}

func listsTokenModule(data string) bool {
	var modules []string
	_ = json.Unmarshal([]byte(data), &modules) // anything but a list names none
	return slices.ContainsFunc(modules, func(module string) bool { return strings.EqualFold(module, tokenModule+" 1") })
}

// Joined revokes the token of an account's earlier login, unless the session continues that one.
func (ts *Tokens) Joined(s *engine.Session, continues bool) {
	if !continues && s != ts.resuming {
		ts.revoke(s)
	}
	ts.renew(s)
}

// Dismissed tells a client not to come back, and revokes its token if it still has a player.
func (ts *Tokens) Dismissed(s *engine.Session) {
	ts.revoke(s)
	if s.KeepsToken() {
		ts.sendAfter(s, ts.engine.Store.Committed(), "End", struct{}{})
	}
}

// accountOf returns the key of a session's account, or "" if it is a guest or has no player.
func accountOf(s *engine.Session) string {
	if s.Player() == nil {
		return ""
	}
	return s.Player().Account
}

func (ts *Tokens) revoke(s *engine.Session) {
	if key := accountOf(s); key != "" {
		ts.accounts.RevokeTokens(key)
		ts.commit(nil)
	}
}

// replace has a task revoke the token of a session's account, and then give the session another.
func (ts *Tokens) replace(s *engine.Session) {
	ts.accounts.RevokeTokens(accountOf(s))
	ts.engine.Task().AfterCommit(func() { ts.renew(s) })
}

// renew brings a session's token up to date, or gives it one.
func (ts *Tokens) renew(s *engine.Session) {
	key, now := accountOf(s), ts.engine.Now()
	if key == "" || !s.KeepsToken() || !ts.offered() {
		return
	}
	a, err := ts.accounts.Get(key)
	if a == nil {
		ts.commit(err)
		return
	}
	secret := ""
	token, _ := ts.accounts.Token(key, now) // one that is damaged is replaced
	if token == nil {
		token, secret = account.NewToken(a)
	}
	player, expires := s.Player().ID(), now.Add(tokenLife).UTC().Truncate(time.Second)
	if token.Player != player || expires.Sub(token.Expires) >= minRenewal {
		token.Player, token.Expires = player, expires
		ts.accounts.PutToken(key, token)
	}
	if ts.commit(nil) && secret != "" {
		ts.sendAfter(s, ts.engine.Store.Committed(), "Token", credentials{Account: a.Name, Token: secret})
	}
}

type credentials struct {
	Account string `json:"account"`
	Token   string `json:"token"`
}

type tokenResult struct {
	Success bool `json:"success"`
	Later   bool `json:"later,omitempty"` // the token has not been looked at
}

// use tries a token in its address's turn. Only the address is throttled: guessing at an account's
// password must not keep its token out, and the token must not clear the count of those guesses.
func (ts *Tokens) use(s *engine.Session, data string) {
	var given credentials
	_ = json.Unmarshal([]byte(data), &given) // anything else is a wrong token
	if !ts.mayUse(s) {
		return
	}
	p := ts.gate.passwords
	attempt := Attempt{Address: p.attempt(s, &account.Account{}).Address}
	try := func() {
		if ts.mayUse(s) {
			p.throttle.End(ts.engine.Now(), attempt, ts.resume(s, given))
		}
	}
	wait, allowed := p.throttle.Begin(ts.engine.Now(), attempt)
	if allowed && wait <= 0 {
		try()
		return
	}
	job, err := p.job(func(context.Context) {})
	if err != nil || !allowed {
		ts.send(s, "Result", tokenResult{Later: true})
		return
	}
	job.Delay, job.Done = wait, try
	ts.engine.Jobs.Start(s, job)
}

// setting returns the game's login_tokens, which is nil unless it has chosen.
func (ts *Tokens) setting() lua.LValue {
	return ts.engine.Task().Program().Settings.RawGetString("login_tokens")
}

// offered reports whether the game has tokens. If it has added a "login" listener to another,
// that may be a check, which a token would pass by; so it has to ask for them.
func (ts *Tokens) offered() bool {
	if chosen := ts.setting(); chosen != lua.LNil {
		return lua.LVAsBool(chosen)
	}
	return ts.loginListeners() <= 1
}

func (ts *Tokens) loginListeners() int {
	if listeners := ts.engine.Task().Program().Listeners["login"]; listeners != nil {
		return listeners.Len()
	}
	return 0
}

// mayUse reports whether a session may show a token now, and tells it if not. A question that comes
// before the login prompt must be answered first. Where there is no such prompt, the question is the login.
func (ts *Tokens) mayUse(s *engine.Session) bool {
	skipsQuestions := ts.loginListeners() == 0 || lua.LVAsBool(ts.setting())
	switch {
	case s.Player() != nil || !ts.offered():
		ts.send(s, "Result", tokenResult{})
	case s.Working() || s.Asked() && !skipsQuestions:
		ts.send(s, "Result", tokenResult{Later: true})
	default:
		return true
	}
	return false
}

// resume reports whether a token is right, and if it is, takes its session through the gate.
func (ts *Tokens) resume(s *engine.Session, given credentials) (right bool) {
	a, name, err := ts.holder(given)
	if !ts.commit(err) || a == nil {
		ts.gate.log.refused(s, "", "token") // one that has merely expired is no guess
		ts.send(s, "Result", tokenResult{})
		return false
	}
	ts.engine.Sessions.DropQuestion(s)
	ts.resuming = s
	ts.gate.enter(s, a, name)
	ts.resuming = nil
	if !s.Closed() {
		ts.send(s, "Result", tokenResult{Success: s.Player() != nil})
	}
	return true
}

// holder returns the account that a token is good for and the name of its character, or nil.
func (ts *Tokens) holder(given credentials) (_ *account.Account, character string, _ error) {
	a, err := ts.accounts.Find(given.Account)
	if a == nil {
		return nil, "", err
	}
	token, err := ts.accounts.Token(a.Key, ts.engine.Now())
	if token == nil || !token.Matches(a, given.Token) {
		return nil, "", err
	}
	for _, c := range a.Characters() {
		if c.Player == token.Player {
			return a, c.Name, nil
		}
	}
	return nil, "", nil
}

// commit is Engine.Commit, for a caller that can do nothing about an error but log it.
func (ts *Tokens) commit(err error) (done bool) {
	if err = ts.engine.Commit(err); err != nil {
		ts.engine.Log.Error("cannot keep a login token", "error", err)
	}
	return err == nil
}

func (ts *Tokens) send(s *engine.Session, verb string, value any) { ts.sendAfter(s, 0, verb, value) }

func (ts *Tokens) sendAfter(s *engine.Session, durable store.Group, verb string, value any) {
	data, _ := json.Marshal(value) // it holds only strings and booleans
	ts.engine.Sessions.TellClient(s, durable, tokenModule+"."+verb, string(data))
}
