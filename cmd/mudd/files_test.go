package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"mime/multipart"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/crypto/ssh"
)

func fileAreaFolder(t *testing.T) string {
	t.Helper()
	return gameFolder(t, map[string]string{"game.lua": `
		mud.game{ name = "Test", start = "hall", upload_quota = 0 }
		mud.room("hall", { name = "Hall" })
		mud.on("unknown", function() print("STRAY") end)
		require("lib.bbs.files").area("pub", { trusted = "player" })`})
}

// largeSize is 50 MB, except under the race detector.
func largeSize() int {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		return 4_000_000
	}
	return 50_000_000
}

// sample writes a file that has every pair of bytes, a run of IAC, and then noise.
func sample(t *testing.T, name string, size int) (path string, data []byte) {
	for pair := range 1 << 16 {
		data = append(data, byte(pair>>8), byte(pair))
	}
	data = append(data, bytes.Repeat([]byte{255}, 1<<20)...)
	noise := make([]byte, max(size-len(data), 0))
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // it never fails
	path, data = filepath.Join(t.TempDir(), name), append(data, noise...)
	must(t, os.WriteFile(path, data, 0o600))
	return path, data
}

// A modem is a terminal that can give its line to sz or rz.
type modem struct {
	*client
	mutex   sync.Mutex
	program io.Writer
	passed  int // bytes either way since the program started
	cutAt   int // the line drops then, if it is not 0
}

func (m *modem) count(bytes int) io.Writer {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.passed += bytes; m.cutAt > 0 && m.passed > m.cutAt {
		m.conn.Close()
	}
	return m.program
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(data []byte) (int, error) { return f(data) }

func (m *modem) show(data []byte) (int, error) {
	shown := data
	if program := m.count(len(data)); program != nil {
		_, _ = program.Write(data) // it may have ended
		shown = data[max(0, len(data)-300):]
	}
	_, err := m.Write(shown)
	return len(data), err
}

// A telnetWriter doubles IAC.
type telnetWriter struct{ net.Conn }

func (w telnetWriter) Write(data []byte) (int, error) {
	_, err := w.Conn.Write(bytes.ReplaceAll(data, []byte{255}, []byte{255, 255}))
	return len(data), err
}

// telnetModem logs in with a client that agrees to BINARY, and to nothing else.
func telnetModem(s *server, name string) *modem {
	conn, err := net.Dial("tcp", "127.0.0.1:"+s.port)
	must(s.t, err)
	s.t.Cleanup(func() { conn.Close() })
	m := &modem{client: &client{t: s.t, conn: telnetWriter{conn}}}
	go func() {
		defer m.update(func() { m.ended = true })
		in, out := bufio.NewReaderSize(conn, 64<<10), bufio.NewWriterSize(writerFunc(m.show), 64<<10)
		for {
			if in.Buffered() == 0 {
				out.Flush()
			}
			run, _ := in.Peek(max(in.Buffered(), 1))
			if len(run) == 0 {
				return
			}
			run, _, isCommand := bytes.Cut(run, []byte{255})
			_, _ = out.Write(run)
			if _, _ = in.Discard(len(run)); !isCommand {
				continue
			}
			_, _ = in.Discard(1)
			if verb, _ := in.ReadByte(); verb == 255 {
				_ = out.WriteByte(255)
			} else if verb >= 251 {
				option, _ := in.ReadByte()
				answers := map[bool]string{true: "\xfd\xfe\xfb\xfc", false: "\xfe\xfe\xfc\xfc"}[option == 0]
				_, _ = conn.Write([]byte{255, answers[verb-251], option})
			}
		}
	}()
	m.expect("Name: ")
	m.send(name)
	if strings.Contains(m.match(s.t, `\(y/n\) |Password: `)[0], "(y/n)") {
		m.send("y", usualPassword)
	}
	m.send(usualPassword)
	m.expect("Hall", "> ")
	return m
}

func sshModem(g sshGame, name string) *modem {
	conn, err := g.connect(name, ssh.Password(usualPassword))
	must(g.t, err)
	session, err := conn.NewSession()
	must(g.t, err)
	in, err := session.StdinPipe()
	must(g.t, err)
	m := &modem{client: &client{t: g.t, conn: struct {
		io.Writer
		io.Closer
	}{in, conn}}}
	session.Stdout = writerFunc(m.show)
	must(g.t, session.RequestPty("xterm", 24, 80, nil))
	must(g.t, session.Shell())
	go func() {
		_ = session.Wait() // any end is an end
		m.update(func() { m.ended = true })
	}()
	m.expect("> ")
	return m
}

// run types a command, and then runs a program on the line until it ends or the line drops.
// It returns how many bytes passed.
func (m *modem) run(line, dir string, cutAt int, program string, args ...string) int {
	m.t.Helper()
	m.send(line)
	first := m.match(m.t, `\*\*\x18B0\w+\r`)[0]
	cmd := exec.Command(needs(m.t, program), append([]string{"-q"}, args...)...)
	in, err := cmd.StdinPipe()
	must(m.t, err)
	cmd.Dir, cmd.Stdout = dir, writerFunc(func(data []byte) (int, error) {
		m.count(len(data))
		return m.conn.Write(data)
	})
	m.mutex.Lock()
	m.program, m.passed, m.cutAt = in, 0, cutAt
	m.mutex.Unlock()
	must(m.t, cmd.Start())
	m.t.Cleanup(func() { _ = cmd.Process.Kill() })
	if program == "sz" { // which would wait for the server to say it again
		_, _ = io.WriteString(in, first[strings.LastIndex(first, "**"):]+"\n")
	}
	if cutAt > 0 {
		m.expectEnd()
		in.Close()
	}
	if err := cmd.Wait(); err != nil && cutAt == 0 && !slices.Contains(args, "-c") {
		m.t.Errorf("%s: %v", program, err)
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.program = nil
	return m.passed
}

func sameFile(t *testing.T, path string, want []byte) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("%s has %d bytes that are not the %d that were sent", path, len(got), len(want))
	}
}

