package main

import (
	"fmt"
	"io"
	"log/slog"
	"net"

	"github.com/spf13/pflag"

	"github.com/mudd/mudd/netcore"
)

// ways are the settings for how players get in.
type ways struct {
	host string
	port int
}

func defaultWays() ways { return ways{port: 4000} }

func (w *ways) addFlags(f *pflag.FlagSet) {
	f.Var(number{&w.port, 0, 65535}, "port", "the telnet port; 0 picks a free one")
	f.StringVar(&w.host, "host", "", "listen on this `ADDR` only, not on all")
}

// configure adds what the server must know of the ways in.
func (w *ways) configure(*netcore.Config) {}

// entrances are the ways in, open but not yet served.
type entrances struct {
	ways
	telnet net.Listener
}

// open takes every port, and reads or makes what each needs in the data folder.
// listen returns the listener for a flag's port.
func (w *ways) open(_ string, _ *slog.Logger, listen func(host string, port int, flag string) (net.Listener, error)) (*entrances, error) {
	telnet, err := listen(w.host, w.port, "--port")
	return &entrances{*w, telnet}, err
}

// serve accepts players until close. The channel has any error that ends that early.
func (e *entrances) serve(server *netcore.Server) <-chan error {
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(e.telnet) }()
	return failed
}

// announce says how to connect.
func (e *entrances) announce(console io.Writer, name string) {
	host := e.host
	if ip := net.ParseIP(host); host == "" || ip != nil && ip.IsUnspecified() {
		host = "localhost"
	}
	fmt.Fprintf(console, "%s is running. To play: telnet %s %d\n", name, host, e.telnet.Addr().(*net.TCPAddr).Port)
}

// close stops listening. Sessions are the server's to end.
func (e *entrances) close() { e.telnet.Close() }
