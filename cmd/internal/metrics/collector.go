package metrics

import (
	"reflect"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/mudd/mudd/cmd/internal/health"
)

// A collector makes metrics of a status, each time that they are asked for.
type collector struct{ gather func() any }

// Describe declares no metrics in advance, so that those of gateways may come and go.
func (collector) Describe(chan<- *prometheus.Desc) {}

// Collect sends the present value of each metric.
func (c collector) Collect(out chan<- prometheus.Metric) {
	series{out: out, name: "mudd"}.sendFields(reflect.ValueOf(c.gather()))
}

// A series is a metric, or the start that several share.
type series struct {
	out        chan<- prometheus.Metric
	name, help string
	labels     prometheus.Labels
}

func (s series) sendFields(of reflect.Value) {
	for field, value := range of.Fields() {
		inner := s
		inner.help = strings.TrimSpace(s.help + " " + field.Tag.Get("help"))
		if name := field.Tag.Get("metric"); name != "" {
			inner.name += "_" + name
			inner.send(value)
		} else if value.Kind() == reflect.Struct && field.IsExported() {
			inner.sendFields(value)
		}
	}
}

func (s series) send(value reflect.Value) {
	switch v := value.Interface().(type) {
	case health.Times:
		s.sendHistogram(v)
	case time.Time:
		s.sendNumber(float64(max(v.UnixMilli(), 0)) / 1000)
	case []string:
		s.sendNumber(float64(len(v)))
	case bool:
		s.sendNumber(map[bool]float64{true: 1}[v])
	default:
		s.sendByKind(value)
	}
}

func (s series) sendByKind(value reflect.Value) {
	switch value.Kind() {
	case reflect.Struct:
		s.sendFields(value)
	case reflect.Pointer:
		if !value.IsNil() {
			s.send(value.Elem())
		}
	case reflect.Slice:
		for _, item := range value.Seq2() {
			name, label := health.LabelOf(item)
			s.labels = prometheus.Labels{name: strings.ToValidUTF8(label, "?")}
			s.sendFields(item)
		}
	default:
		s.sendNumber(value.Convert(reflect.TypeFor[float64]()).Float())
	}
}

func (s series) desc() *prometheus.Desc { return prometheus.NewDesc(s.name, s.help, nil, s.labels) }

func (s series) sendNumber(number float64) {
	kind := prometheus.GaugeValue
	if strings.HasSuffix(s.name, "_total") {
		kind = prometheus.CounterValue
	}
	s.out <- prometheus.MustNewConstMetric(s.desc(), kind, number)
}

func (s series) sendHistogram(t health.Times) {
	buckets, total := map[float64]uint64{}, uint64(0)
	for i, bound := range t.Histogram.Bounds {
		total += t.Histogram.Counts[i]
		buckets[bound.Seconds()] = total
	}
	s.out <- prometheus.MustNewConstHistogram(s.desc(), t.Count, t.Histogram.Sum.Seconds(), buckets)
}