// bothWays uploads a file and downloads it. If cut is set, each is first cut off half way.
func bothWays(t *testing.T, connect func() *modem, name string, size int, cut bool, flags ...string) {
	path, data := sample(t, name, size)
	m, dir := connect(), t.TempDir()
	for _, step := range [][]string{{"upload pub", "Saved " + name, "sz", path}, {"download " + name, "Sent " + name, "rz", "-r"}} {
		args := append(slices.Clone(flags), step[3])
		if cut {
			m.run(step[0], dir, size*3/4, step[2], args...)
			m = connect()
		}
		if passed := m.run(step[0], dir, 0, step[2], args...); cut && passed > size*9/10 {
			t.Errorf("%s did not resume: %d bytes passed", step[2], passed)
		}
		if m.expect(step[1]); step[2] == "sz" {
			m.expect("Describe")
			m.do("A sample", "Described")
		}
	}
	sameFile(t, filepath.Join(dir, name), data)
}

func TestZMODEMWithLrzsz(t *testing.T) {
	t.Parallel()
	needs(t, "sz")
	s := startServer(t, "--ssh-port", "0", "--files-free-mb", "1", "--scripts", fileAreaFolder(t))
	sshPort := s.log.match(t, `ssh -p (\d+)`)[1]
	for name, test := range map[string]func(*testing.T, func() *modem, string){
		"large": func(t *testing.T, connect func() *modem, name string) { bothWays(t, connect, name, largeSize(), true) },
		"bytes": func(t *testing.T, connect func() *modem, name string) {
			bothWays(t, connect, name, 0, false)
			bothWays(t, connect, name+"-escaped", 0, false, "-e")
		},
		"refusals": func(t *testing.T, connect func() *modem, _ string) {
			m := connect()
			m.run("upload pub", t.TempDir(), 0, "sz", "-c", "true")
			m.expect("does not accept")
			m.do("upload pub", "**\x18B01")
			m.do("nonsense\r\n\x18\x18\x18\x18\x18nonsense", "cancelled")
			m.do("files", "pub")
		},
	} {
		for _, way := range []string{"telnet", "ssh"} {
			t.Run(name+"/"+way, func(t *testing.T) {
				t.Parallel()
				own := &server{t: t, port: s.port}
				connect := func() *modem { return telnetModem(own, name+way) }
				if way == "ssh" {
					connect()
					connect = func() *modem { return sshModem(sshGame{server: own, port: sshPort}, name+way) }
				}
				test(t, connect, name+way)
				holds(t, s.log.String(), "!STRAY", "!ERROR", "!flood")
			})
		}
	}
}

