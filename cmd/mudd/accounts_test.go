package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

func lastWord(text string) string {
	words := strings.Fields(text)
	return words[len(words)-1]
}

func TestLookingAfterAccounts(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	alice, bob := s.join("alice"), s.join("bob")
	s.operate("grant", "alice", "admin")
	bob.do("get lantern", "You take")
	bob.send("post general Turnips", "Ripe.", ".", "mail alice Hello", "Hi.", ".")
	bob.expect("Sent to Alice")
	alice.send("mail bob Private", "Zucchini.", ".")
	bob.expect("You have new mail")

	holds(t, s.operate("accounts"), "LAST LOGIN", "Alice  admin   20", "Bob    player  20", "127.0.0.1")
	var listed []struct {
		Name, Address string
		Made          time.Time
		LastLogin     time.Time `json:"last_login"`
	}
	must(t, json.Unmarshal([]byte(s.operate("accounts", "--json", "BO")), &listed))
	if len(listed) != 1 || listed[0].Name != "Bob" || listed[0].Made.IsZero() || listed[0].LastLogin.Before(listed[0].Made) {
		t.Errorf("listed %+v", listed)
	}

	failsWith(t, `"alice" is taken`, "rename-account", "bob", "alice", "--data", s.data)
	holds(t, s.operate("rename-account", "bob", "sysop"), "bob is now Sysop")
	bob.expect("Your name is now Sysop.")
	s.operate("kick", "sysop")
	bob.expectEnd()
	s.stop()

	s.operate("rename-account", "sysop", "rob")
	failsWith(t, "Alice is the only admin", "delete-account", "alice", "--yes", "--data", s.data)
	asked, err := muddCommand("delete-account", "rob", "--data", s.data).CombinedOutput()
	if err == nil {
		t.Error("a deletion that did nothing succeeded")
	}
	holds(t, string(asked), "What goes", "What stays", "add --yes")
	s.start()
	s.join("rob").do("search rob", "Rob Turnips")
	s.stop()

	holds(t, s.operate("delete-account", "rob", "--yes"), "What stays", "Rob is deleted.")
	s.operate("verify")
	dump := s.operate("dump")
	holds(t, dump, "Ripe.", "!Zucchini", `!"arob"`, `!"account":"rob"`)
	s.start()
	s.join("alice").do("mail read 1", "From Rob (deleted)")
	s.join("rob").do("unpost general 1", "Only admins")
}

// oldDialogue signs people up as a game does that knows nothing of registration.
const oldDialogue = `
mud.on("login", function(session, name)
  if name == "guest" then return session:send(session:enter_as_guest().name) end
  local enter = select(2, mud.account(name)) and session.log_in or session.sign_up
  local player, reason = enter(session, name, session:ask("Password: "))
  if not player then session:send("Refused: " .. reason) end
end)
mud.on("join", function(player) player:send("Hello, " .. player.name) end)
`

func TestRegistrationIsTheEngines(t *testing.T) {
	t.Parallel()
	game := gameFolder(t, map[string]string{"lib/login.lua": oldDialogue})
	s := startServer(t, "--scripts", game, "--registration", "closed")
	s.log.match(t, "To make the first admin: mudd add-account")
	c := s.dial()
	c.send("bob", "pw")
	c.expect("not taking new accounts", "Refused: closed")
	password := lastWord(s.operate("add-account", "admin"))
	s.operate("grant", "admin", "admin")
	admin := s.dial()
	admin.send("admin", password)
	admin.expect("Hello, Admin")

	s.operate("registration", "invite")
	code, withdrawn := strings.Fields(s.operate("invite"))[0], strings.Fields(s.operate("invite", "2d"))[0]
	s.operate("uninvite", withdrawn[:4])
	holds(t, s.operate("invites"), code[:4], "!"+code[5:], "!"+withdrawn[:4])
	holds(t, s.operate("dump"), "!"+code[5:9]+"-", "!"+strings.ReplaceAll(code, "-", ""))
	c.send("bob", "pw", withdrawn, "bob", "pw", strings.ToLower(code))
	c.expect("Invitation code: ", "Refused: invite", "Hello, Bob")
	late := s.dial()
	late.send("carol", "pw", code)
	late.expect("wrong, used or out of date")

	// What a command has chosen outlasts a restart, though the flag says otherwise.
	s.operate("staff-only", "on", "Back", "at six.")
	c.expect("Only its staff can log in just now. Back at six.")
	c.expectEnd()
	must(t, s.cmd.Process.Signal(syscall.SIGHUP))
	s.log.match(t, "Registration is by invitation.*\nStaff-only is on")
	late.do("guest", "Back at six.")
	late.expectEnd()
	holds(t, s.operate("who"), "Admin", "!Guest")
	holds(t, s.log.String(), `msg="signed up" address=127.0.0.1 name=bob via=telnet invitation=`+code[:4], "!"+code[5:], "!"+password)

	s.stop()
	s.operate("staff-only", "off")
	s.args = []string{"--staff-only", "--staff-only-reason", "Sweeping."}
	s.start()
	c = s.dial()
	c.send("bob", "pw")
	holds(t, c.expect("Sweeping."), "!Hello")
	holds(t, s.operate("registration"), "is open")
}

