package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

// A collector reads the game's figures each time that they are asked for.
type collector struct{ Game }

// Describe declares no metrics in advance, so that those of gateways may come and go.
func (collector) Describe(chan<- *prometheus.Desc) {}

// Collect sends the present value of each metric.
func (c collector) Collect(out chan<- prometheus.Metric) {
	stats := c.World.Stats()
	failing := 0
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
		{"database_bytes", "The size of the database file.", gauge, int(datadir.SizeOf(c.Database))},
	} {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("mudd_"+m.name, m.help, nil, nil), m.kind, float64(m.value))
	}
	perGateway := prometheus.NewDesc("mudd_gateway_sessions", "Sessions on each gateway.", []string{"gateway"}, nil)
	for _, g := range c.Gateways() {
		if metric, err := prometheus.NewConstMetric(perGateway, gauge, float64(g.Sessions), g.Name); err == nil {
			out <- metric
		}
	}
}
