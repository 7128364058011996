// Package relay carries netcore's events and outputs over NATS, so that one
// handler, the world, serves the sessions of many servers, its gateways.
//
// A [Hub] stands beside the world and a [Gateway] behind each server. The hub
// sends a beacon at each tick, and a gateway that hears one opens a link to it: a
// stream of records each way, in numbered packets that are sent again if NATS
// drops them. A link lasts for one run of the world at most. A gateway's sessions
// outlive it, and are announced again on the next. A link can outlive a gateway's
// process in turn: see [Gateway.Suspend].
//
// Invariants:
//   - The world is given each record of a link at most once, and in order.
//   - A session has at most one answer with the world. It goes out again on a later
//     link only if it is certain that the world was never given it.
//   - The answer to a Question is never sent on a later link.
//   - A ticket goes only to a world with the Identity of the one that gave it.
//
// The handler must follow every answer with a prompt or a Close.
package relay

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// A Config says how to reach a game on NATS. A field left at zero means its default.
type Config struct {
	// URL may be several, with commas between, and each may hold a password or token.
	// By default it is nats://127.0.0.1:4222.
	URL string
	// Game is made of letters, digits, "-" and "_". By default it is "mudd".
	Game string

	Credentials string // a NATS .creds file
	CA          string // a PEM file of the authorities to trust, in place of the system's
	Cert, Key   string // PEM files, if NATS asks for a client certificate

	// Timeout is how long a gateway may be silent before its sessions are closed.
	// The other timings are fractions of it. By default it is DefaultTimeout.
	Timeout time.Duration
	Logger  *slog.Logger // by default, slog.Default
}

// withDefaults fills in the fields that were left at zero.
func (c Config) withDefaults() Config {
	c.URL = cmp.Or(c.URL, nats.DefaultURL)
	c.Game = cmp.Or(c.Game, "mudd")
	c.Timeout = cmp.Or(c.Timeout, DefaultTimeout)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	return c
}

// DefaultTimeout is the Timeout of a Config that has none.
const DefaultTimeout = 5 * time.Second

// Silence is counted in ticks and not by the clock, so that a process that was
// itself frozen does not blame the others.
const (
	ticksToTimeout = 20
	ticksToPause   = 8 // of silence from the world, before players are told
)

// maxWaiting bounds the messages that have come from NATS and are not yet read.
// More are dropped, and sent again.
const maxWaiting = 4096

var gameName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// A bus is a connection to NATS, and one game's subjects on it.
type bus struct {
	*nats.Conn
	game     string
	beacons  string // their subject
	timeout  time.Duration
	log      *slog.Logger
	incoming chan *nats.Msg
	failed   chan error

	packet     []byte    // scratch
	complained time.Time // of a message that made no sense
}

// packetsToken follows a gateway's subject for what the hub sends it. Any other
// ending is on NATS's notice that one of its own packets found no subscriber.
const packetsToken = "packets"

func (b *bus) claimSubject() string            { return "mudd." + b.game + ".claim" }
func (b *bus) worldSubject(run uint64) string  { return fmt.Sprintf("mudd.%s.world.%x", b.game, run) }
func (b *bus) gatewaySubject(id uint64) string { return fmt.Sprintf("mudd.%s.gateway.%x.", b.game, id) }

func (b *bus) tick() time.Duration { return b.timeout / ticksToTimeout }

