package bench

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
)

// A figure's name ends in its unit.
type figure struct {
	name  string
	value float64
}

// A result is the figures of one run, in order.
type result []figure

// record adds a figure, and shows it as progress.
func (r *result) record(progress io.Writer, name string, value float64) {
	*r = append(*r, figure{name, value})
	fmt.Fprintf(progress, "  %s %s\n", name, round(value))
}

func (r result) byName() map[string]float64 {
	values := map[string]float64{}
	for _, f := range r {
		values[f.name] = f.value
	}
	return values
}

func medians(runs []result) (middle result) {
	for _, f := range runs[0] {
		var values []float64
		for _, r := range runs {
			// A run in which nobody overheard anything has no figure for that.
			if value, measured := r.byName()[f.name]; measured {
				values = append(values, value)
			}
		}
		slices.Sort(values)
		middle = append(middle, figure{f.name, (values[len(values)/2] + values[(len(values)-1)/2]) / 2})
	}
	return middle
}

func printTable(out io.Writer, servers []string, runs map[string][]result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\t", strings.Join(servers, "\t"))
	for _, other := range servers[1:] {
		fmt.Fprintf(table, "\t%s/%s", servers[0], other)
	}
	for _, f := range medians(runs[servers[0]]) {
		cells, ratios := []string{f.name}, []string{}
		for i, server := range servers {
			value, measured := medians(runs[server]).byName()[f.name]
			cell, ratio := "-", "-"
			if measured {
				cell = round(value)
			}
			if value > 0 {
				ratio = fmt.Sprintf("%.2f", f.value/value)
			}
			cells = append(cells, cell)
			if i > 0 {
				ratios = append(ratios, ratio)
			}
		}
		fmt.Fprint(table, "\n", strings.Join(append(cells, ratios...), "\t"))
	}
	fmt.Fprintln(table)
	return table.Flush()
}

func round(value float64) string {
	if math.Abs(value) >= 100 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.3g", value)
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// percentile sorts the times, which must not be empty.
func percentile(times []time.Duration, p float64) time.Duration {
	slices.Sort(times)
	return times[int(math.Ceil(p*float64(len(times))))-1]
}

// usage is what a process has used so far.
type usage struct {
	cpu       time.Duration
	kibibytes float64
}

// usageOf reads Linux's /proc. It returns zeroes for process 0.
func usageOf(pid int) (u usage, err error) {
	if pid == 0 {
		return u, nil
	}
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return u, fmt.Errorf("cannot watch process %d: %w", pid, err)
	}
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')'):]))
	field := func(n int) int64 { // as numbered in proc(5)
		value, _ := strconv.ParseInt(fields[n-2], 10, 64)
		return value
	}
	return usage{cpu: time.Duration(field(14)+field(15)) * 10 * time.Millisecond, kibibytes: float64(field(24)) * float64(os.Getpagesize()) / 1024}, nil
}

func descriptorsOf(pid int) float64 {
	open, _ := os.ReadDir(fmt.Sprintf("/proc/%d/fd", pid)) // usageOf has said if the process is gone
	return float64(len(open))
}
