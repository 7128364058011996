package main

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/pprof"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/spf13/pflag"
	"golang.org/x/net/netutil"
)

const (
	// healthTime is how long the game may take to answer before it counts as stuck.
	healthTime       = 5 * time.Second
	maxMetricsUsers  = 16
	metricsPortIsOff = -1
)

type metricsSettings struct {
	host string
	port int
}

func defaultMetrics() metricsSettings {
	return metricsSettings{host: "127.0.0.1", port: metricsPortIsOff}
}

func (m *metricsSettings) addFlags(f *pflag.FlagSet) {
	f.Var(number{&m.port, 0, 65535}, "metrics-port", "serve /metrics, /healthz and /debug/pprof on this port")
	f.Lookup("metrics-port").DefValue = ""
	f.StringVar(&m.host, "metrics-host", m.host, "serve those on `ADDR`; they have no password")
}

// A metricsServer with no listener is off.
type metricsServer struct {
	listener net.Listener
	http     http.Server
}

func (m metricsSettings) open(listen func(host string, port int, flag string) (net.Listener, error)) (_ *metricsServer, err error) {
	server := &metricsServer{}
	if m.port != metricsPortIsOff {
		server.listener, err = listen(m.host, m.port, "--metrics-port")
	}
	return server, err
}

func (m *metricsServer) serve(op *operator, console io.Writer) {
	if m.listener == nil {
		return
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(gameCollector{op}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, Timeout: healthTime}))
	routes.Handle("GET /healthz", http.TimeoutHandler(http.HandlerFunc(op.health), healthTime, "the game is not answering\n"))
	routes.HandleFunc("/debug/pprof/", pprof.Index)
	routes.HandleFunc("/debug/pprof/profile", pprof.Profile)
	routes.HandleFunc("/debug/pprof/trace", pprof.Trace)
	m.http.Handler, m.http.ReadHeaderTimeout, m.http.IdleTimeout = routes, requestTime, time.Minute
	m.http.ErrorLog = slog.NewLogLogger(op.log.Handler(), slog.LevelDebug)
	go m.http.Serve(netutil.LimitListener(m.listener, maxMetricsUsers)) //nolint:errcheck // it ends only at close
	fmt.Fprintf(console, "Metrics: http://%s/metrics\n", m.listener.Addr())
}

func (m *metricsServer) close() {
	if m.listener != nil {
		m.http.Close()
		m.listener.Close()
	}
}

func (op *operator) health(w http.ResponseWriter, _ *http.Request) {
	if err := op.world.Stats().DiskError; err != nil {
		http.Error(w, "cannot save: "+err.Error(), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

type gameCollector struct{ *operator }

// Describe sends nothing, which lets the gateways come and go.
func (gameCollector) Describe(chan<- *prometheus.Desc) {}

func (c gameCollector) Collect(out chan<- prometheus.Metric) {
	stats, failing := c.world.Stats(), 0
	if stats.DiskError != nil {
		failing = 1
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	for _, m := range []struct {
		name, help string
		kind       prometheus.ValueType
		value      int
	}{
		{"sessions", "Open sessions, logged in or not.", gauge, stats.Sessions},
		{"players", "Players who are online.", gauge, stats.Players},
		{"entities", "Things and players that exist.", gauge, stats.Entities},
		{"script_revision", "The revision of the scripts that is running.", gauge, stats.Revision},
		{"commands_total", "Commands run.", counter, stats.Commands},
		{"timers_total", "Timers fired.", counter, stats.Timers},
		{"script_errors_total", "Tasks and loads that failed.", counter, stats.Failures},
		{"syncs_total", "Groups of transactions synced to disk.", counter, stats.Syncs},
		{"unsaved_bytes", "Changes that are waiting for the disk.", gauge, stats.UnsavedBytes},
		{"disk_failing", "1 while the database cannot be written.", gauge, failing},
		{"database_bytes", "The size of the database file.", gauge, int(fileSize(string(c.settings.database())))},
	} {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("mudd_"+m.name, m.help, nil, nil), m.kind, float64(m.value))
	}
	perGateway := prometheus.NewDesc("mudd_gateway_sessions", "Sessions on each gateway.", []string{"gateway"}, nil)
	for _, g := range c.hub.gateways() {
		if metric, err := prometheus.NewConstMetric(perGateway, gauge, float64(g.sessions), g.name); err == nil {
			out <- metric
		}
	}
}
