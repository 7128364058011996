package bench

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"time"
)

// besideOthers repeats the first paced phase beside each kind of bad neighbour.
func (r *run) besideOthers() {
	r.beside("stalled", r.stalled, r.connected(stall))
	r.beside("flooded", r.flooders, r.connected(flood))
	r.beside("guessed", r.guessers, r.connected(guess))
	r.beside("churn", r.churn, r.comeAndGo)
}

func (r *run) beside(name string, count int, behave func(ctx context.Context, number int)) {
	if count == 0 || r.err != nil {
		return
	}
	length := r.duration
	if name == "churn" && r.soak > 0 {
		length = r.soak
	}
	ctx, stop := context.WithTimeout(context.Background(), length+2*patience)
	var others sync.WaitGroup
	for number := range count {
		others.Go(func() { behave(ctx, number) })
	}
	// They get to work first: this phase is about their behaviour, not their arrival.
	time.Sleep(min(r.duration/4, 2*time.Second))
	if name == "stalled" {
		r.untilQuiet(50 * time.Millisecond)
	}
	if r.pid != 0 && name == "churn" {
		others.Go(func() { r.watchMemory(ctx) })
	}
	r.paced(name, r.rates[0], length)
	stop()
	others.Wait()
}

func (r *run) watchMemory(ctx context.Context) {
	for tick := time.Tick(time.Minute); ; {
		if u, err := usageOf(r.pid); err == nil {
			fmt.Fprintf(r.progress, "  (%.0f MiB, %.0f descriptors)\n", u.kibibytes/1024, descriptorsOf(r.pid))
		}
		select {
		case <-tick:
		case <-ctx.Done():
			return
		}
	}
}

// connected runs behave on a connection, and on another whenever the server closes it.
func (r *run) connected(behave func(conn *net.TCPConn, number int)) func(context.Context, int) {
	return func(ctx context.Context, number int) {
		for ctx.Err() == nil {
			if conn, err := r.dial(); err == nil {
				release := context.AfterFunc(ctx, func() { conn.Close() })
				behave(conn, number)
				release()
				conn.Close()
			}
			pause(ctx, time.Second)
		}
	}
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}

// stall asks for more output than the buffers on the way can hold, and then for
// a little more each second. It never reads any.
func stall(conn *net.TCPConn, _ int) {
	_ = conn.SetReadBuffer(4096) // it only makes the stall come sooner
	for _, err := io.WriteString(conn, "guest\r\n"+strings.Repeat("look\r\n", 600)); err == nil; _, err = io.WriteString(conn, "look\r\n") {
		time.Sleep(time.Second)
	}
}

// flood sends commands as fast as the connection takes them.
func flood(conn *net.TCPConn, _ int) {
	go io.Copy(io.Discard, conn) //nolint:errcheck // it ends with the connection
	burst := strings.Repeat("look\r\n", 1000)
	for _, err := io.WriteString(conn, "guest\r\n"); err == nil; {
		_, err = io.WriteString(conn, burst)
	}
}

// guess makes an account if there is none, and otherwise tries wrong passwords
// on it. Each has its own, so that no throttle spares the server the hashing.
func guess(conn *net.TCPConn, number int) {
	password := fmt.Sprint("guess-", time.Now().UnixNano())
	if _, err := fmt.Fprintf(conn, "bench%d\r\ny\r\n%s\r\n%[2]s\r\nquit\r\n", number, password); err == nil {
		_, _ = io.Copy(io.Discard, conn) // until the server has had enough
	}
}

// comeAndGo is a guest that logs in, stays a moment, and drops, once a second.
func (r *run) comeAndGo(ctx context.Context, number int) {
	for pause(ctx, time.Duration(number)*time.Second/time.Duration(r.churn)); ctx.Err() == nil; {
		p, err := r.enter(true)
		pause(ctx, time.Second)
		if err == nil {
			p.conn.Close()
		}
	}
}
