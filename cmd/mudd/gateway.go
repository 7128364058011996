package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/relay"
)

// identityFile, in the data folder, lets gateways tell this world from another.
const identityFile = "world.id"

// natsSettings say how a world and its gateways reach each other.
type natsSettings struct {
	relay.Config
	name string
	data *pflag.Flag
}

func (n *natsSettings) addFlags(f *pflag.FlagSet) {
	n.data = f.Lookup("data")
	f.StringVar(&n.URL, "nats", "", "join a world and its gateways through the NATS server at `URL`")
	f.StringVar(&n.Game, "nats-game", "mudd", "the game's `NAME` on NATS, if several share it")
	f.StringVar(&n.name, "nats-name", "", "a gateway's `NAME` in the world's status (default host:port)")
	f.DurationVar(&n.Timeout, "nats-timeout", relay.DefaultTimeout, "`TIME` after which a silent gateway's players are link-dead")
	f.StringVar(&n.Credentials, "nats-creds", "", "log in to NATS with this .creds `FILE`")
	f.StringVar(&n.CA, "nats-ca", "", "trust the authorities in this PEM `FILE` for TLS to NATS")
	f.StringVar(&n.Cert, "nats-cert", "", "show NATS the client certificate in this PEM `FILE`")
	f.StringVar(&n.Key, "nats-key", "", "the PEM `FILE` with that certificate's key")
	for _, name := range []string{"nats-creds", "nats-ca", "nats-cert", "nats-key"} {
		f.Lookup(name).Annotations = map[string][]string{isPath: nil}
	}
}

func (n *natsSettings) config(log *slog.Logger) relay.Config {
	cfg := n.Config
	cfg.Logger = log
	return cfg
}

// returnTime is how long gateways' sessions get to come back after a restart.
func (n *natsSettings) returnTime() time.Duration {
	if n.URL == "" {
		return 0
	}
	return 6 * cmp.Or(n.Timeout, relay.DefaultTimeout)
}

// outlives reports whether a session is a gateway's, and so stays open when the world stops.
func (*natsSettings) outlives(id netcore.SessionID) bool { return relay.Remote(id) }

// A hub is the world's end of its gateways. Its Sender reaches their sessions
// and the server's own.
type hub struct {
	netcore.Sender
	relay *relay.Hub // nil without --nats
}

// A gatewayStatus is for mudd status and the metrics.
type gatewayStatus struct {
	name     string
	sessions int
}

// openHub claims the game, but gives the world no event before start.
func (n *natsSettings) openHub(world netcore.Handler, local netcore.Sender, log *slog.Logger) (*hub, error) {
	if n.URL == "" {
		return &hub{Sender: local}, nil
	}
	identity, err := worldIdentity(filepath.Join(n.data.Value.String(), identityFile))
	if err != nil {
		return nil, err
	}
	h, err := relay.NewHub(n.config(log), identity, world, local)
	if err != nil {
		return nil, withWayOut(err)
	}
	return &hub{h, h}, nil
}

// worldIdentity reads the identity at path, or makes it.
func worldIdentity(path string) (string, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		data = []byte(rand.Text() + "\n")
		err = os.WriteFile(path, data, 0o600)
	}
	return string(data), err
}

func withWayOut(err error) error {
	if errors.Is(err, relay.ErrTaken) {
		return fmt.Errorf("%w; stop that one, or give this game another name with --nats-game", err)
	}
	return err
}

// start follows the world's own. The channel has any error that must end the server.
func (h *hub) start() <-chan error {
	if h.relay == nil {
		return nil
	}
	failed, explained := h.relay.Start(), make(chan error, 1)
	go func() { explained <- withWayOut(<-failed) }()
	return explained
}

func (h *hub) gateways() (list []gatewayStatus) {
	if h.relay != nil {
		for _, g := range h.relay.Gateways() {
			list = append(list, gatewayStatus{g.Name, g.Sessions})
		}
	}
	return list
}

// pause precedes the world's end: it gives the world no more events.
func (h *hub) pause() {
	if h.relay != nil {
		h.relay.Pause()
	}
}

// close follows the world's end: it delivers the last output and lets go of the game.
func (h *hub) close() {
	if h.relay != nil {
		h.relay.Close()
	}
}

func gatewayCommands() []*cobra.Command {
	s := defaultSettings()
	cmd := &cobra.Command{
		Use:   "gateway --nats URL",
		Short: "Hold players' connections for a world in another process",
		Long: "A gateway takes connections as mudd does, and passes them over NATS to the\n" +
			"world that was started with the same --nats. Its players stay connected while\n" +
			"that world restarts. Passwords cross NATS, and whoever can publish there is trusted.",
		Example: "  nats-server --addr 127.0.0.1\n" +
			"  mudd --nats 127.0.0.1\n" +
			"  mudd gateway --nats 127.0.0.1 --port 4001",
		Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := s.load(cmd.Flags()); err != nil {
				return err
			}
			return serveGateway(s, cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&s.data, "data", s.data, "keep the settings, host key and certificates in `DIR`")
	s.addSessionFlags(cmd.Flags())
	cmd.Flags().SortFlags = false
	return []*cobra.Command{cmd}
}

// serveGateway holds sessions until SIGTERM or an interrupt.
func serveGateway(s *settings, console io.Writer) error {
	if s.nats.URL == "" {
		return errors.New("a gateway needs the NATS server that its world uses; give --nats URL")
	}
	log, err := s.logger()
	if err != nil {
		return err
	}
	signals, stopSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stopSignals()
	surviveFailedWrites()

	if err := os.MkdirAll(s.data, 0o700); err != nil {
		return fmt.Errorf("cannot make the data folder: %w; choose another with --data", err)
	}
	name := s.nats.name
	entrances, err := s.ways.open(s.data, log, func(host string, port int, flag string) (net.Listener, error) {
		listener, err := listen(host, port, flag)
		if err == nil && name == "" {
			machine, _ := os.Hostname() // the port alone will do
			name = machine + ":" + strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
		}
		return listener, err
	})
	if err != nil {
		return err
	}
	defer entrances.close()
	gateway, err := relay.NewGateway(s.nats.config(log), name)
	if err != nil {
		return err
	}
	server, err := netcore.NewServer(s.netConfig(log), gateway)
	if err != nil {
		gateway.Close()
		return err
	}
	failed := gateway.Start(server)
	entrances.announce(console, "Gateway "+name)
	notifySystemd(daemon.SdNotifyReady)
	select {
	case err = <-entrances.serve(server):
	case err = <-failed:
	case <-signals.Done():
		log.Info("shutting down")
	}
	stopSignals()
	gateway.Close()
	deadline, cancel := context.WithTimeout(context.Background(), farewellTime)
	defer cancel()
	_ = server.Shutdown(deadline) // it fails only for players who were not reading
	return err
}
