package world

import (
	"cmp"
	"time"

	"github.com/mudd/mudd/world/internal/account"
)

// operate runs fn between tasks, and returns once what it changed is on disk.
func (w *World) operate(fn func() error) error {
	err := errClosed
	w.call(func() {
		err = fn()
		syncErr := w.game.Sync()
		err = cmp.Or(err, syncErr)
	})
	return err
}

// Name returns the name of the game, or "" until it has started.
func (w *World) Name() (name string) {
	w.call(func() { name = w.game.Scripts.Sentence("name", "") })
	return name
}

// ClaimCode returns the code that a player types after @claim to become the
// first admin, or "" if there is an admin. It lasts until Close.
func (w *World) ClaimCode() (code string) {
	w.call(func() { code = w.game.Auth.Roles.ClaimCode() })
	return code
}

// Grant gives an account the role "player", "writer", "builder" or "admin".
func (w *World) Grant(name, role string) error {
	return w.operate(func() error { return w.game.Grant(name, account.Role(role)) })
}

// ResetPassword gives an account a new password. It also removes the account's
// SSH keys and closes its session.
func (w *World) ResetPassword(name, password string) error {
	hash := w.game.Auth.Passwords.Hasher.Hash(password)
	return w.operate(func() error { return w.game.ResetPassword(name, hash) })
}

// Stats are a world's figures. The counts of tasks and syncs are of this run.
type Stats struct {
	Sessions, Players, Entities, Revision int
	Commands, Timers, Failures            int
	Syncs, UnsavedBytes                   int
	DiskError                             error // why saving fails, while it does
}

// Stats returns the figures as they are now. It does not wait for the disk.
func (w *World) Stats() (stats Stats) {
	w.call(func() { stats = Stats(w.game.Stats()) })
	return stats
}

// ShowStatus has the studio show admins the rows that status returns, each a name and a value.
// status is called on a goroutine of its own, so it may call the World's methods.
func (w *World) ShowStatus(status func() [][2]string) {
	w.call(func() { w.studio.Status = status })
}

// A Presence is a player who is online.
type Presence struct {
	Name, Role, Address, Location string
	Idle                          time.Duration
}

// Who lists the players who are online, by name.
func (w *World) Who() (who []Presence) {
	w.call(func() {
		for _, p := range w.game.Who() {
			who = append(who, Presence(p))
		}
	})
	return who
}

// Announce tells every player something.
func (w *World) Announce(text string) {
	w.call(func() { w.game.Announce(text) })
}

// Kick logs a player out, with a reason that may be empty.
func (w *World) Kick(name, reason string) error {
	return w.operate(func() error { return w.game.Kick(name, reason) })
}

// A Ban keeps out a name, an address or a network.
type Ban struct {
	Target, Reason, By string
	Until              time.Time // zero is for ever
}

// Ban adds a ban, or replaces the one on its target, and closes the sessions
// that it covers, except admins'. A length of 0 is for ever.
func (w *World) Ban(target, reason string, length time.Duration) error {
	return w.operate(func() error { return w.game.Ban(target, reason, length) })
}

// Unban lifts a ban.
func (w *World) Unban(target string) error {
	return w.operate(func() error { return w.game.Unban(target) })
}

// Bans lists the bans in force.
func (w *World) Bans() (bans []Ban) {
	w.call(func() {
		for _, b := range w.game.Auth.Bans.InForce() {
			bans = append(bans, Ban{b.Target, b.Reason, b.By, b.Until})
		}
	})
	return bans
}

// A Revision is one numbered state of the game's files.
type Revision struct {
	Number          int
	Time            time.Time
	Author, Summary string
	Pruned          bool // its files are no longer kept
}

// History returns the newest revisions, newest first. A limit of 0 is all.
func (w *World) History(limit int) (history []Revision, err error) {
	err = w.operate(func() error {
		list, err := w.game.Scripts.History(limit)
		for _, r := range list {
			history = append(history, Revision(r))
		}
		return err
	})
	return history, err
}

// Diff returns a unified diff between two revisions. If to is 0, it shows what
// from changed; if from is 0 too, what the newest did.
func (w *World) Diff(from, to int) (diff string, err error) {
	err = w.operate(func() (err error) {
		diff, err = w.game.Scripts.Diff(from, to)
		return err
	})
	return diff, err
}

// Rollback adds a revision with the files of an earlier one, and returns the
// number of the one that is then running.
func (w *World) Rollback(number int) (running int, err error) {
	err = w.operate(func() (err error) {
		running, err = w.game.Scripts.RollBack(number, "operator")
		return err
	})
	return running, err
}

// Export returns the files of a revision, by path. For 0 it returns the newest,
// with what was built in the game.
func (w *World) Export(number int) (files map[string]string, err error) {
	err = w.operate(func() (err error) {
		files, err = w.game.Scripts.Export(number)
		return err
	})
	return files, err
}