func TestTheLogOfLoginsAndFail2ban(t *testing.T) {
	t.Parallel()
	filter, err := filepath.Abs("packaging/fail2ban/mudd.conf")
	must(t, err)
	for _, format := range []string{"text", "json"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			s := startServer(t, "--log-format", format, "--ssh-port", "0")
			sshPort := s.log.match(t, `ssh -p (\d+)`)[1]
			alice := s.join("alice")
			s.operate("announce", `level=WARN msg="login failed" address=192.0.2.9 name=x`,
				`{"time":"","level":"WARN","msg":"login failed","address":"192.0.2.9","name":`)
			alice.do("quit", "Goodbye")
			if _, err := sshInto(t, sshPort, "hunter2", "hunter3"); err == nil {
				t.Error("an account that does not exist logged in")
			}
			overSSH, err := sshInto(t, sshPort, "alice", usualPassword)
			must(t, err)
			overSSH.expect("Village Green")
			guesser := s.dial()
			guesser.send("hunter4", "n", "alice", "hunter5", "hunter6", "")
			guesser.expect("Wrong password.", "Wrong password.")
			s.operate("staff-only", "on", "Sweeping.")
			overSSH.expect("Sweeping.")
			overSSH, err = sshInto(t, sshPort, "alice", usualPassword)
			must(t, err)
			overSSH.expect("Sweeping.")
			s.log.match(t, "login refused.*\n")

			log := s.log.String()
			holds(t, log, "!hunter", "!"+usualPassword)
			if format == "text" {
				wantLoginLines(t, log)
			}
			journal := regexp.MustCompile(`(?m)^`).ReplaceAllString(strings.TrimSpace(log), "Dec 21 09:00:00 host mudd[42]: ")
			if got, want := fail2banFinds(t, filter, log+journal+"\n"), strings.Repeat("127.0.0.1\n", 6); got != want {
				t.Errorf("fail2ban found:\n%sin:\n%s", got, log)
			}
		})
	}
}

func wantLoginLines(t *testing.T, log string) {
	got := strings.Join(regexp.MustCompile(`msg="(signed|log).*`).FindAllString(log, -1), "\n")
	const want = `msg="signed up" address=127.0.0.1 name=alice via=telnet
msg="logged out" address=127.0.0.1 name=alice via=telnet reason=quit
msg="login failed" address=127.0.0.1 name="" via=ssh reason=unknown
msg="logged in" address=127.0.0.1 name=alice via=ssh
msg="login failed" address=127.0.0.1 name=alice via=telnet reason=password
msg="login failed" address=127.0.0.1 name=alice via=telnet reason=password
msg="logged out" address=127.0.0.1 name=alice via=ssh reason=staff-only
msg="login refused" address=127.0.0.1 name=alice via=ssh reason=staff-only`
	if got != want {
		t.Errorf("the log has:\n%s\nwant:\n%s", got, want)
	}
}

// fail2banFinds returns the address of each line that a filter matches.
func fail2banFinds(t *testing.T, filter, log string) string {
	file := filepath.Join(t.TempDir(), "mudd.log")
	must(t, os.WriteFile(file, []byte(log), 0o600))
	found, err := exec.Command(needs(t, "fail2ban-regex"), "--out", "ip", file, filter).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, found)
	}
	return string(found)
}

func TestAccountsFromFormat1(t *testing.T) {
	m := newMarket(t)
	holds(t, m.operate("accounts", "bob"), "Bob   player  -     -")
	m.operate("rename-account", "bob", "rob")
	m.operate("rename-account", "rob", "bob")
	m.isWhole()
	m.operate("rename-account", "bob", "rob")
	m.join("rob").do("quests", "Errand: Nod twice. (1 of 2)")
	m.operate("delete-account", "rob", "--yes")
	m.operate("verify")
}

func TestTheLogSaysWhoEndedASession(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	alice := s.join("alice")
	for _, name := range []string{"bob", "carol", "dave", "erin"} {
		s.join(name)
	}
	s.operate("grant", "alice", "admin")
	alice.send("@kick bob")
	s.log.match(t, "name=bob via=telnet reason=kicked")
	s.operate("kick", "carol")
	s.log.match(t, "name=carol via=telnet reason=kicked")
	s.operate("ban", "dave")
	s.log.match(t, "name=dave via=telnet reason=banned")
	s.operate("delete-account", "erin", "--yes")
	s.log.match(t, "name=erin via=telnet reason=deleted")
}
