package transcript

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/files"
	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	// Password is that of every account that join makes.
	Password = "transcript"
	// maxTimers bounds the timers that one wait may fire.
	maxTimers = 1_000_000
)

var epoch = time.Date(2030, time.January, 1, 12, 0, 0, 0, time.UTC)

// A runner plays one transcript. It is the game's netcore.
type runner struct {
	cfg      game.Config
	tree     source.Tree
	database string
	game     *game.Game
	now      time.Time

	players  map[string]*player
	sessions map[netcore.SessionID]*player
	last     netcore.SessionID
	failures []*sandbox.Error // not yet expected by an error line
	prints   prints
}

// Run plays the transcript at path in tree, on a new database.
func Run(cfg game.Config, tree source.Tree, path string) error {
	steps, err := parse(path, tree[path])
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(steps, func(s step) bool { return s.action == sees || s.action == doesNotSee || s.action == fails }) {
		return fmt.Errorf(`%s:1: the transcript checks nothing; add a line such as "alice: Village Green"`, path)
	}
	r, err := open(cfg, tree, 1)
	if err != nil {
		return err
	}
	defer r.close()
	for i, s := range steps {
		err := r.do(s)
		// An error line may follow the line that fails, after any that only look.
		next := slices.IndexFunc(steps[i+1:], func(s step) bool { return s.action != sees && s.action != doesNotSee })
		if expected := next >= 0 && steps[i+1+next].action == fails; len(r.failures) > 0 && !expected {
			err = r.firstFailure()
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w%v", path, s.line, err, r.prints)
		}
	}
	return nil
}

