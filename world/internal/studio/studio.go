// Package studio answers the requests of the page at /build.
//
// They come over the game's own connection, so there is no second login. Each is checked here
// against the role that the account has at that moment, and no script sees it. The protocol is
// private to the page, which is served by the same binary.
//
// A request is a JSON object whose "do" names a row of [Studio.requests], with that row's
// arguments beside it. The reply is {"result": …} or {"error": "a sentence"}. conversation.go
// carries both in pieces.
package studio

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/lint"
	"github.com/mudd/mudd/world/internal/source"
)

// A Studio serves all of a game's builders, on the game's goroutine.
type Studio struct {
	// These two are called away from that goroutine. Check finds the mistakes in a game's
	// files. Status, if set, returns the server's health as names and values.
	Check  func(source.Tree) ([]lint.Problem, error)
	Status func() [][2]string

	game          *game.Game
	requests      map[string]request
	conversations map[*engine.Session]*conversation
	pacer         pacer
	checker       checker
	monitor       monitor
}

// A request is something that the page may ask.
type request struct {
	least account.Role
	run   func(c caller, args []byte) (any, error)
}

// A caller is who is asking.
type caller struct {
	session *engine.Session
	account *account.Account
}

// handle makes a row of a function that takes its arguments as a struct.
func handle[Args any](least account.Role, run func(caller, Args) (any, error)) request {
	return request{least, func(c caller, text []byte) (any, error) {
		var args Args
		if err := json.Unmarshal(text, &args); err != nil {
			return nil, fmt.Errorf("the request is malformed: %w", err)
		}
		return run(c, args)
	}}
}

// none is the arguments of a request that has none.
type none struct{}

// Attach has a game answer the studio's requests.
func Attach(g *game.Game, check func(source.Tree) ([]lint.Problem, error)) *Studio {
	s := &Studio{Check: check, game: g, conversations: map[*engine.Session]*conversation{},
		pacer:   pacer{engine.NewPool(0), map[*engine.Session]string{}},
		checker: checker{pool: engine.NewPool(1)}, monitor: monitor{pool: engine.NewPool(1)}}
	forms := newForms(g)
	s.requests = map[string]request{
		"state":   handle(account.Player, s.state),
		"step":    handle(account.Writer, s.lastStep),
		"command": handle(account.Writer, s.command),

		"forms":   s.consult(account.Writer, "forms"),
		"preview": handle(account.Writer, surveyed(forms, s.preview)),
		"restock": handle(account.Writer, s.restock),

		"areas":      handle(account.Writer, surveyed(forms, forms.listAreas)),
		"area":       handle(account.Writer, surveyed(forms, forms.mapArea)),
		"things":     handle(account.Writer, surveyed(forms, findThings)),
		"definition": handle(account.Writer, surveyed(forms, showDefinition)),
		"change":     handle(account.Writer, surveyed(forms, forms.change)),

		"files":    handle(account.Builder, s.listFiles),
		"read":     handle(account.Builder, s.readFile),
		"save":     handle(account.Builder, s.saveFile),
		"discard":  handle(account.Builder, s.discardDraft),
		"check":    handle(account.Builder, s.check),
		"history":  handle(account.Builder, s.history),
		"diff":     handle(account.Builder, s.diff),
		"rollback": handle(account.Builder, s.rollBack),
		"errors":   handle(account.Builder, s.failures),

		"who":      handle(account.Admin, s.who),
		"accounts": handle(account.Admin, s.accounts),
		"bans":     handle(account.Admin, s.bans),
		"health":   handle(account.Admin, s.health),
		"reports":  s.consult(account.Admin, "reports"),
		"audit":    s.consult(account.Admin, "audit"),
	}
	g.Sessions.Serve(messageName, s.receive)
	return s
}

var errNoAccount = errors.New("log in to an account first")

// identify returns who a session is now.
func (s *Studio) identify(session *engine.Session) (caller, error) {
	player := session.Player()
	if player == nil || player.Account == "" {
		return caller{}, errNoAccount
	}
	a, err := s.game.Auth.Accounts.Get(player.Account)
	if err = s.game.Commit(err); err == nil && a == nil {
		err = errNoAccount
	}
	return caller{session, a}, err
}

// run carries out a whole request.
func (s *Studio) run(c caller, text []byte) (any, error) {
	var named struct{ Do string }
	if err := json.Unmarshal(text, &named); err != nil {
		return nil, fmt.Errorf("the request is malformed: %w", err)
	}
	r, known := s.requests[named.Do]
	switch {
	case !known:
		return nil, fmt.Errorf("this server knows no request %.40q; reload the page", named.Do)
	case !c.account.Role.Includes(r.least):
		return nil, fmt.Errorf("that needs the role %s, and yours is %s", r.least, c.account.Role)
	}
	return r.run(c, text)
}

// mayBuild refuses an id that is outside the caller's areas.
func (c caller) mayBuild(id string) error {
	if !c.account.MayBuild(id) {
		return fmt.Errorf("%.200s is outside the areas that you have been given", id)
	}
	return nil
}
