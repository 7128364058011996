package session

import (
	"bytes"
	"encoding/gob"
	"reflect"
	"testing"

	"github.com/mudd/mudd/telnet"
)

// transient has the fields of a Session that a restart does not bring back as they
// were, each with the reason.
var transient = map[string]string{
	"client.screen.env":         "the new driver supplies its own",
	"client.screen.profile":     "it follows from the report",
	"client.screen.raw":         "a raw terminal is on a stream, which a restart closes",
	"client.screen.muted":       "it lasts only until the next prompt",
	"client.screen.bottom":      "no prompt is open",
	"client.report.terminal":    "it follows from the rest of the report",
	"client.report.unannounced": "the new handler is told of the terminal in any case",
	"client.report.history":     "what was typed is not written out without need",
	"client.decoder.Encoding":   "it follows from the report",
	"client.passthrough":        "CancelQuestion ends it",
	"client.unprompted":         "rates start afresh",
	"client.replies":            "rates start afresh",
	"prompt":                    "the new handler asks again",
	"queue.lines":               "they are counted again",
	"queue.borrowed":            "Flush clears it",
	"commands":                  "rates start afresh",
	"flood":                     "rates start afresh",
	"loginBy":                   "timers start afresh",
	"waitUntil":                 "timers start afresh",
	"admitted":                  "the new handler admits it again, by its ticket",
}

// samples returns a value for each field that fill cannot make one up for. Those
// of package telnet save themselves, and are tested there.
func samples(r *rig) map[string]any {
	parser := telnet.Parser{MaxSubnegotiation: r.env.Limits.SubnegotiationBytes}
	parser.Next([]byte(wire("SB GMCP 'half'")))
	var table telnet.Table
	_, _ = table.Request(telnet.Local, telnet.Echo, true)
	var stream telnet.Stream
	stream.AppendStart(nil)
	var keys telnet.SLCTable
	keys.AppendAnswer(nil, []byte(wire("0a 02 7f")))
	return map[string]any{
		"client.parser":                    parser,
		"client.table":                     shareTable(table),
		"client.optionState.compression":   &stream,
		"client.optionState.linemode.keys": keys,
		"client.decoder.partial":           [4]byte{0xc3},
	}
}

// walk calls visit for each field under v, with its path, and goes inside those for
// which it returns true. It makes any struct that a nil pointer should lead to.
func walk(v reflect.Value, prefix string, visit func(path string, field reflect.Value) bool) {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		v = v.Elem()
	}
	for field, value := range v.Fields() {
		value = reflect.NewAt(field.Type, value.Addr().UnsafePointer()).Elem() // which can be set, though unexported
		if path := prefix + field.Name; visit(path, value) {
			walk(value, path+".", visit)
		}
	}
}

// savedFields returns, by path, every field of a session that is not transient.
func savedFields(s *Session, samples map[string]any) map[string]reflect.Value {
	fields := map[string]reflect.Value{}
	walk(reflect.ValueOf(s), "", func(path string, field reflect.Value) bool {
		if transient[path] != "" {
			return false
		}
		kind := field.Kind()
		if kind == reflect.Pointer {
			kind = field.Type().Elem().Kind()
		}
		if kind == reflect.Struct && samples[path] == nil {
			return true
		}
		fields[path] = field
		return false
	})
	return fields
}

// fill gives a field a value that is not zero, and reports whether it could.
func fill(field reflect.Value, path string) bool {
	switch {
	case field.Kind() == reflect.Bool:
		field.SetBool(true)
	case field.CanInt():
		field.SetInt(1)
	case field.CanUint():
		field.SetUint(1)
	case field.Kind() == reflect.String:
		field.SetString(path)
	case field.Type() == reflect.TypeFor[[]byte]():
		field.SetBytes([]byte(path))
	default:
		return false
	}
	return true
}

// restart returns the session as it is after a trip through gob.
func (r *rig) restart() *rig {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(Save(&r.Session)); err != nil {
		r.t.Fatal(err)
	}
	var saved Saved
	if err := gob.NewDecoder(&data).Decode(&saved); err != nil {
		r.t.Fatal(err)
	}
	next := newEmptyRig(r.t)
	Restore(&next.Session, &next.env, &saved)
	return next
}

func TestRestartLosesNoField(t *testing.T) {
	r := newRig(t)
	samples := samples(r)
	before := savedFields(&r.Session, samples)
	for path, field := range before {
		if sample := samples[path]; sample != nil {
			field.Set(reflect.ValueOf(sample))
		} else if !fill(field, path) {
			t.Errorf("%s needs a value in samples, or a reason in transient", path)
		}
	}
	after := savedFields(&r.restart().Session, samples)
	for path, field := range before {
		if !reflect.DeepEqual(field.Interface(), after[path].Interface()) {
			t.Errorf("a restart loses %s; add it to Saved, Save and Restore, or give a reason in transient", path)
		}
	}
}

func TestEachTransientFieldExists(t *testing.T) {
	found := map[string]bool{}
	walk(reflect.ValueOf(&Session{}), "", func(path string, field reflect.Value) bool {
		found[path] = true
		return transient[path] == "" && (field.Kind() == reflect.Struct || path == "client.report")
	})
	for path := range transient {
		if !found[path] {
			t.Errorf("a session has no field %s", path)
		}
	}
}

func TestRestartCancelsOnlyAQuestion(t *testing.T) {
	r := newRig(t)
	r.ask(LinePrompt, "> ").in("'lo'").Flush()
	if question, _ := r.CancelQuestion(); question {
		t.Error("a command prompt was cancelled")
	}
	r = r.restart()
	r.Resume("")
	r.Ask(Prompt{Kind: LinePrompt, Text: "Name: ", Question: true})
	r.in("'ok' NL 'half'").expect("'Name: '", "line look")
	if question, _ := r.CancelQuestion(); !question {
		t.Error("a question was kept")
	}
	r.Flush()
	r = r.restart()
	r.Resume("Gone.")
	r.ask(LinePrompt, "> ").expect("'Gone.' NL 'Press Enter to continue. '")
	r.in("'rest' NL 'look' NL").expect("'> '", "line look")
}
