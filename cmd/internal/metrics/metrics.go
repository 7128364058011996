// Package metrics serves a game's or a gateway's Prometheus metrics, its health check and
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
)

const (
	// healthTime is how long the game may take to answer before it counts as stuck.
	healthTime = 5 * time.Second
	maxClients = 16
)

// A Source is what the metrics describe.
type Source struct {
	gather func() any
	check  func() error
}

// Of returns a Source. gather returns a struct with the tags that [health.Status]
// describes. check returns why /healthz must fail, or nil.
func Of[Status any](gather func() Status, check func() error) Source {
	return Source{func() any { return gather() }, check}
}

// Serve answers /metrics, /healthz and /debug/pprof/ on the listener, until stop is called.
func Serve(listener net.Listener, source Source, log *slog.Logger) (stop func()) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collector{source.gather},
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	routes := http.NewServeMux()
	// Two gateways with one name must not cost the operator every other metric.
	options := promhttp.HandlerOpts{MaxRequestsInFlight: 4, Timeout: healthTime, ErrorHandling: promhttp.ContinueOnError}
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, options))
	routes.Handle("GET /healthz", http.TimeoutHandler(http.HandlerFunc(source.health), healthTime, "the game is not answering\n"))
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

func (s Source) health(w http.ResponseWriter, _ *http.Request) {
	if err := s.check(); err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}
