package health

import (
	"fmt"
	"reflect"
	"strings"
	"time"
)

// Rows returns the lines of mudd status, each as a name and a value.
func (s Status) Rows() (rows [][2]string) {
	for field, value := range reflect.ValueOf(s).Fields() {
		name := field.Tag.Get("row")
		switch {
		case name == "", value.IsZero() && strings.Contains(field.Tag.Get("json"), ",omit"):
		case value.Kind() != reflect.Slice:
			rows = append(rows, [2]string{name, fmt.Sprint(value.Interface())})
		default:
			for _, item := range value.Seq2() {
				_, label := LabelOf(item)
				rows = append(rows, [2]string{strings.TrimSpace(name + " " + label), fmt.Sprint(item.Interface())})
			}
		}
	}
	return rows
}

// LabelOf returns the label tag of an item of a list, and the value of the field that has it.
func LabelOf(item reflect.Value) (name, label string) {
	if item.Kind() != reflect.Struct {
		return "", ""
	}
	for field, value := range item.Fields() {
		if name := field.Tag.Get("label"); name != "" {
			return name, value.String()
		}
	}
	return "", ""
}

// Seconds is a length of time, which JSON has as a number.
type Seconds float64

// SecondsOf converts a Duration.
func SecondsOf(d time.Duration) Seconds { return Seconds(d.Seconds()) }

// Duration converts back.
func (s Seconds) Duration() time.Duration { return time.Duration(float64(s) * float64(time.Second)) }

func (s Seconds) String() string { return s.Duration().Round(time.Millisecond).String() }

// moment gives a time, and how far off it is.
func moment(t time.Time) string {
	text := t.UTC().Format("2006-01-02 15:04 UTC")
	if until := time.Until(t); until > 0 {
		return fmt.Sprintf("%s (in %s)", text, roughly(until))
	}
	return fmt.Sprintf("%s (%s ago)", text, roughly(time.Since(t)))
}

// roughly uses the largest unit of which there are at least two.
func roughly(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d >= 2*day:
		return fmt.Sprintf("%d days", d/day)
	case d >= 2*time.Hour:
		return fmt.Sprintf("%d hours", d/time.Hour)
	case d >= 2*time.Minute:
		return fmt.Sprintf("%d minutes", d/time.Minute)
	}
	return fmt.Sprintf("%d s", d/time.Second)
}

func amount(bytes uint64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.1f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
