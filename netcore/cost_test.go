package netcore

import (
	"errors"
	"net"
	"runtime"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"
)

// A responder answers each line with fixed outputs, and allocates nothing.
type responder struct {
	server chan *Server
	reply  [3]Output
}

func (r *responder) Handle(events []Event) {
	s := <-r.server // also a lock
	for _, e := range events {
		for i := range r.reply {
			r.reply[i].Session = e.Session
		}
		if e.Kind == Opened || e.Kind == Line {
			s.Send(r.reply[:])
		}
	}
	r.server <- s
}

func startResponder(t testing.TB) (*Server, string) {
	limits := DefaultLimits()
	noLimitsOnPace(&limits)
	r := &responder{server: make(chan *Server, 1), reply: [3]Output{
		{Kind: Admit},
		{Kind: Text, Text: "\x1b[1mGatehouse\x1b[0m\n" + strings.Repeat("An iron lever juts from the wall. ", 5)},
		{Kind: Prompt, Text: "> "},
	}}
	s, address := serve(t, limits, r)
	r.server <- s
	return s, address
}

// readPrompt reads a reply, which must come as one write.
func readPrompt(t testing.TB, p *peer, buffer []byte) {
	if n, err := p.Read(buffer); err != nil || n < 2 || string(buffer[n-2:n]) != "> " {
		t.Fatalf("got %q, %v", buffer[:n], err)
	}
}

func joinResponder(t testing.TB, address string) *peer {
	p := dial(t, address)
	p.until("> ")
	_ = p.SetDeadline(time.Now().Add(10 * patience))
	return p
}

func TestAllocations(t *testing.T) {
	s, address := startResponder(t)
	a, b := joinResponder(t, address), joinResponder(t, address)
	line, buffer := []byte("look\r\n"), make([]byte, 4096)
	if n := testing.AllocsPerRun(200, func() {
		_, _ = a.Write(line)
		readPrompt(t, a, buffer)
	}); n > 1 {
		t.Errorf("a command and its answer allocate %v times, want once for the line", n)
	}
	outputs := []Output{{Kind: Text, All: true, Text: "Boo!"}, {Kind: Text, List: []SessionID{1, 2}, Text: "Aah!"}}
	if n := testing.AllocsPerRun(200, func() {
		s.Send(outputs)
		readPrompt(t, a, buffer)
		readPrompt(t, b, buffer)
	}); n > 0 {
		t.Errorf("a broadcast allocates %v times", n)
	}
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only ages sync.Pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// heapPerConnection connects with bare descriptors, which take none of the heap.
func heapPerConnection(t *testing.T, address string) int {
	const count = 900
	to := &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}
	resolved, _ := net.ResolveTCPAddr("tcp", address)
	to.Port = resolved.Port
	var fds [count]int
	var buffer [1024]byte
	t.Cleanup(func() {
		for _, fd := range fds {
			if fd > 0 {
				_ = unix.Close(fd)
			}
		}
	})
	before, goroutines := 0, 0
	for i := range fds {
		if i == count/4 { // by now the loops have their buffers
			before, goroutines = liveHeap(), runtime.NumGoroutine()
		}
		fds[i], _ = unix.Socket(unix.AF_INET, unix.SOCK_STREAM, 0)
		if err := unix.Connect(fds[i], to); err != nil {
			t.Fatal(err)
		}
		for range 2 {
			for got := ""; !strings.HasSuffix(got, "> "); {
				n, err := unix.Read(fds[i], buffer[:])
				if n == 0 || err != nil && !errors.Is(err, unix.EINTR) {
					t.Fatal("no prompt:", err)
				}
				got += string(buffer[:max(n, 0)])
			}
			_, _ = unix.Write(fds[i], []byte("look\r\n"))
		}
	}
	if now := runtime.NumGoroutine(); now > goroutines+maxEnrolling {
		t.Errorf("%d goroutines, up from %d", now, goroutines)
	}
	return (liveHeap() - before) / (count - count/4)
}

// bareGnet is the baseline: connections on gnet with no state of ours.
type bareGnet struct{ gnet.BuiltinEventEngine }

func (*bareGnet) OnOpen(gnet.Conn) ([]byte, gnet.Action) { return []byte("> "), gnet.None }

func (*bareGnet) OnTraffic(c gnet.Conn) gnet.Action {
	_, _ = c.Discard(-1)
	_, _ = c.Write([]byte("> "))
	return gnet.None
}

func TestMemoryPerSession(t *testing.T) {
	engine, err := gnet.NewClient(&bareGnet{}, gnet.WithLogger(gnetLogger{quiet}))
	if err != nil || engine.Start() != nil {
		t.Fatal("cannot start gnet:", err)
	}
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	stopped := make(chan error)
	go func() {
		for c, err := l.Accept(); err == nil; c, err = l.Accept() {
			_, _ = engine.Enroll(c)
		}
		stopped <- engine.Stop()
	}()
	t.Cleanup(func() {
		l.Close()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	bare := heapPerConnection(t, l.Addr().String())
	_, address := startResponder(t)
	ours := heapPerConnection(t, address)
	t.Logf("%d bytes a session, of which gnet has %d", ours, bare)
	if ours-bare > 520 {
		t.Errorf("a session takes %d bytes more than a bare connection", ours-bare)
	}
}

// A conn just fills the allocator's size class of 384.
func TestAConnStaysInItsSizeClass(t *testing.T) {
	if size := unsafe.Sizeof(conn{}); size > 384 {
		t.Errorf("a conn has %d bytes, so each session would take 416", size)
	}
}

func BenchmarkCommand(b *testing.B) {
	_, address := startResponder(b)
	p := joinResponder(b, address)
	line, buffer := []byte("look\r\n"), make([]byte, 4096)
	b.ReportAllocs()
	for b.Loop() {
		_, _ = p.Write(line)
		readPrompt(b, p, buffer)
	}
}