// connect fails if NATS cannot be reached now. After that it reconnects for ever.
func connect(cfg Config, role string, disconnected func()) (*bus, error) {
	cfg = cfg.withDefaults()
	where, err := withoutSecrets(cfg.URL)
	switch {
	case err != nil:
		return nil, err
	case !gameName.MatchString(cfg.Game):
		return nil, fmt.Errorf("a game's name on NATS is 1 to 64 letters, digits, - and _, not %q", cfg.Game)
	case cfg.Timeout < 100*time.Millisecond:
		return nil, fmt.Errorf("the NATS timeout is %v, but must be at least 100ms", cfg.Timeout)
	case (cfg.Cert == "") != (cfg.Key == ""):
		return nil, errors.New("a client certificate for NATS and its key go together; give both")
	}
	b := &bus{game: cfg.Game, beacons: "mudd." + cfg.Game + ".beacon",
		timeout: cfg.Timeout, log: cfg.Logger,
		incoming: make(chan *nats.Msg, maxWaiting), failed: make(chan error, 1)}
	patience := max(b.timeout, DefaultTimeout)
	options := []nats.Option{
		nats.Name("mudd " + role + " of " + cfg.Game),
		nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(), nats.ReconnectOnFlusherError(),
		nats.ReconnectWait(b.tick()), nats.ReconnectJitter(b.tick(), b.tick()),
		nats.Timeout(patience), nats.PingInterval(patience), nats.FlusherTimeout(patience),
		nats.ReconnectBufSize(-1), // links keep what they send, and must know what never left
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			b.log.Warn("lost NATS; trying again until it is back", "error", err)
			disconnected()
		}),
		nats.ReconnectHandler(func(c *nats.Conn) { b.log.Info("NATS is back", "server", c.ConnectedAddr()) }),
		nats.ClosedHandler(func(c *nats.Conn) { b.fail(fmt.Errorf("NATS ended the connection for good: %w", c.LastError())) }),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // until subscribe, which returns them
	}
	if cfg.Credentials != "" {
		options = append(options, nats.UserCredentials(cfg.Credentials))
	}
	if cfg.CA != "" {
		options = append(options, nats.RootCAs(cfg.CA))
	}
	if cfg.Cert != "" {
		options = append(options, nats.ClientCert(cfg.Cert, cfg.Key))
	}
	if b.Conn, err = nats.Connect(cfg.URL, options...); errors.Is(err, nats.ErrNoServers) {
		return nil, fmt.Errorf("nothing answers at %s; start nats-server there", where)
	} else if err != nil {
		return nil, fmt.Errorf("cannot connect to NATS at %s: %w; check the address, credentials and certificates", where, err)
	}
	return b, nil
}

// reportErrors logs an error that repeats, such as a refused password, only now and then.
func (b *bus) reportErrors() nats.ErrHandler {
	var last time.Time
	return func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if time.Since(last) >= b.timeout {
			last = time.Now()
			b.log.Error("NATS reported an error", "error", err)
		}
	}
}

// withoutSecrets returns the hosts of a list of URLs. It refuses a list in which
// part of a password could be taken for a host, and so be quoted in an error.
func withoutSecrets(urls string) (string, error) {
	var hosts []string
	for text := range strings.SplitSeq(urls, ",") {
		text = strings.TrimSpace(text)
		if !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		u, err := url.Parse(text)
		if err != nil || u.Host == "" || (u.User != nil) != strings.Contains(urls, "@") || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return "", errors.New("each NATS URL must be like nats://host:4222, or each like nats://user:password@host:4222, " +
				"with any punctuation in the password percent-encoded")
		}
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ","), nil
}

// subscribe sends the subjects' messages to incoming. NATS knows of it on return.
func (b *bus) subscribe(subjects ...string) error {
	for _, subject := range subjects {
		if _, err := b.ChanSubscribe(subject, b.incoming); err != nil {
			return fmt.Errorf("cannot subscribe on NATS: %w", err)
		}
	}
	if err := b.Flush(); err != nil {
		return fmt.Errorf("cannot subscribe on NATS: %w", err)
	}
	if err := b.LastError(); errors.Is(err, nats.ErrPermissionViolation) {
		return fmt.Errorf("%w; this user must be allowed to publish and subscribe to mudd.%s.>", err, b.game)
	}
	b.SetErrorHandler(b.reportErrors())
	return nil
}

// payloadSize returns how much of a stream to put in one packet.
func (b *bus) payloadSize() int { return max(1, min(int(b.MaxPayload())-maxHeader, maxPayload)) }

// fail reports an error that must end the process. The first is enough.
func (b *bus) fail(err error) {
	select {
	case b.failed <- err:
	default:
	}
}

// complain logs a message that made no sense, without filling the log.
func (b *bus) complain(from string, err error) {
	if time.Since(b.complained) >= time.Minute {
		b.complained = time.Now()
		b.log.Error("ignored a message from "+from, "error", err)
	}
}

// A bell wakes a goroutine that has something to send.
type bell chan struct{}

func (b bell) ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

// awaitUnder asks done, with the lock held, until it reports true or the limit passes.
func awaitUnder(lock sync.Locker, limit time.Duration, done func() bool) {
	for end := time.Now().Add(limit); time.Now().Before(end); time.Sleep(time.Millisecond) {
		lock.Lock()
		finished := done()
		lock.Unlock()
		if finished {
			return
		}
	}
}
