package main

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// An ftnBoard is a server set up as docs/fidonet.md says, with its own spool and addresses.
type ftnBoard struct {
	*server
	spool string
	fill  *strings.Replacer
}

func startFTNBoard(t *testing.T, own, link, more string) *ftnBoard {
	page, b := loadPage(t, "fidonet.md"), &ftnBoard{spool: t.TempDir()}
	b.fill = strings.NewReplacer("/var/spool/ftn", b.spool, "/var/log/binkd", b.spool, "21:1/142", own, "21:1/100", link,
		"[ftn]\n", "[ftn]\nscan-every = '20ms'\n")
	game := blocksOf(page, "lua")[0] + `mud.game({ start = "hall" }) mud.room("hall", { name = "Hall" })`
	b.server = &server{t: t, data: filepath.Join(b.spool, "data"), command: muddCommand,
		args: []string{"--scripts", gameFolder(t, map[string]string{"game.lua": game})}}
	for _, folder := range []string{"data", "inb", "insecure", "outb", "partial"} {
		must(t, os.Mkdir(filepath.Join(b.spool, folder), 0o700))
	}
	saveFile(t, filepath.Join(b.data, settingsFile), b.fill.Replace(blocksOf(page, "toml")[0])+more)
	b.start()
	return b
}

func (b *ftnBoard) files(pattern string) []string {
	found, _ := filepath.Glob(filepath.Join(b.spool, pattern))
	return found
}

// packed waits until nothing is left to pack.
func (b *ftnBoard) packed() {
	b.t.Helper()
	for deadline := time.Now().Add(patience); !strings.Contains(b.operate("status"), " 0 waiting; files: 0 inbound") ||
		len(b.files("outb/mudd/*/*.tmp"))+len(b.files("outb/*.bsy")) > 0; {
		if time.Now().After(deadline) {
			b.t.Fatal(b.operate("status"), b.log)
		}
	}
}

func runFTNTool(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), needs(t, program), args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func TestTwoBoardsExchangeMailThroughBinkd(t *testing.T) {
	t.Parallel()
	binkd := needs(t, "binkd")
	node, hub := startFTNBoard(t, "21:1/142", "21:1/100", ""), startFTNBoard(t, "21:1/100", "21:1/142", "")
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	address := probe.Addr().String()
	probe.Close()
	configure := func(b *ftnBoard) string {
		text := strings.NewReplacer("hub.example.org", address, "listen *", "listen "+address).Replace(blocksOf(loadPage(t, "fidonet.md"), "conf")[0])
		if strings.Count(text, address) != 2 {
			t.Fatalf("binkd would not keep to loopback with:\n%s", text)
		}
		path := filepath.Join(b.spool, "binkd.cfg")
		saveFile(t, path, b.fill.Replace(text)+"conlog 4\nbindaddr 127.0.0.1\n")
		return path
	}
	answerer, log := exec.Command(binkd, "-s", configure(hub)), &screen{}
	answerer.Stderr, answerer.SysProcAttr, answerer.WaitDelay = log, &syscall.SysProcAttr{Setpgid: true}, time.Second
	must(t, answerer.Start())
	t.Cleanup(func() { _, _ = syscall.Kill(-answerer.Process.Pid, syscall.SIGKILL), answerer.Wait() })
	log.match(t, `listen on`)

	alice, bob := node.join("alice"), hub.join("bob")
	alice.send("post chat Greetings", "Grüße, мир", ".")
	alice.expect("Posted as chat 1.")
	alice.send("mail Bob@21:1/100 Private", "Just for you.", ".")
	alice.expect("leaves with the next mail")
	node.packed()
	runFTNTool(t, "binkd", "-p", "-P", "21:1/100", configure(node))
	bob.expect("You have new netmail from Alice@21:1/142: Private")
	bob.eventually("board chat", "Greetings")
	bob.do("read chat 1", "From Alice@21:1/142", ", ", "* Origin: Gull Rock (21:1/142)")
	bob.send("reply", "Hello yourself.", ".")
	bob.expect("Posted as chat 2.")
	hub.packed()
	runFTNTool(t, "binkd", "-p", "-P", "21:1/100", configure(node))
	alice.eventually("board chat", "Re: Greetings")
	alice.do("read chat 2", "From Bob@21:1/100", "To Alice. Answers 1.", "Hello yourself.")
	holds(t, hub.operate("dump"), "Grüße, мир", "!PKTPASS")
	holds(t, node.operate("status"), "1 received, 0 duplicates, 2 sent", "0 outbound, 0 set aside", "!FidoNet")
}

const crashMailSettings = `SYSOP "Sysop"
LOGFILE "HERE/log"
DUPEFILE "HERE/dupes" 200
DUPEMODE BAD
DEFAULTZONE 21
INBOUND "HERE/in"
OUTBOUND "HERE/out"
TEMPDIR "HERE/tmp"
CREATEPKTDIR "HERE/tmp"
PACKETDIR "HERE/out"
STATSFILE "HERE/stats"
CHECKSEENBY
CHECKPKTDEST
PACKER "ZIP" "zip -j %a %f" "unzip -j %a" "PK"
AKA 21:1/100
NODE 21:1/142 "ZIP" "PKTPASS" PACKNETMAIL
NODE 21:1/143 "ZIP" "PKTPASS" PACKNETMAIL
ROUTE "21:1/143.0" "21:1/143.0" 21:1/100
NETMAIL "NETMAIL" 21:1/100 MSG "HERE/netmail"
AREA "BAD" 21:1/100 MSG "HERE/bad"
AREA "FSX_GEN" 21:1/100 MSG "HERE/echo"
EXPORT 21:1/142 21:1/143
`