func TestATransferAcrossARestartAndBehindAGateway(t *testing.T) {
	t.Parallel()
	needs(t, "sz")
	b := startBroker(t, "")
	w := startServer(t, b.flags("--files-free-mb", "1", "--scripts", fileAreaFolder(t))...)
	g := b.gateway()
	bothWays(t, func() *modem { return telnetModem(g, "alice") }, "far", 3_000_000, false)
	far, near := telnetModem(g, "alice"), telnetModem(w, "bob")
	far.do("upload pub", "**\x18B01")
	near.do("upload pub", "**\x18B01")
	w.operate("restart")
	near.expect("\x18\x18\x18\x18\x18", "ends the transfer")
	near.expectEnd()
	far.expect("\x18\x18\x18\x18\x18", "The game is back", "> ")
	far.do("files", "1 file")
}

func TestFilesOnTheWebAndFromTheShell(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--web-port", "0", "--web-url", "http://board.example", "--files-free-mb", "1", "--scripts", fileAreaFolder(t))
	web := s.log.match(t, `in a browser: (\S+)/\n`)[1]
	older := filepath.Join(t.TempDir(), "older.db")
	s.operate("backup", older)
	c := s.join("alice")
	address := func(line string) string {
		c.send(line)
		return web + c.match(t, `http://board.example(\S+)\s`)[1]
	}
	read := func(response *http.Response, err error) string {
		must(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		must(t, err)
		return fmt.Sprint(response.Status, response.Header) + string(body)
	}

	_, data := sample(t, "page", 8_000_000)
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, err := form.CreateFormFile("file", "../<b>.html")
	must(t, err)
	_, _ = file.Write(data)
	must(t, form.Close())
	holds(t, read(http.Post(address("upload web pub"), form.FormDataContentType(), &body)), "Saved _b_.html as file 1.")
	link := address("download web 1")
	head, whole := strings.CutSuffix(read(http.Get(link)), string(data))
	if !whole {
		t.Fatal("the download differs")
	}
	holds(t, head, "attachment", "application/octet-stream", "nosniff", "sandbox")
	c.send("quit")
	c.expectEnd()
	holds(t, read(http.Get(link)), "404")

	shelf := gameFolder(t, map[string]string{"A.TXT": "one", "FILES.BBS": "a.txt  The first\r\n   of several\r\n"})
	holds(t, s.operate("files", "add", "pub", shelf), "pub: 1.")
	s.join("bob").do("file a.txt", "The first of several")
	holds(t, s.operate("backup"), "but not the files")
	s.kill()
	holds(t, s.operate("files", "check"), "Listed files: 2")

	// An older database does not know the files, which is no reason to erase them.
	s.operate("restore", "--replace", older)
	s.operate("files", "add", "pub", shelf)
	report, _ := muddCommand("files", "check", "--data", s.data).CombinedOutput()
	if strings.Count(string(report), "unlisted: ") != 2 {
		t.Errorf("after a restore:\n%s", report)
	}
}