// open starts a game on a new database, with dice from a seed.
func open(cfg game.Config, tree source.Tree, seed uint64) (*runner, error) {
	dir, err := os.MkdirTemp("", "mudd-test-")
	if err != nil {
		return nil, err
	}
	r := &runner{cfg: cfg, tree: tree, database: filepath.Join(dir, "world.db"), now: epoch,
		players: map[string]*player{}, sessions: map[netcore.SessionID]*player{}}
	r.cfg.Now, r.cfg.Seed, r.cfg.Log = func() time.Time { return r.now }, seed, slog.New(&r.prints)
	r.cfg.Auth.Hasher = &account.Hasher{Cost: account.Cost{KiB: 8, Passes: 1}}
	r.cfg.Auth.ThrottleAddresses, r.cfg.Auth.ThrottleAccounts = false, false
	r.cfg.Auth.Unreserved = r.casts
	r.cfg.DataDir = dir
	r.cfg.FileConfig, r.cfg.FileClient = files.Config{FreeBytes: 1}, r.fileClient
	r.cfg.Webhooks.AnyName = true
	r.cfg.FTN = ftn.Pretend()
	r.cfg.OnError = func(failure *sandbox.Error) { r.failures = append(r.failures, failure) }
	if err := r.start(); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

// casts reports whether one of the transcript's players has a name. Nothing reserves such a
// name, so a transcript may call its admin "admin".
func (r *runner) casts(name string) bool {
	for who := range r.players {
		if strings.EqualFold(who, name) {
			return true
		}
	}
	return false
}

// close stops the game and deletes its database.
func (r *runner) close() {
	r.closeStore()
	os.RemoveAll(r.cfg.DataDir)
}

func (r *runner) firstFailure() error {
	return fmt.Errorf("a script failed: %w\n%s", r.failures[0], indent(r.failures[0].Traceback, "    "))
}

func (r *runner) start() (err error) {
	if r.cfg.Store, err = store.OpenScratch(r.database); err != nil {
		return err
	}
	if r.game, err = game.New(r.cfg); err != nil {
		return err
	}
	r.game.SendTo(r)
	if err := r.game.Start(nil, r.tree); err != nil {
		return err
	}
	if err := r.game.RunUntilIdle(); err != nil {
		return err
	}
	return r.deliver()
}

func (r *runner) closeStore() {
	if r.game != nil {
		r.game.Jobs.Close()
	}
	if r.cfg.Store != nil {
		r.cfg.Store.Close()
		r.cfg.Store = nil
	}
}

func (r *runner) do(s step) error {
	if err := r.play(s); err != nil {
		return err
	}
	return r.deliver()
}

func (r *runner) play(s step) error {
	if strings.HasPrefix(s.who, webhookPrefix) || s.who == ftnScreen {
		r.outsider(s.who) // so that it can be seen to have got nothing
	}
	switch s.action {
	case outage:
		r.players[s.who].down = s.text == "down"
		return nil
	case arrives:
		return r.arrive(s.text)
	case request, status:
		return r.ask(s)
	case wait:
		return r.wait(s.delay)
	case restart:
		return r.restart()
	case fails:
		return r.expectFailure(s.text)
	case grant:
		return r.grant(s.who, strings.Fields(s.text))
	case connect:
		return r.connect(s.who)
	case join:
		return r.join(s.who)
	}
	p := r.players[s.who]
	if p == nil {
		return fmt.Errorf(`there is no %s yet; put "join %s" first`, s.who, s.who)
	}
	switch s.action {
	case sees:
		return p.expect(s.text)
	case doesNotSee:
		return p.expectNot(s.text)
	}
	if p.session == 0 {
		return fmt.Errorf("%s is not connected", s.who)
	}
	name, data, _ := strings.Cut(s.text, " ")
	switch s.action {
	case drop:
		defer p.hangUp()
		return r.handle(netcore.Event{Kind: netcore.Closed, Session: p.session})
	case terminal:
		if err := p.report(s.text); err != nil {
			return err
		}
		return r.changeTerminal(p)
	case offer:
		return p.offer(name, data)
	case gmcp, msdp:
		if data != "" && !json.Valid([]byte(data)) {
			return errors.New("what follows the message's name must be JSON")
		}
		protocol := map[action]netcore.Protocol{gmcp: netcore.GMCP, msdp: netcore.MSDP}[s.action]
		return r.handle(netcore.Event{Kind: netcore.Received, Session: p.session, Protocol: protocol, Text: name, JSON: data})
	}
	for _, other := range r.players {
		other.forget()
	}
	return r.answer(p, s.text)
}

// grant gives an account a role, and the areas that follow it.
func (r *runner) grant(who string, words []string) error {
	err := r.game.Grant(who, account.Role(words[0]))
	for i := 1; i < len(words) && err == nil; i++ {
		err = r.game.GiveArea(who, words[i])
	}
	return err
}

func (r *runner) answer(p *player, text string) error {
	event := netcore.Event{Kind: netcore.Line, Session: p.session, Text: text}
	switch {
	case text == "^C":
		event.Kind = netcore.Interrupted
	case p.prompt.Kind == netcore.Screen:
		var err error
		if event, err = p.answerFrame(text); err != nil {
			return err
		}
	case p.prompt.Kind == netcore.KeyPrompt:
		event.Kind = netcore.Key
	default:
		event.Last = true
	}
	p.prompt = netcore.Output{}
	return r.handle(event)
}

// handle gives the game an event and waits until nothing more comes of it.
func (r *runner) handle(event netcore.Event) error {
	r.game.Handle(&event)
	if err := r.game.RunUntilIdle(); err != nil {
		return err
	}
	return r.replyAsClients()
}

// replyAsClients sends what a real session would send unbidden.
func (r *runner) replyAsClients() error {
	for id := range r.last {
		switch p := r.sessions[id+1]; {
		case p.session == 0:
		case p.overridden:
			p.overridden = false
			return r.handle(netcore.Event{Kind: netcore.TerminalChanged, Session: p.session, Terminal: p.terminal()})
		case p.atDoor: // no program runs; it is as if one ran and ended
			p.atDoor = false
			return r.handle(netcore.Event{Kind: netcore.Returned, Session: p.session})
		}
	}
	return nil
}

func (r *runner) connect(who string) error {
	if old := r.players[who]; old != nil && old.session != 0 {
		return fmt.Errorf("%s is already connected", who)
	}
	r.last++
	p := newPlayer(who, r.last)
	r.players[who], r.sessions[r.last] = p, p
	return r.handle(netcore.Event{Kind: netcore.Opened, Session: p.session, Text: "127.0.0.1", Terminal: p.terminal()})
}

// join logs in through the game's own dialogue, making the account if need be.
func (r *runner) join(who string) error {
	err := r.connect(who)
	p, answer := r.players[who], who
	if strings.TrimRight(who, "0123456789") == "guest" {
		answer = "guest"
	}
	for turns := 0; err == nil && !p.admitted; turns++ {
		if turns == 5 || p.session == 0 {
			return fmt.Errorf("%s could not log in; with a login of your own, use connect\n%s", who, indent(p.screen, "    "))
		}
		p.forget()
		err = r.answer(p, answer)
		if answer = "y"; p.prompt.Kind == netcore.SecretPrompt {
			answer = Password
		}
	}
	p.joined = true
	return err
}

func (r *runner) wait(delay time.Duration) error {
	for _, p := range r.players {
		p.forget()
	}
	until := r.now.Add(delay)
	for fired := 0; ; fired++ {
		next, ok := r.game.NextTimer()
		if !ok || next.After(until) {
			break
		}
		if next.After(r.now) {
			r.now = next
		}
		r.game.FireTimer()
		if err := r.deliver(); err != nil {
			return err
		}
		if fired == maxTimers {
			return fmt.Errorf("more than %d timers fired in one wait", maxTimers)
		}
		if fired%1000 == 999 || r.game.Jobs.Busy() {
			if err := r.game.RunUntilIdle(); err != nil {
				return err
			}
		}
	}
	r.now = until
	if err := r.game.Sync(); err != nil {
		return err
	}
	return r.replyAsClients()
}

// restart kills the game, as a crash would, and has accounts that joined return.
func (r *runner) restart() error {
	r.closeStore()
	var returning []string
	for id := range r.last {
		if p := r.sessions[id+1]; p != nil && p.session != 0 {
			if p.hangUp(); p.joined && strings.TrimRight(p.name, "0123456789") != "guest" {
				returning = append(returning, p.name)
			}
		}
	}
	err := r.start()
	for i := 0; i < len(returning) && err == nil; i++ {
		err = r.join(returning[i])
	}
	return err
}

func (r *runner) expectFailure(text string) error {
	if len(r.failures) == 0 {
		return errors.New("no script failed")
	}
	failure := r.failures[0]
	if r.failures = r.failures[1:]; find(failure.Error(), text) < 0 {
		r.failures = nil
		return fmt.Errorf("a script failed in another way\n  - %s\n  + %w", text, failure)
	}
	return nil
}

// Send makes the runner a netcore.Sender.
func (r *runner) Send(outputs []netcore.Output) {
	for _, o := range outputs {
		for id, p := range r.sessions {
			if p.session == id && (o.Session == id || slices.Contains(o.List, id) || o.All && p.admitted) {
				p.show(o)
			}
		}
	}
}