// CrashMail is the hub between two boards, so it tosses the bundles of one and makes those of the other.
func TestCrashMailTossesOursAndWeTossItsOwn(t *testing.T) {
	t.Parallel()
	needs(t, "crashmail")
	needs(t, "zip")
	needs(t, "unzip")
	one, other := startFTNBoard(t, "21:1/142", "21:1/100", ""), startFTNBoard(t, "21:1/143", "21:1/100", "")
	dir, err := os.MkdirTemp("", "cm") //nolint:usetesting // t.TempDir's path may be too long for CrashMail
	must(t, err)
	defer os.RemoveAll(dir)
	for _, folder := range []string{"in", "out", "tmp", "netmail", "bad", "echo"} {
		must(t, os.Mkdir(filepath.Join(dir, folder), 0o700))
	}
	saveFile(t, dir+"/prefs", strings.ReplaceAll(crashMailSettings, "HERE", dir))
	move := func(pattern, folder string) {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			must(t, os.Rename(file, filepath.Join(folder, filepath.Base(file))))
		}
	}

	alice, bob := one.join("alice"), other.join("bob")
	alice.send("post chat Greetings", "Grüße", "SEEN-BY: 1/143", ".")
	alice.expect("Posted as chat 1.")
	alice.send("mail Bob@21:1/143 Routed", "By way of the hub.", ".")
	alice.expect("leaves with the next mail")
	one.packed()
	move(one.spool+"/outb/mudd/*/*0", dir+"/in")
	report := runFTNTool(t, "crashmail", "SETTINGS", dir+"/prefs", "TOSS")
	holds(t, strings.Join(strings.Fields(report), " "), "Read messages: 2", "Imported messages: 1", "Bad messages: 0")
	holds(t, loadFile(t, dir+"/echo/2.msg"), "Gr\x81\xe1e\r", "\x01CHRS: CP437 2\r")
	move(dir+"/out/*.??[0-9]", other.spool+"/inb")
	bob.expect("You have new netmail from Alice@21:1/142: Routed")
	bob.eventually("board chat", "Greetings")

	// What is for nobody is set aside until the sysop has an account.
	runFTNTool(t, "crashwrite", "DIR", dir+"/tmp", "FROMNAME", "Hub", "FROMADDR", "21:1/100.7", "TONAME", "Nobody", "TOADDR", "21:1/143",
		"SUBJECT", "Lost")
	move(dir+"/tmp/*.pkt", other.spool+"/insecure")
	other.log.match(t, `set FidoNet mail aside.*who has no account`)
	failsWith(t, "still set aside: 1 of 1", "toss", "--data", other.data)
	holds(t, other.operate("status"), "FidoNet mail is set aside", "1 set aside")
	sysop := other.join("alice")
	holds(t, other.operate("toss"), "Tossed 1 of 1.")
	sysop.do("mail read 1", "From Hub@21:1/100.7", "To Nobody. Unverified")
	holds(t, other.operate("dump"), "Grüße")
}

func TestKillsWhileTossingAndPackingLoseAndDoubleNothing(t *testing.T) {
	t.Parallel()
	const packets, each = 6, 50
	b := startFTNBoard(t, "21:1/142", "21:1/100", "[ftn.links.'21:1/143']\nechoes = ['FSX_GEN']\n")
	b.stop()
	header := append([]byte("\x64\x00\x8e\x00"), make([]byte, 54)...)
	copy(header[18:], "\x02\x00\x01\x00\x01\x00\x00\x00PKTPASS")
	for i := range packets {
		data := bytes.Clone(header)
		for j := range each {
			data = fmt.Appendf(data, "\x02\x00%s01 Jan 20  00:00:00\x00All\x00Eve\x00item %d.\x00AREA:FSX_GEN\rtext\r\x00", make([]byte, 12), i*each+j)
		}
		saveFile(t, filepath.Join(b.spool, "inb", fmt.Sprint(i, ".pkt")), string(data)+"\x00\x00")
	}
	b.operate("bans")
	if len(b.files("inb/*")) != packets || len(b.files("outb/*")) != 0 {
		t.Fatal("a command on a stopped server touched the folders")
	}
	for _, moment := range []string{`telnet`, `tossed FidoNet`, `(?s)tossed FidoNet.*tossed FidoNet|packed FidoNet`, `telnet`} {
		b.launch(append([]string{"--host", "127.0.0.1", "--port", "0", "--data", b.data}, b.args...)...)
		if len(b.files("inb/*")) > 2 {
			b.log.match(t, moment)
		}
		b.kill()
	}
	b.start()
	b.operate("restart")
	b.packed()
	b.stop()
	dump, forwarded := b.operate("dump"), ""
	for _, file := range b.files("outb/mudd/*/*.pkt") {
		holds(t, loadFile(t, filepath.Join(b.spool, "outb", "0001008f.flo")), "^"+file+"\n")
		forwarded += loadFile(t, file)
	}
	for i := range packets * each {
		subject := fmt.Sprintf("item %d.", i)
		if here, there := strings.Count(dump, subject), strings.Count(forwarded, subject); here != 1 || there != 1 {
			t.Fatalf("%s was posted %d times, and forwarded %d", subject, here, there)
		}
	}
}
