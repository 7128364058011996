// Package api serves what programs ask of a game over HTTP: its public status, and the
// requests of those who hold a token. docs/webhooks.md describes the routes.
package api

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/world"
)

const (
	maxBodyBytes = 64 << 10
	answerTime   = 10 * time.Second
	statusLife   = 5 * time.Second
	maxAtOnce    = 8 // requests of one caller
)

var callerRate = rate{every: 50 * time.Millisecond, burst: 100}

// A caller is one of the operator's [api.NAME] tables.
type caller struct {
	name      string
	digest    [sha256.Size]byte // of its token, so that comparing tells nothing of the length
	allowance allowance
	slots     chan struct{}
}

type server struct {
	world   *world.World
	callers []*caller
	guesses guesses

	statusTurn chan struct{} // whoever fills it may use the two below
	status     world.Reply
	statusTime time.Time
}

// Handler serves /api/ for a world. tokens are by their callers' names.
func Handler(w *world.World, tokens map[string]string, log *slog.Logger) http.Handler {
	s := &server{world: w, guesses: guesses{log: log}, statusTurn: make(chan struct{}, 1)}
	for name, token := range tokens {
		s.callers = append(s.callers, &caller{name: name, digest: sha256.Sum256([]byte(token)), slots: make(chan struct{}, maxAtOnce)})
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /api/status", s.serveStatus)
	routes.HandleFunc("POST /api/{name...}", s.serveRequest)
	return routes
}

// Elsewhere serves /api/ on a gateway, which has no world to ask.
func Elsewhere(w http.ResponseWriter, _ *http.Request) {
	fail(w, http.StatusNotImplemented, "this is a gateway; /api/ is on the web port of the game's world")
}

func (s *server) serveStatus(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Access-Control-Allow-Origin", "*")
	// The reply is for everyone, so one visitor's leaving must not spoil it.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), answerTime)
	defer cancel()
	select {
	case s.statusTurn <- struct{}{}:
	case <-ctx.Done():
		fail(w, http.StatusServiceUnavailable, "the game is not answering")
		return
	}
	if time.Since(s.statusTime) >= statusLife {
		s.status = s.world.PublicStatus(ctx)
		s.statusTime = time.Now()
	}
	reply := s.status
	<-s.statusTurn
	if reply.Status == http.StatusOK {
		w.Header().Set("Cache-Control", fmt.Sprintf("max-age=%.0f", statusLife.Seconds()))
	}
	answer(w, reply)
}

func (s *server) serveRequest(w http.ResponseWriter, r *http.Request) {
	c := s.admit(w, r)
	if c == nil {
		return
	}
	if wait := c.allowance.take(callerRate, time.Now()); wait > 0 {
		slowDown(w, wait, "too many requests")
		return
	}
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
	default:
		slowDown(w, time.Second, fmt.Sprintf("the limit is %d requests at once", maxAtOnce))
		return
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if tooLarge := new(http.MaxBytesError); errors.As(err, &tooLarge) {
		fail(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is over the limit of %d KiB", maxBodyBytes>>10))
		return
	} else if err != nil {
		fail(w, http.StatusBadRequest, "the body was cut short")
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), answerTime)
	defer cancel()
	answer(w, s.world.Request(ctx, c.name, r.PathValue("name"), string(body)))
}

// admit returns whose token a request has. Or else it answers, and returns nil.
func (s *server) admit(w http.ResponseWriter, r *http.Request) *caller {
	if len(s.callers) == 0 {
		fail(w, http.StatusNotFound, "this server takes no requests, as its settings have no [api.NAME]")
		return nil
	}
	from, _ := netip.ParseAddrPort(r.RemoteAddr) // the web port always sets it
	c := s.callerOf(r.Header.Get("Authorization"))
	if wait := s.guesses.note(from.Addr(), c != nil, time.Now()); wait > 0 {
		slowDown(w, wait, "too many wrong tokens have come from your address")
		return nil
	}
	if c == nil {
		w.Header().Set("WWW-Authenticate", "Bearer")
		fail(w, http.StatusUnauthorized, `the header "Authorization: Bearer TOKEN" is missing, or its token is wrong`)
	}
	return c
}

func (s *server) callerOf(authorization string) (found *caller) {
	scheme, token, _ := strings.Cut(authorization, " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return nil
	}
	digest := sha256.Sum256([]byte(strings.TrimSpace(token)))
	for _, c := range s.callers {
		if subtle.ConstantTimeCompare(digest[:], c.digest[:]) == 1 {
			found = c
		}
	}
	return found
}

func slowDown(w http.ResponseWriter, wait time.Duration, reason string) {
	w.Header().Set("Retry-After", strconv.Itoa(int((wait+time.Second-1)/time.Second)))
	fail(w, http.StatusTooManyRequests, reason)
}

func fail(w http.ResponseWriter, status int, reason string) {
	text, _ := json.Marshal(map[string]string{"error": reason}) // it holds only strings
	answer(w, world.Reply{Status: status, JSON: string(text)})
}

func answer(w http.ResponseWriter, reply world.Reply) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(reply.Status)
	fmt.Fprintln(w, reply.JSON)
}
