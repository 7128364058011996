// Package metrics serves a running game's Prometheus metrics, its health check and
// Go's profiles over HTTP.
package metrics

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/pprof"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/net/netutil"

	"github.com/mudd/mudd/netcore/relay"
	"github.com/mudd/mudd/world"
)

const (
	// healthTime is how long the game may take to answer before it counts as stuck.
	healthTime = 5 * time.Second
	maxClients = 16
)

// A Game is what the metrics describe.
type Game struct {
	World    *world.World
	Database world.Database
	Gateways func() []relay.GatewayStatus
}

// Serve answers /metrics, /healthz and /debug/pprof/ on the listener, until stop is called.
func Serve(listener net.Listener, game Game, log *slog.Logger) (stop func()) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collector{game},
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, Timeout: healthTime}))
	routes.Handle("GET /healthz", http.TimeoutHandler(http.HandlerFunc(game.health), healthTime, "the game is not answering\n"))
	routes.HandleFunc("/debug/pprof/", pprof.Index)
	routes.HandleFunc("/debug/pprof/profile", pprof.Profile)
	routes.HandleFunc("/debug/pprof/trace", pprof.Trace)
	server := &http.Server{
		Handler:           routes,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelDebug),
	}
	go server.Serve(netutil.LimitListener(listener, maxClients)) //nolint:errcheck // it ends only at stop
	return func() { server.Close() }
}

func (g Game) health(w http.ResponseWriter, _ *http.Request) {
	if err := g.World.Stats().DiskError; err != nil {
		http.Error(w, "cannot save: "+err.Error(), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}
