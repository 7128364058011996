package game

import (
	"fmt"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/source"
)

func TestListingManyAccounts(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{})
	for i := range 2500 {
		name := fmt.Sprintf("p%04d", i)
		h.Auth.Accounts.Put(&account.Account{Key: name, Name: name, Role: account.Player, Address: fmt.Sprintf("10.0.%d.%d", i/250, i%250)})
	}
	h.must(h.Commit(nil))
	for filter, want := range map[string]int{"": 2501, "P": 2500, "p12": 100, "p1234": 1, "10.0.9.0/24": 250, "10.0.9.9": 1, "admin": 0, "?": 0} {
		for _, limit := range []int{100, account.ScanLimit} {
			seen, count := map[string]bool{}, 0
			for after, more := "", true; more; more = after != "" {
				found, next, err := h.Accounts(filter, after, limit)
				h.must(err)
				for _, a := range found {
					seen[a.Key] = true
				}
				after, count = next, count+len(found)
			}
			if count != want || len(seen) != want {
				t.Errorf("%q in pages of %d found %d, of which %d differ; want %d", filter, limit, count, len(seen), want)
			}
		}
	}
}

func TestInvitationsExpireAndAreUsedOnce(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{})
	h.must(h.SetRegistration(account.InviteOnly, "test"))
	_, brief, err := h.Invite(time.Hour, "test")
	h.must(err)
	_, code, err := h.Invite(0, "test")
	h.must(err)
	h.now = h.now.Add(2 * time.Hour)
	// All are under way before any has finished.
	for name, typed := range map[string]string{"bob": code, "carol": code, "dave": brief} {
		h.last++
		h.Handle(&netcore.Event{Kind: netcore.Opened, Session: h.last, Text: "127.0.0.1", Terminal: &netcore.Terminal{}})
		h.line(h.last, name)
		h.line(h.last, typed)
	}
	h.must(h.RunUntilIdle())
	found, _, err := h.Accounts("", "", 10)
	h.must(err)
	if len(found) != 2 || found[1].Key == "dave" {
		t.Errorf("there are %d accounts, and the last is %s", len(found), found[len(found)-1].Key)
	}
}

func TestGuessesAtInvitationsAreSlowed(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{})
	h.Auth.Passwords.ThrottleAddresses = true
	h.must(h.SetRegistration(account.InviteOnly, "test"))
	h.save("guess.lua", `mud.on("connect", function(session) session:send((select(2, session:sign_up("bob", "pw", "wrong")))) end)`)
	for try := range 40 { // the clock stands still, so the waits add up
		h.last++
		h.Handle(&netcore.Event{Kind: netcore.Opened, Session: h.last, Text: "192.0.2.1", Terminal: &netcore.Terminal{}})
		if try < 3 {
			h.must(h.RunUntilIdle())
			h.holds(h.take(h.last), "invite")
		}
	}
	h.must(h.Sync())
	h.holds(h.take(h.last), "throttled")
	h.Jobs.Close()
}

func TestARenameThatIsRolledBackLeavesNoTrace(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"clumsy.lua": `mud.command("@rename-account <old> <new>", function(_, args)
		assert(mud.rename_account(args.old, args.new))
		error("dropped it")
	end)`})
	h.must(h.Grant("alice", account.Admin))
	h.holds(h.typed("@rename-account alice alma"), "dropped it")
	h.always(`return me.name, me.role, mud.player("alice") == me, mud.player("alma"), #mud.characters(me)`, "Alice admin true nil 1")
}

func TestADeletedPlayerGoesHoweverMuchItHolds(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"game.lua": rooms})
	h.login("bob")
	h.want(`a.owner = mud.player("bob") for i = 1, 8000 do mud.spawn("box", a.owner) end`, "")
	h.must(h.Sync())
	h.memoryBytes = 200_000
	h.restart()
	h.must(h.DeleteAccount("bob", "test"))
	if len(h.errs) > 0 {
		t.Fatal(h.errs)
	}
	h.want(`return a.owner`, "nil")
}
